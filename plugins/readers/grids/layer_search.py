"""Find a simulation's layers among its files.

The reader of 3Di results is imported where it is needed, since most simulations do without h5py.
"""

from typing import TYPE_CHECKING

from plugins.readers.core.problems import some
from plugins.readers.grids.base.identity import is_unnamed_speed, layer_of_band
from plugins.readers.grids.base.names import label, layer_in_file_name, mentions_maximum
from plugins.readers.grids.base.raster import GridFile
from plugins.readers.grids.catalogue import Catalogue, format_of
from plugins.readers.grids.formats.incremental import open_incremental
from plugins.readers.grids.layers import Layers, Offer
from plugins.readers.grids.simulation import SimulationFiles
from plugins.readers.grids.unread import Unread, require_depth, warn_of_unread
from plugins.sdk import BadInput, File, Message, text

if TYPE_CHECKING:
    from plugins.readers.grids.formats.variables import Variable

_GIVEN_APART = ("max_depth", "rise_rate", "max_velocity", "arrival_time", "damage", "terrain")
# SOBEK leaves a grid for every time step beside the maxima, and 3Di a log of its weirs and pumps. These are not even
# unpacked.
_BY_PRODUCTS = (".asc", "structure_control_actions_3di.nc")

_DEPTH_FROM_SERIES = text(
    "{file}: the depth is taken from the time series, since {band} is not named as a maximum.",
    "{file}: de waterdiepte komt uit de tijdreeks, omdat de naam van {band} niet op een maximum wijst.",
)
_REPLACED = text(
    "Layers that are given by themselves replace those in {file}: {layers}. Check that they come from the same run.",
    "Lagen die apart zijn opgegeven vervangen die in {file}: {layers}. Controleer of ze uit dezelfde berekening komen.",
)
_SEVERAL_RESULTS = text(
    "it holds several 3Di results ({files}); keep one simulation per zip",
    "het bevat meerdere 3Di-resultaten ({files}); zet één simulatie in een zip",
)
_TERRAIN_NEEDED = Message(
    "raw 3Di results hold water levels only; give the model's terrain (dem.tif) too",
    "ruwe 3Di-resultaten bevatten alleen waterstanden; geef ook de bodemhoogte van het model (dem.tif)",
)
_RESULTS_UNUSED = text(
    "{file} is not used, since the model's terrain is missing.",
    "{file} is niet gebruikt, omdat de bodemhoogte van het model ontbreekt.",
)
_ONLY_RESULTS_NEED_IT = text(
    "{field} is not used: only raw 3Di results need it.",
    "{field} is niet gebruikt: alleen ruwe 3Di-resultaten hebben dit nodig.",
)
_READ_AS_DEPTH = text(
    "The name of {file} tells no layer; it is read as the maximum depth.",
    "De naam van {file} noemt geen laag; het raster is gelezen als maximale waterdiepte.",
)
_NOT_INCREMENTAL = Message(
    "this is no incremental file, which has MAIN DIMENSIONS; give fls_h.inc",
    "dit is geen incrementeel bestand, want daarin staat MAIN DIMENSIONS; geef fls_h.inc",
)
_SEVERAL_INCREMENTAL = text(
    "there are several incremental files ({files}); give that of the depths",
    "er zijn meerdere incrementele bestanden ({files}); geef dat van de waterdiepten",
)
_UNCLEAR_COUNT = text(
    "Several grids could hold the {layer} ({files}), so none of them is used.",
    "Meerdere rasters kunnen de laag {layer} bevatten ({files}), dus geen ervan is gebruikt.",
)


def find_layers(files: SimulationFiles, catalogue: Catalogue) -> Layers:
    """Return a simulation's layers, and warn of what is passed over. A simulation without a depth is refused.

    A layer given by itself wins from one in the simulation, and that from one derived from a time series.
    """
    members = []
    if files.simulation:
        members = catalogue.members(files.simulation)
    search = _Search(catalogue)
    for member in members:
        search.add_member(member, alone=len(members) == 1)
    search.add_given_apart(files)
    search.add_threedi(files.grid_administration)
    if len(members) == 1:
        search.take_unnamed_grid_as_depth()
    search.add_incremental(files.incremental)
    search.drop_unclear_counts()

    require_depth(search.layers, search.unread, files.simulation)
    warn_of_unread(search.layers, search.unread, files, catalogue)
    if not search.threedi_results:
        for field in ("terrain", "grid_administration"):
            if getattr(files, field):
                catalogue.warn(_ONLY_RESULTS_NEED_IT.format(field=field))
    return search.layers


class _Search:
    """What has been found so far. Raw 3Di results and incremental files wait, since they need another layer."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.layers = Layers(catalogue)
        self.unread = Unread()
        self.threedi_results: dict[str, dict[str, Variable]] = {}
        self._administration: dict[str, Variable] = {}
        self._incremental: list[File] = []
        self._catalogue = catalogue
        self._warn = catalogue.warn

    def add_member(self, file: File, *, alone: bool) -> None:
        """Take in one of the simulation's files. It is `alone` if there is no other."""
        if not alone and file.name.lower().endswith(_BY_PRODUCTS) and not layer_in_file_name(file.name):
            self.unread.by_products.append(file.name)
            return
        kind = format_of(file)
        if kind == "incremental":
            self._incremental.append(file)
        elif kind == "netcdf":
            self._add_netcdf(file)
        else:
            self._offer_bands(self._catalogue.open(file))

    def _add_netcdf(self, file: File) -> None:
        from plugins.readers.grids.formats import threedi

        variables = self._catalogue.variables(file)
        if threedi.is_threedi(variables):
            self.threedi_results[file.name] = variables
        elif threedi.is_grid_administration(variables):
            self._administration = variables
        else:
            self._offer_bands(self._catalogue.open(file))

    def _offer_bands(self, file: GridFile) -> None:
        named = [(layer_of_band(band, file), band) for band in file.bands]
        has_series = any(layer == "max_depth" and band.derived for layer, band in named)
        if has_series:
            self.layers.files_with_series.append(file)
        for layer, band in named:
            # Beside a series of depths, a single map of a depth is as often the start, a threshold or the bed.
            if layer == "max_depth" and has_series and not band.derived and not any(map(mentions_maximum, band.names)):
                self._warn(_DEPTH_FROM_SERIES.format(file=file.name, band=band.names[0]))
            elif layer:
                self.layers.offers[layer].append(Offer(band, file))

        if not any(layer for layer, _ in named):
            self.unread.unnamed_files.append(file)
        elif file.components or any(is_unnamed_speed(band, file) for band in file.bands):
            self.unread.files_with_speed.append(file.name)
        else:
            # Without a name that tells a layer, and without a unit, a band may hold the velocity.
            for number, (layer, band) in enumerate(named, 1):
                if not layer and not band.unit:
                    band_name = next(iter(band.names), number)
                    self.unread.unknown_bands.append(f"{file.name} ({band_name})")

    def add_given_apart(self, files: SimulationFiles) -> None:
        """Put the layers that are given by themselves in place of the simulation's own.

        That gives a warning, since the register may fill in a layer of an older run.
        """
        replaced = []
        for layer in _GIVEN_APART:
            grid = getattr(files, layer)
            if not grid:
                continue
            given = Offer(*self._catalogue.pick(grid, layer))
            if any(offer.file is not given.file and not offer.band.derived for offer in self.layers.offers[layer]):
                replaced.append(layer)
            self.layers.offers[layer] = [given]
        if files.simulation and replaced:
            self._warn(_REPLACED.format(file=files.simulation.name, layers=some(replaced)))

    def add_threedi(self, given_administration: File | None) -> None:
        """Lay the raw 3Di results, if there are any, on the terrain."""
        if not self.threedi_results:
            return
        from plugins.readers.grids.formats.threedi import open_threedi

        with_series = [name for name, variables in self.threedi_results.items() if "Mesh2D_s1" in variables]
        names = with_series or list(self.threedi_results)
        if len(names) > 1:
            raise BadInput(_SEVERAL_RESULTS.format(files=some(names)), "simulation")
        name = names[0]
        if "terrain" not in self.layers:
            if "max_depth" not in self.layers:
                raise BadInput(_TERRAIN_NEEDED, name)
            self._warn(_RESULTS_UNUSED.format(file=name))
            return
        administration = self._administration
        if given_administration:
            administration = self._catalogue.variables(given_administration)
        terrain = self.layers["terrain"]
        self._offer_bands(open_threedi(name, self.threedi_results[name], administration, terrain, self._warn))

    def take_unnamed_grid_as_depth(self) -> None:
        """Read a simulation of one grid as its depth, whatever its name."""
        unnamed = self.unread.unnamed_files
        if "max_depth" not in self.layers and unnamed and len(unnamed[0].bands) == 1:
            file = unnamed.pop()
            self.layers.offers["max_depth"] = [Offer(file.bands[0], file)]
            self._warn(_READ_AS_DEPTH.format(file=file.name))

    def add_incremental(self, given: File | None) -> None:
        """Take from the incremental file, if there is one, the layers that were not delivered as a grid."""
        found = self._incremental_of_depths(given)
        if found is None:
            return
        depth_frame = None
        if "max_depth" in self.layers:
            depth_frame = self.layers["max_depth"].frame
        file = open_incremental(found, depth_frame, self._warn)
        self.layers.files_with_series.append(file)
        for band in file.bands:
            layer = band.names[0]
            # Its depths are only classes, so any other depth is better.
            if layer not in self.layers or (layer != "max_depth" and self.layers.chosen(layer).band.derived):
                self.layers.offers[layer] = [Offer(band, file)]

    def _incremental_of_depths(self, given: File | None) -> File | None:
        found = self._incremental
        if given:
            found = [file for file in self._catalogue.members(given) if format_of(file) == "incremental"]
            if not found:
                raise BadInput(_NOT_INCREMENTAL, given.name)
        if len(found) > 1:
            found = [file for file in found if file.name.lower().endswith("_h.inc")] or found
        if len(found) > 1:
            raise BadInput(_SEVERAL_INCREMENTAL.format(files=some(file.name for file in found)), "incremental")
        return next(iter(found), None)

    def drop_unclear_counts(self) -> None:
        """Leave out people or fatalities that come in variants, as a damage model's output often does."""
        for layer in ("population", "fatalities"):
            if len(self.layers.offers.get(layer, ())) > 1:
                names = dict.fromkeys(offer.file.name for offer in self.layers.offers.pop(layer))
                self._warn(_UNCLEAR_COUNT.format(layer=label(layer), files=some(names)))
