"""Create, change, run and withdraw assessments."""

from collections.abc import Callable
from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from assessments.accounts.models import User
from assessments.accounts.roles import acting_for, owns, require_owner
from assessments.common.errors import Conflict, NotFound
from assessments.register.models import Kind, Record
from assessments.reports.results import presenters_of, readable
from assessments.reports.schemas import label_text
from assessments.runs import assessments, batches, examples
from assessments.runs.models import Assessment, Job, Setup
from assessments.standing import effective
from assessments.web import removals, selections
from assessments.web.forms.assessment import PARAMETERS, AssessmentForm
from assessments.web.forms.record_schemas import subject_of
from assessments.web.forms.state import Form
from assessments.web.requests import Context, PageRequest, whole
from assessments.web.views.base import action, form_page, page, paged
from plugins.sdk import BadInput, Plugin, registry

Save = Callable[[assessments.SetupFields, str], tuple[Setup, Job | None]]
"""Stores what a form gave, with its variant, and starts the calculation."""

_MOST_REVISIONS = 50
_MOST_JOBS = 10


def _subject(request: PageRequest) -> Record | None:
    """Return the record that the address names as the subject. Refuse a user who may not assess."""
    acting_for(request.user)
    pk = whole(request.GET, "subject")
    if pk is None:
        return None
    kind = selections.record(request.user, pk, Kind.AREA, Kind.SCENARIO, Kind.SECTION).kind
    return assessments.open_subject(request.user, Kind(kind), pk)


def _plugin(name: str) -> Plugin:
    try:
        return registry.get(name)
    except BadInput as error:
        raise NotFound(error.problems[0].message) from None


def _current_setup(user: User, assessment_id: int) -> Setup:
    current = effective.shown_setups(user).select_related("assessment__subject", "organisation", "author")
    return current.find(user, assessment=assessment_id)


@page
def choose(request: PageRequest) -> HttpResponse:
    """List the plugins, with those that are usual for the subject first."""
    subject = _subject(request)
    kind = getattr(subject, "kind", None)
    plugins = sorted(registry.available(), key=lambda plugin: label_text(plugin.title))
    context = {
        "subject": subject,
        "usual": [plugin for plugin in plugins if subject_of(plugin) == kind],
        "others": [plugin for plugin in plugins if subject_of(plugin) != kind],
        "failures": registry.failures(),
    }
    return render(request, "web/plugins.html", context)


def _edit(
    request: PageRequest, plugin: Plugin, subject: Record | None, setup: Setup | None, save: Save
) -> HttpResponse:
    """Show the form of a new assessment, or of the existing one that has this `setup`, and act on its buttons."""
    form = Form.of(request)
    is_stored_example = setup is not None and setup.assessment.is_example
    # Once the example is filled in, the form is saved as an example, whatever it was opened for.
    is_example = is_stored_example or "example" in form.data or "from_example" in form.data
    if is_example and not is_stored_example:
        save = partial(examples.save, request.user, plugin.name, subject)
    editor = AssessmentForm(form, plugin, subject, is_new=setup is None, is_example=is_example)
    based_on = form.based_on(setup)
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
            _setup, job = save(*read)
        except (BadInput, Conflict) as error:
            form.refuse(error, PARAMETERS)
        else:
            return _to_job(job)
    context: Context = {
        "plugin": plugin,
        "subject": subject,
        "setup": setup,
        "based_on": based_on,
        "is_example": is_example,
        "is_stored_example": is_stored_example,
        "form": editor.view(),
    }
    if setup is None and not is_example:
        context["existing"] = _existing(request.user, plugin, subject)
    return render(request, "web/assessment_form.html", context)


def _to_job(job: Job | None) -> HttpResponse:
    # A page always has the calculation started, which only the API can leave out.
    assert job is not None
    return redirect("web:job", job.pk)


def _existing(user: User, plugin: Plugin, subject: Record | None) -> list[Setup]:
    """Return the organisation's real assessments of this subject with this plugin."""
    live = Setup.objects.newest().filter(withdrawn=False, organisation=user.organisation)
    alike = live.filter(assessment__plugin=plugin.name, assessment__subject=subject).select_related("assessment")
    return [setup for setup in alike if not setup.assessment.is_example]


@form_page
def new(request: PageRequest, name: str) -> HttpResponse:
    subject = _subject(request)

    def save(fields: assessments.SetupFields, variant: str) -> tuple[Setup, Job | None]:
        return assessments.create(request.user, name, subject, fields, variant=variant)

    return _edit(request, _plugin(name), subject, None, save)


@form_page
def edit(request: PageRequest, pk: int) -> HttpResponse:
    setup = _current_setup(request.user, pk)
    require_owner(request.user, setup)

    def save(fields: assessments.SetupFields, _variant: str) -> tuple[Setup, Job | None]:
        return assessments.revise(request.user, setup.assessment, whole(request.POST, "revision") or 0, fields)

    return _edit(request, _plugin(setup.assessment.plugin), setup.assessment.subject, setup, save)


@page
def assessment(request: PageRequest, pk: int) -> HttpResponse:
    user = request.user
    setup = _current_setup(user, pk)
    listed = paged(request, readable(user).light().filter(assessment=pk).order_by("-version"))
    setups = Setup.objects.visible_to(user).filter(assessment=pk).select_related("author", "assessment")
    context = {
        "setup": setup,
        "assessment": setup.assessment,
        "is_owner": owns(user, setup),
        "page": listed,
        "results": presenters_of(listed),
        "setups": setups.defer("parameters").order_by("-number")[:_MOST_REVISIONS],
        "removal": removals.of_assessment(user, pk),
        "jobs": selections.own_jobs(user).filter(setup__assessment=pk).order_by("-pk")[:_MOST_JOBS],
    }
    return render(request, "web/assessment.html", context)


@action
def run(request: PageRequest, pk: int) -> HttpResponse:
    return _to_job(assessments.run(request.user, _current_setup(request.user, pk).assessment))


@action
def withdraw(request: PageRequest, pk: int) -> HttpResponse:
    based_on = whole(request.POST, "revision") or 0
    note = request.POST.get("note", "")
    assessments.withdraw(request.user, _current_setup(request.user, pk).assessment, based_on, note)
    messages.success(request, _("Withdrawn. Its history stays on record."))
    return redirect("web:assessment", pk)


@action
def assess_area(request: PageRequest, pk: int) -> HttpResponse:
    """Assess an area with the plugins that are named, or else each section with those for which it holds inputs."""
    user = request.user
    area = assessments.open_subject(user, Kind.AREA, selections.record(user, pk, Kind.AREA).record_id)
    batch = batches.assess_area(user, area, request.POST.getlist("plugin"))
    return redirect("web:batch", batch.pk)


@action
def refresh(request: PageRequest) -> HttpResponse:
    """Recompute the stale results of one assessment or one area, or else all of the organisation's."""
    user = request.user
    area_id = whole(request.POST, "area")
    assessment_id = whole(request.POST, "assessment")
    acting_for(user)
    area = None
    if area_id is not None:
        area = assessments.open_subject(user, Kind.AREA, area_id)
    chosen = None
    if assessment_id is not None:
        chosen = Assessment.objects.find(user, pk=assessment_id)
    batch = batches.refresh(user, assessment=chosen, area=area)
    return redirect("web:batch", batch.pk)
