"""The declaration from which validation, schemas, forms and result pages all follow."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Generic, Literal, TypeVar

from plugins.sdk.context import Context
from plugins.sdk.figures import Figure
from plugins.sdk.models import Model, Output, Text

In = TypeVar("In", bound=Model)
Out = TypeVar("Out", bound=Output)


@dataclass(frozen=True, kw_only=True)
class OutputView:
    """How people must read a stored output that leaves things out. Both functions are given the output as JSON.

    Lists give them only some top-level fields: those that are named here, and those to show. An absent one is None.
    """

    shown: Callable[[dict[str, Any]], dict[str, Any]]
    """Returns a copy for pages, maps and exports, with None where the output keeps a 0 for what is not known."""
    shown_reads: tuple[str, ...] = ()
    omissions: Callable[[dict[str, Any]], list[str]] | None = None
    """Names what the main figure leaves out. The results that rest on this one carry these as caveats."""
    omissions_read: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Plugin(Generic[In, Out]):
    name: str
    version: str
    """Raise it whenever the same input gives another answer: stored results then turn stale."""
    kind: Literal["mechanism", "calculator"]
    title: Text
    description: Text
    input_model: type[In]
    output_model: type[Out]
    compute: Callable[[In, Context], Out]
    example: dict[str, Any]
    """A runnable input. Its files are `Path` objects that point into the plugin's package."""
    references: tuple[str, ...] = ()
    headline: tuple[str, ...] = ()
    """Paths of the outputs to show first, the main one in front."""
    figures: Callable[[In, Out], Sequence[Figure]] | None = None
    view: OutputView | None = None
    subject: Literal["area", "scenario", "section"] | None = None
    """The kind of record that it is usually about."""
    element_length_m: float | None = None
    """Of a mechanism: the length of one independent stretch of levee, or None where length has no effect."""
    starts_by_itself: bool = False
    """Run for every new or revised record of the kind `subject`."""
    starts_after_delivery: bool = False
    """Run for each area with neighbourhoods in which a delivery of simulations has added or changed a scenario."""
    heavy: bool = False
    """Run on the queue for large jobs, so that small ones need not wait."""
    runs: tuple[str, ...] = ()
    """Other code on which its answers depend: plugins by name, and packages that have a `__version__` by module.

    A new version of any of them makes stored results stale. What those plugins run counts too, and so does the SDK.
    """
    runs_plugin_at: str = ""
    """The path of an input that names one more plugin that it runs, such as `base.plugin`."""
    fully_declared: bool = False
    """Its fields give their `meaning`, `choices` and `code_of`, so the portal guesses nothing from their names."""

    @cached_property
    def input_schema(self) -> dict[str, Any]:
        return self._marked(self.input_model.model_json_schema())

    @cached_property
    def output_schema(self) -> dict[str, Any]:
        return self._marked(self.output_model.model_json_schema(mode="serialization"))

    def _marked(self, schema: dict[str, Any]) -> dict[str, Any]:
        # A schema is stored with each result, and is read without its plugin.
        if self.fully_declared:
            return schema | {"x-fully-declared": True}
        return schema

    def example_input(self, present_file: Callable[[Path], Any] = str) -> dict[str, Any]:
        """The example as JSON, with each file as `present_file` gives it."""

        def convert(value: Any) -> Any:
            if isinstance(value, dict):
                return {key: convert(item) for key, item in value.items()}
            if isinstance(value, list | tuple):
                return [convert(item) for item in value]
            if isinstance(value, Path):
                return present_file(value)
            return value

        return convert(self.example)
