"""Who may read a row, and whether it is the last that they may read, as conditions on its standing.

These are SQL, because Django takes longer to build them from lookups than PostgreSQL takes to answer a page. They
compare plain columns of one table with constants, so the planner can tell from its statistics how many rows match.
"""

from collections.abc import Iterable
from typing import Any

from django.db.models import BooleanField, F, Func

from assessments.accounts.models import Organisation
from assessments.standing.derivation import EVERYONE, NOBODY, OWNER, PUBLIC, REVIEWER


class OnStanding(Func):
    """A condition in which `{row}` is the standing of the queryset's row. Put only constants and ids in it."""

    output_field = BooleanField()

    def __init__(self, condition: str) -> None:
        super().__init__(F("standing__reach"))
        self.condition = condition

    def as_sql(self, compiler: Any, connection: Any, *args: Any, **kwargs: Any) -> tuple[str, list[Any]]:
        column: Any = self.get_source_expressions()[0]
        return f"({self.condition.format(row=compiler.quote_name_unless_alias(column.alias))})", []


NEWEST = f"{{row}}.later_reach = {NOBODY}"
SUPERSEDED = f"{{row}}.later_reach = {EVERYONE}"
_PUBLIC = f"{{row}}.reach = {EVERYONE}"
_OPENED = f"{{row}}.reach > {OWNER}"
_NONE_PUBLIC_AFTER = f"{{row}}.later_reach < {EVERYONE}"
_NONE_OPENED_AFTER = f"{{row}}.later_reach < {REVIEWER}"


def _listed(ids: Iterable[int]) -> str:
    return ", ".join(f"{pk:d}" for pk in ids)


def _owned(organisation: Organisation) -> str:
    return f"{{row}}.organisation_id = {organisation.pk:d}"


def _reviewed_by(province: Organisation) -> str:
    """A province reviews the work of its water boards that lies in its own areas, or in none."""
    boards = f"{{row}}.organisation_id IN ({_listed(province.supervised_ids)})"
    return f"{boards} AND ({{row}}.province_id IS NULL OR {{row}}.province_id = {province.pk:d})"


def _not_reviewed_by(province: Organisation) -> str:
    boards = f"{{row}}.organisation_id NOT IN ({_listed(province.supervised_ids)})"
    return f"({boards} OR ({{row}}.province_id IS NOT NULL AND {{row}}.province_id <> {province.pk:d}))"


def assessed_work_open_to(organisation: Organisation | None) -> str:
    """Return the condition for the setups or results that the organisation may read."""
    if organisation is None:
        return _PUBLIC
    ways = [_owned(organisation), _PUBLIC]
    if organisation.supervised_ids:
        ways.append(f"{_OPENED} AND {_reviewed_by(organisation)}")
    return " OR ".join(ways)


def assessed_work_current_for(organisation: Organisation | None) -> str:
    """Return the condition for the last setup or result of each assessment that the organisation may read."""
    last_public = f"{_PUBLIC} AND {_NONE_PUBLIC_AFTER}"
    if organisation is None:
        return last_public
    own = f"{_owned(organisation)} AND {NEWEST}"
    foreign = f"{{row}}.organisation_id <> {organisation.pk:d}"
    if not organisation.supervised_ids:
        return f"{own} OR {foreign} AND {last_public}"
    reviewed = f"{foreign} AND {_reviewed_by(organisation)} AND {_OPENED} AND {_NONE_OPENED_AFTER}"
    return f"{own} OR {reviewed} OR {foreign} AND {_not_reviewed_by(organisation)} AND {last_public}"


def _read_in_full(organisation: Organisation) -> str:
    """A water board works inside the areas of the provinces that supervise it, so it reads their drafts too."""
    if not organisation.supervisor_ids:
        return _owned(organisation)
    provinces = f"{{row}}.organisation_id IN ({_listed(organisation.supervisor_ids)})"
    return f"{_owned(organisation)} OR {provinces} AND {{row}}.kind IN ('area', 'neighbourhood_set')"


def _openings_for(province: Organisation) -> str:
    openings = [PUBLIC, *(f"{board:d}:{province.pk:d}" for board in province.supervised_ids)]
    return f"string_to_array('{' '.join(openings)}', ' ')"


def _nearly_always(condition: str) -> str:
    """Return the condition in a form that the planner takes to hold, for one that only refines another."""
    return f"CASE WHEN {condition} THEN 1 END IS NOT NULL"


def revisions_open_to(organisation: Organisation | None) -> str:
    if organisation is None:
        return _PUBLIC
    in_full = _read_in_full(organisation)
    if not organisation.supervised_ids:
        return f"{in_full} OR {_PUBLIC}"
    exactly = f"{in_full} OR {{row}}.openings && {_openings_for(organisation)}"
    return f"({in_full} OR {_OPENED}) AND {_nearly_always(exactly)}"


def revisions_current_for(organisation: Organisation | None) -> str:
    """Return the condition for the last revision of each record that the organisation may read."""
    if organisation is None:
        return f"{_PUBLIC} AND {_NONE_PUBLIC_AFTER}"
    in_full = _read_in_full(organisation)
    if not organisation.supervised_ids:
        roughly = f"({in_full}) AND {NEWEST} OR {_PUBLIC} AND {_NONE_PUBLIC_AFTER}"
        return f"({roughly}) AND {_nearly_always(f'{NEWEST} OR NOT ({in_full})')}"
    roughly = f"({in_full}) AND {NEWEST} OR {_OPENED} AND {_NONE_PUBLIC_AFTER}"
    openings = _openings_for(organisation)
    later = f"""SELECT true FROM runs_revisionstanding later
        WHERE later.record_id = {{row}}.record_id AND later.number > {{row}}.number AND later.openings && {openings}"""
    last_opened = f"{{row}}.openings && {openings} AND ({_NONE_OPENED_AFTER} OR ({later} LIMIT 1) IS NULL)"
    return f"({roughly}) AND {_nearly_always(f'CASE WHEN {in_full} THEN {NEWEST} ELSE {last_opened} END')}"
