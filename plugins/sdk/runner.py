"""Run a plugin on raw input."""

from dataclasses import dataclass, field
from typing import Any

from plugins.sdk.context import Context
from plugins.sdk.messages import dutch_in, english
from plugins.sdk.plugin import Plugin
from plugins.sdk.validation import validate


@dataclass(frozen=True)
class Outcome:
    output: dict[str, Any]
    figures: list[dict[str, Any]]
    dutch: dict[str, str] = field(default_factory=dict)
    """The Dutch of the messages in `output`, by their English."""


def run(plugin: Plugin[Any, Any], data: Any, context: Context | None = None, *, figures: bool = False) -> Outcome:
    """Validate, compute and serialise. Raises `BadInput` for what the user can mend."""
    context = context or Context()
    given = validate(plugin.input_model, data)
    result = plugin.compute(given, context)
    if not isinstance(result, plugin.output_model):
        raise TypeError(f"{plugin.name} returned {type(result).__name__}, not {plugin.output_model.__name__}")
    output = result.model_dump(mode="json")
    warnings = [*map(english, context.warnings), *output["warnings"]]
    output["warnings"] = list(dict.fromkeys(warnings))
    drawn = []
    if figures and plugin.figures:
        drawn = [figure.model_dump(mode="json") for figure in plugin.figures(given, result)]
    return Outcome(output, drawn, dutch_in([result, context.warnings]))
