"""Liveness and readiness. Both are public, so they name a part that is down but never the cause."""

import logging
from collections.abc import Callable
from functools import cache

from django.core.files.storage import default_storage
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from assessments.runs.jobs import broker, lifecycle

logger = logging.getLogger(__name__)


def unapplied_migrations() -> bool:
    """Tell whether the database is behind the installed release."""
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@cache
def _require_migrations() -> None:
    """Raise unless the database is up to date. The check is slow, so a success is remembered."""
    if unapplied_migrations():
        raise RuntimeError("the database has unapplied migrations")


def _check_database() -> None:
    with connection.cursor() as cursor:
        cursor.execute("SELECT 1")
    _require_migrations()


_CHECKS: dict[str, Callable[[], object]] = {
    "database": _check_database,
    "broker": lambda: broker.backlog(lifecycle.SMALL),
    "files": lambda: default_storage.check_reachable(),  # type: ignore[attr-defined]
}


def state_of_parts() -> dict[str, str]:
    """Return "ok" or "down" for each part that the portal needs. The cause goes to the log."""
    parts = {}
    for name, check in _CHECKS.items():
        try:
            check()
            parts[name] = "ok"
        except Exception as error:
            logger.warning("the %s check failed: %s", name, error)
            parts[name] = "down"
    return parts


@require_safe
@never_cache
def health(request: HttpRequest) -> JsonResponse:
    return JsonResponse({"status": "ok"})


@require_safe
@never_cache
def readiness(request: HttpRequest) -> JsonResponse:
    """Say whether the portal can serve. Without the broker it still answers and accepts jobs, so it is ready."""
    parts = state_of_parts()
    down = {name for name, state in parts.items() if state == "down"}
    if not down:
        return JsonResponse({"status": "ok", **parts})
    if down == {"broker"}:
        return JsonResponse({"status": "degraded", **parts})
    return JsonResponse({"status": "down", **parts}, status=503)
