"""The user's own password and API tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from assessments.accounts import tokens
from assessments.web.requests import PageRequest, whole
from assessments.web.views.base import action, form_page, page


def _account_page(request: PageRequest, secret: str = "") -> HttpResponse:
    context = {
        "tokens": tokens.live_tokens(request.user),
        "days": tokens.DEFAULT_DAYS,
        "most_days": tokens.MAX_DAYS,
        "secret": secret,
    }
    return render(request, "web/account.html", context)


@page
def account(request: PageRequest) -> HttpResponse:
    return _account_page(request)


@action
@never_cache
def issue_token(request: PageRequest) -> HttpResponse:
    _token, secret = tokens.issue(request.user, whole(request.POST, "days") or 0)
    return _account_page(request, secret)


@action
def revoke_token(request: PageRequest, key: str) -> HttpResponse:
    tokens.revoke(request.user, key)
    messages.success(request, _("The token no longer works."))
    return redirect("web:account")


@form_page
@sensitive_post_parameters()
def password(request: PageRequest) -> HttpResponse:
    sent = None
    if request.method == "POST":
        sent = request.POST
    form = PasswordChangeForm(request.user, sent, label_suffix="")
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password has changed."))
        return redirect("web:account")
    return render(request, "web/password.html", {"form": form})
