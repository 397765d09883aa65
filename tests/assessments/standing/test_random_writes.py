"""After any history, the stored standing is the derived one, and gives the answers that the rules give."""

import pytest
from django.db import connection
from django.utils import timezone

from assessments.accounts.models import User
from assessments.register.models import Revision, StoredFile
from assessments.runs.models import Result, Setup
from assessments.runs.standing import standing_tables
from assessments.standing import DERIVATIONS, effective
from tests.support.random_work import RandomWork, Reader

VIEWERS = ("province", "other_province", "waterboard", "other_waterboard", "auditor", "administrator")
WRITES = 120


def ids(rows):
    return sorted(row.pk for row in rows)


def found(rows):
    return sorted(rows.values_list("pk", flat=True))


def check_who_reads_what(work, viewer):
    reader = Reader(work, viewer.organisation)
    assert found(StoredFile.objects.visible_to(viewer)) == ids(reader.readable(StoredFile))
    for model in (Revision, Setup, Result):
        readable = model.objects.visible_to(viewer)
        current = reader.current(model)
        assert found(readable) == ids(reader.readable(model))
        assert found(model.objects.current_for(viewer)) == ids(current)
        assert found(readable.replaced_for(viewer)) == ids(set(reader.readable(model)) - set(current))


def check_what_counts(viewer):
    """At a moment, the rule is applied to every row. For the present, it is skipped in a plain series."""
    later = timezone.now()
    for rule in (effective.results, effective.revisions, effective.shown_revisions, effective.shown_setups):
        assert found(rule(viewer)) == found(rule(viewer, later)), rule.__name__
    readable = Result.objects.visible_to(viewer)
    others = readable.not_chosen_for(viewer, None, effective.result_counts(viewer))
    assert found(others) == sorted(set(found(readable)) - set(found(effective.results(viewer))))


def check_statuses(work):
    for model in (Revision, Setup, Result):
        statuses = dict(model.objects.with_status().values_list("pk", "status"))
        assert statuses == {row.pk: work.status(row) for row in work.rows[model]}
    assert found(Result.objects.stale()) == sorted(work.stale)
    columns = ("pk", "status", "stale_reason", "superseded")
    by_events = Result.objects.with_standing(timezone.now()).values_list(*columns)
    assert set(Result.objects.with_standing().values_list(*columns)) == set(by_events)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_standing_follows_random_writes(db, seed):
    work = RandomWork(seed)
    viewers = User.objects.filter(username__in=VIEWERS)
    for number in range(1, WRITES + 1):
        work.play()
        # A later write to the same series would mend a wrong row, so look often.
        if number % 3 == 0:
            assert list(standing_tables.differences()) == []
    check_statuses(work)
    for viewer in viewers:
        check_who_reads_what(work, viewer)
        check_what_counts(viewer)


def test_rebuilding_fills_empty_tables(db):
    work = RandomWork(4)
    for _ in range(40):
        work.play()
    with connection.cursor() as cursor:
        for derivation in DERIVATIONS:
            cursor.execute(f"DELETE FROM {derivation.table}")

    mended = standing_tables.rebuild()

    assert mended == sum(len(work.rows[model]) for model in (StoredFile, Revision, Setup, Result))
    check_who_reads_what(work, User.objects.get(username="province"))
