"""Find a simulation's layers among its files."""

from collections import defaultdict
from contextlib import suppress
from typing import TYPE_CHECKING

from plugins.readers.core.problems import some
from plugins.readers.grids.base.identity import is_unnamed_speed, layer_of_band, names_of
from plugins.readers.grids.base.names import label, layer_in_file_name, mentions_flow, mentions_maximum
from plugins.readers.grids.base.raster import Band, GridFile, Raster
from plugins.readers.grids.catalogue import Catalogue, format_of, list_bands
from plugins.readers.grids.checks.series_check import Series
from plugins.readers.grids.formats.incremental import open_incremental
from plugins.sdk import BadInput, File

if TYPE_CHECKING:
    from plugins.readers.grids.formats.variables import Variable
    from plugins.readers.grids.simulation import SimulationFiles

LAYERS = ("max_depth", "rise_rate", "max_velocity", "arrival_time", "damage", "population")
_GIVEN_APART = ("max_depth", "rise_rate", "max_velocity", "arrival_time", "damage", "terrain")
_NEVER_USED = ("classes", "duration", "time", "other")
# SOBEK leaves a grid for every time step beside the maxima, and 3Di a log of its weirs and pumps. These are not even
# unpacked.
_BY_PRODUCTS = (".asc", "structure_control_actions_3di.nc")


class Layers:
    """A layer given by itself wins from one in the simulation, and that from one derived from a time series."""

    def __init__(self, files: "SimulationFiles", catalogue: Catalogue) -> None:
        self._catalogue = catalogue
        self._offers: dict[str, list[tuple[Band, GridFile]]] = defaultdict(list)
        self._rasters: dict[str, Raster] = {}
        self._unnamed: list[GridFile] = []
        self._with_series: list[GridFile] = []
        self._unused: list[str] = []
        self._with_unread_speed: list[str] = []
        self._unknown_bands: list[str] = []
        self._incremental: list[File] = []
        self._results: dict[str, dict[str, Variable]] = {}
        self._administration: dict[str, Variable] = {}

        members = catalogue.members(files.simulation) if files.simulation else []
        for member in members:
            self._sort(member, alone=len(members) == 1)
        self._add_given_apart(files)
        self._add_threedi(files.grid_administration)
        self._adopt_unnamed(alone=len(members) == 1)
        self._add_incremental(files.incremental)
        self._drop_unclear_counts()
        self._check_complete(files.simulation)
        self._report_doubts(files)

    def __contains__(self, layer: str) -> bool:
        return bool(self._offers.get(layer))

    def __getitem__(self, layer: str) -> Raster:
        if layer not in self._rasters:
            self._rasters[layer] = self._catalogue.raster(*self._chosen(layer), layer)
        return self._rasters[layer]

    @property
    def tags(self) -> dict[str, str]:
        return self._chosen("max_depth")[1].tags

    def series(self) -> Series | None:
        """Return the time series to compare the depth with, if another file gives the depth."""
        depth_file = self._chosen("max_depth")[1]
        in_use = [self._chosen(layer)[1] for layer in ("rise_rate", "arrival_time") if layer in self]
        for file in in_use + self._with_series:
            bands = {layer_of_band(band, file): band for band in file.bands if band.derived}
            if file is not depth_file and {"max_depth", "arrival_time"} <= bands.keys():
                # A series that gives no layer may be over a limit, and one that does is refused as that layer.
                with suppress(BadInput):
                    depth = self._catalogue.raster(bands["max_depth"], file, "max_depth")
                    return Series(depth, self._catalogue.raster(bands["arrival_time"], file, "arrival_time"))
        return None

    def _chosen(self, layer: str) -> tuple[Band, GridFile]:
        offers = [offer for offer in self._offers[layer] if not offer[0].derived] or self._offers[layer]
        if len(offers) > 1:
            places = some(f"{file.name} ({band.names[0]})" if band.names else file.name for band, file in offers)
            raise BadInput(
                f"several grids could be the {label(layer)}: {places}; keep one simulation per zip, or give the "
                f"right one as {layer}",
                "simulation",
            )
        return offers[0]

    def _offer(self, file: GridFile) -> None:
        named = [(layer_of_band(band, file), band) for band in file.bands]
        has_series = any(layer == "max_depth" and band.derived for layer, band in named)
        if has_series:
            self._with_series.append(file)
        for layer, band in named:
            # Beside a series of depths, a single map of a depth is as often the start, a threshold or the bed.
            if layer == "max_depth" and has_series and not band.derived and not any(map(mentions_maximum, band.names)):
                self._catalogue.warn(
                    f"{file.name}: the depth is taken from the time series, since {band.names[0]} is not named as a "
                    "maximum."
                )
            elif layer:
                self._offers[layer].append((band, file))
        if not any(layer for layer, _ in named):
            self._unnamed.append(file)
        elif file.components or any(is_unnamed_speed(band, file) for band in file.bands):
            self._with_unread_speed.append(file.name)
        else:
            # Without a name that tells a layer, and without a unit, a band may hold the velocity.
            for number, (layer, band) in enumerate(named, 1):
                if not layer and not band.unit:
                    self._unknown_bands.append(f"{file.name} ({band.names[0] if band.names else number})")

    def _sort(self, file: File, *, alone: bool) -> None:
        if not alone and file.name.lower().endswith(_BY_PRODUCTS) and not layer_in_file_name(file.name):
            self._unused.append(file.name)
            return
        kind = format_of(file)
        if kind == "incremental":
            self._incremental.append(file)
        elif kind != "netcdf" or not self._sort_threedi(file):
            self._offer(self._catalogue.open(file))

    def _sort_threedi(self, file: File) -> bool:
        from plugins.readers.grids.formats import threedi

        variables = self._catalogue.variables(file)
        if threedi.is_threedi(variables):
            self._results[file.name] = variables
        elif threedi.is_grid_administration(variables):
            self._administration = variables
        else:
            return False
        return True

    def _add_given_apart(self, files: "SimulationFiles") -> None:
        """Say which of the simulation's grids are replaced: the register may fill in a layer of an older run."""
        replaced = []
        for layer in _GIVEN_APART:
            if grid := getattr(files, layer):
                given_band, given_file = self._catalogue.pick(grid, layer)
                if any(file is not given_file and not band.derived for band, file in self._offers[layer]):
                    replaced.append(layer)
                self._offers[layer] = [(given_band, given_file)]
        if files.simulation and replaced:
            self._catalogue.warn(
                f"Layers that are given by themselves replace those in {files.simulation.name}: {some(replaced)}. "
                "Check that they come from the same run."
            )

    def _add_threedi(self, administration: File | None) -> None:
        if not self._results:
            return
        from plugins.readers.grids.formats.threedi import open_threedi

        raw = [name for name, variables in self._results.items() if "Mesh2D_s1" in variables] or list(self._results)
        if len(raw) > 1:
            raise BadInput(f"it holds several 3Di results ({some(raw)}); keep one simulation per zip", "simulation")
        if "terrain" not in self:
            if "max_depth" not in self:
                raise BadInput("raw 3Di results hold water levels only; give the model's terrain (dem.tif) too", raw[0])
            self._catalogue.warn(f"{raw[0]} is not used, since the model's terrain is missing.")
            return
        cells = self._catalogue.variables(administration) if administration else self._administration
        self._offer(open_threedi(raw[0], self._results[raw[0]], cells, self["terrain"], self._catalogue.warn))

    def _adopt_unnamed(self, *, alone: bool) -> None:
        """A simulation of one grid, whatever its name, is its depth."""
        if alone and "max_depth" not in self and self._unnamed and len(self._unnamed[0].bands) == 1:
            file = self._unnamed.pop()
            self._offers["max_depth"] = [(file.bands[0], file)]
            self._catalogue.warn(f"The name of {file.name} tells no layer; it is read as the maximum depth.")

    def _add_incremental(self, given: File | None) -> None:
        found = self._incremental
        if given:
            found = [file for file in self._catalogue.members(given) if format_of(file) == "incremental"]
            if not found:
                raise BadInput("this is no incremental file, which has MAIN DIMENSIONS; give fls_h.inc", given.name)
        if len(found) > 1:
            found = [file for file in found if file.name.lower().endswith("_h.inc")] or found
        if len(found) > 1:
            names = some(file.name for file in found)
            raise BadInput(f"there are several incremental files ({names}); give that of the depths", "incremental")
        if found:
            depth = self["max_depth"].frame if "max_depth" in self else None
            file = open_incremental(found[0], depth, self._catalogue.warn)
            self._with_series.append(file)
            for band in file.bands:
                layer = band.names[0]
                if layer not in self or (layer != "max_depth" and self._chosen(layer)[0].derived):
                    self._offers[layer] = [(band, file)]

    def _drop_unclear_counts(self) -> None:
        """A damage model's output often comes in variants, and the flood can do without it."""
        for layer in ("population", "fatalities"):
            if len(self._offers.get(layer, ())) > 1:
                names = some(dict.fromkeys(file.name for _, file in self._offers.pop(layer)))
                self._catalogue.warn(f"Several grids could hold the {layer} ({names}), so none of them is used.")

    def _check_complete(self, simulation: File | None) -> None:
        unused = self._unused + [
            f"{file.name} (bands {list_bands(file)})" if len(file.bands) > 1 else file.name for file in self._unnamed
        ]
        if "max_depth" not in self:
            if simulation is None:
                raise BadInput("a depth grid is needed; give max_depth, or a simulation that holds it", "max_depth")
            others = [f"the {label(layer)} in {offers[0][1].name}" for layer, offers in self._offers.items() if offers]
            raise BadInput(
                f"no layer is named as the maximum depth (found: {some(others + unused) or 'none'}); name it "
                "dm1maxd0, waterdiepte or max_depth, or give it as max_depth, with its band",
                simulation.name,
            )
        if "max_velocity" not in self:
            unused += self._unknown_bands
        if unused:
            self._catalogue.warn(f"Not used, since their names tell no layer: {some(unused, 5)}.")

    def _report_doubts(self, files: "SimulationFiles") -> None:
        warn = self._catalogue.warn
        for layer in _NEVER_USED:
            if names := dict.fromkeys(file.name for _, file in self._offers.get(layer, ())):
                warn(f"Not used: the {label(layer)} in {some(names, 5)}.")
        if self._with_unread_speed and "max_velocity" not in self:
            warn(
                f"No velocity in {some(self._with_unread_speed, 5)} can be read as the speed of the current, so there "
                "is no breach zone; give that speed as max_velocity."
            )
        if files.max_depth:
            self._report_layers_beside_depth(files.max_depth.path)
        if "rise_rate" not in self and not files.max_velocity:
            for band, file in self._offers.get("max_velocity", ()):
                if not any(map(mentions_flow, (*band.names, *names_of(band, file, "max_velocity")))):
                    warn(f"The speed in {file.name} is read as that of the current. If not, give it as rise_rate.")
        if not self._results:
            for name in ("terrain", "grid_administration"):
                if getattr(files, name):
                    warn(f"{name} is not used: only raw 3Di results need it.")

    def _report_layers_beside_depth(self, given: File) -> None:
        """Warn where a whole simulation is given as its depth, which leaves out the layers that raise mortality."""
        file = self._chosen("max_depth")[1]
        held = {layer_of_band(band, file) for band in file.bands if len(file.bands) > 1}
        members = self._catalogue.members(given)
        held |= {layer_in_file_name(member.name) for member in members if len(members) > 1}
        if unread := [layer for layer in ("rise_rate", "max_velocity") if layer in held and layer not in self]:
            self._catalogue.warn(
                f"{given.name} also holds {some(unread)}, but only its depth is read; give it as simulation."
            )
