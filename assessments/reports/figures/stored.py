"""A figure as it is stored with a result: the JSON of one of the SDK's charts or layers."""

from assessments.common.language import is_dutch
from assessments.reports.schemas import JsonObject
from assessments.runs.inputs.declarations import declarations_of
from assessments.runs.models import Result

StoredFigure = JsonObject

CHART_KINDS = ("chart", "bars")
LAYER_KINDS = ("neighbourhoods", "grid")


def is_grid(figure: StoredFigure) -> bool:
    return figure["kind"] == "grid"


def figures_of(result: Result) -> list[StoredFigure]:
    """Return a result's figures for drawing. In Dutch, a unit takes the `unit_nl` that a field declares for it."""
    if not is_dutch():
        return result.figures
    declaration = declarations_of({result.release_id})[result.release_id]
    units = _dutch_units(declaration["input_schema"]) | _dutch_units(declaration["output_schema"])
    return [_with_units(figure, units) for figure in result.figures]


def _dutch_units(schema: JsonObject) -> dict[str, str]:
    models = [schema, *schema.get("$defs", {}).values()]
    fields = [field for model in models for field in model.get("properties", {}).values()]
    return {field["x-unit"]: field["x-unit-nl"] for field in fields if "x-unit" in field and "x-unit-nl" in field}


def _with_units(figure: StoredFigure, units: dict[str, str]) -> StoredFigure:
    """A layer has its unit itself, and a chart has one on each axis."""
    shown = dict(figure)
    if figure.get("unit") in units:
        shown["unit"] = units[figure["unit"]]
    for axis in ("x", "y", "axis"):
        if axis in figure:
            shown[axis] = _with_units(figure[axis], units)
    return shown
