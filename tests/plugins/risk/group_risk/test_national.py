"""The Netherlands, against values from a separate quadrature and a separate sampler."""

import pytest
from pytest import approx

from plugins.risk.group_risk.plugin import plugin
from plugins.sdk import run
from tests.plugins.risk.group_risk.national import netherlands
from tests.plugins.risk.group_risk.reference import calculate, column


def test_first_reference_without_relief():
    result = calculate(netherlands())
    assert column(result["exceedance"]) == approx([9.5653e-3, 5.38915e-3, 1.38629e-3, 4.75585e-5], rel=1e-3)
    assert {part["name"]: part["exceedance"][2]["probability"] for part in result["subsystems"]} == approx(
        {
            "benedenrivieren": 5.94258e-4,
            "bovenrivieren": 5.87676e-4,
            "ijsselmeer": 2.22101e-6,
            "kust-noord": 1.32223e-4,
            "kust-zuid": 6.99089e-5,
        },
        rel=1e-3,
    )
    assert result["pll"] == approx(5.84745, rel=1e-3)
    assert result["c_value"] == approx(4913.01, rel=1e-3)
    assert result["taw_beta"] == approx(2.10279, rel=1e-3)
    assert set(column(result["subsystems"], "method")) == {"exact"}
    assert sum(part["exceedance"][2]["share"] for part in result["subsystems"]) == approx(1)
    assert result["warnings"] == []


def test_upper_rivers_with_relief_agree_with_four_million_importance_samples():
    result = calculate(netherlands(relief=True, only="bovenrivieren"))
    assert column(result["exceedance"])[:3] == approx([5.09958e-3, 2.7361e-3, 3.41761e-4], rel=0.015)
    assert result["pll"] == approx(1.54575, rel=0.015)


def test_the_fn_chart_is_logarithmic_with_subsystems_and_orientation_lines():
    figures = {figure["name"]: figure for figure in run(plugin, netherlands(), figures=True).figures}
    assert set(figures) == {"fn_curve", "subsystem_contributions", "area_contributions", "area_c_values"}
    chart = figures["fn_curve"]
    assert chart["x"]["log"]
    assert chart["y"]["log"]
    assert [series["style"] for series in chart["series"]] == ["line"] * 6 + ["dashed"] * 2
    line = chart["series"][-1]
    assert [x**2 * y for x, y in zip(line["x"], line["y"], strict=True)] == approx([(100 / 3) ** 2] * 2)


@pytest.mark.parametrize("fatalities", [0, 0.4, 2026])
def test_one_area_has_a_chart_too(fatalities):
    given = {"areas": [{"code": "a", "subsystem": "s", "flood_probability": 1e-3, "fatalities": fatalities}]}
    outcome = run(plugin, given, figures=True)
    assert outcome.figures[0]["name"] == "fn_curve"
    assert bool(outcome.figures[0]["series"]) == (fatalities > 0)
    assert outcome.output["warnings"] == []
