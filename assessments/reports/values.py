"""One value as a line of text."""

from typing import Any, TypeGuard

from django.utils.translation import gettext as _

from assessments.common.language import in_language
from assessments.reports import numbers
from assessments.reports.schemas import JsonObject, Schema, label_text
from plugins.sdk.files import STORED
from plugins.sdk.models import labels_of_choices
from plugins.sdk.uncertain import DISTRIBUTION_NAMES

EMPTY = "–"
ROUNDED = 4
"""The significant digits of what was computed."""
IN_FULL = 10
"""The significant digits of what was given."""

_MOST_INLINE = 10
# A larger probability that is not per year, such as a weight of 0.4, reads better as a plain number.
_LARGEST_AS_FRACTION = 0.01
# A distribution may also stand where no schema describes it, as in a free input.
_DISTRIBUTION = Schema({"x-choices": labels_of_choices(DISTRIBUTION_NAMES)}, {})


def is_number(value: object) -> TypeGuard[float]:
    return isinstance(value, int | float) and not isinstance(value, bool)


def is_empty(value: object) -> bool:
    return value is None or value in ([], {}, "")


def _is_point(value: object) -> bool:
    return isinstance(value, list) and len(value) == 2 and all(map(is_number, value))


def is_plain(value: object) -> bool:
    """Tell whether a value fits on a line."""
    if isinstance(value, dict):
        is_distribution = "distribution" in value and not any(isinstance(part, list | dict) for part in value.values())
        return not value or STORED in value or "$from" in value or value.keys() == {"en", "nl"} or is_distribution
    if isinstance(value, list):
        is_flat = not any(isinstance(item, list | dict) for item in value)
        return len(value) <= _MOST_INLINE and (is_flat or all(map(_is_point, value)))
    return True


def bare(value: Any, schema: Schema, digits: int = ROUNDED) -> str:
    """Write a value without its unit, as in a table."""
    schema = schema.fitting(value)
    if is_empty(value):
        return EMPTY
    if value is True:
        return _("yes")
    if value is False:
        return _("no")
    if isinstance(value, int | float):
        return _number(value, schema, digits)
    if isinstance(value, str):
        return in_language(schema.choice_label(value))
    if not is_plain(value):
        return _summary(value, schema)
    if isinstance(value, list):
        return _list(value, schema, digits)
    return _object(value, schema, digits)


def with_unit(value: object, schema: Schema, digits: int = ROUNDED) -> str:
    """Write a value with its unit."""
    text = bare(value, schema, digits)
    if schema.unit and text != EMPTY and is_plain(value):
        return f"{text} {schema.unit}"
    return text


def aside(value: object, schema: Schema) -> str:
    """Write a probability that is shown as 1/T in its other notation. Any other value has none."""
    if is_number(value) and _reads_as_fraction(value, schema.fitting(value)):
        return numbers.number(value, 3)
    return ""


def percentage(fraction: object) -> str:
    """Write a fraction of 1 as a percentage."""
    if not is_number(fraction):
        return EMPTY
    return f"{numbers.number(100 * fraction, 3)}%"


def _reads_as_fraction(value: float, schema: Schema) -> bool:
    if not numbers.has_return_period(value):
        return False
    return schema.is_yearly or (schema.is_probability and value < _LARGEST_AS_FRACTION)


def _number(value: float, schema: Schema, digits: int) -> str:
    if schema.get("type") == "integer" and abs(value) < 10_000:
        # It may be a year, which takes no thousands mark.
        return str(value)
    if _reads_as_fraction(value, schema):
        return numbers.probability(value)
    return numbers.number(value, digits)


def _list(value: list[object], schema: Schema, digits: int) -> str:
    items = [bare(item, schema.item(index), digits) for index, item in enumerate(value)]
    if _is_point(value[0]):
        # A line may break between points, but not inside one.
        return " ".join(f"({item})".replace(" ", "\u00a0") for item in items)
    are_sentences = all(item.endswith(".") for item in items)
    if are_sentences:
        return " ".join(items)
    return "; ".join(items)


def _object(value: JsonObject, schema: Schema, digits: int) -> str:
    if STORED in value or "$from" in value:
        return str(value.get("name") or value.get("$from"))
    if "distribution" in value:
        return _distribution(value, schema, digits)
    return label_text(value)


def _distribution(value: JsonObject, schema: Schema, digits: int) -> str:
    parameters = []
    for name in dict.fromkeys([*schema.names, *value]):
        if name != "distribution" and value.get(name) is not None:
            parameter = schema.field(name)
            parameters.append(f"{parameter.label.lower()} {bare(value[name], parameter, digits)}")
    kind = _DISTRIBUTION.choice_label(str(value["distribution"]))
    return f"{kind} ({'; '.join(parameters)})"


def _summary(value: list[object] | JsonObject, schema: Schema) -> str:
    """Say in a line what a long list or a nested object holds."""
    if isinstance(value, list):
        return _("list of %(count)s") % {"count": numbers.number(len(value))}
    phrases = []
    for name, part in value.items():
        if part is None:
            continue
        field = schema.field(name)
        if is_plain(part):
            phrases.append(f"{field.label} {with_unit(part, field)}")
        else:
            phrases.append(field.label)
    if len(phrases) > _MOST_INLINE:
        phrases = [*phrases[:_MOST_INLINE], "…"]
    return "; ".join(phrases)
