"""All that a reader must know before trusting a result's figure, in the same words on its page and in its report."""

from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.audit.caveats import Caveats
from assessments.common.language import in_language
from assessments.register import ipo_classes
from assessments.register.models import Kind
from assessments.reports import counting
from assessments.reports.results import ResultPresenter
from assessments.reports.schemas import label_text
from assessments.standing import effective
from plugins.sdk import registry
from plugins.sdk.context import UNVERIFIED


def about_its_input(viewer: User, shown: ResultPresenter) -> list[str]:
    """Return a sentence for each thing that went into a result and weakens it."""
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
    notices += _about_its_class(viewer, shown)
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
    """Return the unverified defaults of the results on which it rests, each after the title of its plugin."""
    warnings = []
    for used in shown.caveats.unverified_defaults:
        if used.inherited:
            warning = in_language(UNVERIFIED.format(default=used.default))
            warnings.append(f"{_title_of(used.plugin)}: {warning}")
    return warnings


def _title_of(plugin: str) -> str:
    try:
        return label_text(registry.get(plugin).title)
    except (registry.UnknownPlugin, registry.BrokenPlugin):
        return plugin


def _about_its_class(viewer: User, shown: ResultPresenter) -> list[str]:
    """Return a sentence if a section's result was given a milder IPO class than the one in force."""
    subject = shown.result.assessment.subject
    if subject is None or subject.kind != Kind.SECTION:
        return []
    tested = _tested_class(shown)
    if not tested:
        return []
    current = effective.revisions(viewer).filter(record__in=[subject.pk, subject.area_id])
    fields = dict(current.values_list("kind", "data"))
    required = ipo_classes.class_in_force(fields.get(Kind.SECTION, {}), fields.get(Kind.AREA, {}))
    if not required or not ipo_classes.is_stricter(required, tested):
        return []
    wording = _("It was tested against IPO class %(tested)s, but class %(required)s is in force.")
    return [wording % {"tested": tested, "required": required}]


def _tested_class(shown: ResultPresenter) -> str | None:
    """Return the value of the input that the plugin declares to be the IPO class."""
    inputs = shown.schema("input")
    for name in inputs.names:
        if inputs.field(name).get("x-type") == "ipo_class":
            return shown.result.input.get(name)
    return None
