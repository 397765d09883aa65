"""Register, revise and withdraw records."""

from collections.abc import Callable

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from assessments.accounts.roles import acting_for, require_owner
from assessments.common.errors import Conflict
from assessments.register import drafts, records
from assessments.register.models import Kind, Revision
from assessments.reports.schemas import JsonObject
from assessments.web import addresses, selections
from assessments.web.forms.record import RECORD, RecordForm
from assessments.web.forms.state import Form
from assessments.web.requests import Context, PageRequest, whole
from assessments.web.views.base import action, form_page
from plugins.sdk import BadInput

Save = Callable[[JsonObject], Revision]


def _edit(request: PageRequest, kind: Kind, current: Revision | None, save: Save, context: Context) -> HttpResponse:
    """Show the form of a new record, or of the next revision after `current`, and save it once it is submitted."""
    form = Form.of(request)
    editor = RecordForm(form, kind, current)
    based_on = form.based_on(current)
    if request.method != "POST":
        editor.fill()
    elif form.is_submitted and (fields := editor.read()) is not None:
        try:
            saved = save(fields)
        except (BadInput, Conflict) as error:
            form.refuse(error, RECORD)
        else:
            if saved == current:
                messages.success(request, _("Nothing had changed."))
            else:
                messages.success(request, _("Saved."))
            return redirect(addresses.of_record(saved.record))
    return render(request, "web/record_form.html", context | {"form": editor.view(), "based_on": based_on})


@form_page
def new(request: PageRequest, kind: Kind, pk: int | None = None) -> HttpResponse:
    """Register a record. `pk` is that of the area in which a scenario or a section comes."""
    user = request.user
    acting_for(user, drafts.OWNER[kind])
    area = None
    if pk is not None:
        area = drafts.open_area(user, kind, selections.record(user, pk, Kind.AREA).record_id)

    def save(fields: JsonObject) -> Revision:
        code = fields.pop("code")
        geometry = fields.pop("geometry", None)
        return records.create(user, drafts.prepare(user, kind, code, fields, area=area, geometry=geometry))

    titles = {Kind.AREA: _("New area"), Kind.SCENARIO: _("New scenario"), Kind.SECTION: _("New section")}
    return _edit(request, kind, None, save, {"title": titles[kind], "origin": area})


@form_page
def edit(request: PageRequest, kind: Kind, pk: int) -> HttpResponse:
    current = selections.record(request.user, pk, kind)
    require_owner(request.user, current)
    if current.withdrawn:
        raise Conflict(_("It is withdrawn. Register it again under the same code to bring it back."))

    def save(fields: JsonObject) -> Revision:
        geometry = fields.pop("geometry", None)
        note = fields.pop("note", "")
        draft = drafts.prepare_next(request.user, current, fields, geometry, note)
        return records.revise(request.user, current.record, whole(request.POST, "revision") or 0, draft)

    title = _("Edit %(name)s") % {"name": current.name}
    return _edit(request, kind, current, save, {"title": title, "origin": current})


@action
def withdraw(request: PageRequest, pk: int) -> HttpResponse:
    record = selections.record(request.user, pk).record
    records.withdraw(request.user, record, whole(request.POST, "revision") or 0, request.POST.get("note", ""))
    messages.success(request, _("Withdrawn. Its history stays on record."))
    return redirect(addresses.of_record(record))
