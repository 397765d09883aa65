"""Register, revise and withdraw records."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from assessments.accounts.roles import acting_for, require_owner
from assessments.common.errors import Conflict
from assessments.register import drafts, records
from assessments.register.models import Kind, Revision
from assessments.web import selections
from assessments.web.forms.record import RECORD, RecordForm
from assessments.web.forms.state import Form
from assessments.web.templatetags.portal import page as page_of
from assessments.web.views.base import action, form_page, whole
from plugins.sdk import BadInput

Save = Callable[[dict[str, Any]], Revision]


def _edit(request: Any, kind: Kind, current: Revision | None, save: Save, context: dict[str, Any]) -> HttpResponse:
    form = Form.posted(request) if request.method == "POST" else Form(request.user)
    editor = RecordForm(form, kind, current)
    based_on = whole(form.data, "revision") or (current and current.number)
    if request.method != "POST":
        editor.fill()
    elif form.is_submitted and (fields := editor.read()) is not None:
        try:
            saved = save(fields)
        except (BadInput, Conflict) as error:
            form.refuse(error, RECORD)
        else:
            messages.success(request, _("Nothing had changed.") if saved == current else _("Saved."))
            return redirect(page_of(saved.record))
    return render(request, "web/record_form.html", context | {"form": editor.view(), "based_on": based_on})


@form_page
def new(request: Any, kind: Kind, pk: int | None = None) -> HttpResponse:
    """`pk` is that of the area in which it comes."""
    user = request.user
    acting_for(user, drafts.OWNER[kind])
    area = None if pk is None else drafts.open_area(user, kind, selections.record(user, pk, Kind.AREA).record_id)

    def save(fields: dict[str, Any]) -> Revision:
        code, geometry = fields.pop("code"), fields.pop("geometry", None)
        return records.create(user, drafts.prepare(user, kind, code, fields, area=area, geometry=geometry))

    titles = {Kind.AREA: _("New area"), Kind.SCENARIO: _("New scenario"), Kind.SECTION: _("New section")}
    return _edit(request, kind, None, save, {"title": titles[kind], "origin": area})


@form_page
def edit(request: Any, kind: Kind, pk: int) -> HttpResponse:
    current = selections.record(request.user, pk, kind)
    require_owner(request.user, current)
    if current.withdrawn:
        raise Conflict(_("It is withdrawn. Register it again under the same code to bring it back."))

    def save(fields: dict[str, Any]) -> Revision:
        geometry, note = fields.pop("geometry", None), fields.pop("note", "")
        draft = drafts.prepare_next(request.user, current, fields, geometry, note)
        return records.revise(request.user, current.record, whole(request.POST, "revision") or 0, draft)

    return _edit(
        request, kind, current, save, {"title": _("Edit %(name)s") % {"name": current.name}, "origin": current}
    )


@action
def withdraw(request: Any, pk: int) -> HttpResponse:
    record = selections.record(request.user, pk).record
    records.withdraw(request.user, record, whole(request.POST, "revision") or 0, request.POST.get("note", ""))
    messages.success(request, _("Withdrawn. Its history stays on record."))
    return redirect(page_of(record))
