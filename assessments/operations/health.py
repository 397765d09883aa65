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
    executor = MigrationExecutor(connection)
    return bool(executor.migration_plan(executor.loader.graph.leaf_nodes()))


@cache
def _require_migrations() -> None:
    """Only success is cached, since an exception never is."""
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
    """Without the broker the portal still answers and accepts jobs, so that alone leaves it ready."""
    parts = state_of_parts()
    down = {name for name, state in parts.items() if state == "down"}
    status = "ok" if not down else "degraded" if down == {"broker"} else "down"
    return JsonResponse({"status": status, **parts}, status=503 if status == "down" else 200)
