"""An administrator adds and changes organisations and members. Neither is ever deleted, since the ledger names them."""

from typing import Annotated, Any, Literal

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from pydantic import Field

from assessments.accounts.models import Organisation, Role, User
from assessments.common.errors import Conflict, Forbidden
from assessments.ledger import ledger
from plugins.sdk import BadInput, Model, Problem

_Name = Annotated[str, Field(min_length=1, max_length=200)]


class OrganisationFields(Model):
    code: _Name
    name: _Name
    role: Literal["province", "water_board", "auditor"]
    supervisors: list[Annotated[int, Field(ge=1, lt=2**63)]] = Field(
        [], max_length=50, description="Of a water board: the ids of the provinces that review its work."
    )


class MemberFields(Model):
    username: _Name
    organisation: _Name | None = Field(None, description="Its code. An administrator needs none.")
    email: str = Field("", max_length=254, description="Identifies the member to OpenID Connect.")
    active: bool = True
    administrator: bool = False
    password: str | None = Field(None, max_length=200, description="Left out, a new member has none.")


def require_administrator(user: User) -> None:
    if not user.is_superuser:
        raise Forbidden("Only an administrator may do this.")


def _save(row: Any) -> None:
    try:
        row.full_clean()
    except ValidationError as error:
        faults = error.message_dict.items()
        raise BadInput(Problem(name, message) for name, messages in faults for message in messages) from None
    row.save()


def save_organisation(user: User, fields: OrganisationFields, known: Organisation | None = None) -> Organisation:
    require_administrator(user)
    if known and known.role != fields.role:
        raise BadInput("an organisation keeps its role, since its records were made under it", "role")
    provinces = Organisation.objects.filter(pk__in=fields.supervisors, role=Role.PROVINCE)
    if fields.supervisors and (fields.role != Role.WATER_BOARD or len(provinces) != len(set(fields.supervisors))):
        raise BadInput("only a water board has supervisors, and each is the id of a province", "supervisors")
    organisation = known or Organisation(role=fields.role)
    organisation.code, organisation.name = fields.code, fields.name
    with ledger.writing(user):
        _save(organisation)
        organisation.supervisors.set(provinces)
    return organisation


def save_member(user: User, fields: MemberFields, known: User | None = None) -> User:
    require_administrator(user)
    if known == user and not (fields.active and fields.administrator):
        raise Conflict("You cannot take away your own access. Ask another administrator.")
    member = known or User()
    member.username, member.email, member.is_active = fields.username, fields.email, fields.active
    member.is_staff = member.is_superuser = fields.administrator
    member.organisation = Organisation.objects.filter(code=fields.organisation).first()
    if fields.organisation and member.organisation is None:
        raise BadInput(f"no organisation has the code {fields.organisation!r}", "organisation")
    if fields.password is not None:
        try:
            validate_password(fields.password, member)
        except ValidationError as error:
            raise BadInput(" ".join(error.messages), "password") from None
    if fields.password is not None or known is None:
        member.set_password(fields.password)
    with ledger.writing(user):
        _save(member)
    return member
