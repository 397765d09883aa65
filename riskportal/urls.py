from django.contrib import admin
from django.urls import include, path

from assessments.api.health import health

urlpatterns = [
    path("healthz", health, name="health"),
    path("api/v1/", include("assessments.api.urls")),
    path("admin/", admin.site.urls),
    path("", include("assessments.web.urls")),
]
