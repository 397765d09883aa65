"""Warnings for a model that can be computed, but was probably not meant: most such slips make the levee look safer."""

from plugins.mechanisms.macrostability.ground import Stage
from plugins.mechanisms.macrostability.landmarks import find_landmarks
from plugins.mechanisms.macrostability.lines import Line
from plugins.sdk import BadInput, Context

_HIGHER = 0.2  # m


def warn_of_slips(stage: Stage, context: Context) -> None:
    _warn_of_water(stage, context)
    start, end = stage.surface.x[[0, -1]]
    for load in stage.loads:
        if load.to_x <= start or load.from_x >= end:
            context.warn(f"The load from x = {load.from_x:g} to {load.to_x:g} m lies beside the surface line. Check x.")


def _warn_of_water(stage: Stage, context: Context) -> None:
    if (line := stage.water.phreatic_line) is None:
        return
    left, right = line(stage.surface.x[[0, -1]])
    if right > left + _HIGHER:
        context.warn(
            "The slope slides towards the higher water, as an outer slope does. The inner slope needs the water on "
            "the left and the polder on the right."
        )
    elif _polder_is_flooded(stage, line):
        context.warn(
            "Water stands against more than half of the slope, and holds it up. If the polder is dry, check the "
            "signs and the x of the phreatic line."
        )
    if line.z.max() < stage.bottom.z.min():
        context.warn("The phreatic line lies below the bottom of the model, so all soil is dry. Check its levels.")


def _polder_is_flooded(stage: Stage, line: Line) -> bool:
    try:
        marks = find_landmarks(stage)
    except BadInput:  # A fixed surface needs no slope, as under a load on level ground.
        return False
    return bool(line(marks.toe_x) > marks.toe_level + marks.height / 2)
