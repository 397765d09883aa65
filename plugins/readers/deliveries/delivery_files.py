"""The files of a delivery: which belongs to which row, and which to none."""

from collections import defaultdict
from pathlib import Path, PurePosixPath

from plugins.readers.core.archive import is_archive, normal_path, open_archive
from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row
from plugins.readers.core.text import first_bytes
from plugins.readers.deliveries.delivery_sheet import LAYER_COLUMNS, MAIN_LAYERS
from plugins.readers.grids.simulation import layer_of
from plugins.sdk import BadInput, File, Message, text

# These are taken from a row's folder if the sheet does not name them, since the national form has no column for them.
_TAKEN_FROM_BESIDE = ("rise_rate", "arrival_time", "grid_administration")
_MOST_NAMED = 50

_NO_DEPTH = Message(
    "this is empty; give the path of the maximum depth inside the zip",
    "dit is leeg; geef het pad van de maximale waterdiepte in de zip",
)
_NO_SUCH_FILE = text(
    "{archive} has no file {path!r}; give the path of a file inside the zip",
    "{archive} bevat geen bestand {path!r}; geef het pad van een bestand in de zip",
)
_ONLY_NAMESAKES = text(
    "{archive} has no file {path!r}; it does hold {namesakes}",
    "{archive} bevat geen bestand {path!r}, maar wel {namesakes}",
)
_TAKEN_UNNAMED = text(
    "The sheet does not name {files}; each was used with the depth in its own folder.",
    "Het aanleverformulier noemt {files} niet; elk is gebruikt bij de waterdiepte in dezelfde map.",
)
_GRIDS_LEFT_OUT = text(
    "No row names these grids, so they were left out: {files}.",
    "Geen enkele rij noemt deze rasters, dus ze zijn weggelaten: {files}.",
)
_FILES_LEFT_OUT = text(
    "No row names these files, so they were left out: {files}.",
    "Geen enkele rij noemt deze bestanden, dus ze zijn weggelaten: {files}.",
)

Layers = dict[str, File]
"""One scenario's files, by the fields of `SimulationFiles`."""


class DeliveredFiles:
    """The zip of a delivery, which keeps track of the members that are used. They are unpacked under `folder`."""

    def __init__(self, archive: File, folder: Path) -> None:
        self._archive = open_archive(archive, folder)
        self._paths = {file: path for path, file in self._archive.members.items()}
        self._used: set[File] = set()
        self._by_base_name = defaultdict(list)
        for path in self._archive.members:
            self._by_base_name[_base_name(path)].append(path)

    def named_in(self, cell: Cell) -> File:
        """Return the member that a cell names, unpacked."""
        # Windows puts quotes around a path that is copied.
        written = cell.code().strip('"')
        try:
            file = self._archive.find(written)
            if file and file not in self._used:
                self._used.add(file)
                self._unpack(file)
        except BadInput as error:
            raise cell.refuse(str(error)) from None
        if file is None:
            raise cell.refuse(self._describe_missing(written))
        return file

    def _describe_missing(self, written: str) -> Message:
        if namesakes := self._by_base_name.get(_base_name(normal_path(written))):
            return _ONLY_NAMESAKES.format(archive=self._archive.name, path=written[:200], namesakes=some(namesakes, 3))
        return _NO_SUCH_FILE.format(archive=self._archive.name, path=written[:200])

    def _unpack(self, file: File) -> None:
        """Unpack a member, which refuses one that is empty or damaged."""
        first_bytes(file)
        if is_archive(file):
            # Listing it makes it count towards the delivery's limits.
            self._archive.open_inner(file)

    def layers_of(self, row: Row, problems: Problems) -> Layers:
        """Return the files that a row names. One of them must give the depths."""
        named = [layer for layer in LAYER_COLUMNS if not row[layer].is_empty]
        if not any(layer in MAIN_LAYERS for layer in named):
            column = next(layer for layer in MAIN_LAYERS if layer in row.table.columns)
            problems.add(row[column].place, _NO_DEPTH)
        layers = {}
        for layer in named:
            if file := problems.attempt(self.named_in, row[layer]):
                layers[layer] = file
        if "simulation" not in named and "max_depth" in layers and _holds_more_layers(layers["max_depth"]):
            layers["simulation"] = layers.pop("max_depth")
        return layers

    def add_from_beside(self, scenarios: list[Layers], warn: Warn, problems: Problems) -> None:
        """Complete each scenario's layers with files of a customary name, in a folder that only it uses."""
        scenarios_by_folder = self._scenarios_by_folder(scenarios)
        unused = self._unused_by_folder_and_layer()
        taken = []
        for (folder, layer), files in unused.items():
            if layer not in _TAKEN_FROM_BESIDE or len(files) > 1 or len(scenarios_by_folder[folder]) != 1:
                continue
            # Beside the depth of a scenario that is not delivered, it may belong to that one.
            if (folder, "max_depth") in unused and layer != "grid_administration":
                continue
            [file] = files
            [layers] = scenarios_by_folder[folder]
            if layer in layers:
                continue
            with problems.gathering():
                self._unpack(file)
                layers[layer] = file
                self._used.add(file)
                taken.append(self._paths[file])
        if taken:
            warn(_TAKEN_UNNAMED.format(files=some(taken)))

    def _scenarios_by_folder(self, scenarios: list[Layers]) -> dict[str, list[Layers]]:
        by_folder = defaultdict(list)
        for layers in scenarios:
            folders = {self._folder(layers[layer]) for layer in MAIN_LAYERS if layer in layers}
            for folder in folders:
                by_folder[folder].append(layers)
        return by_folder

    def _unused_by_folder_and_layer(self) -> dict[tuple[str, str | None], list[File]]:
        unused = defaultdict(list)
        for file, path in self._paths.items():
            if file not in self._used:
                unused[self._folder(file), layer_of(path)].append(file)
        return unused

    def _folder(self, file: File) -> str:
        return self._paths[file].rpartition("/")[0]

    def report_unused(self, warn: Warn) -> None:
        """Warn of the members that no scenario has. Grids get a warning of their own, since they may matter."""
        unused = [path for file, path in self._paths.items() if file not in self._used]
        if grids := [path for path in unused if layer_of(path)]:
            warn(_GRIDS_LEFT_OUT.format(files=some(grids, _MOST_NAMED)))
        if others := [path for path in unused if not layer_of(path)]:
            warn(_FILES_LEFT_OUT.format(files=some(others, _MOST_NAMED)))


def _base_name(path: str) -> str:
    return PurePosixPath(path).name.casefold()


def _holds_more_layers(file: File) -> bool:
    """Say whether this is a multi-band file or a zip of a whole run, whose other layers a depth alone would lose."""
    # This import loads GDAL, which is slow.
    from plugins.readers.grids.catalogue import format_of, open_catalogue

    try:
        with open_catalogue(lambda _: None) as catalogue:
            members = catalogue.members(file)
            if len(members) > 1:
                layers = {layer_of(member.name) for member in members}
                return "max_depth" in layers and len(layers - {None}) > 1
            return format_of(members[0]) in ("geotiff", "netcdf") and len(catalogue.open(members[0]).bands) > 1
    except BadInput:
        # Reading the simulation will name the fault.
        return False
