"""Upload, read the check report, confirm. Nothing enters the register before the last step."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from assessments.accounts.roles import acting_for
from assessments.common.errors import Conflict, NotFound
from assessments.imports import deliveries, records
from assessments.register import drafts, files
from assessments.register.models import Kind
from assessments.runs.models import Job
from assessments.web import selections
from assessments.web.views.base import action, form_page, page, reasons, whole
from plugins.sdk import BadInput

SIMULATIONS = "simulations"


def _kinds(user: Any) -> dict[str, tuple[str, str]]:
    """What this user may upload, each with its name and what it takes."""
    offered = {
        SIMULATIONS: (_("Flood simulations"), _("The national delivery sheet with its zip, or loose grids.")),
        "neighbourhoods": (_("Neighbourhoods"), _("GeoJSON, GeoPackage or a zipped shapefile, as from CBS.")),
        "areas": (_("Areas"), _("GeoJSON, GeoPackage or a zipped shapefile.")),
        "breaches": (_("Breaches"), _("Points that give the area's scenarios their place.")),
        "sections": (_("Sections"), _("GeoPackage, a zipped shapefile, GeoJSON, CSV or Excel.")),
        "profiles": (_("Cross-sections"), _("DAM surface lines, with their characteristic points.")),
    }
    role = acting_for(user).role
    return {
        name: told for name, told in offered.items() if drafts.OWNER[records.KINDS.get(name, Kind.SCENARIO)] == role
    }


@form_page
def upload(request: Any) -> HttpResponse:
    user, given = request.user, request.POST or request.GET
    kinds, errors = _kinds(user), []
    kind = given["kind"] if given.get("kind") in kinds else next(iter(kinds))
    area = whole(given, "area")
    if request.method == "POST":
        try:
            return _receive(request, kind, None if kind == "areas" else area)
        except BadInput as error:
            errors = reasons(error)
    owners = [user.organisation_id, *user.organisation.supervisor_ids]
    areas = (
        selections.records(user, Kind.AREA)
        .filter(organisation__in=owners)
        .select_related("record")
        .only("name", "record")
    )
    context = {"kinds": kinds, "kind": kind, "areas": areas.order_by("name"), "area": area, "errors": errors}
    return render(request, "web/upload.html", context)


def _receive(request: Any, kind: str, area: int | None) -> HttpResponse:
    sent = request.FILES.getlist("files")
    if not sent:
        raise BadInput(_("Choose at least one file."))
    if area is None and kind not in (SIMULATIONS, "areas"):
        raise BadInput(_("Choose the area to which they belong."))
    stored = [files.upload(request.user, one.name, one.file) for one in sent]
    if kind == SIMULATIONS:
        return redirect("web:job", deliveries.start(request.user, stored, area, dry_run=True).pk)
    query = QueryDict(mutable=True)
    query.update({"kind": kind, "area": str(area or ""), "layer": request.POST.get("layer", "").strip()})
    query.setlist("file", [str(file.pk) for file in stored])
    return redirect(f"{reverse('web:upload-check')}?{query.urlencode()}")


def _stored(request: Any) -> list[Any]:
    return [files.find(request.user, whole({"file": one}, "file") or 0) for one in request.GET.getlist("file")]


def _import(request: Any, dry_run: bool) -> dict[str, Any]:
    asked = request.GET
    if asked.get("kind") not in records.KINDS:
        raise NotFound(_("There is no such page."))
    layer = asked.get("layer") or None
    return records.import_files(request.user, asked["kind"], _stored(request), whole(asked, "area"), dry_run, layer)


@page
def check(request: Any) -> HttpResponse:
    acting_for(request.user)
    context: dict[str, Any] = {"files": _stored(request)}
    try:
        context["report"] = _import(request, dry_run=True)
    except BadInput as error:
        context["problems"] = error.problems
    return render(request, "web/upload_check.html", context)


@action
def confirm(request: Any) -> HttpResponse:
    report = _import(request, dry_run=False)
    messages.success(request, _("Stored: %(created)s new, %(revised)s revised, %(unchanged)s unchanged.") % report)
    area = whole(request.GET, "area")
    if area is None:
        return redirect("web:areas")
    return redirect("web:levees" if records.KINDS[request.GET["kind"]] == Kind.SECTION else "web:area", area)


@action
def confirm_delivery(request: Any, pk: int) -> HttpResponse:
    user = request.user
    acting_for(user)
    checked = Job.objects.find(user, pk=pk, kind=Job.Kind.DELIVERY)
    if checked.state != Job.State.SUCCEEDED:
        raise Conflict(_("The check has not passed."))
    asked = checked.request
    given = [files.find(user, one) for one in asked["files"]]
    return redirect("web:job", deliveries.start(user, given, asked["area"], code=asked["code"]).pk)
