"""Which variations change nothing, and which outputs some variants lack."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from plugins.risk.sensitivity.inputs import SensitivityInput, Variation
from plugins.risk.sensitivity.outputs import Scalar, Variant
from plugins.risk.sensitivity.variants import Step
from plugins.sdk import Context, Message


def warn_of_idle_variations(
    given: SensitivityInput, variants: Mapping[str, Sequence[Step]], rows: Sequence[Variant], context: Context
) -> None:
    """Name each variation that changes no compared output, or that a later one overwrites. `rows[0]` is the base."""
    base, *others = rows
    computed = [row for row in others if row.status == "computed"]
    if all(row.values == base.values for row in computed):
        context.warn(
            Message(
                "No variant changes these outputs. Check that the base calculation uses what is varied.",
                "Geen variant verandert deze uitvoer. Controleer of de basisberekening gebruikt wat wordt gevarieerd.",
            )
        )
        return
    idle = []
    alike = []
    for position, variation in enumerate(given.variations):
        if given.mode == "one_at_a_time":
            own = [row for row in computed if variants[row.name][0].variation is variation]
            changes_nothing = bool(own) and all(row.values == base.values for row in own)
        else:
            changes_nothing = _overwritten(variation, given.variations[position + 1 :])
            # Steps that agree with each other may still all differ from the base.
            if not changes_nothing and _steps_agree(position, variants, computed):
                alike.append(variation.title)
        if changes_nothing:
            idle.append(variation.title)
    if idle:
        context.warn(
            Message(
                "These variations change none of the compared outputs: {names}.",
                "Deze variaties veranderen niets aan de vergeleken uitvoer: {names}.",
                names="; ".join(idle),
            )
        )
    if alike:
        context.warn(
            Message(
                "The steps of these variations all give the same outputs: {names}.",
                "De stappen van deze variaties geven alle dezelfde uitvoer: {names}.",
                names="; ".join(alike),
            )
        )


def _overwritten(variation: Variation, later: Sequence[Variation]) -> bool:
    replaced = {path for other in later if other.values for path in other.paths}
    return replaced.issuperset(variation.paths)


def _steps_agree(position: int, variants: Mapping[str, Sequence[Step]], computed: Sequence[Variant]) -> bool:
    """Tell whether there are variants that differ only in this variation, and all such variants agree."""
    by_other_steps: dict[tuple[int, ...], list[list[Scalar]]] = defaultdict(list)
    for row in computed:
        other_steps = tuple(step.index for at, step in enumerate(variants[row.name]) if at != position)
        by_other_steps[other_steps].append(row.values)
    comparable = [found for found in by_other_steps.values() if len(found) > 1]
    return bool(comparable) and all(values == found[0] for found in comparable for values in found)


def warn_of_empty_outputs(columns: Mapping[str, Mapping[str, Scalar]], context: Context) -> None:
    """Name the outputs that only some variants have: the empty ones may be the worst, as with a gap in an assembly."""
    for path, column in columns.items():
        empty = sum(value is None for value in column.values())
        if 0 < empty < len(column):
            context.warn(
                Message(
                    "{path} is empty in {empty} of the {total} runs, which its range leaves out.",
                    "{path} is leeg in {empty} van de {total} berekeningen, die buiten het bereik zijn gelaten.",
                    path=path,
                    empty=empty,
                    total=len(column),
                )
            )
