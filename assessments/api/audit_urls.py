"""The routes that trace, compare and reproduce."""

from typing import Any

from django.urls import URLPattern, re_path

from assessments.api.negotiation import AnyAccept
from assessments.api.views.audit import Dependents, RecordDependents, ResultAudit
from assessments.register.models import Kind, StoredFile
from assessments.runs.models import Result


def _route(resource: str, action: str, view: Any, method: str = "get", **options: Any) -> URLPattern:
    pattern = rf"^{resource}s/(?P<pk>{view.lookup_value_regex})/{action}$"
    return re_path(pattern, view.as_view({method: action}, **options), name=f"{resource}-{action}")


urlpatterns = [
    _route("result", "lineage", ResultAudit),
    _route("result", "difference", ResultAudit),
    _route("result", "attribution", ResultAudit, "post"),
    _route("result", "replay", ResultAudit, "post"),
    _route("result", "bundle", ResultAudit, content_negotiation_class=AnyAccept),
    _route("result", "dependents", Dependents, model=Result),
    _route("file", "dependents", Dependents, model=StoredFile),
    *(_route(kind.replace("_", "-"), "dependents", RecordDependents, kind=kind) for kind in Kind),
]
