from typing import Any

from django.urls import path
from rest_framework.routers import SimpleRouter

from assessments.api import audit_urls
from assessments.api.views import (
    accounts,
    assessments,
    description,
    files,
    imports,
    jobs,
    ledger,
    plugins,
    records,
    reports,
    results,
    reviews,
    tables,
)

router = SimpleRouter(trailing_slash=False)
router.register("plugins", plugins.Plugins, "plugin")
router.register("organisations", accounts.Organisations, "organisation")
router.register("members", accounts.Members, "member")
router.register("tokens", accounts.Tokens, "token")
router.register("files", files.Files, "file")
router.register("areas", records.Areas, "area")
router.register("scenarios", records.Scenarios, "scenario")
router.register("sections", records.Sections, "section")
router.register("neighbourhood-sets", records.NeighbourhoodSets, "neighbourhood-set")
router.register("imports", imports.Imports, "import")
router.register("deliveries", imports.Deliveries, "delivery")
router.register("assessments", assessments.Assessments, "assessment")
router.register("assessments", reviews.RemovalReviews, "removal")
router.register("jobs", jobs.Jobs, "job")
router.register("batches", jobs.Batches, "batch")
router.register("results", results.Results, "result")
router.register("results", tables.ResultTables, "result-table")
router.register("results", reports.ResultReport, "result-report")
router.register("results", reviews.ResultApproval, "result-approval")
router.register("reviews", reviews.Reviews, "review")
router.register("ledger", ledger.Ledger, "ledger")

app_name = "api"
_routes: list[Any] = router.urls
urlpatterns = [
    path("openapi.json", description.openapi, name="openapi"),
    path("docs", description.docs, name="docs"),
    path("me", accounts.Me.as_view({"get": "show_self"}), name="me"),
    path("plugins", plugins.Plugins.as_view({"get": "index"}), name="plugin-list"),
    # Django tries the routes in turn, and the lists are asked for most.
    *[route for route in _routes if route.name.endswith("-list")],
    *audit_urls.urlpatterns,
    *[route for route in _routes if not route.name.endswith("-list")],
]
