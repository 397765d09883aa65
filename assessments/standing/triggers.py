"""The triggers on the sealed tables that keep the standing tables right, in the statement that changes the standing.

Each runs once for a whole statement, and touches only the series that the new rows bear on.
"""

import pgtrigger

from assessments.standing import registered
from assessments.standing.assessed import IS_REMOVAL, RESULTS, SETUPS
from assessments.standing.derivation import OWNER, Derivation
from assessments.standing.registered import FILES, PUBLIC, REVISIONS_AS_OPENED


def _after_insert(*steps: str) -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="keep_standing",
        when=pgtrigger.After,
        operation=pgtrigger.Insert,
        level=pgtrigger.Statement,
        referencing=pgtrigger.Referencing(new="added"),
        declare=[("ids", "bigint[]")],
        func="\n".join([*steps, "RETURN NULL;"]),
    )


def _planned_anew(statement: str) -> str:
    """Return a statement that is planned each time. A plan kept from when a table was small would read all of it."""
    return f"EXECUTE $sql${statement}$sql$"


def _find_in_added(column: str, where: str = "true") -> str:
    """Return the step that puts this column of the new rows in `ids`."""
    return f"SELECT array_agg(DISTINCT {column}) INTO ids FROM added WHERE {where};"


def _update(derivation: Derivation) -> str:
    """Return the step that brings the series in `ids` up to date."""
    return f"IF ids IS NOT NULL THEN {_planned_anew(derivation.update('= ANY($1)'))} USING ids; END IF;"


def _widening(derivation: Derivation, openings: str) -> str:
    """Return the statement that adds what `openings` selects. A row that has it already is not locked."""
    return f"""
        UPDATE {derivation.table} standing
        SET (openings, reach) = (
            SELECT merged, {registered.reach_of("merged")} FROM (
                SELECT {registered.as_set("opening")} AS merged FROM unnest(standing.openings || given.openings) opening
            ) one
        )
        FROM (SELECT id, array_agg(opening) AS openings FROM ({openings}) one GROUP BY id) given
        WHERE standing.{derivation.columns[0]} = given.id
            AND NOT ('{PUBLIC}' = ANY(standing.openings) OR standing.openings @> given.openings)"""


def _widen_files(openings: str, only_if: str) -> str:
    return f"IF {only_if} THEN {_planned_anew(_widening(FILES, openings))} USING ids; END IF;"


def _open_files_of_records() -> str:
    """Return the step that passes the openings of the records in `ids` on to their files."""
    revisions = "SELECT revision_id AS id, openings FROM runs_revisionstanding WHERE record_id = ANY($1)"
    return _widen_files(registered.files_opened_with(revisions), only_if="ids IS NOT NULL")


def on_files() -> pgtrigger.Trigger:
    """Return the trigger for new files. No work holds them yet, so they are open to their owner only."""
    return _after_insert(
        f"""INSERT INTO {FILES.table} (file_id, organisation_id, openings, reach)
        SELECT id, organisation_id, ARRAY[]::text[], {OWNER} FROM added;"""
    )


def on_revisions() -> pgtrigger.Trigger:
    """Return the trigger for new revisions. Of those only a withdrawal is open to others, and that holds no file."""
    holds_files = "EXISTS (SELECT FROM added WHERE cardinality(file_ids) > 0)"
    return _after_insert(
        _find_in_added("record_id"),
        _update(REVISIONS_AS_OPENED),
        _widen_files(registered.files_held_by("added"), only_if=holds_files),
    )


def on_setups() -> pgtrigger.Trigger:
    return _after_insert(
        _find_in_added("assessment_id"),
        _update(SETUPS),
        _find_in_added("assessment_id", where=IS_REMOVAL),
        _update(RESULTS),
    )


def on_results() -> pgtrigger.Trigger:
    return _after_insert(_find_in_added("assessment_id"), _update(RESULTS))


def on_edges() -> pgtrigger.Trigger:
    uses_files = "EXISTS (SELECT FROM added WHERE file_id IS NOT NULL)"
    return _after_insert(_widen_files(registered.files_used_by("added"), only_if=uses_files))


def on_stale_marks() -> pgtrigger.Trigger:
    mark = f"UPDATE {RESULTS.table} SET stale = true WHERE result_id = ANY($1)"
    return _after_insert(_find_in_added("result_id"), f"{_planned_anew(mark)} USING ids;")


def on_reviews() -> pgtrigger.Trigger:
    """Return the trigger for new review steps. A result's edges are stored with it, so they are all there by then."""
    assessments = """
        SELECT array_agg(assessment_id) FROM (
            SELECT assessment_id FROM runs_result WHERE id IN (SELECT result_id FROM added)
            UNION SELECT assessment_id FROM runs_setup WHERE id IN (SELECT setup_id FROM added)
        ) reviewed"""
    records = f"""
        WITH widened AS (
            {_widening(REVISIONS_AS_OPENED, registered.revisions_opened_by("added"))} RETURNING standing.record_id
        )
        SELECT array_agg(record_id) FROM (
            SELECT record_id FROM widened
            UNION SELECT record_id FROM register_revision WHERE id IN (SELECT revision_id FROM added)
        ) changed"""
    return _after_insert(
        f"{_planned_anew(assessments)} INTO ids;",
        _update(RESULTS),
        _update(SETUPS),
        _widen_files(registered.files_opened_by("added"), only_if="ids IS NOT NULL"),
        f"{_planned_anew(records)} INTO ids;",
        _update(REVISIONS_AS_OPENED),
        _open_files_of_records(),
    )
