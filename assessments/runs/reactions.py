"""What follows from a write, in the same transaction, and from an upgrade."""

from collections.abc import Sequence
from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from assessments.accounts.models import User
from assessments.ledger.sealing import Sealed
from assessments.ledger.writes import Prepared
from assessments.register.models import Record, Revision
from assessments.runs import batches
from assessments.runs.models import Result, Review
from assessments.runs.standing import staleness
from assessments.runs.standing.forecast import Forecast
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
    # A process's first look at the plugins imports them, which takes too long for the lock.
    automatic = _automatic_assessments([row for row in rows if isinstance(row, Revision)])

    def store() -> None:
        staleness.outdate_removed(row for row in rows if isinstance(row, Review))
        forecast.mark_stale()
        if automatic:
            _start(user, automatic)

    return Prepared([], store, forecast.is_overtaken)


def _automatic_assessments(revisions: list[Revision]) -> list[tuple[Record, str]]:
    """Return each record with the name of each plugin that starts by itself when that record changes."""
    if not revisions:
        return []
    automatic = [plugin for plugin in registry.available() if plugin.starts_by_itself]
    return [
        (revision.record, plugin.name)
        for revision in revisions
        for plugin in automatic
        if plugin.subject == revision.kind and not revision.withdrawn
    ]


def _start(user: User, wanted: list[tuple[Record, str]]) -> None:
    setups = batches.ensure(user, wanted)
    fresh = Result.objects.fresh().filter(assessment__in=[setup.assessment_id for setup in setups])
    up_to_date = set(fresh.values_list("assessment", flat=True))
    batches.enqueue(user, [setup for setup in setups if setup.assessment_id not in up_to_date])
