"""Who may read a row, and whether it is the last that they may read, as conditions on its standing.

These are SQL, because Django takes longer to build them from lookups than PostgreSQL takes to answer a page.
"""

# English only: this module writes SQL.

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import BooleanField, F, Func
from django.db.models.sql.compiler import SQLCompiler

from assessments.accounts.models import Organisation
from assessments.common.conditions import rarely_run
from assessments.standing.derivation import EVERYONE, NOBODY, OWNER, REVIEWER
from assessments.standing.registered import PUBLIC, SHARED_KINDS


@dataclass(frozen=True)
class Condition:
    """Holds where both parts do. In them `{row}` is a standing row; all else must be constants and ids.

    `roughly` compares plain columns with constants, so the planner can tell from its statistics how many rows match.
    `exactly` leaves out a few more, and may be anything.
    """

    roughly: str
    exactly: str = ""

    def or_else(self, other: str) -> "Condition":
        """Return the condition that also holds where the SQL `other` does."""
        roughly = f"{self.roughly} OR {other}"
        if not self.exactly:
            return Condition(roughly)
        return Condition(roughly, f"{other} OR {self.exactly}")

    def __str__(self) -> str:
        if not self.exactly:
            return self.roughly
        # In this form, the planner takes the second part to hold.
        return f"({self.roughly}) AND CASE WHEN {self.exactly} THEN 1 END IS NOT NULL"


class OnStanding(Func):
    """A `Condition` on the standing of the queryset's rows, to filter or annotate with."""

    output_field = BooleanField()

    def __init__(self, condition: Condition) -> None:
        super().__init__(F("standing__reach"))
        self.condition = condition

    def as_sql(self, compiler: SQLCompiler, connection: BaseDatabaseWrapper, *args: Any, **kwargs: Any) -> Any:
        column: Any = self.get_source_expressions()[0]
        row = compiler.quote_name_unless_alias(column.alias)
        return f"({str(self.condition).format(row=row)})", []


_NEWEST = f"{{row}}.later_reach = {NOBODY}"
_PUBLIC = f"{{row}}.reach = {EVERYONE}"
_OPENED = f"{{row}}.reach > {OWNER}"
_NONE_PUBLIC_AFTER = f"{{row}}.later_reach < {EVERYONE}"
_NONE_OPENED_AFTER = f"{{row}}.later_reach < {REVIEWER}"
_LAST_PUBLIC = f"{_PUBLIC} AND {_NONE_PUBLIC_AFTER}"

NEWEST = Condition(_NEWEST)
SUPERSEDED = Condition(f"{{row}}.later_reach = {EVERYONE}")
NOT_PLAIN = "NOT {row}.plain"


def replaced(is_current: Condition) -> Condition:
    """Return the opposite of being current, for rows that the viewer may read. An index can look up its first part."""
    return Condition(f"{{row}}.later_reach > {NOBODY} AND NOT ({is_current})")


def _listed(ids: Iterable[int]) -> str:
    return ", ".join(f"{pk:d}" for pk in ids)


def _owned(organisation: Organisation) -> str:
    return f"{{row}}.organisation_id = {organisation.pk:d}"


def _reviewed_by(province: Organisation) -> str:
    """Return the SQL for what a province reviews: the work of its water boards in its own areas, or in none."""
    boards = f"{{row}}.organisation_id IN ({_listed(province.supervised_ids)})"
    return f"{boards} AND ({{row}}.province_id IS NULL OR {{row}}.province_id = {province.pk:d})"


def _not_reviewed_by(province: Organisation) -> str:
    boards = f"{{row}}.organisation_id NOT IN ({_listed(province.supervised_ids)})"
    return f"({boards} OR ({{row}}.province_id IS NOT NULL AND {{row}}.province_id <> {province.pk:d}))"


def assessed_work_open_to(organisation: Organisation | None) -> Condition:
    """Return the condition for the setups or results that the organisation may read."""
    if organisation is None:
        return Condition(_PUBLIC)
    ways = [_owned(organisation), _PUBLIC]
    if organisation.supervised_ids:
        ways.append(f"{_OPENED} AND {_reviewed_by(organisation)}")
    return Condition(" OR ".join(ways))


def assessed_work_current_for(organisation: Organisation | None) -> Condition:
    """Return the condition for the last setup or result of each assessment that the organisation may read."""
    if organisation is None:
        return Condition(_LAST_PUBLIC)
    own = f"{_owned(organisation)} AND {_NEWEST}"
    # An index cannot look up "not equal".
    foreign = f"({{row}}.organisation_id < {organisation.pk:d} OR {{row}}.organisation_id > {organisation.pk:d})"
    if not organisation.supervised_ids:
        return Condition(f"{own} OR {foreign} AND {_LAST_PUBLIC}")
    reviewed = f"{foreign} AND {_reviewed_by(organisation)} AND {_OPENED} AND {_NONE_OPENED_AFTER}"
    return Condition(f"{own} OR {reviewed} OR {foreign} AND {_not_reviewed_by(organisation)} AND {_LAST_PUBLIC}")


def _read_in_full(organisation: Organisation) -> str:
    """Return the SQL for the records of which the organisation reads every revision."""
    if not organisation.supervisor_ids:
        return _owned(organisation)
    provinces = f"{{row}}.organisation_id IN ({_listed(organisation.supervisor_ids)})"
    return f"{_owned(organisation)} OR {provinces} AND {{row}}.kind IN {SHARED_KINDS}"


def _openings_for(organisation: Organisation) -> str:
    """Return the array of the openings that let the organisation in. `registered` says what they mean."""
    openings = [PUBLIC, f"own:{organisation.pk:d}"]
    openings += [f"under:{province:d}" for province in organisation.supervisor_ids]
    for board in organisation.supervised_ids:
        openings += [f"{board:d}:", f"{board:d}:{organisation.pk:d}"]
    return f"string_to_array('{' '.join(openings)}', ' ')"


def _in_full_or_opened(in_full: str, organisation: Organisation) -> Condition:
    return Condition(f"{in_full} OR {_OPENED}", f"{in_full} OR {{row}}.openings && {_openings_for(organisation)}")


def files_open_to(organisation: Organisation | None) -> Condition:
    """Return the condition for the files that the organisation may read."""
    if organisation is None:
        return Condition(_PUBLIC)
    return _in_full_or_opened(_owned(organisation), organisation)


def revisions_open_to(organisation: Organisation | None) -> Condition:
    """Return the condition for the revisions that the organisation may read."""
    if organisation is None:
        return Condition(_PUBLIC)
    if not organisation.supervised_ids:
        return Condition(f"{_read_in_full(organisation)} OR {_PUBLIC}")
    return _in_full_or_opened(_read_in_full(organisation), organisation)


def revisions_current_for(organisation: Organisation | None) -> Condition:
    """Return the condition for the last revision of each record that the organisation may read."""
    if organisation is None:
        return Condition(_LAST_PUBLIC)
    in_full = _read_in_full(organisation)
    if not organisation.supervised_ids:
        return Condition(f"({in_full}) AND {_NEWEST} OR {_LAST_PUBLIC}", f"{_NEWEST} OR NOT ({in_full})")
    openings = _openings_for(organisation)
    later = f"""SELECT later.revision_id FROM runs_revisionstanding later
        WHERE later.record_id = {{row}}.record_id AND later.number > {{row}}.number AND later.openings && {openings}
        LIMIT 1"""
    later_id = rarely_run(later, never_null="{row}.record_id")
    last_opened = f"{{row}}.openings && {openings} AND ({_NONE_OPENED_AFTER} OR {later_id} IS NULL)"
    return Condition(
        f"({in_full}) AND {_NEWEST} OR {_OPENED} AND {_NONE_PUBLIC_AFTER}",
        f"CASE WHEN {in_full} THEN {_NEWEST} ELSE {last_opened} END",
    )
