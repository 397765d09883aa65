"""Filters for the portal's templates."""

from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from assessments.register.models import Kind
from assessments.reports import messages, numbers, results, schemas, values, vocabulary
from assessments.reports.figures import charts
from assessments.web import comparing
from plugins.sdk import registry

register = template.Library()
register.filter("moment", numbers.moment)
register.filter("in_language", schemas.in_language)
register.filter("translated", messages.translated)
register.filter("choice", vocabulary.choice_name)
register.filter("percentage", comparing.percentage)
register.filter("described", charts.description)

_NAMES = {
    **results.STATUS_NAMES,
    **results.KIND_NAMES,
    "waiting": _("Waiting for other jobs"),
    "queued": _("Queued"),
    "running": _("Running"),
    "succeeded": _("Finished"),
    "refused": _("Refused"),
    "failed": _("Failed"),
    "cancelled": _("Cancelled"),
    "calculation": _("Calculation"),
    "delivery": _("Delivery of simulations"),
    "replay": _("Replay"),
    "attribution": _("Explanation of a change"),
    "created": _("New"),
    "revised": _("Revised"),
    "unchanged": _("Unchanged"),
    "identical": _("Identical"),
    "within_tolerance": _("Equal within tolerance"),
    "different": _("Different"),
    "not_installed": _("This version of the plugin is not installed"),
}


@register.filter
def named(key: str) -> Any:
    """A state, status or kind in words."""
    return _NAMES.get(key, key)


@register.filter
def number(value: Any) -> str:
    return numbers.number(value) if values.is_number(value) else values.EMPTY


@register.filter
def probability(value: Any) -> str:
    return numbers.probability(value) if values.is_number(value) else values.EMPTY


@register.filter
def page(record: Any) -> str:
    if record.kind == Kind.NEIGHBOURHOOD_SET:
        return reverse("web:neighbourhoods", args=[record.pk])
    return reverse(f"web:{record.kind}", args=[record.pk])


@register.filter
def plugin_title(name: str) -> str:
    return next((schemas.in_language(one.title) for one in registry.available() if one.name == name), name)
