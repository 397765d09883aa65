"""The pages of an area, its levees, a scenario and a section."""

from collections import Counter
from collections.abc import Iterable

from django.http import HttpResponse
from django.shortcuts import render

from assessments.accounts.models import User
from assessments.register.drafts import section_length
from assessments.register.models import Kind, Revision
from assessments.reports.figures import classes
from assessments.reports.outline import Outliner, Part
from assessments.reports.results import ResultPresenter
from assessments.web import selections
from assessments.web.maps.panels import of_result
from assessments.web.purpose_built import chain, levees, panels, results, strip, verdicts
from assessments.web.requests import Context, PageRequest
from assessments.web.views.base import page, paged
from assessments.web.views.records import MOST_ROWS, may_assess, record_context
from assessments.web.views.results import charts_of

_SECTION_FIGURES = ("cross_section", "fragility", "influence")


@page
def area(request: PageRequest, pk: int) -> HttpResponse:
    context = record_context(request, pk, Kind.AREA)
    if context["is_live"]:
        context |= _risk_context(request, context["revision"])
    return render(request, "web/purpose_built/area.html", context)


def _risk_context(request: PageRequest, area: Revision) -> Context:
    user = request.user
    pk = area.record_id
    main = results.main_by_plugin(user, pk)
    scenarios = selections.records(user, Kind.SCENARIO).filter(record__area=pk).with_status().select_related("record")
    listed = paged(request, scenarios.order_by("record__code"))
    floods = _floods(user, listed)
    group_risk = _group_risk(user, pk, main)
    return {
        "map": panels.of_area(user, area, main.get("individual_risk"), _by_scenario_name(floods, listed)),
        "verdicts": verdicts.of_area(main),
        "stages": chain.stages(user, area, main, group_risk),
        "group_risk": group_risk,
        "group_charts": charts_of(group_risk, ("fn_curve", "area_contributions")),
        "share": _contributions(group_risk, area.record.code),
        "page": listed,
        "scenarios": [(scenario, floods.get(scenario.record_id)) for scenario in listed],
        "neighbourhoods": selections.records(user, Kind.NEIGHBOURHOOD_SET).filter(record__area=pk).first(),
        "has_stale": results.has_own_stale(user, pk),
    }


def _floods(user: User, scenarios: Iterable[Revision]) -> dict[int, ResultPresenter]:
    """Return the result that maps each scenario's depth, by the id of its record."""
    record_ids = [scenario.record_id for scenario in scenarios]
    of_scenarios = selections.effective_results(user).filter(assessment__subject__in=record_ids)
    floods = selections.main_results(user, results.with_figure(of_scenarios, "depth"))
    return {flood.result.assessment.subject_id: flood for flood in floods}


def _by_scenario_name(floods: dict[int, ResultPresenter], scenarios: Iterable[Revision]) -> dict[str, ResultPresenter]:
    """Scenarios that share a name are told apart by their codes."""
    times_used = Counter(scenario.name for scenario in scenarios)
    named = {}
    for scenario in scenarios:
        name = scenario.name
        if times_used[name] > 1:
            name += f" ({scenario.record.code})"
        if scenario.record_id in floods:
            named[name] = floods[scenario.record_id]
    return named


def _group_risk(user: User, area_id: int, main: results.ByPlugin) -> ResultPresenter | None:
    """Return the area's own FN curve, or else the national one if the area is in it."""
    if "group_risk" in main:
        return main["group_risk"]
    national = results.national_risk(user)
    if national is None:
        return None
    edges = national.result.edges
    to_area = edges.filter(revision__record=area_id) | edges.filter(upstream__assessment__subject=area_id)
    if to_area.exists():
        return national
    return None


def _contributions(group_risk: ResultPresenter | None, code: str) -> Part | None:
    """Return what an area adds to a curve that has other areas too."""
    if group_risk is None:
        return None
    areas = group_risk.result.output.get("areas", ())
    rows = [row for row in areas if row["code"] == code]
    if len(areas) == 1 or len(rows) != 1 or not rows[0].get("contributions"):
        return None
    return Outliner(MOST_ROWS).part(rows[0]["contributions"], group_risk.schema("output").at("areas[0].contributions"))


@page
def area_levees(request: PageRequest, pk: int) -> HttpResponse:
    user = request.user
    area = selections.record(user, pk, Kind.AREA)
    sections = selections.records(user, Kind.SECTION).filter(record__area=pk)
    codes = dict(sections.values_list("pk", "record__code"))
    in_order = sorted(codes, key=lambda revision_id: selections.natural_order(codes[revision_id]))
    listed = paged(request, in_order, MOST_ROWS)
    loaded = sections.select_related("record").in_bulk(list(listed))
    assembly = results.main_by_plugin(user, pk).get("assembly")
    mechanisms, rows = levees.table(user, [loaded[revision_id] for revision_id in listed], assembly)
    context = {
        "revision": area,
        "record": area.record,
        "can_assess": not area.withdrawn and may_assess(user, area),
        "page": listed,
        "mechanisms": mechanisms,
        "rows": rows,
        "strip": strip.strip(rows, assembly, has_all_sections=len(rows) == len(in_order)),
        "legend": classes.PROBABILITY.legend(),
        "assembly": assembly,
        "charts": charts_of(assembly),
        "open_jobs": selections.open_job_count(user, pk),
        "has_stale": results.has_own_stale(user, pk),
    }
    if assembly:
        context["verdicts"] = [verdicts.of_assembly(assembly)]
    return render(request, "web/purpose_built/levees.html", context)


@page
def scenario(request: PageRequest, pk: int) -> HttpResponse:
    context = record_context(request, pk, Kind.SCENARIO)
    if context["is_live"]:
        floods = [shown for shown in results.main_by_plugin(request.user, pk).values() if shown.figure("depth")]
        if floods:
            context["flood"] = floods[0]
            context["map"] = of_result(request.user, floods[0])
    return render(request, "web/purpose_built/scenario.html", context)


@page
def section(request: PageRequest, pk: int) -> HttpResponse:
    context = record_context(request, pk, Kind.SECTION)
    revision = context["revision"]
    # The drawing of an example would pass for the section's own shape.
    real = [shown for shown in context["results"] if not shown.result.assessment.is_example]
    context["drawings"] = [(shown, charts) for shown in real if (charts := charts_of(shown, _SECTION_FIGURES))]
    context["length_m"] = section_length(revision.data, revision.geometry)
    if context["is_live"]:
        context["map"] = panels.of_section(revision)
    return render(request, "web/purpose_built/section.html", context)
