"""The landmarks of a cross-section, and how a result shows them."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from plugins.readers.levees.point_names import CHARACTERISTIC_POINTS
from plugins.sdk import Model, field, text

# The Dutch keeps the name too, since that is what a user types to set the point.
_LANDMARK_CHOICES = {name: text(name, f"{dutch} ({name})") for name, dutch in CHARACTERISTIC_POINTS.items()}


class Point(NamedTuple):
    """A place in the cross-section: x in m, and z in m NAP."""

    x: float
    z: float


class Berm(NamedTuple):
    """A level part of a slope, from its `start` against the levee to its `edge`."""

    start: Point
    edge: Point


class Ditch(NamedTuple):
    """The four corners of a ditch."""

    top_levee_side: Point
    bottom_levee_side: Point
    bottom_polder_side: Point
    top_polder_side: Point


class Landmark(Model):
    """A row of a result. Its name is the one under which `characteristic_points` sets it."""

    name: str = field("Landmark", "Karakteristiek punt", choices=_LANDMARK_CHOICES)
    x: float = field("Distance", "Afstand", unit="m")
    z: float = field("Level", "Hoogte", unit="m NAP")
    origin: Literal["given", "found"] = field(
        "Given, or found from the shape",
        "Opgegeven, of afgeleid uit de vorm",
        choices={"given": "opgegeven", "found": "afgeleid"},
    )


def landmarks_field() -> Any:
    """Declare the output field `landmarks: list[Landmark]`."""
    return field("Landmarks of the cross-section", "Karakteristieke punten van het dwarsprofiel", [], key="name")


@dataclass(frozen=True)
class Landmarks:
    """Where one levee lies on a surface line.

    A line that starts on the crest has its outer toe on its outer crest line, and one that ends on the crest has its
    inner toe on its inner crest line.
    """

    outer_toe: Point
    outer_crest: Point
    top: Point
    """The highest point between the toes."""
    inner_crest: Point
    inner_toe: Point
    inner_foot: Point
    """The end of the last descent that bears on the levee: the toe, or a ditch or step close behind it."""
    outer_berm: Berm | None = None
    inner_berm: Berm | None = None
    ditch: Ditch | None = None
    given: frozenset[str] = frozenset()
    """The names of the characteristic points that were given and used."""

    @property
    def crest_level(self) -> float:
        return self.top.z

    @property
    def lowest_level(self) -> float:
        """The lowest ground at the foot of the inner slope, a ditch included, in m NAP."""
        bottoms = [self.inner_toe.z, self.inner_foot.z]
        if self.ditch:
            bottoms += [self.ditch.bottom_levee_side.z, self.ditch.bottom_polder_side.z]
        return min(bottoms)

    @property
    def has_outer_slope(self) -> bool:
        return self.outer_toe.x < self.outer_crest.x

    @property
    def has_inner_slope(self) -> bool:
        return self.inner_toe.x > self.inner_crest.x

    def points(self) -> dict[str, Point]:
        """Return the landmarks from the water to the polder, under the names of the characteristic points."""
        named = {}
        if self.has_outer_slope:
            named["outer_toe"] = self.outer_toe
        if self.outer_berm:
            named["outer_berm_edge"] = self.outer_berm.edge
            named["outer_berm_start"] = self.outer_berm.start
        named["outer_crest"] = self.outer_crest
        named["inner_crest"] = self.inner_crest
        if self.inner_berm:
            named["inner_berm_start"] = self.inner_berm.start
            named["inner_berm_edge"] = self.inner_berm.edge
        if self.has_inner_slope:
            named["inner_toe"] = self.inner_toe
        if self.ditch:
            named |= {f"ditch_{corner}": point for corner, point in zip(Ditch._fields, self.ditch, strict=True)}
        return named

    def rows(self) -> list[Landmark]:
        """Return the landmarks as a result shows them."""
        rows = []
        for name, (x, z) in self.points().items():
            origin: Literal["given", "found"] = "found"
            if name in self.given:
                origin = "given"
            rows.append(Landmark(name=name, x=round(x, 3), z=round(z, 3), origin=origin))
        return rows
