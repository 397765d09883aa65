"""Fill an installation with invented records, sealed like real ones but in bulk. Import this once Django is set up.

Each area has 50 scenarios, 200 sections, 100 neighbourhoods and 20 files. In each of ten rounds every section gets a
new piping result, the area an assembly that reads them, and a fifth of the areas have theirs approved. The last round
has its jobs, and the last area waits for its review. Nothing is rejected.

This runs on release 1.0.0, so it uses only what that has. The code of today gets the data by an upgrade.
"""

import io
import json
from typing import Any

from django.contrib.gis.geos import LineString, Point, Polygon
from django.db import connection

from assessments.accounts.models import User
from assessments.audit import ledger
from assessments.hashing import digest
from assessments.register import blobs
from assessments.register.models import RD_NEW, Kind, Neighbourhood, Record, Revision, StoredFile
from assessments.register.neighbourhoods import rows_hash
from assessments.register.schemas import FIELDS
from assessments.runs import assessments, results, watching
from assessments.runs.declarations import declaration, libraries
from assessments.runs.models import Batch, Edge, Job, PluginRelease, Result, Review, Setup, StaleMark
from plugins.sdk import registry

SCENARIOS = 50
SECTIONS = 200
NEIGHBOURHOODS = 100
FILES = 20
ROUNDS = 10


def _records(owner: User, kind: Kind, area: Record | None, shapes: dict[str, Any]) -> list[Revision]:
    common = {"kind": kind, "organisation": owner.organisation}
    required: dict[str, Any] = {"layers": {}} if kind == Kind.SCENARIO else {}
    data = FIELDS[kind](**required).model_dump(mode="json", exclude={"name"})
    records = ledger.seal(f"{kind}.registered", [Record(area=area, code=code, **common) for code in shapes])
    revisions = [
        Revision(record=record, number=1, author=owner, name=record.code, data=data, geometry=shape, **common)
        for record, shape in zip(records, shapes.values(), strict=True)
    ]
    return list(ledger.seal(f"{kind}.revised", revisions))


def _add_neighbourhoods(owner: User, area: Record, x: float, y: float) -> None:
    rows = []
    for number in range(NEIGHBOURHOODS):
        west = x + 1000 * (number % 10)
        south = y + 1000 * (number // 10)
        square = Polygon.from_bbox((west, south, west + 1000, south + 1000))
        square.srid = RD_NEW
        rows.append(Neighbourhood(code=f"N{number}", inhabitants=100.0, geometry=square))
    common = {"kind": Kind.NEIGHBOURHOOD_SET, "organisation": owner.organisation}
    record = ledger.seal_one("neighbourhood_set.registered", Record(area=area, code="neighbourhoods", **common))
    findings = {"count": len(rows), "inhabitants": 100 * len(rows), "rows_hash": rows_hash(rows)}
    revision = Revision(record=record, number=1, author=owner, name="Neighbourhoods", findings=findings, **common)
    ledger.seal_one("neighbourhood_set.revised", revision)
    for row in rows:
        row.revision = revision
    Neighbourhood.objects.bulk_create(rows)


def _add_files(owner: User, area: Record) -> None:
    blob = blobs.put("invented.txt", io.BytesIO(area.code.encode()))
    common = {"organisation": owner.organisation, "author": owner, "sha256": blob.sha256, "size": blob.size}
    ledger.seal("file.stored", [StoredFile(name=f"{number}.txt", **common) for number in range(FILES)])


def _invented_release(name: str) -> PluginRelease:
    """Under its real name, a later version of the plugin would make every result stale at the upgrade."""
    plugin = registry.get(name)
    written = json.dumps(declaration(plugin))
    release = PluginRelease(
        name=f"invented {name}", version=plugin.version, declaration=written, declaration_hash=digest([written])
    )
    return ledger.seal_one("plugin.first_used", release)


class _Area:
    def __init__(self, number: int, province: User, board: User, releases: dict[str, PluginRelease]) -> None:
        self.number, self.province, self.board = number, province, board
        x, y = 60_000 + 15_000 * (number % 10), 400_000 + 15_000 * (number // 10)
        outline = Polygon.from_bbox((x, y, x + 10_000, y + 10_000))
        outline.srid = RD_NEW
        [self.revision] = _records(province, Kind.AREA, None, {f"A{number}": outline})
        area = self.revision.record
        _records(province, Kind.SCENARIO, area, {f"B{i}": Point(x + 200 * i, y, srid=RD_NEW) for i in range(SCENARIOS)})
        _add_neighbourhoods(province, area, x, y)
        _add_files(board, area)
        lines = {f"S{i}": LineString((x + 50 * i, y), (x + 50 * i + 50, y), srid=RD_NEW) for i in range(SECTIONS)}
        self.sections = _records(board, Kind.SECTION, area, lines)
        plain = assessments.SetupFields()
        self.setups = [assessments.draft(board, "piping", section.record, plain) for section in self.sections]
        self.setups.append(assessments.draft(board, "assembly", area, plain))
        assessments.store_new(self.setups)
        self.releases = releases
        self.last: list[Result] = []

    def _result(self, setup: Setup, version: int, edges: list[Edge]) -> tuple[Result, list[Edge]]:
        given = {"invented": [setup.pk, version]}
        output: dict[str, Any] = {"probability": 1e-4 / version, "warnings": []}
        if setup.assessment.plugin == "assembly":
            output |= {"mechanisms": [], "section_mechanisms": []}
        release = self.releases[setup.assessment.plugin]
        result = Result(
            assessment=setup.assessment,
            version=version,
            setup=setup,
            organisation=setup.organisation,
            author=self.board,
            release=release,
            plugin_version=release.version,
            libraries=libraries(),
            seed=0,
            input=given,
            input_hash=digest(given),
            output=output,
            output_hash=digest(output),
            figures=[],
            figures_hash=digest([]),
            edges_hash=results.edges_hash(edges),
            headline=[{"path": "probability", "value": output["probability"]}],
            warning_count=0,
            watched=[watching.record(setup.assessment.subject_id or 0)],
        )
        return result, edges

    def _store(self, made: list[tuple[Result, list[Edge]]]) -> list[Result]:
        stored = list(ledger.seal("result.stored", [result for result, _ in made]))
        for result, edges in made:
            for edge in edges:
                edge.result = result
        Edge.objects.bulk_create([edge for _, edges in made for edge in edges])
        return stored

    def add_round(self, version: int) -> None:
        owner = {"organisation": self.board.organisation}
        ledger.seal("result.stale", [StaleMark(result=old, reason="replaced", **owner) for old in self.last])
        pairs = zip(self.setups, self.sections, strict=False)
        self.last = self._store([self._result(s, version, [Edge(use="subject", revision=r)]) for s, r in pairs])
        edges = [Edge(use="read", field="results", upstream=result) for result in self.last]
        edges.append(Edge(use="subject", revision=self.revision))
        self.last += self._store([self._result(self.setups[-1], version, edges)])
        if (self.number + version) % 5 == 0:
            self.review("submitted", self.board)
            self.review("approved", self.province)

    def review(self, status: str, author: User) -> None:
        owner = self.board.organisation
        steps = [Review(result=result, author=author, status=status, organisation=owner) for result in self.last]
        ledger.seal(f"review.{status}", steps)

    def add_jobs(self) -> None:
        """Add a batch with a finished job for each result of the last round."""
        moment = self.last[0].created_at
        common: dict[str, Any] = {"organisation": self.board.organisation, "author": self.board, "created_at": moment}
        self.batch = Batch.objects.create(kind="assess", **common)
        common |= {"kind": "calculation", "queue": "small", "state": "succeeded", "finished_at": moment}
        jobs = [Job(setup=result.setup, result=result, batch=self.batch, **common) for result in self.last]
        Job.objects.bulk_create(jobs)
        ledger.record(ledger.Event("job.succeeded", job, {"result": job.result_id}) for job in jobs)


def seed(area_count: int) -> None:
    """Prints what the measurements need to know, as JSON. `area_count` is a multiple of five."""
    province = User.objects.get(username="province")
    board = User.objects.get(username="waterboard")
    with ledger.writing(board):
        releases = {name: _invented_release(name) for name in ("piping", "assembly")}
        areas = [_Area(number, province, board, releases) for number in range(area_count)]
    for version in range(1, ROUNDS + 1):
        for area in areas:
            with ledger.writing(board) as write:
                area.add_round(version)
        if version == ROUNDS // 2:
            halfway = write.moment
    with ledger.writing(board):
        for area in areas:
            area.add_jobs()
        areas[-1].review("submitted", board)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")
    approved = areas[-5]
    facts = {
        "area": approved.revision.record_id,
        "section": approved.sections[-1].record_id,
        "assessment": approved.last[0].assessment_id,
        "result": approved.last[0].pk,
        "assembly": approved.last[-1].pk,
        "batch": approved.batch.pk,
        "halfway": halfway.strftime("%Y-%m-%dT%H:%M:%S.%fZ"),
    }
    print(json.dumps(facts))
