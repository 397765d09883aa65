"""Flood simulations in bulk: the national sheet with its zip, or loose files."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any

from shapely import Point

from assessments.accounts.models import Role, User
from assessments.accounts.roles import acting_for
from assessments.imports.area_names import AreaNames
from assessments.imports.plan import Plan, Report, report, with_hash
from assessments.ledger import writes
from assessments.ledger.rehearsals import rehearse
from assessments.register import blobs, drafts, files, neighbourhoods, records
from assessments.register.models import Kind, Revision, StoredFile
from assessments.register.stored_inputs import FREE
from assessments.runs import batches
from assessments.runs.jobs import lifecycle
from assessments.runs.jobs.execution import Progress
from assessments.runs.models import Job
from plugins.readers.deliveries.delivery import DeliveryRow, read_delivery
from plugins.readers.deliveries.loose_files import DEPTH_LAYERS, scenarios_in
from plugins.sdk import BadInput, File, Message, registry, text

_SHEETS = (".xls", ".xlsx", ".xlsm", ".ods", ".csv")
# The fields of a scenario that a row of the sheet gives.
_FROM_SHEET = (
    "name",
    "breach_name",
    "return_period",
    "load",
    "length_km",
    "conditional_probability",
    "evacuation_fraction",
)
_REPORT = "report"
# Reading every grid in full is this much of the job.
_SHARE_OF_CHECKING = 0.9

_WRONG_FILES = Message(
    "give one delivery sheet with its one zip, or simulations without a sheet",
    "geef één aanleverformulier met één zip, of simulaties zonder formulier",
)
_CODE_WITH_SHEET = Message(
    "the sheet gives each scenario its code", "het aanleverformulier geeft elk scenario zijn code"
)
_NO_AREA = Message(
    "without a delivery sheet, say to which area the simulations belong",
    "geef zonder aanleverformulier aan bij welk gebied de simulaties horen",
)
_DELIVERED_IN = text("Delivered in {sheet}.", "Aangeleverd in {sheet}.")
_DELIVERED_LOOSE = Message("Delivered without a sheet.", "Aangeleverd zonder aanleverformulier.")
_CHECKING_SCENARIO = text("Checking {code}.", "{code} wordt gecontroleerd.")
_CHECKING_ROW = text("Checking row {number}.", "Rij {number} wordt gecontroleerd.")
_STORING = Message("Storing the files.", "De bestanden worden opgeslagen.")
_AREA_CELL = text("{row}, column Gebiedsnaam", "{row}, kolom Gebiedsnaam")
_AREA_EMPTY = Message(
    "this is empty; fill it in, or choose an area for the whole delivery",
    "dit is leeg; vul het in, of kies een gebied voor de hele levering",
)
_AREA_TAKEN_AS = text(
    "The sheet names the area {written!r}; it was taken as {chosen}.",
    "Het aanleverformulier noemt het gebied {written!r}; dat is opgevat als {chosen}.",
)
_OTHER_AREA = text(
    "this is {found}, but the delivery is for {chosen}", "dit is {found}, maar de levering is voor {chosen}"
)


def start(
    user: User, given: Sequence[StoredFile], area_id: int | None = None, *, dry_run: bool = False, code: str = ""
) -> Job:
    """Queue a delivery. The job's `report` says what was stored, or would be; a refused job lists every problem."""
    acting_for(user, Role.PROVINCE)
    _check_request([file.name for file in given], area_id, code)
    if area_id:
        drafts.open_area(user, Kind.SCENARIO, area_id)
    request = {"files": [file.pk for file in given], "area": area_id, "dry_run": dry_run, "code": code}
    return lifecycle.submit(user, Job.Kind.DELIVERY, request, lifecycle.LARGE)


def work(job: Job, progress: Progress) -> None:
    """Carry out a job that `start` queued."""
    request = job.request
    stored = files.by_id(request["files"])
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
    is_sheet_with_zip = sheets == 1 and len(names) == 2
    if not names or (sheets and not is_sheet_with_zip):
        raise BadInput(_WRONG_FILES, "files")
    if sheets and code:
        raise BadInput(_CODE_WITH_SHEET, "code")
    if not sheets and not area_id:
        raise BadInput(_NO_AREA, "area")


class CheckedDelivery:
    """A delivery that is fit to be stored: call `keep_contents`, and then `storing`.

    Making one reads every file in full, and raises `BadInput` with all problems. `folder` is for unpacking.
    """

    def __init__(
        self, user: User, given: list[File], area_id: int | None, code: str, folder: Path, progress: Progress
    ) -> None:
        acting_for(user, Role.PROVINCE)
        _check_request([file.name for file in given], area_id, code)
        self.user = user
        self._progress = progress
        self._area = None
        if area_id:
            self._area = drafts.open_area(user, Kind.SCENARIO, area_id)
        self._files: list[tuple[drafts.Draft, dict[str, File]]] = []
        self._blobs: dict[File, blobs.Blob] = {}
        self._dry_run = True
        sheet, *others = sorted(given, key=lambda file: not _is_sheet(file.name))
        if _is_sheet(sheet.name):
            self._plan = Plan(user, Kind.SCENARIO, _DELIVERED_IN.format(sheet=with_hash(sheet.name, sheet.sha256)))
            self._read_sheet(sheet, others[0], folder)
        else:
            self._plan = Plan(user, Kind.SCENARIO, _DELIVERED_LOOSE)
            self._read_loose(scenarios_in(given, code))
        self._plan.problems.refuse_if_any()

    def _read_loose(self, scenarios: dict[str, dict[str, File]]) -> None:
        for number, (code, layers) in enumerate(scenarios.items()):
            self._progress(_SHARE_OF_CHECKING * number / len(scenarios), _CHECKING_SCENARIO.format(code=code))
            if draft := self._plan.add(code, code, {"layers": {}}, self._area, layers=layers):
                self._files.append((draft, layers))

    def _read_sheet(self, sheet: File, archive: File, folder: Path) -> None:
        plan = self._plan
        names = AreaNames(self.user)
        delivery = read_delivery(sheet, archive, folder, plan.warnings.append)
        plan.problems.extend(delivery.problems)
        one_area = len({row.area for row in delivery.rows} - {None}) <= 1
        for number, row in enumerate(delivery.rows):
            self._progress(_SHARE_OF_CHECKING * number / len(delivery.rows), _CHECKING_ROW.format(number=row.number))
            try:
                area = self._area_of(row, names, one_area)
            except BadInput as error:
                plan.problems.add(_AREA_CELL.format(row=row.place), str(error))
                continue
            # A row whose own faults took its depth away has nothing left to check.
            has_depth = any(layer in row.layers for layer in DEPTH_LAYERS)
            if row.code and (has_depth or not row.has_problems):
                self._add_row(row, area)

    def _area_of(self, row: DeliveryRow, names: AreaNames, one_area: bool) -> Revision:
        """Return the area of a row. `one_area` says that the sheet names no more than one."""
        chosen = self._area
        if chosen is None:
            if row.area is None:
                raise BadInput(_AREA_EMPTY)
            return names.find(row.area)
        if row.area is None:
            return chosen
        matching = names.matching(row.area)
        if chosen in matching:
            return chosen
        if one_area and not matching:
            self._plan.warnings.append(_AREA_TAKEN_AS.format(written=row.area, chosen=str(chosen.record)))
            return chosen
        found = names.find(row.area)
        raise BadInput(_OTHER_AREA.format(found=str(found.record), chosen=str(chosen.record)))

    def _add_row(self, row: DeliveryRow, area: Revision) -> None:
        fields: dict[str, Any] = {name: getattr(row, name) for name in _FROM_SHEET}
        # The layers are filled in once their files are registered.
        fields["layers"] = {}
        fields["metadata"] = self._plan.fields_of(area, row.code).get("metadata", {}) | row.metadata
        breach = None
        if row.breach:
            breach = Point(row.breach)
        draft = self._plan.add(row.place, row.code, fields, area, breach, row.layers)
        if draft is None:
            return
        named = dict(row.layers)
        if row.report:
            named[_REPORT] = row.report
        self._files.append((draft, named))

    def keep_contents(self, dry_run: bool) -> None:
        """Put the files in the file store, which is slow and needs no lock. A dry run only takes their hashes."""
        self._dry_run = dry_run
        if not dry_run:
            self._progress(_SHARE_OF_CHECKING, _STORING)
        for file in {file for _, named in self._files for file in named.values()}:
            if dry_run:
                self._blobs[file] = blobs.Blob(blobs.plain_name(file.name), file.sha256, file.path.stat().st_size)
            else:
                self._blobs[file] = blobs.put_path(file.path, file.name)

    @contextmanager
    def storing(self) -> Iterator[Report]:
        """Store the scenarios and yield the report. Unless this is a dry run, the block is in the same transaction."""
        if self._dry_run:
            yield report(rehearse(self.user, self._store), self._plan.warnings, dry_run=True)
            return
        self._register_files()
        # Loading plugins is slow, so it must not happen under the lock.
        followers = [plugin.name for plugin in registry.available() if plugin.starts_after_delivery]
        with writes.committing(self.user, self._plan.prepare) as saved:
            self._start(followers, saved)
            yield report(saved, self._plan.warnings, dry_run=False)

    def _store(self) -> list[records.Saved]:
        self._register_files()
        return writes.commit(self.user, self._plan.prepare)

    def _register_files(self) -> None:
        """Name the stored contents, as an upload does, and refer to them from the drafts."""
        organisation = acting_for(self.user, Role.PROVINCE)
        in_order = [self._blobs[file] for _, named in self._files for file in named.values()]
        registered = files.register_all(self.user, organisation.pk, in_order)
        for draft, named in self._files:
            stored = {key: registered[self._blobs[file]] for key, file in named.items()}
            if attached := stored.pop(_REPORT, None):
                _attach_report(draft, attached)
            draft.data["layers"] = {layer: file.reference for layer, file in stored.items()}

    def _start(self, plugins: list[str], saved: list[records.Saved]) -> None:
        """Queue these plugins for each area that has neighbourhoods, and in which a scenario has changed."""
        changed = {one.revision.record.area for one in saved if one.change != "unchanged"}
        ready = [area for area in changed if area and neighbourhoods.current_set(self.user, area.pk)]
        wanted = [(area, plugin) for area in ready for plugin in plugins]
        batches.enqueue(self.user, batches.ensure(self.user, wanted))


def _attach_report(draft: drafts.Draft, file: StoredFile) -> None:
    """Keep the modeller's report with a scenario, among the inputs that no plugin reads by itself."""
    inputs = draft.data["inputs"]
    free = inputs.get(FREE)
    if not isinstance(free, dict):
        free = {}
    draft.data["inputs"] = inputs | {FREE: free | {_REPORT: file.reference}}
