"""The audit's differences and attributions, in the user's language."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from assessments.reports import numbers, values
from assessments.reports.schemas import Schema

MOST_SHOWN = 200


def percentage(fraction: float | None, signed: bool = False) -> str:
    if fraction is None or not values.is_number(fraction):
        return values.EMPTY
    return f"{'+' if signed and fraction > 0 else ''}{numbers.number(100 * fraction, 3)}%"


def change_rows(changes: Iterable[dict[str, Any]], schema: Schema, digits: int) -> list[dict[str, str]]:
    return [_row(change, schema, digits) for change in list(changes)[:MOST_SHOWN]]


def _row(change: dict[str, Any], schema: Schema, digits: int) -> dict[str, str]:
    place, ratio = schema.at(change["path"]), change["ratio"]
    old, new = (_written(change[side], place, digits) for side in ("old", "new"))
    if old == new:
        old, new = (_written(change[side], Schema({}, {}), 15) for side in ("old", "new"))
    kinds = {"added": _("added"), "removed": _("removed"), "reordered": _("reordered")}
    # A level has no natural zero, so a percentage of it would mislead.
    is_relative = ratio is not None and ratio > 0 and "NAP" not in place.unit
    moved = percentage(ratio - 1, signed=True) if is_relative else _difference(change["difference"])
    return {
        "label": schema.label_of(change["path"]),
        "unit": place.unit,
        "old": old,
        "new": new,
        "change": kinds.get(change["kind"], moved),
        "source": change.get("source") or "",
    }


def _difference(difference: float | None) -> str:
    return "" if difference is None else f"{'+' if difference > 0 else ''}{numbers.number(difference)}"


def _written(value: Any, place: Schema, digits: int) -> str:
    text = values.bare(value, place, digits)
    # Two uploads may share a name.
    return f"{text} ({value['$file'][:8]})" if isinstance(value, dict) and "$file" in value else text


def attributed(report: dict[str, Any], inputs: Schema, outputs: Schema) -> list[dict[str, Any]]:
    return [
        {
            "label": outputs.label_of(output["path"]),
            "old": values.with_unit(output["old"], outputs.at(output["path"])),
            "new": values.with_unit(output["new"], outputs.at(output["path"])),
            "rows": _effects(output, inputs),
        }
        for output in report["outputs"]
    ]


def _effects(output: dict[str, Any], inputs: Schema) -> list[dict[str, str]]:
    named = [("; ".join(map(inputs.label_of, one["inputs"])), one["effect"]) for one in output["effects"]]
    named += [(_("Another version of the plugin"), output["method_effect"])] if output["method_effect"] else []
    named.append((_("Interaction"), output["interaction"]))
    whole = output["change"]
    return [
        {
            "label": label,
            "effect": _difference(effect) or values.EMPTY,
            "share": percentage(effect / whole) if whole and effect is not None else values.EMPTY,
        }
        for label, effect in named
    ]
