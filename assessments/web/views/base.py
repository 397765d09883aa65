"""What all pages share: signing in first, refusals in words, and paging."""

import re
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Page, Paginator
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods

from assessments.common.errors import Conflict, Refusal
from assessments.reports.messages import translated
from plugins.sdk import BadInput

View = Callable[..., HttpResponseBase]
PAGE_SIZE = 50


def reasons(error: BadInput | Refusal) -> list[str]:
    """Each with its place, unless that is the one box that a review has."""
    if isinstance(error, Refusal):
        return [translated(str(error))]
    return [
        translated(one.message) if one.field in ("", "reason") else f"{one.field}: {translated(one.message)}"
        for one in error.problems
    ]


def _guarded(view: View, methods: list[str]) -> View:
    @wraps(view)
    def guarded(request: Any, **arguments: Any) -> HttpResponseBase:
        try:
            if any("\x00" in text for _, texts in request.GET.lists() for text in texts) or "\x00" in request.path:
                raise BadInput("the address holds a NUL character; remove it")
            return view(request, **arguments)
        except (BadInput, Refusal) as error:
            status = getattr(error, "status", 400)
            return render(request, "web/refusal.html", {"reasons": reasons(error), "status": status}, status=status)

    return login_required(require_http_methods(methods)(guarded))


def page(view: View) -> View:
    return _guarded(view, ["GET", "HEAD"])


def form_page(view: View) -> View:
    return _guarded(view, ["GET", "HEAD", "POST"])


def action(view: View) -> View:
    """A button. What the user can mend is told on the page where it was pressed."""

    @wraps(view)
    def act(request: Any, **arguments: Any) -> HttpResponseBase:
        try:
            return view(request, **arguments)
        except (BadInput, Conflict) as error:
            origin = request.headers.get("Referer", "")
            if not url_has_allowed_host_and_scheme(origin, {request.get_host()}):
                raise
            for reason in reasons(error)[:5]:
                messages.error(request, reason[:400])
            return redirect(origin)

    return _guarded(act, ["POST"])


def whole(given: Any, name: str) -> int | None:
    """An id or a count from a query or a form; None where it is left out."""
    written = given.get(name, "").strip()
    if written and not re.fullmatch("[0-9]{1,18}", written):
        raise BadInput("give a whole number", name)
    return int(written) if written else None


def paged(request: Any, rows: Any, size: int = PAGE_SIZE) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))


class _UncountedPage(Page):
    is_uncounted = True


def paged_uncounted(request: Any, rows: Any) -> Page[Any]:
    """For lists that take far longer to count than to show a page of."""
    number = min(whole(request.GET, "page") or 1, 10**9)
    start = (number - 1) * PAGE_SIZE
    found = list(rows[start : start + PAGE_SIZE + 1])
    return _UncountedPage(found[:PAGE_SIZE], number, Paginator(range(start + len(found)), PAGE_SIZE))
