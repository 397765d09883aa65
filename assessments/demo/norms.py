"""From risk to a norm: for the country, for one real ring, and for the invented polder."""

# English only: this module writes what the demo's users would type, which is stored as it is.

from typing import Any

from assessments.demo import national, polder
from assessments.demo.stage import Stage, table
from assessments.register.models import Record
from assessments.runs.models import Assessment

_RING = "15"


def assess(stage: Stage) -> None:
    """Run each plugin that leads from risk to a norm, and have the results approved."""
    province = stage.province
    invented = stage.area(polder.CODE)
    # First, since the polder's acceptable risk reads this curve.
    first = stage.assess(province, "group_risk", invented, name="Invented polder, group risk")
    stage.approve(*stage.results_of([first]))

    own = Assessment.objects.filter(organisation=province.organisation, variant="")
    national_risk = own.get(plugin="group_risk", subject=None).pk
    cheapest = national.system() | {"target_beta": 1.5, "curve_points": 4}
    curve = {"fn_curve": {"$from": f"assessments/{national_risk}:curve"}}
    varied = {
        "base": {"$from": f"assessments/{national_risk}"},
        "variations": [{"path": "areas[*].fatalities", "factors": [0.5, 2]}],
    }
    bathtub = {
        "outside_level": -0.4,
        "area_m2": 1.8e7,
        "ground_level": -3.0,
        "lowest_crest": 0.1,
        "boezem": {"area_m2": 6e6, "bottom_level": -2.5},
    }
    asked: list[tuple[str, Record | None, str, dict[str, Any]]] = [
        ("cheapest_protection", None, "Cheapest national protection", cheapest),
        ("acceptable_risk", None, "The national FN curve against TAW (1985)", curve),
        ("sensitivity", None, "National group risk at half and double the fatalities", varied),
        ("optimal_safety", stage.area(f"{_RING}-1"), "Optimal heightening of ring 15", _published_parameters()),
        ("regional_norm", invented, "Invented polder, norm", {}),
        ("acceptable_risk", invented, "Invented polder, acceptable risk", {}),
        ("bathtub", invented, "Invented polder, equilibrium depth", bathtub),
    ]
    jobs = [stage.assess(province, plugin, area, name=name, parameters=given) for plugin, area, name, given in asked]
    for result in stage.results_of(jobs):
        stage.approve(result)


def _published_parameters() -> dict[str, float]:
    """Return the ring's parameters for its optimal safety in metres. The table gives them in centimetres."""
    ring = next(row for row in table("cost_benefit_parameters.csv") if row["ring"] == _RING)
    return {
        "damage": float(ring["V0"]),
        "zeta": 100 * float(ring["zeta"]),
        "level_rise": float(ring["eta"]) / 100,
        "flood_probability": float(ring["P0"]),
    }
