from typing import cast

from django.http import HttpResponse
from rest_framework.request import Request
from rest_framework.views import APIView

from assessments.accounts.models import Role, User
from assessments.api.negotiation import AnyAccept
from assessments.common.errors import Forbidden
from assessments.operations.metrics import exposition
from plugins.sdk import Message


class Metrics(APIView):
    schema = None
    content_negotiation_class = AnyAccept

    def get(self, request: Request) -> HttpResponse:
        user = cast(User, request.user)
        if not (user.is_superuser or user.role == Role.AUDITOR):
            raise Forbidden(
                Message(
                    "Only an administrator or an auditor may read the metrics.",
                    "Alleen een beheerder of een auditor mag de metrics lezen.",
                )
            )
        return HttpResponse(exposition(), "text/plain; version=0.0.4; charset=utf-8")
