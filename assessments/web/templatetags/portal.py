"""Filters for the portal's templates."""

from functools import cache

from django import template
from django.utils.translation import gettext_lazy as _

from assessments.common.language import in_language
from assessments.register.models import Revision
from assessments.register.schemas import FIELDS
from assessments.reports import numbers, results, values
from assessments.reports.figures import charts
from assessments.reports.schemas import Schema, label_text
from assessments.web import addresses
from plugins.sdk import registry

register = template.Library()
register.filter("moment", numbers.moment)
register.filter("label_text", label_text)
register.filter("in_language", in_language)
register.filter("percentage", values.percentage)
register.filter("described", charts.description)
register.filter("page", addresses.of_record)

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
def named(key: str) -> str:
    """Return a state, status or kind in words."""
    return str(_NAMES.get(key, key))


@register.filter
def number(value: object) -> str:
    if values.is_number(value):
        return numbers.number(value)
    return values.EMPTY


@register.filter
def probability(value: object) -> str:
    if values.is_number(value):
        return numbers.probability(value)
    return values.EMPTY


@register.filter
def choice(revision: Revision, name: str) -> str:
    """Return in words what was chosen for one of a record's fields."""
    return _fields_of(revision.kind).field(name).choice_label(revision.data.get(name) or "")


@cache
def _fields_of(kind: str) -> Schema:
    return Schema.of(FIELDS[kind].model_json_schema())


@register.filter
def plugin_title(name: str) -> str:
    """Return a plugin's title, or its name if it is not installed."""
    return next((label_text(plugin.title) for plugin in registry.available() if plugin.name == name), name)
