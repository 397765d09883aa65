"""The chain of an area's results, from its sections and scenarios to its norm."""

from dataclasses import dataclass, field

from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.accounts.roles import WRITERS
from assessments.register.models import Kind, Revision
from assessments.reports import notices, numbers
from assessments.reports.results import ResultPresenter
from assessments.web import selections
from assessments.web.purpose_built.results import ByPlugin
from plugins.sdk import registry

_NORMS = ("regional_norm", "acceptable_risk", "optimal_safety")


@dataclass
class Link:
    """One box in the chain. `stale` holds the words on its badge."""

    title: str
    lines: list[str] = field(default_factory=list)
    url: str = ""
    stale: str = ""
    is_missing: bool = False


def stages(user: User, area: Revision, results: ByPlugin, group_risk: ResultPresenter | None) -> list[list[Link]]:
    """Return the links in stages, each of which feeds the next. `results` are the area's main results."""
    sections = _of_members(user, area, Kind.SECTION, _("Sections"), reverse("web:levees", args=[area.record_id]))
    scenarios = _of_members(user, area, Kind.SCENARIO, _("Scenarios"), "#scenarios")
    individual_risk = _of_plugin(user, area, _("Individual risk"), "individual_risk", results)
    norms = [_of_result(results[name].plugin_title, results[name]) for name in _NORMS if name in results]
    return [
        [sections, scenarios],
        [_flood_probability(user, area, results)],
        [individual_risk, _group_risk(results, group_risk)],
        norms or [_stated_norm(area)],
    ]


def _of_members(user: User, area: Revision, kind: Kind, title: str, url: str) -> Link:
    members = selections.records(user, kind).filter(record__area=area.record_id)
    count = members.count()
    if not count:
        return Link(title, [_("None yet")], is_missing=True)
    results = selections.effective_results(user).filter(assessment__subject__in=members.values("record"))
    assessed = results.values("assessment__subject").distinct().count()
    link = Link(title, [_("%(assessed)s of %(count)s with a result") % {"assessed": assessed, "count": count}], url)
    if stale_count := results.filter(stale_mark__isnull=False).count():
        link.stale = _("Stale results: %(count)s") % {"count": stale_count}
    return link


def _of_result(title: str, shown: ResultPresenter) -> Link:
    lines = [f"{headline.label}: {headline.text} {headline.unit}" for headline in shown.headlines[:1]]
    link = Link(title, lines + notices.about_its_lir(shown), reverse("web:result", args=[shown.result.pk]))
    if shown.result.stale_reason:
        link.stale = _("Stale")
    return link


def _of_plugin(user: User, area: Revision, title: str, plugin: str, results: ByPlugin) -> Link:
    """Without a result, the link leads to the form that starts one."""
    if plugin in results:
        return _of_result(title, results[plugin])
    link = Link(title, [_("No result yet")], is_missing=True)
    if user.role in WRITERS and any(installed.name == plugin for installed in registry.available()):
        link.url = reverse("web:assessment-new", args=[plugin]) + f"?subject={area.record_id}"
    return link


def _flood_probability(user: User, area: Revision, results: ByPlugin) -> Link:
    link = _of_plugin(user, area, _("Assembly"), "assembly", results)
    stated = area.data["flood_probability"]
    if link.is_missing and stated is not None:
        link.lines.append(_("Registered flood probability: %(value)s") % {"value": numbers.probability(stated)})
    return link


def _group_risk(results: ByPlugin, group_risk: ResultPresenter | None) -> Link:
    if group_risk is None:
        return Link(_("Group risk"), [_("No result yet")], is_missing=True)
    if "group_risk" in results:
        return _of_result(_("Group risk"), group_risk)
    return _of_result(_("National group risk"), group_risk)


def _stated_norm(area: Revision) -> Link:
    lines = []
    if frequency := area.data["norm_frequency"]:
        lines.append(f"{_('Norm frequency')}: {numbers.probability(frequency)}")
    if ipo_class := area.data["ipo_class"]:
        lines.append(f"{_('IPO class')}: {ipo_class}")
    return Link(_("Norm"), lines or [_("None yet")], is_missing=not lines)
