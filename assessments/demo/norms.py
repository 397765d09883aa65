"""From risk to a norm: for the country, for one real ring, and for the invented polder."""

from typing import Any

from assessments.demo import national, polder
from assessments.demo.stage import Stage, table
from assessments.runs.models import Assessment

_RING = "15"


def assess(stage: Stage) -> None:
    province, invented = stage.province, stage.area(polder.CODE)
    # First, since the polder's acceptable risk reads this curve.
    first = stage.assess(province, "group_risk", invented, name="Invented polder, group risk")
    stage.approve(*stage.results_of([first]))
    own = Assessment.objects.filter(organisation=province.organisation, variant="")
    curve = own.get(plugin="group_risk", subject=None).pk
    ring = next(row for row in table("cost_benefit_parameters.csv") if row["ring"] == _RING)
    # The table is per centimetre.
    published = {"damage": float(ring["V0"]), "zeta": 100 * float(ring["zeta"]), "level_rise": float(ring["eta"]) / 100}
    varied = {
        "base": {"$from": f"assessments/{curve}"},
        "variations": [{"path": "areas[*].fatalities", "factors": [0.5, 2]}],
    }
    bathtub: dict[str, Any] = {"outside_level": -0.4, "area_m2": 1.8e7, "ground_level": -3.0, "lowest_crest": 0.1}
    bathtub["boezem"] = {"area_m2": 6e6, "bottom_level": -2.5}
    asked = [
        (
            "cheapest_protection",
            None,
            "Cheapest national protection",
            national.system() | {"target_beta": 1.5, "curve_points": 4},
        ),
        (
            "acceptable_risk",
            None,
            "The national FN curve against TAW (1985)",
            {"fn_curve": {"$from": f"assessments/{curve}:curve"}},
        ),
        ("sensitivity", None, "National group risk at half and double the fatalities", varied),
        (
            "optimal_safety",
            stage.area(f"{_RING}-1"),
            "Optimal heightening of ring 15",
            published | {"flood_probability": float(ring["P0"])},
        ),
        ("regional_norm", invented, "Invented polder, norm", {}),
        ("acceptable_risk", invented, "Invented polder, acceptable risk", {}),
        ("bathtub", invented, "Invented polder, equilibrium depth", bathtub),
    ]
    jobs = [stage.assess(province, plugin, area, name=name, parameters=given) for plugin, area, name, given in asked]
    for result in stage.results_of(jobs):
        stage.approve(result)
