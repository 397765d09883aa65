"""An administrator adds and changes organisations and members. Neither is ever deleted, since the ledger names them."""

from typing import Annotated, Literal

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from pydantic import Field

from assessments.accounts.models import Logged, Organisation, Role, User
from assessments.common.errors import Conflict, Forbidden
from assessments.ledger import ledger
from plugins.sdk import BadInput, Message, Model, Problem, text

_Name = Annotated[str, Field(min_length=1, max_length=200)]

_ONLY_ADMINISTRATOR = Message("Only an administrator may do this.", "Alleen een beheerder mag dit doen.")
_KEEPS_ROLE = Message(
    "an organisation keeps its role, since its records were made under it",
    "een organisatie houdt haar rol, omdat haar registraties onder die rol zijn gemaakt",
)
_WRONG_SUPERVISORS = Message(
    "only a water board has supervisors, and each is the id of a province",
    "alleen een waterschap heeft toezichthouders, en elk daarvan is het id van een provincie",
)
_OWN_ACCESS = Message(
    "You cannot take away your own access. Ask another administrator.",
    "U kunt uw eigen toegang niet intrekken. Vraag het een andere beheerder.",
)
_NO_SUCH_ORGANISATION = text("no organisation has the code {code!r}", "geen organisatie heeft de code {code!r}")


# English only: the description is for the API's reference.
class OrganisationFields(Model):
    code: _Name
    name: _Name
    role: Literal["province", "water_board", "auditor"]
    supervisors: list[Annotated[int, Field(ge=1, lt=2**63)]] = Field(
        [], max_length=50, description="Of a water board: the ids of the provinces that review its work."
    )


# English only: the descriptions are for the API's reference.
class MemberFields(Model):
    username: _Name
    organisation: _Name | None = Field(None, description="Its code. An administrator needs none.")
    email: str = Field("", max_length=254, description="Identifies the member to OpenID Connect.")
    active: bool = True
    administrator: bool = False
    password: str | None = Field(None, max_length=200, description="Left out, a new member has none.")


def require_administrator(user: User) -> None:
    if not user.is_superuser:
        raise Forbidden(_ONLY_ADMINISTRATOR)


def _save(row: Logged) -> None:
    """Save a row that passes Django's own checks. Django words its refusals in the language of the request."""
    try:
        row.full_clean()
    except ValidationError as error:
        faults = error.message_dict.items()
        raise BadInput(Problem(name, message) for name, messages in faults for message in messages) from None
    row.save()


def save_organisation(user: User, fields: OrganisationFields, known: Organisation | None = None) -> Organisation:
    """Add an organisation, or change the `known` one."""
    require_administrator(user)
    if known and known.role != fields.role:
        raise BadInput(_KEEPS_ROLE, "role")
    provinces = Organisation.objects.filter(pk__in=fields.supervisors, role=Role.PROVINCE)
    if fields.supervisors and (fields.role != Role.WATER_BOARD or len(provinces) != len(set(fields.supervisors))):
        raise BadInput(_WRONG_SUPERVISORS, "supervisors")
    organisation = known or Organisation(role=fields.role)
    organisation.code = fields.code
    organisation.name = fields.name
    with ledger.writing(user):
        _save(organisation)
        organisation.supervisors.set(provinces)
    return organisation


def save_member(user: User, fields: MemberFields, known: User | None = None) -> User:
    """Add a member, or change the `known` one, who keeps their password unless a new one is given."""
    require_administrator(user)
    if known == user and not (fields.active and fields.administrator):
        raise Conflict(_OWN_ACCESS)
    member = known or User()
    member.username = fields.username
    member.email = fields.email
    member.is_active = fields.active
    member.is_staff = fields.administrator
    member.is_superuser = fields.administrator
    member.organisation = Organisation.objects.filter(code=fields.organisation).first()
    if fields.organisation and member.organisation is None:
        raise BadInput(_NO_SUCH_ORGANISATION.format(code=fields.organisation), "organisation")
    if fields.password is not None:
        try:
            validate_password(fields.password, member)
        except ValidationError as error:
            raise BadInput(" ".join(error.messages), "password") from None
    if fields.password is not None or known is None:
        # None gives a new member a password with which nobody can sign in.
        member.set_password(fields.password)
    with ledger.writing(user):
        _save(member)
    return member
