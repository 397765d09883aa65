"""Each output across the variants."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from plugins.risk.sensitivity.outputs import ComparedOutput, Comparison, Scalar
from plugins.risk.sensitivity.reading import number
from plugins.risk.sensitivity.variants import BASE, Step

Column = Mapping[str, Scalar]
"""One output by the name of each computed variant, the base among them."""


def summary(
    path: str, labels: dict[str, str], column: Column, variants: Mapping[str, Sequence[Step]]
) -> ComparedOutput:
    numbers = {name: found for name, value in column.items() if (found := number(value)) is not None}
    return ComparedOutput(
        path=path,
        **labels,
        base=column[BASE],
        lowest=min(numbers.values(), default=None),
        highest=max(numbers.values(), default=None),
        most_influential=_widest(numbers, variants),
    )


def _widest(numbers: dict[str, float], variants: Mapping[str, Sequence[Step]]) -> str | None:
    """Return the variation whose own variants, with the base, span the widest range."""
    of_base = []
    if BASE in numbers:
        of_base.append(numbers[BASE])
    reached: dict[str, list[float]] = defaultdict(of_base.copy)
    for name, steps in variants.items():
        if len(steps) == 1 and name in numbers:
            reached[steps[0].variation.title].append(numbers[name])
    ranges = {title: max(values) - min(values) for title, values in reached.items() if max(values) > min(values)}
    return max(ranges, key=ranges.__getitem__, default=None)


def against_base(path: str, column: Column) -> list[Comparison]:
    """Return each variant's value of one output, with its difference from the base and its ratio to it."""
    base = number(column[BASE])
    rows = []
    for name, value in column.items():
        if name == BASE:
            continue
        own = number(value)
        difference = None
        ratio = None
        if own is not None and base is not None:
            difference = own - base
            if base and math.isfinite(own / base):
                ratio = own / base
        rows.append(
            Comparison(
                label=f"{path} | {name}", output=path, variant=name, value=value, difference=difference, ratio=ratio
            )
        )
    return rows
