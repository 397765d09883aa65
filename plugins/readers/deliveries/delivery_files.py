"""The files of a delivery: which belongs to which row, and which to none."""

from collections import defaultdict
from pathlib import Path, PurePosixPath

from plugins.readers.core.archive import is_archive, normal_path, open_archive
from plugins.readers.core.cells import Cell
from plugins.readers.core.problems import Problems, Warn, some
from plugins.readers.core.tables import Row
from plugins.readers.core.text import first_bytes
from plugins.readers.deliveries.delivery_sheet import LAYER_COLUMNS
from plugins.readers.grids.simulation import layer_of
from plugins.sdk import BadInput, File

_MAIN = ("max_depth", "simulation", "incremental")
# The national sheet has no column for these.
_TAKEN_FROM_BESIDE = ("rise_rate", "arrival_time", "grid_administration")
_MOST_NAMED = 50


class DeliveredFiles:
    def __init__(self, archive: File, folder: Path) -> None:
        self._archive = open_archive(archive, folder)
        self._paths = {file: path for path, file in self._archive.members.items()}
        self._used: set[File] = set()
        self._by_base_name = defaultdict(list)
        for path in self._archive.members:
            self._by_base_name[PurePosixPath(path).name.casefold()].append(path)

    def named_in(self, cell: Cell) -> File:
        """The member that a cell names, unpacked."""
        written = cell.code().strip('"')
        try:
            file = self._archive.find(written)
            if file and file not in self._used:
                self._used.add(file)
                self._check(file)
        except BadInput as error:
            raise cell.refuse(str(error)) from None
        if file is None:
            namesakes = self._by_base_name.get(PurePosixPath(normal_path(written)).name.casefold())
            remedy = f"it does hold {some(namesakes, 3)}" if namesakes else "give the path of a file inside the zip"
            raise cell.refuse(f"{self._archive.name} has no file {written[:200]!r}; {remedy}")
        return file

    def _check(self, file: File) -> None:
        first_bytes(file)
        if is_archive(file):
            self._archive.open_inner(file)  # So that it counts towards the delivery's limits.

    def layers_of(self, row: Row, problems: Problems) -> dict[str, File]:
        named = [layer for layer in LAYER_COLUMNS if not row[layer].is_empty]
        if not set(named) & set(_MAIN):
            column = next(layer for layer in _MAIN if layer in row.table.columns)
            problems.add(row[column].place, "this is empty; give the path of the maximum depth inside the zip")
        layers = {layer: file for layer in named if (file := problems.attempt(self.named_in, row[layer]))}
        if "simulation" not in named and "max_depth" in layers and _holds_more_layers(layers["max_depth"]):
            layers["simulation"] = layers.pop("max_depth")
        return layers

    def add_from_beside(self, rows: list[dict[str, File]], warn: Warn, problems: Problems) -> None:
        """Complete each row's layers with files of a customary name, in a folder that only that row uses."""
        users, unused, taken = defaultdict(list), defaultdict(list), []
        for layers in rows:
            for folder in {self._folder(layers[layer]) for layer in _MAIN if layer in layers}:
                users[folder].append(layers)
        for file, path in self._paths.items():
            if file not in self._used:
                unused[self._folder(file), layer_of(path)].append(file)
        for (folder, layer), files in unused.items():
            if layer not in _TAKEN_FROM_BESIDE or len(files) > 1 or len(users[folder]) > 1:
                continue
            # Beside the depth of a scenario that is not delivered, it may belong to that one.
            if (folder, "max_depth") in unused and layer != "grid_administration":
                continue
            for layers in (layers for layers in users[folder] if layer not in layers):
                with problems.gathering():
                    self._check(files[0])
                    layers[layer] = files[0]
                    self._used.add(files[0])
                    taken.append(self._paths[files[0]])
        if taken:
            warn(f"The sheet does not name {some(taken)}; each was used with the depth in its own folder.")

    def _folder(self, file: File) -> str:
        return self._paths[file].rpartition("/")[0]

    def report_unused(self, warn: Warn) -> None:
        unused = [path for file, path in self._paths.items() if file not in self._used]
        if grids := [path for path in unused if layer_of(path)]:
            warn(f"No row names these grids, so they were left out: {some(grids, _MOST_NAMED)}.")
        if others := [path for path in unused if not layer_of(path)]:
            warn(f"No row names these files, so they were left out: {some(others, _MOST_NAMED)}.")


def _holds_more_layers(file: File) -> bool:
    """A multi-band file or a zip of a whole run, whose other layers would be lost if it counted as a depth only."""
    from plugins.readers.grids.catalogue import format_of, open_catalogue  # Loads GDAL.

    try:
        with open_catalogue(lambda _: None) as catalogue:
            members = catalogue.members(file)
            if len(members) > 1:
                layers = {layer_of(member.name) for member in members}
                return "max_depth" in layers and len(layers - {None}) > 1
            return format_of(members[0]) in ("geotiff", "netcdf") and len(catalogue.open(members[0]).bands) > 1
    except BadInput:
        return False  # Reading the simulation will name the fault.
