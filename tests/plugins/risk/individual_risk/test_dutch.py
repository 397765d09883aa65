"""Warnings and refusals come out whole in Dutch, also those that are kept with a simulation's medians."""

import pytest

from plugins.risk.individual_risk.plugin import plugin
from plugins.sdk import BadInput, Context, run
from tests.plugins.risk.individual_risk.polder import Cache, with_scenarios
from tests.support.files import text_file
from tests.support.grids import HEADER, tif


def test_a_cached_run_has_the_same_dutch(given, tmp_path):
    in_centimetres = tif(tmp_path / "depth_cm.tif", [[55] * 5, [125] * 5])
    given["scenarios"] = [{"name": name, "max_depth": in_centimetres} for name in ("north", "south")]
    cache = Cache()
    fresh = run(plugin, given, Context(cache=cache))
    computed = cache.computed
    cached = run(plugin, given, Context(cache=cache))

    assert cache.computed == computed
    assert cached.dutch == fresh.dutch == run(plugin, given).dutch
    assert set(cached.dutch) == set(cached.output["warnings"])
    assert (
        "Scenario's north, south: De naam van depth_cm.tif noemt als eenheid cm; het raster is omgerekend."
        in cached.dutch.values()
    )


def test_a_fault_in_a_scenarios_file_keeps_its_dutch(given, tmp_path):
    given["scenarios"] = [{"name": "north", "max_depth": text_file(tmp_path, HEADER + "1 2\n3 x", "depth.asc")}]
    with pytest.raises(BadInput) as refused:
        run(plugin, given)
    [problem] = refused.value.problems
    assert problem.field == "scenarios[0]"
    assert problem.message.nl.startswith("depth.asc, regel 8, waarde 2: 'x' is geen getal")


def test_scaled_probabilities_are_reported_with_a_capital_and_a_decimal_comma(given):
    rounded = with_scenarios(given, {"conditional_probability": 0.66}, {"conditional_probability": 0.33}, {})
    dutch = run(plugin, rounded).dutch.values()
    assert "De conditionele kansen bij ontwerpbelasting tellen op tot 0,99, en zijn geschaald naar 1." in dutch


def test_the_list_of_deep_parts_is_dutch(given, tmp_path):
    # The example under "Deep parts" in docs/methods/individual_risk.md.
    fringed = tif(tmp_path / "depth.tif", [[3, 3, 0.05, 0.05, 0.05], [0] * 5])
    given |= {
        "flood_probability": "1/500",
        "evacuation_fraction": 0,
        "scenarios": [{"name": "a", "max_depth": fringed}],
    }
    [warning] = [dutch for dutch in run(plugin, given).dutch.values() if "diep deel" in dutch]
    assert warning.endswith("Het LIR van het diepe deel is: 1,81e-05 per jaar in A.")
