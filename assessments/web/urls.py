"""The addresses of the portal's pages."""

from django.conf import settings
from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path, register_converter
from django.urls.converters import IntConverter
from django.views.generic import RedirectView
from django.views.i18n import set_language

from assessments.register.models import Kind
from assessments.web.purpose_built import home, register_layers
from assessments.web.purpose_built import records as record_pages
from assessments.web.views import (
    account,
    assessing,
    audit,
    downloads,
    editing,
    jobs,
    lists,
    records,
    results,
    reviews,
    uploads,
)


class Id(IntConverter):
    """A whole number that is no longer than the database can hold."""

    regex = "[0-9]{1,18}"


register_converter(Id, "id")

app_name = "web"
urlpatterns = [
    path("", home.home, name="home"),
    path("search", lists.search, name="search"),
    path("sign-in", LoginView.as_view(template_name="web/sign_in.html"), name="sign-in"),
    path("sign-out", LogoutView.as_view(), name="sign-out"),
    path("language", set_language, name="language"),
    # Browsers ask for this on pages that name no icon, such as the admin's.
    path("favicon.ico", RedirectView.as_view(url=f"{settings.STATIC_URL}web/icon.svg"), name="icon"),
    path("account", account.account, name="account"),
    path("account/password", account.password, name="password"),
    path("account/tokens", account.issue_token, name="token-issue"),
    path("account/tokens/<slug:key>/revoke", account.revoke_token, name="token-revoke"),
    path("areas", lists.areas, name="areas"),
    path("areas/new", editing.new, {"kind": Kind.AREA}, name="area-new"),
    path("areas/<id:pk>", record_pages.area, name="area"),
    path("areas/<id:pk>/edit", editing.edit, {"kind": Kind.AREA}, name="area-edit"),
    path("areas/<id:pk>/levees", record_pages.area_levees, name="levees"),
    path("areas/<id:pk>/assess", assessing.assess_area, name="area-assess"),
    path("areas/<id:pk>/activity", jobs.activity, name="area-activity"),
    path("areas/<id:pk>/scenarios/new", editing.new, {"kind": Kind.SCENARIO}, name="scenario-new"),
    path("areas/<id:pk>/sections/new", editing.new, {"kind": Kind.SECTION}, name="section-new"),
    path("scenarios/<id:pk>", record_pages.scenario, name="scenario"),
    path("scenarios/<id:pk>/edit", editing.edit, {"kind": Kind.SCENARIO}, name="scenario-edit"),
    path("sections/<id:pk>", record_pages.section, name="section"),
    path("sections/<id:pk>/edit", editing.edit, {"kind": Kind.SECTION}, name="section-edit"),
    path("neighbourhood-sets/<id:pk>", records.neighbourhoods, name="neighbourhoods"),
    path("records/<id:pk>/withdraw", editing.withdraw, name="record-withdraw"),
    path("revisions/<id:pk>/review", reviews.review_revision, name="revision-review"),
    path("layers/<slug:name>", register_layers.register_layer, name="register-layer"),
    path("files/<id:pk>", downloads.file, name="file"),
    path("upload", uploads.upload, name="upload"),
    path("upload/check", uploads.check, name="upload-check"),
    path("upload/confirm", uploads.confirm, name="upload-confirm"),
    path("assessments/new", assessing.choose, name="plugins"),
    path("assessments/new/<str:name>", assessing.new, name="assessment-new"),
    path("assessments/<id:pk>", assessing.assessment, name="assessment"),
    path("assessments/<id:pk>/edit", assessing.edit, name="assessment-edit"),
    path("assessments/<id:pk>/run", assessing.run, name="assessment-run"),
    path("assessments/<id:pk>/withdraw", assessing.withdraw, name="assessment-withdraw"),
    path("removals/<id:pk>/review", reviews.review_removal, name="removal-review"),
    path("refresh", assessing.refresh, name="refresh"),
    path("jobs", jobs.jobs, name="jobs"),
    path("jobs/<id:pk>", jobs.job, name="job"),
    path("jobs/<id:pk>/cancel", jobs.cancel, name="job-cancel"),
    path("jobs/<id:pk>/confirm", uploads.confirm_delivery, name="job-confirm"),
    path("batches/<id:pk>", jobs.batch, name="batch"),
    path("batches/<id:pk>/cancel", jobs.cancel_batch, name="batch-cancel"),
    path("results", results.results, name="results"),
    path("results/<id:pk>", results.result, name="result"),
    path("results/<id:pk>/input", results.values, {"side": "input"}, name="result-input"),
    path("results/<id:pk>/output", results.values, {"side": "output"}, name="result-output"),
    path("results/<id:pk>/charts/<id:number>", downloads.chart, name="result-chart"),
    path("results/<id:pk>/layers/<id:number>", downloads.result_layer, name="result-layer"),
    path("results/<id:pk>/report", downloads.report, name="result-report"),
    path("results/<id:pk>/bundle", downloads.bundle, name="result-bundle"),
    path("results/<id:pk>/table", downloads.table, name="result-table"),
    path("results/<id:pk>/review", reviews.review_result, name="result-review"),
    path("results/<id:pk>/compare", audit.compare, name="result-compare"),
    path("results/<id:pk>/explain", audit.explain, name="result-explain"),
    path("results/<id:pk>/lineage", audit.trace, name="result-lineage"),
    path("results/<id:pk>/replay", audit.start_replay, name="result-replay"),
    path("reviews", reviews.waiting, name="reviews"),
    path("ledger", audit.entries, name="ledger"),
]
