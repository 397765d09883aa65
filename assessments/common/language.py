"""Messages in the language of the request that is being answered."""

from django.utils.translation import get_language

from plugins.sdk.messages import dutch, english


def is_dutch() -> bool:
    return (get_language() or "").startswith("nl")


def in_language(wording: str) -> str:
    """Return a message as plain text in the active language. A string without Dutch stays as it is."""
    if is_dutch():
        return dutch(wording)
    return english(wording)
