"""Random work of two provinces and two water boards, sealed directly, and who may read it by the manual's rules.

It stores more kinds of history than the routes allow today, since release 1.0.0 allowed them.
"""

import random

from assessments.accounts.models import User
from assessments.ledger import ledger
from assessments.register.models import Record, Revision, StoredFile
from assessments.runs.models import Assessment, Edge, PluginRelease, Result, Review, Setup, StaleMark

_NEXT_STEPS = {"draft": ["submitted"], "rejected": ["submitted"], "submitted": ["approved", "rejected"]}
_SERIES = {Revision: "record_id", Setup: "assessment_id", Result: "assessment_id"}


class RandomWork:
    """`province` supervises one water board, and `other_province` both."""

    def __init__(self, seed):
        self.chance = random.Random(seed)
        users = {user.username: user for user in User.objects.all()}
        users["waterboard"].organisation.supervisors.add(users["other_province"].organisation)
        self.provinces = [users["province"], users["other_province"]]
        self.boards = [users["waterboard"], users["other_waterboard"]]
        self.rows = {model: [] for model in (StoredFile, Record, Revision, Assessment, Setup, Result, Review)}
        self.edges = []
        self.stale = set()
        with ledger.writing():
            self.release = ledger.seal_one("stored", PluginRelease(name="made up", declaration_hash="made up"))
            self.areas = [self._record(province, "area", None) for province in self.provinces]
            self._add_files()
            self._add_assessment()

    def play(self):
        """Make one write, of one or several rows."""
        writes = {
            self._add_files: 1,
            self._add_record: 2,
            self._revise_records: 3,
            self._add_assessment: 2,
            self._revise_assessments: 2,
            self._add_results: 5,
            self._mark_stale: 1,
            self._review: 9,
        }
        [write] = self.chance.choices(list(writes), list(writes.values()))
        with ledger.writing():
            write()

    def _seal(self, rows):
        for row in ledger.seal("stored", rows):
            self.rows[type(row)].append(row)
        return rows

    def _some(self, rows, most=3):
        return self.chance.sample(rows, min(len(rows), self.chance.randint(1, most)))

    def _rarely(self):
        return self.chance.random() < 0.15

    def _anyone(self):
        return self.chance.choice([*self.boards, *self.boards, *self.provinces])

    def _next_number(self, model, series_id):
        return 1 + sum(getattr(row, _SERIES[model]) == series_id for row in self.rows[model])

    def _by_owner_of(self, row):
        return {"organisation": row.organisation, "author": self.provinces[0]}

    def _add_files(self):
        for _ in range(5):
            user = self._anyone()
            name = str(len(self.rows[StoredFile]))
            self._seal([StoredFile(organisation=user.organisation, author=user, name=name, sha256="0", size=0)])

    def _record(self, user, kind, area):
        code = str(len(self.rows[Record]))
        [record] = self._seal([Record(kind=kind, organisation=user.organisation, area=area, code=code)])
        self._seal([self._revision(record, withdrawn=False)])
        return record

    def _revision(self, record, withdrawn):
        files = []
        if not withdrawn and self.chance.random() < 0.5:
            files = [file.pk for file in self._some(self.rows[StoredFile], most=1)]
        content = {"kind": record.kind, "file_ids": files, "withdrawn": withdrawn}
        number = self._next_number(Revision, record.pk)
        return Revision(record=record, number=number, **content, **self._by_owner_of(record))

    def _add_record(self):
        province, area = self.chance.choice(list(zip(self.provinces, self.areas, strict=True)))
        kind = self.chance.choice(["section", "section", "scenario", "neighbourhood_set"])
        if kind == "section":
            self._record(self.chance.choice(self.boards), kind, area)
        else:
            self._record(province, kind, area)

    def _revise_records(self):
        self._seal([self._revision(record, self._rarely()) for record in self._some(self.rows[Record])])

    def _add_assessment(self):
        area = self.chance.choice([*self.areas, None])
        variant = str(len(self.rows[Assessment]))
        owner = self._anyone().organisation
        [assessment] = self._seal([Assessment(organisation=owner, subject=area, area=area, variant=variant)])
        self._seal([Setup(assessment=assessment, number=1, **self._by_owner_of(assessment))])

    def _revise_assessments(self):
        setups = []
        for assessment in self._some(self.rows[Assessment]):
            number = self._next_number(Setup, assessment.pk)
            ending = {"withdrawn": self._rarely(), "exploratory": self._rarely()}
            setups.append(Setup(assessment=assessment, number=number, **ending, **self._by_owner_of(assessment)))
        self._seal(setups)

    def _add_results(self):
        last_setups = {setup.assessment_id: setup for setup in self.rows[Setup] if not setup.withdrawn}
        empty = {"libraries": {}, "input": {}, "output": {}, "figures": [], "headline": [], "watched": []}
        common = {"release": self.release, "seed": 0, "warning_count": 0, **empty}
        results = []
        for assessment_id, setup in self._some(list(last_setups.items())):
            place = {"assessment": setup.assessment, "version": self._next_number(Result, assessment_id)}
            results.append(Result(setup=setup, **place, **common, **self._by_owner_of(setup)))
        earlier = list(self.rows[Result])
        live = [revision for revision in self.rows[Revision] if not revision.withdrawn]
        edges = []
        for result in self._seal(results):
            edges += [Edge(result=result, use="read", revision=one) for one in self._some(live[-12:], most=2)]
            edges += [Edge(result=result, use="read", upstream=one) for one in self._some(earlier, most=1)]
            if self.chance.random() < 0.5:
                edges.append(Edge(result=result, use="read", file=self.chance.choice(self.rows[StoredFile])))
        self.edges += Edge.objects.bulk_create(edges)

    def _mark_stale(self):
        results = self._some([result for result in self.rows[Result] if result.pk not in self.stale])
        ledger.seal("stored", [StaleMark(result=one, organisation=one.organisation, reason="so") for one in results])
        self.stale |= {result.pk for result in results}

    def _review(self):
        removals = [setup for setup in self.rows[Setup] if setup.withdrawn or setup.exploratory]
        works = [*self.rows[Result], *self.rows[Revision][::3], *removals]
        waiting = [work for work in works if self.status(work) == "submitted"]
        undecided = [work for work in works if self.status(work) != "approved"]
        steps = []
        for work in self._some(self.chance.choice([waiting, undecided, undecided])):
            status = self.chance.choice(_NEXT_STEPS[self.status(work)])
            steps.append(Review(status=status, **{work._meta.model_name: work}, **self._by_owner_of(work)))
        self._seal(steps)

    def status(self, work):
        key = f"{work._meta.model_name}_id"
        statuses = [step.status for step in self.rows[Review] if getattr(step, key) == work.pk]
        return ["draft", *statuses][-1]

    def series_of(self, row):
        key = _SERIES[type(row)]
        return [other for other in self.rows[type(row)] if getattr(other, key) == getattr(row, key)]


class Reader:
    """What the members of one organisation, or of none, may read of the work."""

    def __init__(self, work, organisation):
        self.work = work
        self.organisation = organisation

    def readable(self, model):
        rules = {StoredFile: self._file, Revision: self._revision, Setup: self._setup, Result: self._result}
        is_auditor = self.organisation is not None and self.organisation.is_auditor
        return [row for row in self.work.rows[model] if is_auditor or self._owns(row) or rules[model](row)]

    def current(self, model):
        return list({getattr(row, _SERIES[model]): row for row in self.readable(model)}.values())

    def _owns(self, row):
        return row.organisation == self.organisation

    def _reviews(self, work, area):
        if self.organisation is None or work.organisation_id not in self.organisation.supervised_ids:
            return False
        return area is None or self._owns(area)

    def _is_opened(self, work, area):
        status = self.work.status(work)
        return status == "approved" or (status != "draft" and self._reviews(work, area))

    def _result(self, result):
        return self._is_opened(result, result.assessment.area)

    def _setup(self, setup):
        status = self.work.status(setup)
        if status != "draft" and self._reviews(setup, setup.assessment.area):
            return True
        results = [result for result in self.work.rows[Result] if result.assessment == setup.assessment]
        return any(self._result(result) for result in results if status == "approved" or result.setup == setup)

    def _is_published(self, revision):
        home = revision.record.area or revision.record
        readers = [edge.result for edge in self.work.edges if edge.revision_id == revision.pk]
        if self._is_opened(revision, home):
            return True
        return any(self._is_opened(result, result.assessment.area or home) for result in readers)

    def _revision(self, revision):
        is_supervisors = self.organisation is not None and revision.organisation_id in self.organisation.supervisor_ids
        if is_supervisors and revision.kind in ("area", "neighbourhood_set"):
            return True
        if revision.withdrawn:
            return any(self._is_published(other) for other in self.work.series_of(revision))
        return self._is_published(revision)

    def _file(self, file):
        holders = [revision for revision in self.work.rows[Revision] if file.pk in revision.file_ids]
        readers = [edge.result for edge in self.work.edges if edge.file_id == file.pk]
        if any(self._owns(one) for one in [*holders, *readers]):
            return True
        return any(map(self._revision, holders)) or any(map(self._result, readers))
