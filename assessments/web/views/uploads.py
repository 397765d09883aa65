"""Upload, read the check report, confirm. Nothing enters the register before the last step."""

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.accounts.models import Organisation
from assessments.accounts.roles import acting_for
from assessments.common.errors import Conflict, NotFound
from assessments.imports import deliveries, records
from assessments.register import drafts, files
from assessments.register.models import Kind, StoredFile
from assessments.reports.schemas import JsonObject
from assessments.runs.models import Job
from assessments.web import selections
from assessments.web.requests import Context, PageRequest, store_upload, whole
from assessments.web.views.base import action, form_page, page, reasons
from plugins.sdk import BadInput

SIMULATIONS = "simulations"
_AREAS = "areas"


def _kinds(organisation: Organisation) -> dict[str, tuple[str, str]]:
    """Return what an organisation may upload, each with its title and the files that it takes."""
    offered = {
        SIMULATIONS: (_("Flood simulations"), _("The national delivery sheet with its zip, or loose grids.")),
        "neighbourhoods": (_("Neighbourhoods"), _("GeoJSON, GeoPackage or a zipped shapefile, as from CBS.")),
        _AREAS: (_("Areas"), _("GeoJSON, GeoPackage or a zipped shapefile.")),
        "breaches": (_("Breaches"), _("Points that give the area's scenarios their place.")),
        "sections": (_("Sections"), _("GeoPackage, a zipped shapefile, GeoJSON, CSV or Excel.")),
        "profiles": (_("Cross-sections"), _("DAM surface lines, with their characteristic points.")),
    }
    record_kinds = records.KINDS | {SIMULATIONS: Kind.SCENARIO}
    return {name: words for name, words in offered.items() if drafts.OWNER[record_kinds[name]] == organisation.role}


@form_page
def upload(request: PageRequest) -> HttpResponse:
    organisation = acting_for(request.user)
    given = request.POST or request.GET
    kinds = _kinds(organisation)
    kind = given.get("kind", "")
    if kind not in kinds:
        kind = next(iter(kinds))
    area_id = whole(given, "area")
    errors = []
    if request.method == "POST":
        try:
            return _receive(request, kind, area_id)
        except BadInput as error:
            errors = reasons(error)
    owners = [organisation.pk, *organisation.supervisor_ids]
    areas = selections.records(request.user, Kind.AREA).filter(organisation__in=owners)
    context = {
        "kinds": kinds,
        "kind": kind,
        "areas": areas.select_related("record").only("name", "record").order_by("name"),
        "area": area_id,
        "errors": errors,
    }
    return render(request, "web/upload.html", context)


def _receive(request: PageRequest, kind: str, area_id: int | None) -> HttpResponse:
    """Store the files, and go on to their check. That of simulations takes long, so it is a job."""
    sent = request.FILES.getlist("files")
    if not sent:
        raise BadInput(_("Choose at least one file."))
    if kind == _AREAS:
        area_id = None
    elif area_id is None and kind != SIMULATIONS:
        raise BadInput(_("Choose the area to which they belong."))
    stored = [store_upload(request, file) for file in sent]
    if kind == SIMULATIONS:
        return redirect("web:job", deliveries.start(request.user, stored, area_id, dry_run=True).pk)
    query = QueryDict(mutable=True)
    query.update({"kind": kind, "area": str(area_id or ""), "layer": request.POST.get("layer", "").strip()})
    query.setlist("file", [str(file.pk) for file in stored])
    return redirect(f"{reverse('web:upload-check')}?{query.urlencode()}")


def _stored(request: PageRequest) -> list[StoredFile]:
    file_ids = [whole({"file": written}, "file") for written in request.GET.getlist("file")]
    return [files.find(request.user, file_id or 0) for file_id in file_ids]


def _import(request: PageRequest, dry_run: bool) -> JsonObject:
    asked = request.GET
    kind = asked.get("kind", "")
    if kind not in records.KINDS:
        raise NotFound(_("There is no such page."))
    layer = asked.get("layer") or None
    return records.import_files(request.user, kind, _stored(request), whole(asked, "area"), dry_run, layer)


@page
def check(request: PageRequest) -> HttpResponse:
    """Show what an import of the uploaded files would store, or why they are refused."""
    acting_for(request.user)
    context: Context = {"files": _stored(request)}
    try:
        context["report"] = _import(request, dry_run=True)
    except BadInput as error:
        context["problems"] = error.problems
    return render(request, "web/upload_check.html", context)


@action
def confirm(request: PageRequest) -> HttpResponse:
    report = _import(request, dry_run=False)
    messages.success(request, _("Stored: %(created)s new, %(revised)s revised, %(unchanged)s unchanged.") % report)
    area_id = whole(request.GET, "area")
    if area_id is None:
        return redirect("web:areas")
    if records.KINDS[request.GET.get("kind", "")] == Kind.SECTION:
        return redirect("web:levees", area_id)
    return redirect("web:area", area_id)


@action
def confirm_delivery(request: PageRequest, pk: int) -> HttpResponse:
    """Store the simulations that the job with this id has checked."""
    user = request.user
    acting_for(user)
    checked = Job.objects.find(user, pk=pk, kind=Job.Kind.DELIVERY)
    if checked.state != Job.State.SUCCEEDED:
        raise Conflict(_("The check has not passed."))
    asked = checked.request
    delivered = [files.find(user, file_id) for file_id in asked["files"]]
    return redirect("web:job", deliveries.start(user, delivered, asked["area"], code=asked["code"]).pk)
