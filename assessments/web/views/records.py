"""What the page of every record shows, and the page of a neighbourhood set."""

from django.http import HttpResponse
from django.shortcuts import render

from assessments.accounts.models import User
from assessments.accounts.roles import WRITERS, owns
from assessments.common.documents import replace_objects
from assessments.register import files
from assessments.register.models import Kind, Revision, StoredFile
from assessments.reports.outline import Outliner, Part
from assessments.reports.schemas import JsonObject
from assessments.runs.models import Review, Setup
from assessments.runs.review import reviews
from assessments.web import removals, selections
from assessments.web.forms.record_schemas import record_schema
from assessments.web.requests import Context, PageRequest, whole
from assessments.web.views.base import page, paged

MOST_ROWS = 100
_MOST_REVISIONS = 50


def may_assess(user: User, revision: Revision) -> bool:
    """Tell whether a record belongs to the user's organisation, or to a province that supervises it."""
    if user.organisation is None or user.role not in WRITERS:
        return False
    return revision.organisation_id in (user.organisation_id, *user.organisation.supervisor_ids)


def record_context(request: PageRequest, pk: int, kind: Kind) -> Context:
    """Return what record.html needs: the revision that is asked for or else the current one, its history and review."""
    user = request.user
    current = selections.record(user, pk, kind)
    history = Revision.objects.visible_to(user).filter(record=pk).with_status().select_related("record", "author")
    revision = current
    if number := whole(request.GET, "revision"):
        revision = history.find(user, number=number)
    attached = StoredFile.objects.visible_to(user).in_bulk(revision.file_ids)
    is_live = revision == current and not current.withdrawn
    own_setups = Setup.objects.visible_to(user).newest().filter(organisation=user.organisation_id, withdrawn=False)
    without_result = own_setups.filter(assessment__subject=pk, assessment__results=None)
    context = {
        "revision": revision,
        "record": current.record,
        "area": selections.records(user, Kind.AREA).filter(record=current.record.area_id).first(),
        "is_old": revision.number < current.number,
        "is_live": is_live,
        "can_edit": is_live and owns(user, current),
        "can_assess": is_live and may_assess(user, current),
        "details": _details(revision, attached),
        "files": attached.values(),
        "history": history.defer("geometry", "data").order_by("-number")[:_MOST_REVISIONS],
        "steps": Review.objects.filter(revision=revision).select_related("author").order_by("pk"),
        "actions": [],
        "removal": removals.of_revision(user, revision),
        "results": [],
        "without_result": without_result.select_related("assessment"),
        "open_jobs": selections.open_job_count(user, current.record.home_area_id),
    }
    if not revision.withdrawn:
        context["actions"] = reviews.allowed_actions(user, revision)
    if is_live:
        context["results"] = selections.results_of_subject(user, pk)
    return context


def _details(revision: Revision, attached: dict[int, StoredFile]) -> Part | None:
    """Outline what the register holds, with each file under its name."""
    if revision.withdrawn or revision.kind == Kind.NEIGHBOURHOOD_SET:
        return None

    def with_file_name(_place: str, reference: JsonObject) -> JsonObject:
        if file := attached.get(files.file_id(reference) or 0):
            return files.frozen(file)
        return reference

    data = replace_objects(files.FROM, revision.data, with_file_name)
    outliner = Outliner(MOST_ROWS, given=True, with_defaults=False, most_unfolded=MOST_ROWS)
    return outliner.part(data, record_schema(revision.kind, data["inputs"]))


@page
def neighbourhoods(request: PageRequest, pk: int) -> HttpResponse:
    context = record_context(request, pk, Kind.NEIGHBOURHOOD_SET)
    context["page"] = paged(request, context["revision"].neighbourhoods.defer("geometry").order_by("code"))
    return render(request, "web/neighbourhoods.html", context)
