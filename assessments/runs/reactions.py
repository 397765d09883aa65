"""What follows from a write, in the same transaction, and from an upgrade."""

from collections.abc import Sequence
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from assessments.accounts.models import User
from assessments.audit.sealing import Sealed
from assessments.audit.writes import Prepared
from assessments.register.models import Revision
from assessments.runs import batches, staleness
from assessments.runs.forecast import Forecast
from assessments.runs.models import Result, Review
from plugins.sdk import registry


def on_migrated(**_: Any) -> None:
    """Mark what an upgrade has corrected before any page shows it as fresh, also where no worker runs yet."""
    executor = MigrationExecutor(connection)
    still_to_apply = executor.migration_plan(executor.loader.graph.leaf_nodes())
    if not still_to_apply:
        staleness.mark_other_plugin_versions()


def foresee(user: User, rows: Sequence[Sealed]) -> Prepared[None]:
    """Prepare the stale marks that these unsaved rows will cause, and the calculations that they will start."""
    forecast = Forecast(rows)

    def store() -> None:
        staleness.outdate_removed(row for row in rows if isinstance(row, Review))
        forecast.mark_stale()
        _start_automatic_plugins(user, [row for row in rows if isinstance(row, Revision)])

    return Prepared([], store, forecast.is_overtaken)


def _start_automatic_plugins(user: User, revisions: list[Revision]) -> None:
    automatic = [plugin for plugin in registry.available() if plugin.starts_by_itself]
    wanted = [
        (revision.record, plugin.name)
        for revision in revisions
        for plugin in automatic
        if plugin.subject == revision.kind and not revision.withdrawn
    ]
    if wanted:
        setups = batches.ensure(user, wanted)
        fresh = Result.objects.fresh().filter(assessment__in=[setup.assessment_id for setup in setups])
        up_to_date = set(fresh.values_list("assessment", flat=True))
        batches.enqueue(user, [setup for setup in setups if setup.assessment_id not in up_to_date])
