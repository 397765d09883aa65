"""The API's description: the only part that needs no token."""

import json
from functools import cache
from threading import Lock

from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer
from drf_spectacular.views import SpectacularSwaggerSplitView

_generating = Lock()


@cache
def openapi_document() -> str:
    with translation.override("en"):
        schema = SchemaGenerator().get_schema(public=True)
        return json.dumps(json.loads(OpenApiJsonRenderer().render(schema)), indent=1, ensure_ascii=False) + "\n"


@require_safe
def openapi(request: HttpRequest) -> HttpResponse:
    with _generating:
        document = openapi_document()
    return HttpResponse(document, content_type="application/json", headers={"Access-Control-Allow-Origin": "*"})


docs = SpectacularSwaggerSplitView.as_view(url_name="api:openapi", authentication_classes=[])
