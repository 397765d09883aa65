from typing import Any

from django.http import HttpResponse
from rest_framework.views import APIView

from assessments.accounts.models import Role
from assessments.api.negotiation import AnyAccept
from assessments.common.errors import Forbidden
from assessments.operations.metrics import exposition


class Metrics(APIView):
    schema = None
    content_negotiation_class = AnyAccept

    def get(self, request: Any) -> HttpResponse:
        if not (request.user.is_superuser or request.user.role == Role.AUDITOR):
            raise Forbidden("Only an administrator or an auditor may read the metrics.")
        return HttpResponse(exposition(), "text/plain; version=0.0.4; charset=utf-8")
