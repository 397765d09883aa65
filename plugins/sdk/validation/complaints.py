"""Pydantic's complaints as messages. Pydantic writes the English; the Dutch follows from the error's type."""

import re

from pydantic_core import ErrorDetails

from plugins.sdk.messages import Message
from plugins.sdk.uncertain import NO_QUANTITY

_LONGEST_VALUE_SHOWN = 60

# By https://docs.pydantic.dev/latest/errors/validation_errors/. The names in braces are those of the error's context.
_DUTCH = {
    "greater_than": "de invoer moet groter zijn dan {gt}",
    "greater_than_equal": "de invoer moet groter zijn dan of gelijk aan {ge}",
    "less_than": "de invoer moet kleiner zijn dan {lt}",
    "less_than_equal": "de invoer moet kleiner zijn dan of gelijk aan {le}",
    "multiple_of": "de invoer moet een veelvoud zijn van {multiple_of}",
    "finite_number": "de invoer moet een eindig getal zijn",
    "float_type": "de invoer moet een getal zijn",
    "float_parsing": "de invoer moet een getal zijn, en deze tekst is niet als getal te lezen",
    "int_type": "de invoer moet een geheel getal zijn",
    "int_parsing": "de invoer moet een geheel getal zijn, en deze tekst is niet als geheel getal te lezen",
    "int_parsing_size": "het getal heeft te veel cijfers",
    "int_from_float": "de invoer moet een geheel getal zijn, zonder cijfers achter de komma",
    "bool_type": "de invoer moet true of false zijn",
    "bool_parsing": "de invoer moet true of false zijn",
    "string_type": "de invoer moet een tekst zijn",
    "string_unicode": "de tekst is geen geldige Unicode",
    "string_too_short": "de tekst is te kort; het kleinste aantal tekens is {min_length}",
    "string_too_long": "de tekst is te lang; het grootste aantal tekens is {max_length}",
    "string_pattern_mismatch": "de tekst moet voldoen aan het patroon '{pattern}'",
    "too_short": "er zijn te weinig onderdelen: {actual_length}, en het moeten er ten minste {min_length} zijn",
    "too_long": "er zijn te veel onderdelen; het mogen er ten hoogste {max_length} zijn",
    "list_type": "de invoer moet een lijst zijn",
    "tuple_type": "de invoer moet een lijst zijn",
    "set_type": "de invoer moet een lijst zijn",
    "frozen_set_type": "de invoer moet een lijst zijn",
    "dict_type": "de invoer moet een object zijn",
    "mapping_type": "de invoer moet een object zijn",
    "model_type": "de invoer moet een object met benoemde velden zijn",
    "model_attributes_type": "de invoer moet een object met benoemde velden zijn",
    "dataclass_type": "de invoer moet een object met benoemde velden zijn",
    "invalid_key": "de naam van een veld moet een tekst zijn",
    "literal_error": "de invoer moet {expected} zijn",
    "enum": "de invoer moet {expected} zijn",
    "none_required": "de invoer moet leeg zijn",
    "union_tag_invalid": "'{tag}' is geen geldige waarde van {discriminator}; kies uit {expected_tags}",
    "union_tag_not_found": "het veld {discriminator} ontbreekt, en dat bepaalt de soort",
    "recursion_loop": "de invoer is te diep genest",
    "date_type": "de invoer moet een datum zijn",
    "date_parsing": "de invoer moet een datum zijn, in de vorm JJJJ-MM-DD",
    "date_from_datetime_parsing": "de invoer moet een datum zijn, in de vorm JJJJ-MM-DD",
    "date_from_datetime_inexact": "de invoer moet een datum zijn, zonder tijd",
    "datetime_type": "de invoer moet een datum met een tijd zijn",
    "datetime_parsing": "de invoer moet een datum met een tijd zijn",
    "datetime_from_date_parsing": "de invoer moet een datum met een tijd zijn",
    "uncertain_type": NO_QUANTITY.nl,
    "invalid-json-value": "de invoer moet een JSON-waarde zijn",
}


def complaint_of(error: ErrorDetails) -> Message:
    """Return what pydantic found wrong, with the value that it was given if that is short enough to show."""
    english = error["msg"][:1].lower() + error["msg"][1:]
    complaint = Message.verbatim(english, _in_dutch(error, english))
    given = error["input"]
    if not isinstance(given, str | int | float):
        return complaint
    shown = str(given)[:_LONGEST_VALUE_SHOWN]
    return Message("{complaint} (got {shown!r})", "{complaint} (gegeven: {shown!r})", complaint=complaint, shown=shown)


def _in_dutch(error: ErrorDetails, english: str) -> str:
    context = dict(error.get("ctx", {}))
    if error["type"] not in _DUTCH:
        return f"de invoer is ongeldig: {english}"
    if "expected" in context:
        # Pydantic lists the choices as 'a', 'b' or 'c'.
        context["expected"] = re.sub(r" or (?=\S+$|'[^']*'$)", " of ", context["expected"], count=1)
    for name, limit in context.items():
        if isinstance(limit, float) and limit.is_integer():
            context[name] = int(limit)
    return Message("", _DUTCH[error["type"]], **context).nl
