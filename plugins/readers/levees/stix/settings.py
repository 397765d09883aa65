"""How a calculation is set up: its method, and its slip surface or search area."""

from dataclasses import dataclass, replace
from typing import Annotated, Literal

from pydantic import Field

from plugins.readers.levees.stix.documents import Document, Metres, Missing, Part
from plugins.readers.levees.stix.project import Calculation
from plugins.readers.levees.stix.results import Circle, MaybePoint, Surface, lowest_level, surface_of

Range = tuple[float, float]
Size = Annotated[float, Field(ge=0, le=1e4)]
Count = Annotated[int, Field(ge=0, le=100_000)]


class _General(Part):
    analysis_type: str
    calculation_type: str = "Deterministic"
    model_factor_mean: float = Field(1.0, gt=0, le=10)
    model_factor_standard_deviation: float = Field(0.0, ge=0, le=10)
    minimum_effective_stress: Annotated[float | None, Missing] = None


class _SlipPlane(Part):
    first_circle_center: MaybePoint | None = None
    first_circle_radius: Annotated[Metres | None, Missing] = None
    second_circle_center: MaybePoint | None = None


class _Grid(Part):
    bottom_left: MaybePoint | None = None
    space: Size = 0
    number_of_points_in_x: Count = 1
    number_of_points_in_z: Count = 1


class _TangentLines(Part):
    bottom_tangent_line_z: Annotated[Metres | None, Missing] = None
    space: Size = 0
    number_of_tangent_lines: Count = 1


class _Area(Part):
    top_left: MaybePoint | None = None
    top_z: Annotated[Metres | None, Missing] = None
    width: Size = 0
    height: Size = 0


class _Constraints(Part):
    is_size_constraints_enabled: bool = False
    minimum_slip_plane_depth: Size = 0
    minimum_slip_plane_length: Size = 0
    is_zone_a_constraints_enabled: bool = False
    x_left_zone_a: Metres = 0
    width_zone_a: Size = 0
    is_zone_b_constraints_enabled: bool = False
    x_left_zone_b: Metres = 0
    width_zone_b: Size = 0


@dataclass(frozen=True)
class Settings:
    """The settings of one calculation. Lengths are in m, and x is the file's own."""

    analysis_type: str
    calculation_type: str
    model_factor: tuple[float, float]
    """Its mean and its standard deviation."""
    method: Literal["bishop", "uplift_van"] | None = None
    """None for a method that we do not have."""
    surface: Surface | None = None
    box: tuple[Range, ...] = ()
    """Where a search goes: a range for x and z of each centre, and one for the tangent level."""
    box_may_grow: bool = False
    min_depth: float | None = None
    min_length: float = 0.0
    entry: Range | None = None
    """Zone A, which is usually where the surface enters."""
    exit: Range | None = None
    """Zone B."""
    min_effective_stress: float = 0.0
    """In kPa."""


def read_settings(calculation: Calculation) -> Settings:
    """Read a calculation's settings, with the surface or the search area of its own analysis type."""
    document = calculation.documents.with_id("calculationsettings", calculation.settings_id)
    general = document.read(_General)
    settings = Settings(
        analysis_type=general.analysis_type,
        calculation_type=general.calculation_type,
        model_factor=(general.model_factor_mean, general.model_factor_standard_deviation),
        min_effective_stress=general.minimum_effective_stress or 0.0,
    )
    own = document.inside(general.analysis_type)
    match general.analysis_type:
        case "Bishop":
            return replace(settings, method="bishop", surface=own.inside("Circle").read(Circle).surface())
        case "UpliftVan":
            plane = own.inside("SlipPlane").read(_SlipPlane)
            tangent = lowest_level(plane.first_circle_center, plane.first_circle_radius)
            surface = surface_of(plane.first_circle_center, plane.second_circle_center, tangent)
            return replace(settings, method="uplift_van", surface=surface)
        case "BishopBruteForce":
            grows = own.inside("GridEnhancements").content.get("ExtrapolateSearchSpace") is True
            return _constrained(replace(settings, method="bishop", box=_grid(own), box_may_grow=grows), own)
        case "UpliftVanParticleSwarm":
            # The swarm only starts in its areas: stored centres lie outside them too.
            return _constrained(replace(settings, method="uplift_van", box=_areas(own), box_may_grow=True), own)
    return settings


def _grid(own: Document) -> tuple[Range, ...]:
    grid = own.inside("SearchGrid").read(_Grid)
    lines = own.inside("TangentLines").read(_TangentLines)
    corner = grid.bottom_left or MaybePoint()
    return _ranges(
        (corner.x, grid.space * (grid.number_of_points_in_x - 1)),
        (corner.z, grid.space * (grid.number_of_points_in_z - 1)),
        (lines.bottom_tangent_line_z, lines.space * (lines.number_of_tangent_lines - 1)),
    )


def _areas(own: Document) -> tuple[Range, ...]:
    *centres, tangent = (own.inside(name).read(_Area) for name in ("SearchAreaA", "SearchAreaB", "TangentArea"))
    sides = []
    for area in centres:
        corner = area.top_left or MaybePoint()
        sides += [(corner.x, area.width), (corner.z, -area.height)]
    return _ranges(*sides, (tangent.top_z, -tangent.height))


def _ranges(*sides: tuple[float | None, float]) -> tuple[Range, ...]:
    """Return the range of each side from its start and its signed length, or nothing if one was never drawn."""
    ranges = []
    for start, size in sides:
        if start is None:
            return ()
        ranges.append((start + min(size, 0), start + max(size, 0)))
    return tuple(ranges)


def _constrained(settings: Settings, own: Document) -> Settings:
    """Return the settings with those constraints on the slip surface that are switched on."""
    found = own.inside("SlipPlaneConstraints").read(_Constraints)
    settings = replace(settings, min_depth=0.0)
    if found.is_size_constraints_enabled:
        settings = replace(
            settings, min_depth=found.minimum_slip_plane_depth, min_length=found.minimum_slip_plane_length
        )
    if found.is_zone_a_constraints_enabled:
        settings = replace(settings, entry=(found.x_left_zone_a, found.x_left_zone_a + found.width_zone_a))
    if found.is_zone_b_constraints_enabled:
        settings = replace(settings, exit=(found.x_left_zone_b, found.x_left_zone_b + found.width_zone_b))
    return settings
