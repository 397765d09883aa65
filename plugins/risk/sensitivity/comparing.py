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
    reached = defaultdict[str, list[float]](lambda: [numbers[BASE]] if BASE in numbers else [])
    for name, steps in variants.items():
        if len(steps) == 1 and name in numbers:
            reached[steps[0].variation.title].append(numbers[name])
    ranges = {title: max(values) - min(values) for title, values in reached.items() if max(values) > min(values)}
    return max(ranges, key=ranges.__getitem__, default=None)


def against_base(path: str, column: Column) -> list[Comparison]:
    base, rows = number(column[BASE]), []
    for name, value in column.items():
        own = number(value)
        ratio = own / base if own is not None and base else math.inf
        rows.append(
            Comparison(
                label=f"{path} | {name}",
                output=path,
                variant=name,
                value=value,
                difference=None if own is None or base is None else own - base,
                ratio=ratio if math.isfinite(ratio) else None,
            )
        )
    return [row for row in rows if row.variant != BASE]
