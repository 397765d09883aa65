"""All that a plugin imports. These names stay the same from release to release."""

from plugins.sdk import registry
from plugins.sdk.context import Context
from plugins.sdk.errors import BadInput, Cancelled, NoAnswer, Problem
from plugins.sdk.figures import Axis, BarChart, Chart, Figure, GridLayer, NeighbourhoodLayer, Series
from plugins.sdk.files import File, Grid, is_file
from plugins.sdk.messages import Message, Prose, capitalised, joined
from plugins.sdk.models import MechanismOutput, Model, Output, Text, field, text
from plugins.sdk.paths import value_at, with_value_at
from plugins.sdk.plugin import OutputView, Plugin
from plugins.sdk.probability import Probability, one_in, parse_probability
from plugins.sdk.runner import Outcome, run
from plugins.sdk.uncertain import (
    Distribution,
    Gumbel,
    Lognormal,
    Normal,
    TablePoint,
    Tabulated,
    Uncertain,
    Uniform,
    Weibull,
    typical,
    within,
)
from plugins.sdk.validation import validate

# Raise it when the SDK gives another answer for the same input. The results of every plugin then turn stale.
__version__ = "1.0.0"

__all__ = [
    "Axis",
    "BadInput",
    "BarChart",
    "Cancelled",
    "Chart",
    "Context",
    "Distribution",
    "Figure",
    "File",
    "Grid",
    "GridLayer",
    "Gumbel",
    "Lognormal",
    "MechanismOutput",
    "Message",
    "Model",
    "NeighbourhoodLayer",
    "NoAnswer",
    "Normal",
    "Outcome",
    "Output",
    "OutputView",
    "Plugin",
    "Probability",
    "Problem",
    "Prose",
    "Series",
    "TablePoint",
    "Tabulated",
    "Text",
    "Uncertain",
    "Uniform",
    "Weibull",
    "capitalised",
    "field",
    "is_file",
    "joined",
    "one_in",
    "parse_probability",
    "registry",
    "run",
    "text",
    "typical",
    "validate",
    "value_at",
    "with_value_at",
    "within",
]
