"""How the standing of results and setups follows from the sealed rows."""

from assessments.standing.derivation import (
    EVERYONE,
    OWNER,
    REVIEWER,
    Derivation,
    last_status,
    later_reach,
    none_in_series,
)

_REACH_OF_STEPS = f"coalesce(max(CASE step.status WHEN 'approved' THEN {EVERYONE} ELSE {REVIEWER} END), {OWNER})"
_OF_ASSESSMENT = ("assessment_id", "organisation_id", "plugin", "area_id", "province_id")
_ASSESSMENT_VALUES = """work.assessment_id, work.organisation_id, assessment.plugin, assessment.area_id,
    (SELECT organisation_id FROM register_record WHERE id = assessment.area_id)"""
IS_REMOVAL = "withdrawn OR exploratory"


def _reach_of_results(condition: str) -> str:
    """Return the SQL for the widest reach among the results that meet a condition."""
    # Each result's steps are looked up by themselves, so that PostgreSQL never reads all reviews for one series.
    return f"""(
        SELECT coalesce(max((SELECT {_REACH_OF_STEPS} FROM runs_review step WHERE result_id = result.id)), {OWNER})
        FROM runs_result result WHERE {condition})"""


# A series is `plain` if nothing in it is set aside, so that its last readable row is the one that counts.
RESULTS = Derivation(
    of="runs.result",
    table="runs_resultstanding",
    series="assessment_id",
    columns=("result_id", *_OF_ASSESSMENT, "status", "stale", "reach", "later_reach", "plain"),
    query=f"""
        SELECT work.id, {_ASSESSMENT_VALUES}, steps.status,
            (SELECT id FROM runs_stalemark WHERE result_id = work.id) IS NOT NULL,
            steps.reach, {later_reach("steps.reach", "assessment_id", "version")},
            {none_in_series("steps.status = 'rejected'", "assessment_id")}
                AND (SELECT bool_or({IS_REMOVAL}) FROM runs_setup WHERE assessment_id = work.assessment_id) IS NOT TRUE
        FROM runs_result work
        JOIN runs_assessment assessment ON assessment.id = work.assessment_id,
        LATERAL (
            SELECT coalesce((array_agg(step.status ORDER BY step.id DESC))[1], 'draft') AS status,
                {_REACH_OF_STEPS} AS reach
            FROM runs_review step WHERE result_id = work.id
        ) steps
        WHERE work.assessment_id {{among}}""",
)

# A setup opens with its results. One that is reviewed itself takes a result out of use: once that is approved, all
# who saw the assessment must learn of it.
SETUPS = Derivation(
    of="runs.setup",
    table="runs_setupstanding",
    series="assessment_id",
    columns=("setup_id", *_OF_ASSESSMENT, "withdrawn", "status", "reach", "later_reach", "plain"),
    query=f"""
        SELECT work.id, {_ASSESSMENT_VALUES}, work.withdrawn, {last_status("setup_id")},
            opened.reach, {later_reach("opened.reach", "assessment_id", "number")},
            {none_in_series(IS_REMOVAL, "assessment_id")}
        FROM runs_setup work
        JOIN runs_assessment assessment ON assessment.id = work.assessment_id,
        LATERAL (
            SELECT greatest(
                {_reach_of_results("result.setup_id = work.id")},
                CASE WHEN count(*) > 0 THEN {REVIEWER} END,
                CASE WHEN bool_or(step.status = 'approved')
                    THEN {_reach_of_results("result.assessment_id = work.assessment_id")} END
            ) AS reach
            FROM runs_review step WHERE setup_id = work.id
        ) opened
        WHERE work.assessment_id {{among}}""",
)
