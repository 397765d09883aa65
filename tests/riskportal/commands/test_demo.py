import re

import pytest

from plugins.sdk import registry
from tests.support.harness.clean_venv import clean_venv  # noqa: F401
from tests.support.harness.portal_fixtures import running_portal
from tests.support.new_user import ALONE, calculates_an_example, sees_the_lir_map
from tests.support.portal import Portal

pytestmark = [pytest.mark.slow, pytest.mark.timeout(1800)]


@pytest.fixture(scope="module")
def demo_portal(clean_venv):  # noqa: F811
    """The installed wheel, with the demo loaded into an empty home. Tests only read from it."""
    with running_portal("--demo", make=Portal, env=ALONE, cast=False, command=[clean_venv.riskportal]) as running:
        yield running


def test_the_installed_wheel_calculates_and_runs_the_demo(clean_venv, demo_portal, tmp_path):  # noqa: F811
    calculates_an_example(clean_venv, tmp_path)
    sees_the_lir_map(demo_portal)


def test_it_holds_the_real_rings_and_runs_every_plugin(demo_portal):
    auditor = demo_portal.api("auditor")
    areas = auditor.list("areas")
    assert sum(area["kind"] == "dike_ring_part" for area in areas) == 78
    assert "Invented polder" in {area["name"] for area in areas}
    results = auditor.list("results?current=true")
    built_in = {plugin.name for plugin in registry.available() if plugin.compute.__module__.startswith("plugins.")}
    assert {result["plugin"] for result in results} == built_in
    assert auditor.list("results?stale=true") == []
    assert {job["state"] for job in auditor.list("jobs")} == {"succeeded"}
    demo_portal.run("verify")


def test_the_worked_polder_gives_the_published_bounds(demo_portal):
    """1/160 to 1/265 in Veiligheidsbenadering regionale keringen (2024), which rounds its sections."""
    auditor = demo_portal.api("auditor")
    [area] = auditor.list("areas?code=worked-polder")
    [result] = auditor.list(f"results?area={area['id']}")
    output = auditor.get(f"results/{result['id']}")["output"]
    assert [1 / output["upper_bound"], 1 / output["lower_bound"]] == pytest.approx([160, 265], rel=0.025)


def test_a_second_start_loads_nothing_and_prints_the_same(demo_portal):
    def summary():
        return re.search(r"Sign in as.*Results.*taw_beta.*", demo_portal.output, re.DOTALL)[0]

    auditor = demo_portal.api("auditor")
    before = summary(), auditor.get("ledger/head")
    demo_portal.stop()
    demo_portal.start()
    assert "Demo " not in demo_portal.output
    assert (summary(), auditor.get("ledger/head")) == before
