"""More members than the cast has, for rules that tell three colleagues apart. For tests in this process."""

from assessments.accounts import tokens
from assessments.accounts.models import Organisation, User
from tests.support.clients.local_api import LocalApi


def join(name, organisation):
    """Add a member to the organisation with this code, and return their client."""
    user = User.objects.create(username=name, organisation=Organisation.objects.get(code=organisation))
    return LocalApi(tokens.issue(user)[1])


def add_second_supervisor():
    """Put the water board under the other province as well."""
    Organisation.objects.get(code="waterboard").supervisors.add(Organisation.objects.get(code="other_province"))
