import pytest

from plugins.levee import water
from plugins.levee.water.distribution import annual_maximum
from plugins.levee.water.inputs import ReturnLevel
from plugins.reliability import exceedance
from plugins.sdk import BadInput, Context, registry
from plugins.sdk.versions import corrections_since, versions_run_by


def table(*rows):
    return [ReturnLevel(return_period=period, level=level) for period, level in rows]


def test_a_return_period_is_an_annual_exceedance_probability():
    distribution = annual_maximum(table((10, 0.2), (100, 0.5)), Context())
    assert exceedance(distribution, 0.5) == pytest.approx(0.01)


def test_a_level_below_any_dutch_water_is_doubted_in_dutch():
    context = Context()
    annual_maximum(table((10, -13), (100, -12.5)), context)
    [warning] = context.warnings
    assert warning.nl.startswith("In water_levels ligt de 1/100-waterstand op -12,5 m NAP")


def test_centimetres_are_refused_in_dutch():
    with pytest.raises(BadInput) as caught:
        annual_maximum(table((2, 20), (100, 50.5)), Context())
    [problem] = caught.value.problems
    assert problem.field == "water_levels"
    assert problem.message.nl.startswith("de 1/100-waterstand ligt 30,5 m boven die van een gewoon jaar")


@pytest.mark.parametrize("name", ["fragility", "macrostability", "optimal_safety", "overtopping", "piping"])
def test_a_correction_reaches_each_plugin_that_reads_water_levels(name, monkeypatch):
    recorded = versions_run_by(registry.get(name))
    monkeypatch.setattr(water, "__version__", "9.0.0")
    [correction] = corrections_since(recorded, versions_run_by(registry.get(name)))
    assert correction.name == "plugins.levee.water"
