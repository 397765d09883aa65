"""The ledger's actions in Dutch. Their names, such as `review.approved`, are English words already."""

from django import template

from assessments.common.language import is_dutch

register = template.Library()

# An action is named `thing.event`.
_THINGS = {
    "area": "Gebied",
    "assessment": "Beoordeling",
    "batch": "Reeks",
    "demo": "Demo",
    "file": "Bestand",
    "job": "Taak",
    "member": "Medewerker",
    "neighbourhood_set": "Buurten",
    "organisation": "Organisatie",
    "plugin": "Plug-in",
    "result": "Resultaat",
    "review": "Werk",
    "scenario": "Scenario",
    "section": "Dijkvak",
    "token": "Token",
}
_EVENTS = {
    "accepted": "aangenomen",
    "approved": "goedgekeurd",
    "cancelled": "geannuleerd",
    "changed": "gewijzigd",
    "created": "aangemaakt",
    "failed": "mislukt",
    "first_used": "voor het eerst gebruikt",
    "issued": "uitgegeven",
    "loaded": "geladen",
    "refused": "geweigerd",
    "registered": "geregistreerd",
    "rejected": "afgekeurd",
    "reported": "gerapporteerd",
    "revised": "herzien",
    "revoked": "ingetrokken",
    "stale": "verouderd",
    "stored": "opgeslagen",
    "submitted": "ingediend",
    "succeeded": "voltooid",
    "withdrawn": "ingetrokken",
}


@register.filter
def explained(action: str) -> str:
    """Return an action as a phrase for a reader of Dutch. In English, or if it is not known here, that is empty."""
    thing, _, event = action.partition(".")
    if not is_dutch() or thing not in _THINGS or event not in _EVENTS:
        return ""
    return f"{_THINGS[thing]} {_EVENTS[event]}"
