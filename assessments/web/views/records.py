"""The pages of areas, scenarios, sections and neighbourhood sets."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from assessments.accounts.roles import WRITERS, owns
from assessments.common.documents import replace_objects
from assessments.register import files
from assessments.register.drafts import section_length
from assessments.register.models import Kind, Revision, StoredFile
from assessments.reports.figures import classes
from assessments.reports.outline import Outliner, Part
from assessments.reports.results import ResultPresenter
from assessments.runs.models import Job, Review, Setup
from assessments.runs.review import reviews
from assessments.web import removals, selections
from assessments.web.forms.record_schemas import record_schema
from assessments.web.maps import panels
from assessments.web.purpose_built import chain, levees, strip
from assessments.web.views.base import page, paged, whole
from assessments.web.views.results import charts_of

_SECTION_FIGURES = ("cross_section", "fragility", "influence")
_MOST_ROWS = 100


def _may_assess(user: Any, revision: Revision) -> bool:
    return user.role in WRITERS and revision.organisation_id in (
        user.organisation_id,
        *user.organisation.supervisor_ids,
    )


def _outline(revision: Revision, attached: dict[int, StoredFile]) -> Part | None:
    if revision.withdrawn or revision.kind == Kind.NEIGHBOURHOOD_SET:
        return None
    names = {pk: files.frozen(file) for pk, file in attached.items()}
    data = replace_objects(files.FROM, revision.data, lambda _, given: names.get(files.file_id(given) or 0, given))
    outliner = Outliner(_MOST_ROWS, given=True, with_defaults=False, most_unfolded=_MOST_ROWS)
    return outliner.part(data, record_schema(revision.kind, data["inputs"]))


def _common(request: Any, pk: int, kind: Kind) -> dict[str, Any]:
    """The revision that is asked for, or else the current one, with its history and review."""
    user = request.user
    current = selections.record(user, pk, kind)
    history = Revision.objects.visible_to(user).filter(record=pk).with_status().select_related("record", "author")
    revision = history.find(user, number=number) if (number := whole(request.GET, "revision")) else current
    attached = StoredFile.objects.visible_to(user).in_bulk(revision.file_ids)
    is_live = revision == current and not current.withdrawn
    own_setups = Setup.objects.visible_to(user).newest().filter(organisation=user.organisation_id, withdrawn=False)
    return {
        "revision": revision,
        "record": current.record,
        "area": selections.records(user, Kind.AREA).filter(record=current.record.area_id).first(),
        "is_old": revision.number < current.number,
        "is_live": is_live,
        "can_edit": is_live and owns(user, current),
        "can_assess": is_live and _may_assess(user, current),
        "details": _outline(revision, attached),
        "files": attached.values(),
        "history": history.defer("geometry", "data").order_by("-number")[:50],
        "steps": Review.objects.filter(revision=revision).select_related("author").order_by("pk"),
        "actions": [] if revision.withdrawn else reviews.allowed_actions(user, revision),
        "removal": removals.of_revision(user, revision),
        "results": selections.of_subject(user, pk) if is_live else [],
        "without_result": own_setups.filter(assessment__subject=pk, assessment__results=None).select_related(
            "assessment"
        ),
        "open_jobs": open_jobs(user, current.record.home_area_id),
    }


def open_jobs(user: Any, area_id: int) -> int:
    return selections.own_jobs(user).filter(state__in=Job.OPEN, setup__assessment__area=area_id).count()


def _main_results(user: Any, pk: int) -> dict[str, ResultPresenter]:
    found = selections.main(user, selections.counting(user).filter(assessment__subject=pk))
    return {one.result.assessment.plugin: one for one in found}


def _group_risk(user: Any, pk: int, main: dict[str, ResultPresenter]) -> ResultPresenter | None:
    """The area's own FN curve, or else the national one if the area is in it."""
    if "group_risk" in main:
        return main["group_risk"]
    national = selections.national_risk(user)
    edges = national.result.edges if national else None
    takes_part = edges and (edges.filter(revision__record=pk) | edges.filter(upstream__assessment__subject=pk)).exists()
    return national if takes_part else None


@page
def area(request: Any, pk: int) -> HttpResponse:
    context = _common(request, pk, Kind.AREA)
    return render(
        request, "web/area.html", context | (_overview(request, context["revision"]) if context["is_live"] else {})
    )


def _overview(request: Any, revision: Revision) -> dict[str, Any]:
    user, pk = request.user, revision.record_id
    main = _main_results(user, pk)
    scenarios = selections.records(user, Kind.SCENARIO).filter(record__area=pk).with_status().select_related("record")
    listed = paged(request, scenarios.order_by("record__code"))
    of_scenarios = selections.counting(user).filter(assessment__subject__in=[one.record_id for one in listed])
    flooded = selections.main(user, selections.with_figure(of_scenarios, "depth"))
    floods = {one.result.assessment.subject_id: one for one in flooded}
    group_risk = _group_risk(user, pk, main)
    named_floods = {_distinct_name(one, listed): floods[one.record_id] for one in listed if one.record_id in floods}
    return {
        "map": panels.of_area(user, revision, main.get("individual_risk"), named_floods),
        "verdicts": chain.verdicts(main),
        "stages": chain.stages(user, revision, main, group_risk),
        "group_risk": group_risk,
        "group_charts": charts_of(group_risk, ("fn_curve", "area_contributions")) if group_risk else [],
        "share": _share(group_risk, revision.record.code) if group_risk else None,
        "page": listed,
        "scenarios": [(one, floods.get(one.record_id)) for one in listed],
        "neighbourhoods": selections.records(user, Kind.NEIGHBOURHOOD_SET).filter(record__area=pk).first(),
        "has_stale": selections.own_stale(user).filter(assessment__area=pk).exists(),
    }


def _distinct_name(scenario: Revision, among: Any) -> str:
    is_shared = sum(other.name == scenario.name for other in among) > 1
    return f"{scenario.name} ({scenario.record.code})" if is_shared else scenario.name


def _share(group_risk: ResultPresenter, code: str) -> Part | None:
    """What the area adds to a curve that has others too."""
    areas = group_risk.result.output.get("areas", ())
    rows = [one for one in areas if one["code"] == code]
    if len(areas) == 1 or len(rows) != 1 or not rows[0].get("contributions"):
        return None
    return Outliner(_MOST_ROWS).part(rows[0]["contributions"], group_risk.schema("output").at("areas[0].contributions"))


@page
def area_levees(request: Any, pk: int) -> HttpResponse:
    user = request.user
    revision = selections.record(user, pk, Kind.AREA)
    sections = selections.records(user, Kind.SECTION).filter(record__area=pk)
    in_order = sorted(sections.values_list("record__code", "pk"), key=lambda pair: levees.natural_order(pair[0]))
    listed = paged(request, [revision_id for _, revision_id in in_order], _MOST_ROWS)
    loaded = sections.select_related("record").in_bulk(list(listed))
    assembly = _main_results(user, pk).get("assembly")
    mechanisms, rows = levees.table(user, [loaded[one] for one in listed], assembly)
    context = {
        "revision": revision,
        "record": revision.record,
        "can_assess": not revision.withdrawn and _may_assess(user, revision),
        "page": listed,
        "mechanisms": mechanisms,
        "rows": rows,
        "strip": strip.strip(rows, assembly, has_all_sections=len(rows) == len(in_order)),
        "legend": classes.PROBABILITY.legend(),
        "assembly": assembly,
        "verdicts": [chain.of_assembly(assembly)] if assembly else [],
        "charts": charts_of(assembly) if assembly else [],
        "open_jobs": open_jobs(user, pk),
        "has_stale": selections.own_stale(user).filter(assessment__area=pk).exists(),
    }
    return render(request, "web/levees.html", context)


@page
def scenario(request: Any, pk: int) -> HttpResponse:
    context = _common(request, pk, Kind.SCENARIO)
    flood = next((one for one in _main_results(request.user, pk).values() if one.figure("depth")), None)
    if not context["is_live"]:
        flood = None
    return render(
        request, "web/scenario.html", context | {"flood": flood, "map": flood and panels.of_result(request.user, flood)}
    )


@page
def section(request: Any, pk: int) -> HttpResponse:
    context = _common(request, pk, Kind.SECTION)
    revision = context["revision"]
    # The drawing of an example would pass for the section's own shape.
    real = [one for one in context["results"] if not one.result.assessment.is_example]
    context |= {
        "length_m": section_length(revision.data, revision.geometry),
        "map": panels.of_section(revision) if context["is_live"] else None,
        "drawings": [(one, drawn) for one in real if (drawn := charts_of(one, _SECTION_FIGURES))],
    }
    return render(request, "web/section.html", context)


@page
def neighbourhoods(request: Any, pk: int) -> HttpResponse:
    context = _common(request, pk, Kind.NEIGHBOURHOOD_SET)
    rows = context["revision"].neighbourhoods.defer("geometry").order_by("code")
    return render(request, "web/neighbourhoods.html", context | {"page": paged(request, rows)})
