"""Give sections their cross-section, from a file of surface lines and one of characteristic points."""

from shapely import Point

from assessments.imports.plan import Plan
from assessments.register.models import Revision
from plugins.readers.core.problems import some
from plugins.readers.levees.dam import CrossSection, read_cross_sections
from plugins.readers.levees.dam_tables import has_surface_line_header
from plugins.readers.levees.profile_inputs import with_cross_section
from plugins.sdk import BadInput, File, text

_PLACE = text("profile {code}", "profiel {code}")
_MIRRORED = text(
    "The file has the polder on the left for {codes}. Each was mirrored, so that the water is on the left. "
    "Take the x of loads and water lines from the stored surface, not from the file.",
    "Het bestand heeft de polder links bij {codes}. Elk profiel is gespiegeld, zodat het water links ligt. "
    "Neem de x van belastingen en waterlijnen over van het opgeslagen maaiveld, niet uit het bestand.",
)
_NEW_SECTIONS = text(
    "No section had the code of {codes}, so each became a new section, without a length.",
    "Geen dijkvak had de code van {codes}, dus elk is een nieuw dijkvak geworden, zonder lengte.",
)


def plan_profiles(plan: Plan, given: list[File], area: Revision | None, _layer: str | None) -> None:
    """Add to the plan the section with each profile's code. One that is not there yet is made."""
    profiles = _read(plan, given)
    if mirrored := [profile.code for profile in profiles if profile.mirrored]:
        plan.warnings.append(_MIRRORED.format(codes=some(mirrored)))
    new_codes = []
    for profile in profiles:
        last = plan.known(area).get(profile.code)
        if last is None:
            new_codes.append(profile.code)
        inputs = with_cross_section(plan.fields_of(area, profile.code).get("inputs", {}), profile)
        # A profile's location stands in for a section's line, but never replaces one.
        point = None
        if profile.location and (last is None or last.geometry is None):
            point = Point(profile.location)
        plan.add(_PLACE.format(code=profile.code), profile.code, {"inputs": inputs}, area, point)
    if new_codes:
        plan.warnings.append(_NEW_SECTIONS.format(codes=some(new_codes)))


def _read(plan: Plan, given: list[File]) -> list[CrossSection]:
    """Read the surface lines, alone or with their points. The two files may come in either order."""
    if len(given) == 1:
        return read_cross_sections(given[0], plan.warnings.append)
    first, second = given
    refusals = []
    for lines, points in ((first, second), (second, first)):
        warnings: list[str] = []
        try:
            profiles = read_cross_sections(lines, warnings.append, points)
        except BadInput as error:
            refusals.append(error)
        else:
            plan.warnings += warnings
            return profiles
    # The faults of the wrong order would only mislead.
    if has_surface_line_header(second) and not has_surface_line_header(first):
        raise refusals[1]
    raise refusals[0]
