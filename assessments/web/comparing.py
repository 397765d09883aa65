"""The audit's differences and attributions, as rows of a table in the user's language."""

from collections.abc import Iterable
from itertools import islice

from django.utils.translation import gettext as _

from assessments.reports import numbers, values
from assessments.reports.schemas import JsonObject, Schema
from plugins.sdk.files import STORED

MOST_SHOWN = 200
UNDECLARED = Schema({}, {})
_EVERY_DIGIT = 15


def change_rows(changes: Iterable[JsonObject], schema: Schema, digits: int) -> list[dict[str, str]]:
    """Return the first changes between two inputs or outputs, each with its label and both values."""
    return [_change_row(change, schema, digits) for change in islice(changes, MOST_SHOWN)]


def _change_row(change: JsonObject, schema: Schema, digits: int) -> dict[str, str]:
    place = schema.at(change["path"])
    old = _written(change["old"], place, digits)
    new = _written(change["new"], place, digits)
    if old == new:
        # Rounding has hidden the difference.
        old = _written(change["old"], UNDECLARED, _EVERY_DIGIT)
        new = _written(change["new"], UNDECLARED, _EVERY_DIGIT)
    return {
        "label": schema.label_of(change["path"]),
        "unit": place.unit,
        "old": old,
        "new": new,
        "change": _size_of(change, place),
        "source": change.get("source") or "",
    }


def _size_of(change: JsonObject, place: Schema) -> str:
    kinds = {"added": _("added"), "removed": _("removed"), "reordered": _("reordered")}
    if change["kind"] in kinds:
        return kinds[change["kind"]]
    ratio = change["ratio"]
    # A level has no natural zero, so a percentage of it would mislead.
    if ratio is not None and ratio > 0 and "NAP" not in place.unit:
        return f"{numbers.signed(100 * (ratio - 1), 3)}%"
    if change["difference"] is None:
        return ""
    return numbers.signed(change["difference"])


def _written(value: object, place: Schema, digits: int) -> str:
    text = values.bare(value, place, digits)
    if isinstance(value, dict) and STORED in value:
        # Two uploads may share a name.
        return f"{text} ({value[STORED][:8]})"
    return text


def attributed(report: JsonObject, inputs: Schema, outputs: Schema) -> list[JsonObject]:
    """Return for each output in an attribution's report how it changed, and what each input explains of that."""
    return [
        {
            "label": outputs.label_of(explained["path"]),
            "old": values.with_unit(explained["old"], outputs.at(explained["path"])),
            "new": values.with_unit(explained["new"], outputs.at(explained["path"])),
            "rows": _effect_rows(explained, inputs),
        }
        for explained in report["outputs"]
    ]


def _effect_rows(explained: JsonObject, inputs: Schema) -> list[dict[str, str]]:
    effects = [("; ".join(map(inputs.label_of, one["inputs"])), one["effect"]) for one in explained["effects"]]
    if explained["method_effect"]:
        effects.append((_("Another version of the plugin"), explained["method_effect"]))
    effects.append((_("Interaction"), explained["interaction"]))
    return [_effect_row(label, effect, explained["change"]) for label, effect in effects]


def _effect_row(label: str, effect: float | None, whole_change: float | None) -> dict[str, str]:
    row = {"label": label, "effect": values.EMPTY, "share": values.EMPTY}
    if effect is not None:
        row["effect"] = numbers.signed(effect)
        if whole_change:
            row["share"] = values.percentage(effect / whole_change)
    return row
