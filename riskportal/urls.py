"""The routes of the site."""

from django.conf import settings
from django.contrib import admin
from django.urls import include, path

from assessments.api.views.metrics import Metrics
from assessments.operations import health

handler500 = "assessments.web.outages.server_error"
urlpatterns = [
    path("healthz", health.health, name="health"),
    path("readyz", health.readiness, name="readiness"),
    path("metrics", Metrics.as_view(), name="metrics"),
    path("api/v1/", include("assessments.api.urls")),
    path("", include("assessments.ogc.urls")),
    path("admin/", admin.site.urls),
]
if settings.OIDC_ENABLED:
    urlpatterns.append(path("oidc/", include("mozilla_django_oidc.urls")))
urlpatterns.append(path("", include("assessments.web.urls")))
