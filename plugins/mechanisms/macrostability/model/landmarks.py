"""The levee of a model, by the landmarks that all mechanisms share."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plugins.levee import Landmarks, possible_levees
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.flood_level import flood_level
from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array, Line
from plugins.mechanisms.macrostability.model.phreatic import last_open_water
from plugins.sdk import BadInput, Message

_ROUNDING = 1e-9  # m
_NO_INNER_SLOPE = Message(
    "the surface does not descend to the right; put the polder on the right",
    "het maaiveld daalt niet naar rechts; leg de polder rechts",
)


def with_levees(stage: Stage, given: SlopeInput | None, warn: Callable[[str], None]) -> Stage:
    """Return the stage with each ridge that can be its levee, from the given points, its water and its shape."""
    phreatic_line = None
    if stage.water.phreatic_line:
        phreatic_line = _points(stage.water.phreatic_line)
    characteristic_points = None
    highest_water = None
    if given:
        characteristic_points = given.characteristic_points
        highest_water = flood_level(given, stage.surface)
    levees = possible_levees(
        _points(stage.surface),
        warn,
        phreatic_line=phreatic_line,
        characteristic_points=characteristic_points,
        flood_level=highest_water,
    )
    return replace(stage, levees=tuple(levees))


def _points(line: Line) -> Array:
    return np.column_stack([line.x, line.z])


def levees_of(stage: Stage) -> list[Landmarks]:
    """Return the possible levees that have an inner slope: none on level ground, as under a lone load."""
    levees = stage.levees or with_levees(stage, None, lambda _: None).levees
    return [levee for levee in levees if levee.has_inner_slope]


def sloping_levees(stage: Stage) -> list[Landmarks]:
    """Return the possible levees, for a calculation that needs an inner slope."""
    levees = levees_of(stage)
    if not levees:
        raise BadInput(_NO_INNER_SLOPE, "surface_line")
    return levees


def with_weakest_levee_at(stage: Stage, entry_x: float) -> Stage:
    """Return the stage whose weakest levee is that with its crest nearest to where the critical surface enters."""
    weakest = min(levees_of(stage), key=lambda levee: abs(levee.inner_crest.x - entry_x), default=None)
    return replace(stage, weakest_levee=weakest)


def with_only_weakest_levee(stage: Stage) -> Stage:
    """Return the stage as a result describes it. A calculation keeps every ridge, as a case may weaken another."""
    if stage.weakest_levee is None:
        return stage
    return replace(stage, levees=(stage.weakest_levee,))


def levee_holding(stage: Stage, level: float) -> Landmarks:
    """Return the first ridge behind the open water that reaches an outside level, or else the highest."""
    ridges = ridges_facing_the_water(stage)
    highest = max(ridges, key=lambda ridge: ridge.crest_level)
    return next((ridge for ridge in ridges if ridge.crest_level >= level), highest)


def levee_reached_by(stage: Stage, level: float) -> Landmarks:
    """Return the ridge that holds an outside level, which lies behind the weakest if the level tops that one."""
    holding = levee_holding(stage, level)
    behind = [levee for levee in sloping_levees(stage) if levee.top.x > holding.top.x]
    return next((ridge for ridge in [holding, *behind] if ridge.crest_level >= level - _ROUNDING), holding)


def ridges_facing_the_water(stage: Stage) -> list[Landmarks]:
    """Return the weakest levee, after the ridges that lie between it and the open water."""
    levees = sloping_levees(stage)
    last = stage.weakest_levee or levees[0]
    in_front = [levee for levee in levees[: levees.index(last)] if _has_water_before(levee, stage)]
    return [*in_front, last]


def _has_water_before(levee: Landmarks, stage: Stage) -> bool:
    line = stage.water.phreatic_line
    return line is not None and last_open_water(line, stage.surface, levee.top.x) is not None
