"""Flood simulations in bulk: the national sheet with its zip, or loose files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any

from shapely import Point

from assessments.accounts.models import Role, User
from assessments.accounts.roles import acting_for
from assessments.imports import loose_files
from assessments.imports.area_names import AreaNames
from assessments.imports.delivered_files import register_all
from assessments.imports.plan import Plan, Report, report
from assessments.ledger import writes
from assessments.ledger.rehearsals import rehearse
from assessments.register import blobs, drafts, files, neighbourhoods, records
from assessments.register.models import Kind, Revision, StoredFile
from assessments.runs import batches
from assessments.runs.jobs import lifecycle
from assessments.runs.jobs.execution import Progress
from assessments.runs.models import Job
from plugins.readers.deliveries.delivery import DeliveryRow, read_delivery
from plugins.sdk import BadInput, File

_SHEETS = (".xls", ".xlsx", ".xlsm", ".ods", ".csv")
_FROM_SHEET = ("name", "breach_name", "return_period", "load", "length_km", "conditional_probability")
_REPORT = "report"


def start(
    user: User, given: Sequence[StoredFile], area_id: int | None = None, *, dry_run: bool = False, code: str = ""
) -> Job:
    """The job's `report` says what was stored, or would be; a refused job lists every problem."""
    acting_for(user, Role.PROVINCE)
    _check_request([file.name for file in given], area_id, code)
    if area_id:
        drafts.open_area(user, Kind.SCENARIO, area_id)
    request = {"files": [file.pk for file in given], "area": area_id, "dry_run": dry_run, "code": code}
    return lifecycle.submit(user, Job.Kind.DELIVERY, request, lifecycle.LARGE)


def work(job: Job, progress: Progress) -> None:
    request, stored = job.request, files.by_id(job.request["files"])
    with blobs.workspace() as space:
        given = [files.opened(stored[pk], space) for pk in request["files"]]
        delivery = CheckedDelivery(job.author, given, request["area"], request["code"], space.folder, progress)
        delivery.keep_contents(request["dry_run"])
    with delivery.storing() as delivered, lifecycle.finishing(job) as outcome:
        outcome["report"] = delivered


def _is_sheet(name: str) -> bool:
    return PurePath(name).suffix.lower() in _SHEETS


def _check_request(names: list[str], area_id: int | None, code: str) -> None:
    sheets = sum(map(_is_sheet, names))
    if not names or (sheets and (sheets, len(names)) != (1, 2)):
        raise BadInput("give one delivery sheet with its one zip, or simulations without a sheet", "files")
    if sheets and code:
        raise BadInput("the sheet gives each scenario its code", "code")
    if not sheets and not area_id:
        raise BadInput("without a delivery sheet, say to which area the simulations belong", "area")


class CheckedDelivery:
    """Making one reads every file in full, and raises `BadInput` with all problems. `folder` is for unpacking."""

    def __init__(
        self, user: User, given: list[File], area_id: int | None, code: str, folder: Path, progress: Progress
    ) -> None:
        acting_for(user, Role.PROVINCE)
        _check_request([file.name for file in given], area_id, code)
        self.user, self._progress = user, progress
        self._area = drafts.open_area(user, Kind.SCENARIO, area_id) if area_id else None
        self._files: list[tuple[drafts.Draft, dict[str, File]]] = []
        self._blobs: dict[File, blobs.Blob] = {}
        self._dry_run = True
        sheet, *others = sorted(given, key=lambda file: not _is_sheet(file.name))
        if _is_sheet(sheet.name):
            self._plan = Plan(user, Kind.SCENARIO, f"Delivered in {sheet.name} (SHA-256 {sheet.sha256}).")
            self._read_sheet(sheet, others[0], folder)
        else:
            self._plan = Plan(user, Kind.SCENARIO, "Delivered without a sheet.")
            self._read_loose(loose_files.scenarios_in(given, code))
        self._plan.problems.refuse_if_any()

    def _read_loose(self, scenarios: dict[str, dict[str, File]]) -> None:
        for number, (code, layers) in enumerate(scenarios.items()):
            self._progress(0.9 * number / len(scenarios), f"Checking {code}.")
            if draft := self._plan.add(code, code, {"layers": {}}, self._area, layers=layers):
                self._files.append((draft, layers))

    def _read_sheet(self, sheet: File, archive: File, folder: Path) -> None:
        plan, names = self._plan, AreaNames(self.user)
        delivery = read_delivery(sheet, archive, folder, plan.warnings.append)
        plan.problems.extend(delivery.problems)
        one_area = len({row.area for row in delivery.rows} - {None}) <= 1
        for number, row in enumerate(delivery.rows):
            self._progress(0.9 * number / len(delivery.rows), f"Checking row {row.number}.")
            try:
                area = self._area_of(row, names, one_area)
            except BadInput as error:
                plan.problems.add(f"{row.place}, column Gebiedsnaam", str(error))
                continue
            # A row whose own faults took its depth away has nothing left to check.
            if row.code and not (row.has_problems and not {"max_depth", "simulation"} & set(row.layers)):
                self._add_row(row, area)

    def _area_of(self, row: DeliveryRow, names: AreaNames, one_area: bool) -> Revision:
        if row.area is None:
            if self._area is None:
                raise BadInput("this is empty; fill it in, or choose an area for the whole delivery")
            return self._area
        matching = names.matching(row.area)
        if self._area and self._area in matching:
            return self._area
        if self._area and one_area and not matching:
            self._plan.warnings.append(f"The sheet names the area {row.area!r}; it was taken as {self._area.record}.")
            return self._area
        area = names.find(row.area)
        if self._area:
            raise BadInput(f"this is {area.record}, but the delivery is for {self._area.record}")
        return area

    def _add_row(self, row: DeliveryRow, area: Revision) -> None:
        fields: dict[str, Any] = {name: getattr(row, name) for name in (*_FROM_SHEET, "evacuation_fraction")}
        fields |= {"layers": {}, "metadata": self._plan.fields_of(area, row.code).get("metadata", {}) | row.metadata}
        if draft := self._plan.add(row.place, row.code, fields, area, row.breach and Point(row.breach), row.layers):
            self._files.append((draft, row.layers | ({_REPORT: row.report} if row.report else {})))

    def keep_contents(self, dry_run: bool) -> None:
        """The slow part of storing, which needs no lock. A dry run only takes the hashes."""
        self._dry_run = dry_run
        if not dry_run:
            self._progress(0.9, "Storing the files.")
        for file in {file for _, named in self._files for file in named.values()}:
            described = blobs.Blob(blobs.plain_name(file.name), file.sha256, file.path.stat().st_size)
            self._blobs[file] = described if dry_run else blobs.put_path(file.path, file.name)

    @contextmanager
    def storing(self) -> Iterator[Report]:
        """Store the scenarios and yield the report. Unless this is a dry run, the block is in the same transaction."""
        if self._dry_run:
            yield report(rehearse(self.user, self._store), self._plan.warnings, dry_run=True)
            return
        self._register_files()
        with writes.committing(self.user, self._plan.prepare) as saved:
            self._start_individual_risk(saved)
            yield report(saved, self._plan.warnings, dry_run=False)

    def _store(self) -> list[records.Saved]:
        self._register_files()
        return writes.commit(self.user, self._plan.prepare)

    def _register_files(self) -> None:
        """Name the stored contents, as an upload does, and refer to them from the drafts."""
        organisation = acting_for(self.user, Role.PROVINCE)
        in_order = [self._blobs[file] for _, named in self._files for file in named.values()]
        registered = register_all(self.user, organisation.pk, in_order)
        for draft, named in self._files:
            stored = {key: registered[self._blobs[file]] for key, file in named.items()}
            if attached := stored.pop(_REPORT, None):
                other = draft.data["inputs"].get("other")
                other = (other if isinstance(other, dict) else {}) | {_REPORT: attached.reference}
                draft.data["inputs"] = draft.data["inputs"] | {"other": other}
            draft.data["layers"] = {layer: file.reference for layer, file in stored.items()}

    def _start_individual_risk(self, saved: list[records.Saved]) -> None:
        changed = {one.revision.record.area for one in saved if one.change != "unchanged"}
        ready = [area for area in changed if area and neighbourhoods.current_set(self.user, area.pk)]
        batches.enqueue(self.user, batches.ensure(self.user, [(area, "individual_risk") for area in ready]))
