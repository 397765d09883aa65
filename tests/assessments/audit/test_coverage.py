"""How an output is shown follows from its plugin's declaration, and not from any name."""

import pytest

from assessments.audit import coverage
from assessments.runs.models import Result
from plugins.sdk import registry
from plugins.sdk.plugin import OutputView


def test_any_plugin_can_declare_what_is_not_known(chain, reinstall):
    reinstall("total", view=OutputView(shown=lambda output: output | {"total": None}))
    result = Result.objects.get(pk=chain.total["id"])
    assert coverage.shown_output(result)["total"] is None
    assert result.output["total"] == 3.75


def test_what_a_plugin_leaves_out_is_a_caveat_of_the_results_that_rest_on_it(api, chain, reinstall):
    def omissions(output):
        assert output == {"freeboard": 0.75}
        return ["not_simulated"]

    reinstall("freeboard", view=OutputView(shown=dict, omissions=omissions, omissions_read=("freeboard",)))
    assert api.auditor.get(f"results/{chain.double['id']}")["caveats"]["lir_leaves_out"] == ["not_simulated"]
    assert api.auditor.get(f"results/{chain.margin['id']}")["caveats"]["lir_leaves_out"] == []


def test_the_output_of_a_removed_plugin_is_shown_as_it_is_stored():
    assert coverage.without_false_values("removed", 1, "", {"total": 0}) == {"total": 0}


def test_a_risk_is_not_shown_while_its_plugin_is_broken(monkeypatch):
    def broken(name):
        raise registry.BrokenPlugin(f"{name} failed to load")

    monkeypatch.setattr(registry, "get", broken)
    with pytest.raises(registry.BrokenPlugin):
        coverage.without_false_values("individual_risk", 1, "", {"verdict": "incomplete", "meets_limit": True})
