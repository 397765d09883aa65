"""All that a reader must know before trusting a result's figure, in the same words on its page and in its report."""

from typing import Any

from django.utils.translation import gettext as _

from assessments.audit.caveats import Caveats
from assessments.register import ipo_classes
from assessments.register.models import Kind
from assessments.reports import counting
from assessments.reports.messages import translated
from assessments.reports.results import ResultPresenter
from assessments.reports.schemas import in_language
from assessments.standing import effective
from plugins.sdk import registry
from plugins.sdk.context import UNVERIFIED


def about_its_input(viewer: Any, shown: ResultPresenter) -> list[str]:
    notices = []
    if shown.caveats.example:
        notices.append(_("This is an example with invented data. It says nothing about a real levee or area."))
    if shown.result.setup.exploratory:
        notices.append(_("This is a what-if. It feeds no other result."))
    if shown.caveats.rests_on_exploratory:
        notices.append(_("This result rests on a what-if or an example."))
    notices += about_its_basis(shown.caveats)
    notices += counting.about_result(viewer, shown.result)
    notices += about_its_lir(shown)
    if stricter := _stricter_class(viewer, shown):
        wording = _("It was tested against IPO class %(tested)s, but class %(required)s is in force.")
        notices.append(wording % {"tested": shown.result.input["ipo_class"], "required": stricter})
    return notices


def about_its_basis(caveats: Caveats) -> list[str]:
    """Return what is to be said about the review of the work on which a result rests."""
    notices = []
    if caveats.rests_on_rejected:
        notices.append(_("This result rests on work that was rejected."))
    if caveats.rests_on_unapproved:
        notices.append(_("This result rests on work that is not yet approved."))
    return notices


def about_its_lir(shown: ResultPresenter) -> list[str]:
    """Return a sentence for each thing that is left out of an individual risk on which the result rests."""
    wordings = {
        "not_simulated": _("It rests on an incomplete LIR: some neighbourhoods were not simulated."),
        "deep_part": _("It rests on a LIR at the median depth. A deep part exceeds the limit."),
        "other_threats": _("It rests on the LIR of the area alone. With other threats, the LIR exceeds the limit."),
    }
    return [wordings[name] for name in shown.caveats.lir_leaves_out]


def inherited_warnings(shown: ResultPresenter) -> list[str]:
    """The unverified defaults of the results on which it rests, each after the title of the plugin that used it."""
    warnings = []
    for one in shown.caveats.unverified_defaults:
        if one.inherited:
            warnings.append(f"{_title_of(one.plugin)}: {translated(UNVERIFIED.format(one.default))}")
    return warnings


def _title_of(plugin: str) -> str:
    try:
        return in_language(registry.get(plugin).title)
    except (registry.UnknownPlugin, registry.BrokenPlugin):
        return plugin


def _stricter_class(viewer: Any, shown: ResultPresenter) -> str | None:
    """The class in force for its section, if the result was given a milder one."""
    subject = shown.result.assessment.subject
    if subject is None or subject.kind != Kind.SECTION:
        return None
    tested = shown.result.input.get("ipo_class")
    if not tested:
        return None
    current = effective.revisions(viewer).filter(record__in=[subject.pk, subject.area_id])
    fields = dict(current.values_list("kind", "data"))
    required = ipo_classes.class_in_force(fields.get(Kind.SECTION, {}), fields.get(Kind.AREA, {}))
    if required and ipo_classes.is_stricter(required, tested):
        return required
    return None
