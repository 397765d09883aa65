"""Organisations and their members. These rows may change, and the ledger holds each state that they have had."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from django.contrib.auth.models import AbstractUser
from django.db import models

from assessments.ledger import ledger
from plugins.sdk import Message


class Role(models.TextChoices):
    PROVINCE = "province"
    WATER_BOARD = "water_board"
    AUDITOR = "auditor"

    @property
    def noun(self) -> Message:
        """The role as a sentence names it."""
        return _ROLE_NOUNS[self]


_ROLE_NOUNS = {
    Role.PROVINCE: Message("province", "provincie"),
    Role.WATER_BOARD: Message("water board", "waterschap"),
    Role.AUDITOR: Message("auditor", "auditor"),
}


class Logged(models.Model):
    """A row that may change. Whichever way it is saved, the ledger gets its new state."""

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        # Signing in changes nothing that the ledger holds, and must not wait for the write lock.
        if set(kwargs.get("update_fields") or ()) == {"last_login"}:
            super().save(*args, **kwargs)
            return
        with ledger.writing():
            is_new = self._state.adding
            super().save(*args, **kwargs)
            if is_new:
                self.log("created")
            else:
                self.log("changed")

    def logged_state(self) -> dict[str, Any]:
        """Return the facts about this row that the ledger holds, as JSON."""
        raise NotImplementedError

    def log(self, verb: str) -> None:
        """Add the row's present state to the ledger. `verb` is "created" or "changed"."""
        raise NotImplementedError


class Organisation(Logged):
    code = models.SlugField(unique=True)
    name = models.CharField(max_length=200)
    role = models.CharField(max_length=20, choices=Role)
    supervisors = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="supervised",
        limit_choices_to={"role": Role.PROVINCE},
        help_text="Of a water board: the provinces that review its work.",
    )

    def __str__(self) -> str:
        return self.name

    def logged_state(self) -> dict[str, Any]:
        supervisors = sorted(self.supervisors.values_list("pk", flat=True))
        return {"code": self.code, "name": self.name, "role": self.role, "supervisors": supervisors}

    def log(self, verb: str) -> None:
        ledger.record([ledger.Event(f"organisation.{verb}", self, self.logged_state(), self.pk)])

    @property
    def is_auditor(self) -> bool:
        return self.role == Role.AUDITOR

    @cached_property
    def supervisor_ids(self) -> list[int]:
        """The ids of the provinces that review this water board's work."""
        if self.role != Role.WATER_BOARD:
            return []
        return sorted(self.supervisors.values_list("pk", flat=True))

    @cached_property
    def supervised_ids(self) -> list[int]:
        """The ids of the water boards whose work this province reviews."""
        if self.role != Role.PROVINCE:
            return []
        return sorted(self.supervised.values_list("pk", flat=True))


def log_supervision(instance: Organisation, action: str, reverse: bool, pk_set: set[int] | None, **_: object) -> None:
    """Log the new state of each water board whose supervisors have changed. This receives `m2m_changed`."""
    if not action.startswith("post_"):
        return
    boards: Iterable[Organisation]
    if not reverse:
        boards = [instance]
    elif pk_set is not None:
        boards = Organisation.objects.filter(pk__in=pk_set)
    else:
        # A province was cleared of all its boards, and Django does not say which those were.
        boards = Organisation.objects.all()
    with ledger.writing():
        for board in boards:
            board.log("changed")


class User(Logged, AbstractUser):
    """A member has the role of their organisation. An administrator (`is_superuser`) needs none."""

    organisation = models.ForeignKey(Organisation, models.PROTECT, null=True, blank=True, related_name="members")

    class Meta:
        verbose_name = "member"

    def logged_state(self) -> dict[str, Any]:
        return {
            "username": self.username,
            "organisation": self.organisation_id,
            "active": self.is_active,
            "administrator": self.is_superuser,
        }

    def log(self, verb: str) -> None:
        ledger.record([ledger.Event(f"member.{verb}", self, self.logged_state())])

    @property
    def role(self) -> str | None:
        if self.organisation is None:
            return None
        return self.organisation.role

    @property
    def rights(self) -> tuple[object, ...]:
        """All about this member that decides what they may read.

        Lists keep their SQL under it, so a fact that `visible_to` asks of a member or an organisation belongs here.
        """
        own = (self.pk, self.is_active, self.is_superuser)
        organisation = self.organisation
        if organisation is None:
            return own
        supervision = (tuple(organisation.supervisor_ids), tuple(organisation.supervised_ids))
        return (*own, organisation.pk, organisation.role, *supervision)
