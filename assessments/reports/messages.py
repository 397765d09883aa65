"""Warnings, and the commonest messages of the services and validation, in the active language. Others stay English."""

import re
from functools import cache

from django.utils.translation import gettext, gettext_noop

from assessments.reports.dutch_warnings import in_dutch
from assessments.reports.numbers import is_dutch, localised

_KNOWN = (
    gettext_noop("this field is required"),
    gettext_noop("this field is required, and %(source)s has no value to fill it"),
    gettext_noop("input should be greater than or equal to %(limit)s (got %(value)s)"),
    gettext_noop("input should be less than or equal to %(limit)s (got %(value)s)"),
    gettext_noop("input should be greater than %(limit)s (got %(value)s)"),
    gettext_noop("input should be less than %(limit)s (got %(value)s)"),
    gettext_noop("list should have at least %(limit)s item after validation, not %(count)s"),
    gettext_noop("list should have at least %(limit)s items after validation, not %(count)s"),
    gettext_noop("list should have at most %(limit)s items after validation, not %(count)s"),
    gettext_noop("string should have at most %(limit)s characters (got %(value)s)"),
    gettext_noop('%(value)s is above 1; if it is a return period, write "%(fraction)s"'),
    gettext_noop("%(value)s is negative; a probability lies between 0 and 1"),
    gettext_noop("%(source)s has no value, or you may not read it"),
    gettext_noop("say why it is rejected"),
    gettext_noop("its input has changed: %(fields)s"),
    gettext_noop("its input now comes from other results"),
    gettext_noop("its input can no longer be gathered: %(cause)s"),
    gettext_noop("its parameters have changed in revision %(number)s"),
    gettext_noop("its assessment was withdrawn"),
    gettext_noop("its assessment was made a what-if"),
    gettext_noop("version %(number)s has replaced it"),
    gettext_noop("%(field)s comes from result %(number)s, which is stale"),
    gettext_noop("it was made with %(old)s, and %(new)s is installed"),
    gettext_noop("Unverified default: %(default)s. Check it against the guideline that applies."),
    gettext_noop("There is no such %(thing)s, or you may not see it."),
    gettext_noop("There is already a %(record)s (id %(number)s). Revise it, or use another code."),
    gettext_noop("You changed revision %(seen)s, but %(user)s has made revision %(number)s."),
    gettext_noop("Nobody reviews their own work. Ask a colleague."),
    gettext_noop("Only the province that owns the area, and supervises whoever made this, may review it."),
    gettext_noop("This, or something that it rests on, has changed since you looked at it. Look again."),
    gettext_noop(
        "You cannot approve this: it rests on rejected work (%(work)s). That must be replaced or approved first."
    ),
    gettext_noop(
        "You cannot approve this: it takes a value from an unapproved record in the area of another province. "
        "That province must approve the record first."
    ),
    gettext_noop("Only the organisation that owns this may change it."),
    gettext_noop("Only a member of a province may do this."),
    gettext_noop("Only a member of a water board may do this."),
    gettext_noop("Only a member of a province or a water board may do this."),
    gettext_noop("This area still has scenarios or sections. Have those withdrawn first."),
    gettext_noop("This area has approved scenarios or sections. Have their withdrawal approved first."),
    gettext_noop("The output and its files are identical."),
    gettext_noop(
        "The stored file %(name)s cannot be read. "
        "Upload or compute it again to repair the damage, and tell the operator."
    ),
    gettext_noop(
        "The stored file %(name)s has been altered. "
        "Upload or compute it again to repair the damage, and tell the operator."
    ),
    gettext_noop(
        "The stored file %(name)s is missing. Upload or compute it again to repair the damage, and tell the operator."
    ),
    gettext_noop("It waits for %(owner)s to recompute and submit the stale results that it rests on."),
    gettext_noop("It is stale, but only %(owner)s can recompute it; what rests on it stays stale."),
    gettext_noop(
        "It is stale and still counts, since its assessment is withdrawn or its last version is rejected or a "
        "what-if. Bring the assessment back or correct it, or have its removal approved."
    ),
    gettext_noop("no version was stored, since it would be stale at once: %(cause)s"),
    gettext_noop("Started."),
    gettext_noop("Finished."),
    gettext_noop("Cancelled by %(user)s."),
    gettext_noop("Refused. %(cause)s"),
    gettext_noop("Failed. %(cause)s"),
)
_QUANTITIES = ("limit", "value")


@cache
def _pattern(template: str) -> re.Pattern[str]:
    return re.compile(re.sub(r"%\\\((\w+)\\\)s", r"(?P<\1>.+?)", re.escape(template)))


def translated(message: str) -> str:
    if not is_dutch():
        return message
    for template in _KNOWN:
        if found := _pattern(template).fullmatch(message):
            parts = {name: _part(name, text) for name, text in found.groupdict().items()}
            return gettext(template) % parts if parts else gettext(template)
    return in_dutch(message)


def _part(name: str, text: str) -> str:
    """In a Dutch sentence, an English 1,229 would be read as a thousand times less."""
    if name in _QUANTITIES and re.fullmatch("[-0-9.,e]+", text):
        return localised(text)
    return translated(text) if name in ("default", "cause") else text
