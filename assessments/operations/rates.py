"""A limit on each user's requests per minute, counted in Redis so that it holds over all web servers."""

import time
from functools import cache
from typing import Any

from django.conf import settings
from django.http import HttpRequest
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

_WINDOW_SECONDS = 60


@cache
def _redis() -> Redis:
    patience = {"socket_connect_timeout": 0.5, "socket_timeout": 0.5, "retry": Retry(NoBackoff(), 1)}
    return Redis.from_url(settings.REDIS_URL, **patience)


def seconds_to_wait(request: HttpRequest | Request) -> int:
    """Count a request, and return how long its caller must wait.

    That is 0 within the limit, and also when Redis is down, which must not stop the portal.
    """
    if not settings.REQUESTS_PER_MINUTE:
        return 0
    caller = request.META.get("REMOTE_ADDR")
    if request.user.is_authenticated:
        caller = f"user:{request.user.pk}"
    window, elapsed = divmod(int(time.time()), _WINDOW_SECONDS)
    key = f"riskportal:rate:{window}:{caller}"
    try:
        count: Any = _redis().incr(key)
        if count == 1:
            _redis().expire(key, 2 * _WINDOW_SECONDS)
    except RedisError:
        return 0
    if count <= settings.REQUESTS_PER_MINUTE:
        return 0
    return _WINDOW_SECONDS - elapsed


class TokenThrottle(BaseThrottle):
    """Limits the requests that come with a token, once the API knows whose it is."""

    def allow_request(self, request: Request, view: object) -> bool:
        self.seconds = 0
        if request.auth:
            self.seconds = seconds_to_wait(request)
        return not self.seconds

    def wait(self) -> int:
        return self.seconds
