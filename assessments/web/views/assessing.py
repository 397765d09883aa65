"""Create, change, run and withdraw assessments."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from assessments.accounts.roles import acting_for, owns, require_owner
from assessments.common.errors import Conflict, NotFound
from assessments.register.models import Kind, Record
from assessments.reports.results import presenters_of, readable
from assessments.reports.schemas import in_language
from assessments.runs import assessments, batches, examples
from assessments.runs.models import Assessment, Job, Setup
from assessments.standing import effective
from assessments.web import removals, selections
from assessments.web.forms.assessment import PARAMETERS, AssessmentForm
from assessments.web.forms.record_schemas import subject_of
from assessments.web.forms.state import Form
from assessments.web.views.base import action, form_page, page, paged, whole
from plugins.sdk import BadInput, Plugin, registry

Save = Callable[[assessments.SetupFields, str], tuple[Setup, Any]]


def _subject(request: Any) -> Record | None:
    acting_for(request.user)
    pk = whole(request.GET, "subject")
    if pk is None:
        return None
    kind = selections.record(request.user, pk, Kind.AREA, Kind.SCENARIO, Kind.SECTION).kind
    return assessments.open_subject(request.user, Kind(kind), pk)


def _plugin(name: str) -> Plugin[Any, Any]:
    try:
        return registry.get(name)
    except BadInput as error:
        raise NotFound(error.problems[0].message) from None


def _setup(request: Any, pk: int) -> Setup:
    current = effective.shown_setups(request.user).select_related("assessment__subject", "organisation", "author")
    return current.find(request.user, assessment=pk)


@page
def choose(request: Any) -> HttpResponse:
    subject = _subject(request)
    plugins = sorted(registry.available(), key=lambda plugin: in_language(plugin.title))
    usual = [plugin for plugin in plugins if subject_of(plugin) == (subject and subject.kind)]
    context = {
        "subject": subject,
        "usual": usual,
        "others": [plugin for plugin in plugins if plugin not in usual],
        "failures": registry.failures(),
    }
    return render(request, "web/plugins.html", context)


def _edit(
    request: Any, plugin: Plugin[Any, Any], subject: Record | None, setup: Setup | None, save: Save
) -> HttpResponse:
    form = Form.posted(request) if request.method == "POST" else Form(request.user)
    is_stored_example = setup is not None and setup.assessment.is_example
    # Once the example is filled in, the form is saved as an example, whatever it was opened for.
    is_example = is_stored_example or "example" in form.data or "from_example" in form.data
    if is_example and not is_stored_example:
        save = partial(examples.save, request.user, plugin.name, subject)
    editor = AssessmentForm(form, plugin, subject, is_new=setup is None, is_example=is_example)
    based_on = whole(form.data, "revision") or (setup and setup.number)
    if request.method != "POST" and setup:
        editor.fill(assessments.fields_of(setup))
    elif "example" in form.data:
        editor.fill_parameters(examples.example_parameters(request.user, plugin))
        if setup and not is_stored_example:
            editor.forget_name()
    elif "override" in form.data:
        editor.override(form.data["override"])
    elif form.is_submitted and (read := editor.read()):
        try:
            return redirect("web:job", save(*read)[1].pk)
        except (BadInput, Conflict) as error:
            form.refuse(error, PARAMETERS)
    same = {
        "assessment__plugin": plugin.name,
        "assessment__subject": subject,
        "organisation": request.user.organisation,
    }
    existing = []
    if setup is None and not is_example:
        live = Setup.objects.newest().filter(withdrawn=False, **same).select_related("assessment")
        existing = [one for one in live if not one.assessment.is_example]
    context = {
        "plugin": plugin,
        "subject": subject,
        "setup": setup,
        "based_on": based_on,
        "is_example": is_example,
        "is_stored_example": is_stored_example,
        "existing": existing,
        "form": editor.view(),
    }
    return render(request, "web/assessment_form.html", context)


@form_page
def new(request: Any, name: str) -> HttpResponse:
    subject, plugin = _subject(request), _plugin(name)

    def save(fields: assessments.SetupFields, variant: str) -> tuple[Setup, Job | None]:
        return assessments.create(request.user, name, subject, fields, variant=variant)

    return _edit(request, plugin, subject, None, save)


@form_page
def edit(request: Any, pk: int) -> HttpResponse:
    setup = _setup(request, pk)
    require_owner(request.user, setup)

    def save(fields: assessments.SetupFields, _variant: str) -> tuple[Setup, Job | None]:
        return assessments.revise(request.user, setup.assessment, whole(request.POST, "revision") or 0, fields)

    return _edit(request, _plugin(setup.assessment.plugin), setup.assessment.subject, setup, save)


@page
def assessment(request: Any, pk: int) -> HttpResponse:
    user, setup = request.user, _setup(request, pk)
    listed = paged(request, readable(user).light().filter(assessment=pk).order_by("-version"))
    setups = (
        Setup.objects.visible_to(user).filter(assessment=pk).select_related("author", "assessment").defer("parameters")
    )
    context = {
        "setup": setup,
        "assessment": setup.assessment,
        "is_owner": owns(user, setup),
        "page": listed,
        "results": presenters_of(listed),
        "setups": setups.order_by("-number")[:50],
        "removal": removals.of_assessment(user, pk),
        "jobs": selections.own_jobs(user).filter(setup__assessment=pk).order_by("-pk")[:10],
    }
    return render(request, "web/assessment.html", context)


@action
def run(request: Any, pk: int) -> HttpResponse:
    return redirect("web:job", assessments.run(request.user, _setup(request, pk).assessment).pk)


@action
def withdraw(request: Any, pk: int) -> HttpResponse:
    based_on, note = whole(request.POST, "revision") or 0, request.POST.get("note", "")
    assessments.withdraw(request.user, _setup(request, pk).assessment, based_on, note)
    messages.success(request, _("Withdrawn. Its history stays on record."))
    return redirect("web:assessment", pk)


@action
def assess_area(request: Any, pk: int) -> HttpResponse:
    """With the plugins that are named, or else each section with those for which it holds inputs."""
    area = assessments.open_subject(request.user, Kind.AREA, selections.record(request.user, pk, Kind.AREA).record_id)
    return redirect("web:batch", batches.assess_area(request.user, area, request.POST.getlist("plugin")).pk)


@action
def refresh(request: Any) -> HttpResponse:
    user, area_id, assessment_id = request.user, whole(request.POST, "area"), whole(request.POST, "assessment")
    acting_for(user)
    area = None if area_id is None else assessments.open_subject(user, Kind.AREA, area_id)
    chosen = None if assessment_id is None else Assessment.objects.find(user, pk=assessment_id)
    return redirect("web:batch", batches.refresh(user, assessment=chosen, area=area).pk)
