"""The remarks of `verify` on approvals that an earlier release stored."""

from argparse import Namespace
from contextlib import nullcontext

import pytest

from assessments.audit.verification import installation, review_checks
from assessments.ledger import ledger
from assessments.runs.models import Result, Review
from riskportal.commands import verify_command
from tests.support.colleagues import add_second_supervisor, join


@pytest.fixture
def as_before(users):
    """Store a step as release 1.0.0 did: without today's checks, and without a word on staleness."""

    def store(name, status, *results):
        user = getattr(users, name)
        rows = Result.objects.filter(pk__in=[result["id"] for result in results])
        steps = [Review(result=row, organisation=row.organisation, author=user, status=status) for row in rows]
        with ledger.writing(user):
            ledger.seal(f"review.{status}", steps)

    return store


def test_an_approval_by_an_author_is_judged_as_things_stood(api, area, as_before):
    result = api.reviewer.assess("total", {"terms": [{"$from": "area:flood_probability"}]}, area=area["id"])
    as_before("province", "approved", result)
    third = join("cor", "province")
    for action in ("submit", "approve"):
        third.post(f"areas/{area['id']}/reviews", {"action": action, "revision": 1})
    [remark] = review_checks.remarks()
    assert remark.startswith(f"result {result['id']} was approved by province")
    assert remark.endswith("province is an author of it")


def test_an_approval_by_another_supervisor_is_remarked_on(chain, as_before):
    add_second_supervisor()
    as_before("other_province", "approved", chain.margin)
    [remark] = review_checks.remarks()
    assert "not of the province that owns its area" in remark


def test_only_a_rejection_from_before_the_approval_counts(chain, as_before):
    as_before("province", "approved", chain.total)
    as_before("province", "rejected", chain.margin)
    as_before("province", "approved", chain.double)
    [remark] = review_checks.remarks()
    assert remark.startswith(f"result {chain.double['id']} ")
    assert remark.endswith("it rested on rejected work")


def test_sound_approvals_get_no_remark(chain, as_before):
    as_before("province", "approved", chain.double, chain.total, chain.margin)
    assert list(review_checks.remarks()) == []


def test_a_step_of_the_first_release_keeps_its_hash(chain, as_before):
    as_before("province", "approved", chain.margin)
    assert set(Review.objects.get().sealed_content()) == {"created_at", *Review.SEALED}
    assert installation.verify().faults == []


def test_the_command_prints_a_remark_and_still_succeeds(api, as_before, capsys, monkeypatch):
    monkeypatch.setattr("riskportal.services.running.database", nullcontext)
    result = api.province.assess("total", {"terms": [1]})
    as_before("province", "approved", result)
    assert verify_command.run(Namespace(bundle=None, recompute=None, head=None)) == 0
    assert f"REMARK: result {result['id']} was approved by province" in capsys.readouterr().out
