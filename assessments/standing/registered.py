"""How the standing of revisions and files follows from the sealed rows.

Work from anywhere can open these, so each has a set of openings that say who may read it:

    all       everyone
    4:7       province 7, while it supervises organisation 4
    4:        every province that supervises organisation 4
    own:4     organisation 4, whose work holds a file of another
    under:7   the water boards that province 7 supervises
"""

from assessments.standing.derivation import (
    EVERYONE,
    OWNER,
    REVIEWER,
    Derivation,
    last_status,
    later_reach,
    none_in_series,
)

PUBLIC = "all"
# A water board works inside the areas of the provinces that supervise it, so it reads their drafts of these too.
SHARED_KINDS = "('area', 'neighbourhood_set')"


def as_set(opening: str) -> str:
    """Return the aggregate that gathers openings. What is public needs no other."""
    return f"""CASE WHEN bool_or({opening} = '{PUBLIC}') THEN ARRAY['{PUBLIC}']
        ELSE coalesce(array_agg(DISTINCT {opening} COLLATE "C"), ARRAY[]::text[]) END"""


def reach_of(openings: str) -> str:
    """Return the SQL for the reach of a row with this array of openings."""
    return f"""CASE WHEN '{PUBLIC}' = ANY({openings}) THEN {EVERYONE}
        WHEN cardinality({openings}) > 0 THEN {REVIEWER} ELSE {OWNER} END"""


def revisions_opened_by(steps: str) -> str:
    """Return the query for the `id` of each revision that this table of reviews opens, and the `opening`.

    A step opens its revision, or the revisions that its result read. Before approval it opens them to the province
    that owns the area of the work. Where the work has no area, each opens to the province that owns its own area.
    """
    return f"""
        SELECT opened.id, CASE opened.status WHEN 'approved' THEN '{PUBLIC}' ELSE (
            SELECT concat(opened.organisation_id, ':', area.organisation_id)
            FROM register_revision revision
            JOIN register_record record ON record.id = revision.record_id
            JOIN register_record area ON area.id = coalesce(opened.area_id, record.area_id, record.id)
            WHERE revision.id = opened.id
        ) END AS opening
        FROM (
            SELECT step.revision_id AS id, step.status, step.organisation_id, NULL::bigint AS area_id
            FROM {steps} step WHERE step.revision_id IS NOT NULL
            UNION
            SELECT edge.revision_id, step.status, step.organisation_id, assessment.area_id
            FROM {steps} step
            JOIN runs_edge edge ON edge.result_id = step.result_id AND edge.revision_id IS NOT NULL
            JOIN runs_result result ON result.id = step.result_id
            JOIN runs_assessment assessment ON assessment.id = result.assessment_id
        ) opened"""


def _with_withdrawals(openings: str) -> str:
    """Return the query that also gives a record's openings to its withdrawals, as all who saw it must learn of one."""
    return f"""
        SELECT target.id, {as_set("given.opening")} AS openings
        FROM ({openings}) given
        JOIN register_revision source ON source.id = given.id
        JOIN register_revision target
            ON target.record_id = source.record_id AND (target.id = source.id OR target.withdrawn)
        GROUP BY target.id"""


def _revisions(openings: str) -> Derivation:
    """Return the standing of revisions. `openings` selects `id` and `opening` for at least the records asked for."""
    # A later draft that came to light with a result falls again if that result is rejected.
    is_in_doubt = f"withdrawn OR status = 'rejected' OR (status = 'draft' AND reach = {REVIEWER} AND number > 1)"
    copied = ("record_id", "number", "kind", "organisation_id", "withdrawn")
    return Derivation(
        of="register.revision",
        table="runs_revisionstanding",
        series="record_id",
        columns=("revision_id", *copied, "area_id", "status", "openings", "reach", "later_reach", "plain"),
        query=f"""
            SELECT work.*, {later_reach("reach", "record_id", "number")}, {none_in_series(is_in_doubt, "record_id")}
            FROM (
                SELECT work.id, {", ".join(copied)}, (SELECT area_id FROM register_record WHERE id = work.record_id),
                    {last_status("revision_id")} AS status,
                    coalesce(shown.openings, ARRAY[]::text[]), {reach_of("shown.openings")} AS reach
                FROM register_revision work LEFT JOIN ({_with_withdrawals(openings)}) shown ON shown.id = work.id
                WHERE work.record_id {{among}}
                OFFSET 0
            ) work""",
    )


REVISIONS = _revisions(revisions_opened_by("runs_review"))
# Thousands of results may have read one revision of an area. Openings only grow, so a write starts from those stored.
REVISIONS_AS_OPENED = _revisions(
    "SELECT revision_id AS id, unnest(openings) AS opening FROM runs_revisionstanding WHERE record_id {among}"
)


def files_held_by(revisions: str) -> str:
    """Return the query for the `id` and `opening` of the files that go with this table of revisions, review aside."""
    return f"""
        SELECT file.id, opening
        FROM {revisions} holder,
        LATERAL (SELECT id, organisation_id FROM register_storedfile WHERE id = ANY(holder.file_ids)) file,
        unnest(ARRAY[
            CASE WHEN holder.organisation_id <> file.organisation_id THEN concat('own:', holder.organisation_id) END,
            CASE WHEN holder.kind IN {SHARED_KINDS} THEN concat('under:', holder.organisation_id) END
        ]) opening
        WHERE opening IS NOT NULL"""


def files_used_by(edges: str) -> str:
    """Return the query for the `id` and `opening` of the files of others in this table of edges."""
    return f"""
        SELECT file.id, concat('own:', result.organisation_id) AS opening
        FROM {edges} edge
        JOIN register_storedfile file ON file.id = edge.file_id
        JOIN runs_result result ON result.id = edge.result_id
        WHERE result.organisation_id <> file.organisation_id"""


def files_opened_with(revisions: str) -> str:
    """Return the query for the `id` and `opening` of the files of the revisions whose `id` and `openings` are given."""
    return f"""
        SELECT file_id AS id, opening
        FROM ({revisions}) shown JOIN register_revision holder ON holder.id = shown.id,
        unnest(holder.file_ids) file_id, unnest(shown.openings) opening"""


def files_opened_by(steps: str) -> str:
    """Return the query for the `id` and `opening` of the files of the results in this table of reviews."""
    return f"""
        SELECT edge.file_id AS id, CASE step.status WHEN 'approved' THEN '{PUBLIC}' ELSE (
            SELECT concat(step.organisation_id, ':', area.organisation_id)
            FROM runs_result result
            JOIN runs_assessment assessment ON assessment.id = result.assessment_id
            LEFT JOIN register_record area ON area.id = assessment.area_id
            WHERE result.id = step.result_id
        ) END AS opening
        FROM {steps} step JOIN runs_edge edge ON edge.result_id = step.result_id AND edge.file_id IS NOT NULL"""


FILES = Derivation(
    of="register.storedfile",
    table="runs_filestanding",
    series="file_id",
    columns=("file_id", "organisation_id", "openings", "reach"),
    query=f"""
        SELECT work.id, work.organisation_id, coalesce(shown.openings, ARRAY[]::text[]), {reach_of("shown.openings")}
        FROM register_storedfile work
        LEFT JOIN (
            SELECT id, {as_set("opening")} AS openings
            FROM (
                {files_held_by("register_revision")}
                UNION ALL {files_used_by("runs_edge")}
                UNION ALL {files_opened_with(_with_withdrawals(revisions_opened_by("runs_review")))}
                UNION ALL {files_opened_by("runs_review")}
            ) given
            GROUP BY id
        ) shown ON shown.id = work.id
        WHERE work.id {{among}}""",
)
