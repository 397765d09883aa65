"""Warnings for input that has no effect, shared by the plugins on norms."""

from plugins.risk.acceptable_risk.from_area import AreaConsequences
from plugins.sdk import Context, Message, Model


def stated(given: Model, *names: str) -> list[str]:
    """Return those of the named fields whose value differs from their default."""
    fields = type(given).model_fields
    return [name for name in names if getattr(given, name) != fields[name].default]


def warn_of_idle(names: list[str], needed: str, context: Context) -> None:
    """Say that the named inputs do nothing, since the input `needed` is missing."""
    if names:
        context.warn(
            Message(
                "These inputs have no effect without {needed}: {names}.",
                "Deze invoer heeft zonder {needed} geen effect: {names}.",
                needed=needed,
                names=", ".join(names),
            )
        )


def warn_of_replaced(names: list[str], replacement: str, context: Context) -> None:
    """Say that the named inputs do nothing, since the input `replacement` goes first."""
    if names:
        context.warn(
            Message(
                "These inputs have no effect, since {replacement} goes first: {names}.",
                "Deze invoer heeft geen effect, omdat {replacement} voorgaat: {names}.",
                replacement=replacement,
                names=", ".join(names),
            )
        )


def warn_of_unused_lir(given: AreaConsequences, mortality_name: str, context: Context) -> None:
    """Say what became of the LIR. `mortality_name` is the input that takes its place."""
    lir_inputs = stated(given, "max_lir", "lir_flood_probability")
    if getattr(given, mortality_name) is not None:
        warn_of_replaced(lir_inputs, mortality_name, context)
    elif given.max_lir is None:
        warn_of_idle(lir_inputs, "max_lir", context)
