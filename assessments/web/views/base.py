"""What all pages share: signing in first, refusals in words, and paging."""

from collections.abc import Callable, Sequence
from functools import wraps
from typing import TypeVar

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Page, Paginator
from django.db.models import Model, QuerySet
from django.http import HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.http import require_http_methods

from assessments.common.errors import Conflict, Refusal
from assessments.common.language import in_language
from assessments.web.requests import PageRequest, whole
from plugins.sdk import BadInput, Message

View = Callable[..., HttpResponseBase]
M = TypeVar("M", bound=Model)
PAGE_SIZE = 50

# Django keeps messages in a cookie, which holds little.
_MOST_REASONS = 5
_LONGEST_REASON = 400
_LAST_PAGE = 10**9
_HOLDS_NUL = Message("the address holds a NUL character; remove it", "het adres bevat een NUL-teken; verwijder dat")


def reasons(error: BadInput | Refusal) -> list[str]:
    """Return a refusal's reasons in the active language, each after its place."""
    if isinstance(error, Refusal):
        return [in_language(str(error))]
    worded = []
    for problem in error.problems:
        if problem.field == "reason":
            # A review has only that one box, so its name would add nothing.
            worded.append(in_language(problem.message))
        else:
            worded.append(in_language(str(problem)))
    return worded


def _guarded(view: View, methods: list[str]) -> View:
    @wraps(view)
    def guarded(request: PageRequest, **arguments: object) -> HttpResponseBase:
        try:
            _refuse_nul(request)
            return view(request, **arguments)
        except (BadInput, Refusal) as error:
            status = getattr(error, "status", 400)
            return render(request, "web/refusal.html", {"reasons": reasons(error), "status": status}, status=status)

    return login_required(require_http_methods(methods)(guarded))


def _refuse_nul(request: PageRequest) -> None:
    """PostgreSQL takes no text with a NUL in it."""
    parameters = [text for _name, texts in request.GET.lists() for text in texts]
    if any("\x00" in text for text in (request.path, *parameters)):
        raise BadInput(_HOLDS_NUL)


def page(view: View) -> View:
    """Make a view a page that a signed-in user reads."""
    return _guarded(view, ["GET", "HEAD"])


def form_page(view: View) -> View:
    """Make a view a page with a form that is sent to its own address."""
    return _guarded(view, ["GET", "HEAD", "POST"])


def action(view: View) -> View:
    """Make a view the answer to a button. What the user can mend is told on the page where it was pressed."""

    @wraps(view)
    def act(request: PageRequest, **arguments: object) -> HttpResponseBase:
        try:
            return view(request, **arguments)
        except (BadInput, Conflict) as error:
            origin = request.headers.get("Referer", "")
            if not url_has_allowed_host_and_scheme(origin, {request.get_host()}):
                raise
            for reason in reasons(error)[:_MOST_REASONS]:
                messages.error(request, reason[:_LONGEST_REASON])
            return redirect(origin)

    return _guarded(act, ["POST"])


def paged(request: PageRequest, rows: QuerySet[Model] | Sequence[object], size: int = PAGE_SIZE) -> Page:
    """Return the page of rows that the request asks for."""
    return Paginator(rows, size).get_page(request.GET.get("page"))


class _UncountedPage(Page):
    is_uncounted = True


def paged_uncounted(request: PageRequest, rows: QuerySet[M]) -> Page:
    """Return a page that knows only whether another follows, for lists that take long to count."""
    number = min(whole(request.GET, "page") or 1, _LAST_PAGE)
    start = (number - 1) * PAGE_SIZE
    with_one_more = list(rows[start : start + PAGE_SIZE + 1])
    known_so_far = Paginator(range(start + len(with_one_more)), PAGE_SIZE)
    return _UncountedPage(with_one_more[:PAGE_SIZE], number, known_so_far)
