"""What a simulation's files hold that is not read, and what the user is told about that."""

from dataclasses import dataclass, field

from plugins.readers.core.problems import Warn, some
from plugins.readers.grids.base.identity import layer_of_band, names_of
from plugins.readers.grids.base.names import label, layer_in_file_name, mentions_flow
from plugins.readers.grids.base.raster import GridFile
from plugins.readers.grids.catalogue import Catalogue, list_bands
from plugins.readers.grids.layers import Layers
from plugins.readers.grids.simulation import SimulationFiles
from plugins.sdk import BadInput, File, Message, text

_NEVER_USED = ("classes", "duration", "time", "other")
_MOST_NAMED = 5

_DEPTH_NEEDED = Message(
    "a depth grid is needed; give max_depth, or a simulation that holds it",
    "er is een waterdiepteraster nodig; geef max_depth, of een simulatie die dat bevat",
)
_NO_DEPTH_NAMED = text(
    "no layer is named as the maximum depth (found: {found}); name it dm1maxd0, waterdiepte or max_depth, or give it "
    "as max_depth, with its band",
    "geen laag heeft de naam van een maximale waterdiepte (gevonden: {found}); noem de laag dm1maxd0, waterdiepte of "
    "max_depth, of geef die op als max_depth, met de band erbij",
)
_LAYER_IN_FILE = text("the {layer} in {file}", "{layer} in {file}")
_FILE_WITH_BANDS = text("{file} (bands {bands})", "{file} (banden {bands})")
_NAMES_TELL_NO_LAYER = text(
    "Not used, since their names tell no layer: {files}.", "Niet gebruikt, omdat uit de naam geen laag blijkt: {files}."
)
_LAYER_UNUSED = text("Not used: the {layer} in {files}.", "Niet gebruikt: {layer} in {files}.")
_NO_CURRENT = text(
    "No velocity in {files} can be read as the speed of the current, so there is no breach zone; give that speed as "
    "max_velocity.",
    "Geen snelheid in {files} is als stroomsnelheid te lezen, dus er is geen breszone; geef die op als max_velocity.",
)
_READ_AS_CURRENT = text(
    "The speed in {file} is read as that of the current. If not, give it as rise_rate.",
    "De snelheid in {file} is gelezen als stroomsnelheid. Is het de stijgsnelheid, geef die dan op als rise_rate.",
)
_ONLY_DEPTH_READ = text(
    "{file} also holds {layers}, but only its depth is read; give it as simulation.",
    "{file} bevat ook {layers}, maar alleen de waterdiepte is gelezen; geef het bestand op als simulation.",
)


@dataclass
class Unread:
    """The files and bands that gave no layer.

    `files_with_speed` hold a speed, or its components, that cannot be taken as the current. `unknown_bands` stand in
    a file whose other bands are known.
    """

    by_products: list[str] = field(default_factory=list)
    unnamed_files: list[GridFile] = field(default_factory=list)
    files_with_speed: list[str] = field(default_factory=list)
    unknown_bands: list[str] = field(default_factory=list)

    def files(self) -> list[str]:
        """Return the whole files that gave no layer, as a message names them."""
        names = list(self.by_products)
        for file in self.unnamed_files:
            if len(file.bands) > 1:
                names.append(_FILE_WITH_BANDS.format(file=file.name, bands=list_bands(file)))
            else:
                names.append(file.name)
        return names


def require_depth(layers: Layers, unread: Unread, simulation: File | None) -> None:
    """Refuse a simulation without a depth, and say what it holds instead."""
    if "max_depth" in layers:
        return
    if simulation is None:
        raise BadInput(_DEPTH_NEEDED, "max_depth")
    other_layers = [
        _LAYER_IN_FILE.format(layer=label(layer), file=offers[0].file.name)
        for layer, offers in layers.offers.items()
        if offers
    ]
    found = some([*other_layers, *unread.files()]) or Message("none", "niets")
    raise BadInput(_NO_DEPTH_NAMED.format(found=found), simulation.name)


def warn_of_unread(layers: Layers, unread: Unread, files: SimulationFiles, catalogue: Catalogue) -> None:
    """Name all that is passed over, since a missed rise rate or velocity understates mortality."""
    warn = catalogue.warn
    unused = unread.files()
    if "max_velocity" not in layers:
        unused += unread.unknown_bands
    if unused:
        warn(_NAMES_TELL_NO_LAYER.format(files=some(unused, _MOST_NAMED)))
    for layer in _NEVER_USED:
        if names := dict.fromkeys(offer.file.name for offer in layers.offers.get(layer, ())):
            warn(_LAYER_UNUSED.format(layer=label(layer), files=some(names, _MOST_NAMED)))
    if unread.files_with_speed and "max_velocity" not in layers:
        warn(_NO_CURRENT.format(files=some(unread.files_with_speed, _MOST_NAMED)))
    if files.max_depth:
        _warn_of_layers_beside_depth(layers, files.max_depth.path, catalogue)
    if "rise_rate" not in layers and not files.max_velocity:
        _warn_of_bare_speed(layers, warn)


def _warn_of_layers_beside_depth(layers: Layers, given: File, catalogue: Catalogue) -> None:
    """Warn where a whole simulation is given as its depth, which leaves out the layers that raise mortality."""
    held: set[str | None] = set()
    file = layers.chosen("max_depth").file
    if len(file.bands) > 1:
        held.update(layer_of_band(band, file) for band in file.bands)
    members = catalogue.members(given)
    if len(members) > 1:
        held.update(layer_in_file_name(member.name) for member in members)
    if left_out := [layer for layer in ("rise_rate", "max_velocity") if layer in held and layer not in layers]:
        catalogue.warn(_ONLY_DEPTH_READ.format(file=given.name, layers=some(left_out)))


def _warn_of_bare_speed(layers: Layers, warn: Warn) -> None:
    """Warn of a velocity whose name does not mention the current, so that it may be the missing rise rate."""
    for band, file in layers.offers.get("max_velocity", ()):
        names = (*band.names, *names_of(band, file, "max_velocity"))
        if not any(map(mentions_flow, names)):
            warn(_READ_AS_CURRENT.format(file=file.name))
