from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from assessments.accounts import tokens
from assessments.web.views.base import action, form_page, page, whole


def _account(request: Any, secret: str = "") -> HttpResponse:
    context = {"tokens": tokens.live_tokens(request.user), "days": tokens.DEFAULT_DAYS, "most_days": tokens.MAX_DAYS}
    return render(request, "web/account.html", context | {"secret": secret})


@page
def account(request: Any) -> HttpResponse:
    return _account(request)


@action
@never_cache
def issue_token(request: Any) -> HttpResponse:
    return _account(request, tokens.issue(request.user, whole(request.POST, "days") or 0)[1])


@action
def revoke_token(request: Any, key: str) -> HttpResponse:
    tokens.revoke(request.user, key)
    messages.success(request, _("The token no longer works."))
    return redirect("web:account")


@form_page
@sensitive_post_parameters()
def password(request: Any) -> HttpResponse:
    form = PasswordChangeForm(request.user, request.POST if request.method == "POST" else None, label_suffix="")
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        messages.success(request, _("Your password has changed."))
        return redirect("web:account")
    return render(request, "web/password.html", {"form": form})
