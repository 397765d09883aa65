"""Where the browser returns from the OpenID Connect provider."""

import logging

from django.contrib import messages
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView

from assessments.accounts.oidc import NoSuchMember
from assessments.accounts.oidc_provider import SignInRefused

logger = logging.getLogger(__name__)


class CallbackView(OIDCAuthenticationCallbackView):
    """Ends each failure on the sign-in page with a message, and logs the cause."""

    def get(self, request: HttpRequest) -> HttpResponse:
        try:
            return super().get(request)
        except (SignInRefused, SuspiciousOperation) as cause:
            return self._refuse(cause)

    # English only: these causes go to the log, and the user gets a sentence from `_refuse`.
    def login_failure(self) -> HttpResponse:
        if error := self.request.GET.get("error"):
            raise SignInRefused(f"the provider answered {error!r:.80}")
        raise SignInRefused("the callback belongs to no sign-in that began in this browser")

    def _refuse(self, cause: Exception) -> HttpResponse:
        logger.warning("sign-in through OpenID Connect was refused: %s", cause)
        if isinstance(cause, NoSuchMember):
            message = _("Your organisation confirmed no e-mail address of a member. Ask the portal's administrator.")
        else:
            message = _("Signing in through your organisation failed. The administrator finds the cause in the log.")
        messages.error(self.request, message)
        return super().login_failure()
