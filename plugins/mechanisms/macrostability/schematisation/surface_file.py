"""A surface line from a DAM file. If that has the polder on the left, the line is mirrored, and the input with it."""

from typing import TypeVar

from plugins.levee import find_landmarks
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.option_inputs import SurfaceFile
from plugins.mechanisms.macrostability.schematisation.mirroring import mirrored
from plugins.readers.core.problems import some
from plugins.readers.levees.cross_sections import CrossSection
from plugins.sdk import BadInput, Context, text

Input = TypeVar("Input", bound=SlopeInput)
_HIGHER = 0.2  # m, by which one end of a phreatic line shows that the water is there

_SURFACE_IGNORED = text(
    "surface_line is not used: the surface comes from {file}.",
    "surface_line is niet gebruikt: het maaiveld komt uit {file}.",
)
_CHOOSE_LOCATION = text("choose one of {codes}", "kies een van {codes}")
_ALL_MIRRORED = text(
    "The file has the polder on the left, so its line was mirrored about x = {axis:g} m, and with it every x of the "
    "input. The result has the water on the left.",
    "In het bestand ligt de polder links. De lijn is daarom gespiegeld om x = {axis:g} m, en elke x van de invoer met "
    "haar. In het resultaat ligt het water links.",
)
_ONLY_LINE_MIRRORED = text(
    "The file has the polder on the left, so its line was mirrored about x = {axis:g} m. The other x of the input are "
    "taken to have the water on the left already, and were not mirrored. Check them in the chart.",
    "In het bestand ligt de polder links. De lijn is daarom gespiegeld om x = {axis:g} m. Van de overige x in de "
    "invoer is aangenomen dat het water al links ligt; die zijn niet gespiegeld. Controleer ze in de grafiek.",
)


def with_surface_from_file(given: Input, context: Context) -> tuple[Input, float | None]:
    """Return the input with the file's line as its surface_line, and the x about which that was mirrored, if it was."""
    if given.surface_file is None:
        return given, None
    if given.surface_line:
        context.warn(_SURFACE_IGNORED, file=given.surface_file.path.name)
    section = _chosen_section(given.surface_file, context)
    axis = None
    if section.mirrored:
        axis = (section.surface_line[0][0] + section.surface_line[-1][0]) / 2
        given = _along_with_line(given, section, axis, context)
    points = section.characteristic_points
    own = given.characteristic_points
    if own and find_landmarks(section.surface_line, context.warn, characteristic_points=own).given:
        points = points | own
    update = {"surface_file": None, "surface_line": list(section.surface_line), "characteristic_points": points}
    return given.model_copy(update=update), axis


def _chosen_section(file: SurfaceFile, context: Context) -> CrossSection:
    from plugins.readers.levees.dam import read_cross_sections

    sections = read_cross_sections(file.path, context.warn, file.characteristic_points)
    chosen = [section for section in sections if file.location in (None, section.code)]
    if len(chosen) != 1:
        codes = some(section.code for section in sections)
        raise BadInput(_CHOOSE_LOCATION.format(codes=codes), "surface_file.location")
    return chosen[0]


def _along_with_line(given: Input, section: CrossSection, axis: float, context: Context) -> Input:
    """Return the input that goes with a mirrored line: mirrored too, unless it has the water on the left already."""
    if _runs_from_the_polder(given, section, axis):
        context.warn(_ALL_MIRRORED, axis=axis)
        return mirrored(given, axis)
    context.warn(_ONLY_LINE_MIRRORED, axis=axis)
    return given


def _runs_from_the_polder(given: SlopeInput, section: CrossSection, axis: float) -> bool:
    """Tell whether the input's x run as the file does: by its phreatic line, its loads, or the file's coordinates."""
    if isinstance(given.phreatic_line, list):
        rise = given.phreatic_line[-1][1] - given.phreatic_line[0][1]
        if abs(rise) > _HIGHER:
            return rise > 0
    # Only a file with local coordinates has an x that the input can share.
    is_local = section.location is None
    if not given.loads:
        return is_local
    levee = find_landmarks(section.surface_line, lambda _: None, characteristic_points=section.characteristic_points)
    middles = [(load.from_x + load.to_x) / 2 for load in given.loads]
    on_crest_as_given = any(levee.outer_crest.x <= x <= levee.inner_crest.x for x in middles)
    on_crest_mirrored = any(levee.outer_crest.x <= 2 * axis - x <= levee.inner_crest.x for x in middles)
    if on_crest_as_given == on_crest_mirrored:
        return is_local
    return on_crest_mirrored
