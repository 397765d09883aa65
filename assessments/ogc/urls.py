"""The routes of OGC API Features."""

from django.urls import path, re_path
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.ogc.views import Features


class _Alias(Features):
    """GDAL asks for the landing page without a slash, and OWSLib with one."""

    @extend_schema(exclude=True)
    def landing(self, request: Request) -> Response:
        return super().landing(request)


app_name = "ogc"
urlpatterns = [
    path("ogc", Features.as_view({"get": "landing"}), name="landing"),
    path("ogc/", _Alias.as_view({"get": "landing"}), name="landing-with-slash"),
    path("ogc/api", Features.as_view({"get": "api"}), name="api"),
    path("ogc/conformance", Features.as_view({"get": "conformance"}), name="conformance"),
    path("ogc/collections", Features.as_view({"get": "collections"}), name="collections"),
    path("ogc/collections/<slug:collection>", Features.as_view({"get": "collection"}), name="collection"),
    path("ogc/collections/<slug:collection>/schema", Features.as_view({"get": "feature_schema"}), name="schema"),
    path("ogc/collections/<slug:collection>/items", Features.as_view({"get": "features"}), name="features"),
    re_path(
        r"^ogc/collections/(?P<collection>[-\w]+)/items/(?P<id>[0-9]{1,18})$",
        Features.as_view({"get": "feature"}),
        name="feature",
    ),
]
