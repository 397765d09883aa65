"""From variations to the inputs to run."""

import json
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import Any

from plugins.risk.sensitivity.inputs import SensitivityInput, Variation
from plugins.risk.sensitivity.places import Place, changed, places, read
from plugins.sdk import BadInput, Context, Message, parse_probability

BASE = "base"
_LONGEST_LABEL = 40


@dataclass(frozen=True)
class Step:
    variation: Variation
    index: int

    @property
    def value(self) -> Any:
        return self.variation.steps[self.index]

    @property
    def label(self) -> str:
        if self.variation.labels:
            return self.variation.labels[self.index]
        if self.variation.factors:
            return f"× {self.value:g}"
        if self.variation.offsets:
            return f"{self.value:+g}"
        written = self.value
        if not isinstance(written, str):
            written = json.dumps(written, default=str, ensure_ascii=False)
        if len(written) > _LONGEST_LABEL:
            return f"value {self.index + 1}"
        return written


def variants_of(given: SensitivityInput) -> dict[str, tuple[Step, ...]]:
    """Return each variant's steps, by its name."""
    series = [[Step(variation, index) for index in range(len(variation.steps))] for variation in given.variations]
    if given.mode == "one_at_a_time":
        combined: list[tuple[Step, ...]] = [(step,) for steps in series for step in steps]
    elif given.mode == "grid":
        combined = list(product(*series))
    else:
        combined = list(zip(*series, strict=True))
    named = {}
    seen = Counter[str]()
    for steps in combined:
        name = "; ".join(f"{step.variation.title}: {step.label}" for step in steps)
        seen[name] += 1
        if seen[name] > 1:
            name = f"{name} ({seen[name]})"
        named[name] = steps
    return named


def number_in(value: Any) -> float | None:
    """Return the number that an input stands for, or None. It may be text, and a probability may be "1/1250"."""
    if isinstance(value, str):
        for parse in (float, parse_probability):
            try:
                return number_in(parse(value))
            except ValueError:
                continue
    is_number = isinstance(value, int | float) and not isinstance(value, bool)
    if is_number and abs(value) < 1e300 and math.isfinite(value):
        return value
    return None


@dataclass(frozen=True)
class Editor:
    """`defaults` is the base as the plugin read it, with all its defaults filled in."""

    base: dict[str, Any]
    defaults: dict[str, Any]
    context: Context

    def input_for(self, steps: Sequence[Step]) -> dict[str, Any]:
        document = self.base
        for step in steps:
            # Paths of one variation may overlap, and a factor must still apply once.
            shifted: set[Place] = set()
            for path in step.variation.paths:
                document = self._applied(self._with_defaults(document, path), path, step, shifted)
        return document

    def _with_defaults(self, document: Any, path: str) -> Any:
        """Write out the defaults that the path runs into, so that changing a part of one keeps the rest of it."""
        try:
            wanted = places(self.defaults, path)
        except BadInput:
            return document
        for place in wanted:
            depth = next((n for n in range(1, len(place) + 1) if read(document, place[:n]) is None), 0)
            if not depth or read(self.base, place[:depth]) is not None:
                # What the base states and an earlier variation took out is no default.
                continue
            if isinstance(read(document, place[: depth - 1]), dict):
                document = _with(document, place[:depth], read(self.defaults, place[:depth]))
        return document

    def _as_read(self, document: Any, place: Place) -> Any:
        """Return a field of a list item as the plugin read it, or None if a variation or the plugin has moved it."""
        if read(document, place) not in (read(self.base, place), read(self.defaults, place)):
            return None
        # A plugin may sort a list, which shows as other numbers at the same position.
        for depth in range(1, len(place)):
            is_item = isinstance(place[depth - 1], int)
            if is_item and not _same_numbers(read(self.base, place[:depth]), read(self.defaults, place[:depth])):
                return None
        return read(self.defaults, place)

    def _applied(self, document: Any, path: str, step: Step, shifted: set[Place]) -> Any:
        """Return the document after the step. `shifted` holds the places that it has changed, and is added to."""
        found = places(document, path, partial(self._as_read, document))
        if step.variation.values:
            for place in found:
                document = _with(document, place, step.value)
            return document
        present = [place for place in found if read(document, place) is not None]
        if not present:
            raise BadInput(
                Message(
                    "{path} has no value to change; check its name, or give `values`",
                    "{path} heeft geen waarde om te wijzigen; controleer de naam, of geef `values`",
                    path=path,
                )
            )
        if absent := len(found) - len(present):
            self.context.warn(
                Message(
                    "{path}: {absent} of the {total} items have no value there, and stay as they are.",
                    "{path}: {absent} van de {total} onderdelen hebben daar geen waarde, en blijven zoals ze zijn.",
                    path=path,
                    absent=absent,
                    total=len(found),
                )
            )
        for place in present:
            if place not in shifted:
                document = _with(document, place, _shifted(read(document, place), path, step))
        shifted.update(present)
        return document


def _same_numbers(written: Any, as_read: Any) -> bool:
    if not isinstance(written, dict) or not isinstance(as_read, dict):
        return False
    for name, value in written.items():
        number = number_in(value)
        if number is not None and number_in(as_read.get(name)) not in (None, number):
            return False
    return True


def _with(document: Any, place: Place, value: Any) -> Any:
    return changed(document, place, lambda _: value)


def _shifted(value: Any, path: str, step: Step) -> float:
    if (number := number_in(value)) is None:
        raise BadInput(
            Message(
                "{path} is not a number; point at one, such as the mean of a distribution, or give `values`",
                "{path} is geen getal; wijs er een aan, zoals het gemiddelde van een verdeling, of geef `values`",
                path=path,
            )
        )
    if step.variation.factors:
        return number * step.value
    return number + step.value
