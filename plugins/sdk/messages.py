"""Warnings, refusals and notes for users, each written once in English and in Dutch."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from numbers import Real
from string import Formatter
from typing import Annotated, Any

from pydantic import BaseModel, ValidatorFunctionWrapHandler, WrapValidator

# Dutch writes 1.250,5 for 1,250.5. An English 1,229 in a Dutch sentence would be read as a thousand times less.
_SWAP_MARKS = str.maketrans(",.", ".,")


class Message(str):
    """An English string that also knows its Dutch, as `nl`.

        Message("{name} is {length:.1f} m long.", "{name} is {length:.1f} m lang.", name="S1", length=2.5)

    Both wordings are templates for `str.format`, so a literal brace is doubled. In the Dutch, a number gets a decimal
    comma, and a value that is itself a message, or whose `str()` is one, gives its own Dutch.

    `+`, `str()` and `joined` keep the Dutch. An f-string, `str.join` and all other string methods lose it.
    """

    _dutch_template: str
    _values: Mapping[str, object]

    def __new__(cls, en: str, nl: str, /, **values: object) -> "Message":
        message = super().__new__(cls, en.format(**values))
        # Readers name the place of every cell and seldom show one, so the Dutch is filled in when it is asked for.
        message._dutch_template = nl
        message._values = values
        return message

    @classmethod
    def verbatim(cls, en: str, nl: str) -> "Message":
        """Return a message of two finished strings, in which a brace is only a brace."""
        message = str.__new__(cls, en)
        message.nl = nl
        return message

    @cached_property
    def nl(self) -> str:
        return _DutchFormatter().vformat(self._dutch_template, (), self._values)

    @property
    def en(self) -> str:
        return str.__str__(self)

    def __str__(self) -> "Message":
        # This is how `str(error)` keeps the Dutch of the message with which an exception was raised.
        return self

    def __add__(self, other: str) -> "Message":
        if not isinstance(other, str):
            return NotImplemented
        return joined([self, other], "")

    def __radd__(self, other: str) -> "Message":
        if not isinstance(other, str):
            return NotImplemented
        return joined([other, self], "")

    def __reduce__(self) -> tuple[Any, ...]:
        return Message.verbatim, (self.en, self.nl)


class _DutchFormatter(Formatter):
    def convert_field(self, value: Any, conversion: str | None) -> Any:
        if not isinstance(value, Real) and isinstance(wording := str(value), Message):
            value = wording.nl
        return super().convert_field(value, conversion)

    def format_field(self, value: Any, format_spec: str) -> str:
        written = format(value, format_spec)
        if isinstance(value, Real):
            return written.translate(_SWAP_MARKS)
        # A NumPy array without axes is a number too.
        if getattr(value, "ndim", None) == 0 and isinstance(value.item(), Real):
            return written.translate(_SWAP_MARKS)
        return written


def dutch(wording: str) -> str:
    """Return the Dutch of a message. A plain string, such as a name or an outside plugin's warning, stays as it is."""
    if isinstance(wording, Message):
        return wording.nl
    return wording


def english(wording: str) -> str:
    """Return the English of a message as a plain string, for a library that refuses a subclass of `str`."""
    if isinstance(wording, Message):
        return wording.en
    return wording


def joined(parts: Iterable[str], separator: str = ", ") -> Message:
    """Return the parts as one message, as `str.join` would in each language. The separator may be a message too."""
    parts = list(parts)
    return Message.verbatim(separator.join(parts), dutch(separator).join(map(dutch, parts)))


def capitalised(wording: str) -> Message:
    """Return a phrase as the start of a sentence: with a capital first letter, and the rest unchanged."""
    in_dutch = dutch(wording)
    return Message.verbatim(wording[:1].upper() + wording[1:], in_dutch[:1].upper() + in_dutch[1:])


def shortened(wording: str, longest: int) -> Message:
    """Return at most so many characters of a message, in each language."""
    return Message.verbatim(wording[:longest], dutch(wording)[:longest])


def number(value: float, form: str = "g") -> Message:
    """Return a number in the notation of each language, for use in a list. `form` is as for `format`."""
    written = format(value, form)
    return Message.verbatim(written, written.translate(_SWAP_MARKS))


def dutch_in(value: object) -> dict[str, str]:
    """Return the Dutch of each message in a JSON value or a model, by its English.

    JSON holds only the English, so this is stored or sent beside it. `with_dutch` puts the two together again.
    """
    return {message.en: message.nl for message in _messages_in(value) if message.nl != message}


def _messages_in(value: object) -> Iterator[Message]:
    if isinstance(value, Message):
        yield value
        return
    if isinstance(value, BaseModel):
        value = vars(value)
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        for item in value:
            # Most of a large output is numbers.
            if not isinstance(item, float | int):
                yield from _messages_in(item)


def with_dutch(value: Any, translations: Mapping[str, str]) -> Any:
    """Return a JSON value in which each string that `translations` knows is a message again."""
    if not translations:
        return value
    if isinstance(value, str) and value in translations:
        return Message.verbatim(value, translations[value])
    if isinstance(value, dict):
        return {key: with_dutch(item, translations) for key, item in value.items()}
    if isinstance(value, list):
        return [with_dutch(item, translations) for item in value]
    return value


def json_of(model: BaseModel) -> dict[str, Any]:
    """Return a model as a JSON value in which the messages of its `Prose` fields keep their Dutch."""
    return with_dutch(model.model_dump(mode="json"), dutch_in(model))


def _keep_message(value: Any, validate: ValidatorFunctionWrapHandler) -> str:
    plain = validate(value)
    if isinstance(value, Message):
        return value
    return plain


Prose = Annotated[str, WrapValidator(_keep_message)]
"""The type of a model's field that holds words for the user. A field of type `str` would drop a message's Dutch."""
