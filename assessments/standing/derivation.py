"""The SQL by which each standing table follows from the sealed rows.

The triggers embed this SQL, so a change here needs a migration, which must also rebuild the tables.
"""

from dataclasses import dataclass

# The reach of a row: how far its review has opened it beyond its own organisation.
OWNER = 0
REVIEWER = 1
EVERYONE = 2
# The `later_reach` of the last row of a series. That of any other row is the widest reach among the rows after it.
NOBODY = -1

# An opening says who may read a revision. It is this word, or "4:7": province 7, while it supervises organisation 4.
PUBLIC = "all"


@dataclass(frozen=True)
class Derivation:
    """`query` selects `columns` for the series that meet the condition `{among}`.

    The first column is the key: the id of a row of the model `of`.
    """

    of: str
    table: str
    series: str
    columns: tuple[str, ...]
    query: str

    def derived(self, among: str = "IS NOT NULL") -> str:
        return self.query.format(among=among)

    def stored(self) -> str:
        return f"SELECT {', '.join(self.columns)} FROM {self.table}"

    def update(self, among: str = "IS NOT NULL") -> str:
        """Return the statement that brings these series up to date. It locks only the rows that it changes."""
        key, *others = self.columns
        return f"""
            INSERT INTO {self.table} ({", ".join(self.columns)})
            ({self.derived(among)}) EXCEPT {self.stored()} WHERE {self.series} {among} ORDER BY 1
            ON CONFLICT ({key}) DO UPDATE SET {", ".join(f"{name} = excluded.{name}" for name in others)}"""

    def remove_surplus(self) -> str:
        sealed = self.of.replace(".", "_")
        return f"DELETE FROM {self.table} WHERE NOT EXISTS (SELECT FROM {sealed} WHERE id = {self.columns[0]})"

    def differences(self) -> str:
        """Return the query for the key, the stored row and the derived row, wherever those two are not the same."""
        key = self.columns[0]
        return f"""
            WITH derived ({", ".join(self.columns)}) AS ({self.derived()}), stored AS ({self.stored()})
            SELECT {key}, to_json(wrong), to_json(missing)
            FROM (TABLE stored EXCEPT ALL TABLE derived) wrong
            FULL JOIN (TABLE derived EXCEPT ALL TABLE stored) missing USING ({key})
            ORDER BY 1"""


def _status(key: str) -> str:
    # Ordered by the bare id, PostgreSQL may walk back through all reviews until it meets one of this work.
    return f"coalesce((SELECT status FROM runs_review WHERE {key} = work.id ORDER BY id + 0 DESC LIMIT 1), 'draft')"


def _later_reach(reach: str, series: str, number: str) -> str:
    later = f"PARTITION BY work.{series} ORDER BY work.{number} DESC ROWS UNBOUNDED PRECEDING EXCLUDE CURRENT ROW"
    return f"coalesce(max({reach}) OVER ({later}), {NOBODY})"


_REACH_OF_STEPS = f"coalesce(max(CASE step.status WHEN 'approved' THEN {EVERYONE} ELSE {REVIEWER} END), {OWNER})"
_OF_ASSESSMENT = ("assessment_id", "organisation_id", "plugin", "area_id", "province_id")
_ASSESSMENT_VALUES = """work.assessment_id, work.organisation_id, assessment.plugin, assessment.area_id,
    (SELECT organisation_id FROM register_record WHERE id = assessment.area_id)"""


def _reach_of_results(condition: str) -> str:
    """Each result's steps are looked up by themselves, so that PostgreSQL never reads all reviews for one series."""
    return f"""(
        SELECT coalesce(max((SELECT {_REACH_OF_STEPS} FROM runs_review step WHERE result_id = result.id)), {OWNER})
        FROM runs_result result WHERE {condition})"""


RESULTS = Derivation(
    of="runs.result",
    table="runs_resultstanding",
    series="assessment_id",
    columns=("result_id", *_OF_ASSESSMENT, "status", "stale", "reach", "later_reach"),
    query=f"""
        SELECT work.id, {_ASSESSMENT_VALUES}, {_status("result_id")},
            (SELECT id FROM runs_stalemark WHERE result_id = work.id) IS NOT NULL,
            opened.reach, {_later_reach("opened.reach", "assessment_id", "version")}
        FROM runs_result work
        JOIN runs_assessment assessment ON assessment.id = work.assessment_id,
        LATERAL (SELECT {_REACH_OF_STEPS} AS reach FROM runs_review step WHERE result_id = work.id) opened
        WHERE work.assessment_id {{among}}""",
)

# A setup opens with its results. One that is reviewed itself takes a result out of use: once that is approved, all
# who saw the assessment must learn of it.
SETUPS = Derivation(
    of="runs.setup",
    table="runs_setupstanding",
    series="assessment_id",
    columns=("setup_id", *_OF_ASSESSMENT, "withdrawn", "status", "reach", "later_reach"),
    query=f"""
        SELECT work.id, {_ASSESSMENT_VALUES}, work.withdrawn, {_status("setup_id")},
            opened.reach, {_later_reach("opened.reach", "assessment_id", "number")}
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


def openings_by(steps: str) -> str:
    """Return the query for the `revision_id` and `opening` that each row of this table of reviews gives.

    A step opens its revision, or the revisions that its result read. Before approval it opens them to the province
    that owns the area of the work. Where the work has no area, each opens to the province that owns its own area.
    """
    return f"""
        SELECT opened.revision_id, CASE opened.status WHEN 'approved' THEN '{PUBLIC}' ELSE (
            SELECT concat(opened.organisation_id, ':', area.organisation_id)
            FROM register_revision revision
            JOIN register_record record ON record.id = revision.record_id
            JOIN register_record area ON area.id = coalesce(opened.area_id, record.area_id, record.id)
            WHERE revision.id = opened.revision_id
        ) END AS opening
        FROM (
            SELECT step.revision_id, step.status, step.organisation_id, NULL::bigint AS area_id
            FROM {steps} step WHERE step.revision_id IS NOT NULL
            UNION
            SELECT edge.revision_id, step.status, step.organisation_id, assessment.area_id
            FROM {steps} step
            JOIN runs_edge edge ON edge.result_id = step.result_id AND edge.revision_id IS NOT NULL
            JOIN runs_result result ON result.id = step.result_id
            JOIN runs_assessment assessment ON assessment.id = result.assessment_id
        ) opened"""


def as_set(opening: str) -> str:
    """Return the aggregate that gathers openings. What is public needs no other."""
    return f"""CASE WHEN bool_or({opening} = '{PUBLIC}') THEN ARRAY['{PUBLIC}']
        ELSE coalesce(array_agg(DISTINCT {opening} COLLATE "C"), ARRAY[]::text[]) END"""


def _revisions(openings: str) -> Derivation:
    """`openings` selects `revision_id` and `opening` for at least the revisions of the records that are asked for."""
    reach = f"""CASE WHEN '{PUBLIC}' = ANY(shown.openings) THEN {EVERYONE}
        WHEN shown.openings IS NOT NULL THEN {REVIEWER} ELSE {OWNER} END"""
    copied = ("revision_id", "record_id", "number", "kind", "organisation_id", "area_id", "withdrawn")
    # A withdrawal holds no content, and whoever saw the record must learn of it.
    query = f"""
        WITH shown AS (
            SELECT target.id, {as_set("given.opening")} AS openings
            FROM ({openings}) given
            JOIN register_revision source ON source.id = given.revision_id
            JOIN register_revision target
                ON target.record_id = source.record_id AND (target.id = source.id OR target.withdrawn)
            GROUP BY target.id
        )
        SELECT work.id, work.record_id, work.number, work.kind, work.organisation_id,
            (SELECT area_id FROM register_record WHERE id = work.record_id), work.withdrawn, {_status("revision_id")},
            coalesce(shown.openings, ARRAY[]::text[]), {reach}, {_later_reach(reach, "record_id", "number")}
        FROM register_revision work LEFT JOIN shown ON shown.id = work.id
        WHERE work.record_id {{among}}"""
    return Derivation(
        of="register.revision",
        table="runs_revisionstanding",
        series="record_id",
        columns=(*copied, "status", "openings", "reach", "later_reach"),
        query=query,
    )


REVISIONS = _revisions(openings_by("runs_review"))
# Thousands of results may have read one revision of an area. Openings only grow, so a write starts from those stored.
REVISIONS_AS_OPENED = _revisions(
    "SELECT revision_id, unnest(openings) AS opening FROM runs_revisionstanding WHERE record_id {among}"
)

ALL = (REVISIONS, SETUPS, RESULTS)
