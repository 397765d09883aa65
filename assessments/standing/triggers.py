"""The triggers on the sealed tables that keep the standing tables right, in the statement that changes the standing.

Each runs once for a whole statement, and touches only the series that the new rows bear on.
"""

import pgtrigger

from assessments.standing.derivation import (
    PUBLIC,
    RESULTS,
    REVISIONS_AS_OPENED,
    SETUPS,
    Derivation,
    as_set,
    openings_by,
)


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
    """A plan that PostgreSQL kept from when a table was small would read all of it for each row."""
    return f"EXECUTE $sql${statement}$sql$"


def _find(query: str) -> str:
    """Return the step that puts the ids that this query selects in `ids`."""
    return f"{_planned_anew(f'WITH found (id) AS ({query}) SELECT array_agg(DISTINCT id) FROM found')} INTO ids;"


def _update(derivation: Derivation) -> str:
    """Return the step that brings the series in `ids` up to date."""
    return f"IF ids IS NOT NULL THEN {_planned_anew(derivation.update('= ANY($1)'))} USING ids; END IF;"


def on_revisions() -> pgtrigger.Trigger:
    return _after_insert(_find("SELECT record_id FROM added"), _update(REVISIONS_AS_OPENED))


def on_setups() -> pgtrigger.Trigger:
    return _after_insert(_find("SELECT assessment_id FROM added"), _update(SETUPS))


def on_results() -> pgtrigger.Trigger:
    return _after_insert(_find("SELECT assessment_id FROM added"), _update(RESULTS))


def on_stale_marks() -> pgtrigger.Trigger:
    mark = "UPDATE runs_resultstanding SET stale = true WHERE result_id = ANY($1)"
    return _after_insert(_find("SELECT result_id FROM added"), f"{_planned_anew(mark)} USING ids;")


def on_reviews() -> pgtrigger.Trigger:
    """A result's edges are stored with it, so they are all there when it is reviewed."""
    assessments = """
        SELECT assessment_id FROM runs_result WHERE id IN (SELECT result_id FROM added)
        UNION ALL SELECT assessment_id FROM runs_setup WHERE id IN (SELECT setup_id FROM added)"""
    opened_records = f"""
        WITH given AS (SELECT revision_id, array_agg(opening) AS openings FROM ({openings_by("added")}) one GROUP BY 1),
        widened AS (
            UPDATE runs_revisionstanding standing
            SET openings = (SELECT {as_set("opening")} FROM unnest(standing.openings || given.openings) opening)
            FROM given
            WHERE standing.revision_id = given.revision_id
                AND NOT ('{PUBLIC}' = ANY(standing.openings) OR standing.openings @> given.openings)
            RETURNING standing.record_id
        )
        SELECT array_agg(record_id) FROM (
            SELECT record_id FROM widened
            UNION SELECT record_id FROM register_revision WHERE id IN (SELECT revision_id FROM added)
        ) changed"""
    return _after_insert(
        _find(assessments),
        _update(RESULTS),
        _update(SETUPS),
        f"{_planned_anew(opened_records)} INTO ids;",
        _update(REVISIONS_AS_OPENED),
    )
