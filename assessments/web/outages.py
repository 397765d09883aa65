"""The page for a request that failed through no fault of its own. It is made without the database."""

import logging
import sys

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.views.defaults import server_error as django_server_error

from assessments.common.errors import RETRY_SECONDS, WriteLockTimeout, is_database_full, is_disk_full
from assessments.common.language import in_language

logger = logging.getLogger(__name__)


def page_for(request: HttpRequest, error: BaseException) -> HttpResponse | None:
    """Return the page that explains an outage, or None if the error is something else."""
    if isinstance(error, WriteLockTimeout):
        reason = _("The portal is busy storing other work, so nothing was stored. Try again in a moment.")
        return _outage(request, 503, reason)
    if is_database_full(error):
        logger.error("the database's disk is full: %s", error)
        return _outage(request, 507, _("The database's disk is full, so nothing was stored. Tell the operator."))
    if isinstance(error, InterfaceError | OperationalError):
        logger.error("the database is out of reach: %s", error)
        return _outage(request, 503, _("The database is out of reach. Try again in a moment."))
    if is_disk_full(error):
        # Reading the form again would meet the same full disk, so it is not offered.
        return plain_page(request, 507, _("The server's disk is full, so nothing was stored. Tell the operator."))
    return None


def server_error(request: HttpRequest) -> HttpResponse:
    """Answer for a crash, or for an outage that struck before the view, as while the session was read."""
    error = sys.exception()
    if error is not None and (page := page_for(request, error)):
        return page
    return django_server_error(request)


def _outage(request: HttpRequest, status: int, reason: str) -> HttpResponse:
    response = plain_page(request, status, reason, _to_send_again(request))
    if status == 503:
        response["Retry-After"] = str(RETRY_SECONDS)
    return response


def _to_send_again(request: HttpRequest) -> dict[str, object]:
    """Return what was typed, for a form that repeats the request. A password is never written into a page."""
    if request.method != "POST" or any("password" in name for name in request.POST):
        return {}
    return {
        "address": request.get_full_path(),
        "typed": [(name, value) for name, values in request.POST.lists() for value in values],
        "files": [(name, file.name) for name, files in request.FILES.lists() for file in files],
    }


def plain_page(request: HttpRequest, status: int, reason: str, form: dict[str, object] | None = None) -> HttpResponse:
    """Return a page that gives one reason, and offers to send a `form` again."""
    reason = in_language(reason)
    if request.headers.get("HX-Request") == "true":
        # The page stays as it is, with all that was typed, and portal.js shows this sentence on it.
        return HttpResponse(reason, "text/plain; charset=utf-8", status=status)
    response = HttpResponse(render_to_string("web/outage.html", {"reason": reason, "form": form}), status=status)
    # A button's refusal leads back to the referring page, and this page's address may take only a POST.
    response["Referrer-Policy"] = "strict-origin"
    return response
