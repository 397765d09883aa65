"""The 78 dike-ring parts of Deltares (2011), and the national FN curve. data/README.md names the tables."""

# English only: this module writes what the demo's users would type, which is stored as it is.

from typing import Any

from shapely import Point

from assessments.demo.stage import Stage, table
from assessments.register.models import Kind

# The correlations as the report states them, in its section 2.5.
SUBSYSTEMS = {
    "benedenrivieren": {"correlation": 0.9},
    "bovenrivieren": {"correlation": 0.9, "correlation_between_groups": 0.5},
    "ijsselmeer": {"correlation": 0.75},
    "kust-noord": {"correlation": 0.9, "correlation_between_groups": 0.5},
    "kust-zuid": {"correlation": 0.9},
}
SECOND_REFERENCE = "second reference"


def _cost(ring: dict[str, str]) -> dict[str, Any]:
    """Return a ring's cost per metre of heightening, which the table gives per centimetre. Its parts share it."""
    per_metre = {"cost_per_metre": "b", "cost_growth": "lambda", "alpha": "alpha"}
    converted = {name: round(100 * float(ring[column]), 6) for name, column in per_metre.items()}
    return {"ring": ring["ring"], "fixed_cost": float(ring["c"]), **converted}


def _fields(row: dict[str, str], costs: dict[str, Any]) -> dict[str, Any]:
    """Return the fields of the area for one row of the table. `costs` are by ring, so those of 14 hold for 14-2."""
    inputs: dict[str, Any] = {}
    if row["max_lir_ref1"]:
        inputs["max_lir"] = float(row["max_lir_ref1"])
    if cost := costs.get(row["code"].split("-")[0]):
        inputs["cost"] = cost
    inputs["other"] = {"second_reference_probability": 1 / float(row["return_period_ref2"])}
    return {
        "name": row["name"],
        "kind": "dike_ring_part",
        "description": "From Deltares (2011): first reference situation, fatalities in 2040 with evacuation. "
        "The point is the middle of its dikes, not a boundary.",
        "flood_probability": f"1/{row['return_period_ref1']}",
        "fatalities": float(row["fatalities_2040"]),
        "subsystem": row["subsystem"] or None,
        "correlation_group": row["correlation_group"] or None,
        "inputs": inputs,
        "metadata": {name: value for name, value in row.items() if name.startswith(("fatalities", "max_lir"))},
    }


def load_areas(stage: Stage) -> None:
    """Register each dike-ring part as an area."""
    rows = table("dike_ring_parts.csv")
    costs = {ring["ring"]: _cost(ring) for ring in table("cost_benefit_parameters.csv")}
    stage.store(
        Kind.AREA, [(row["code"], _fields(row, costs), Point(float(row["x_rd"]), float(row["y_rd"]))) for row in rows]
    )


def system() -> dict[str, Any]:
    """Return how the floods of the parts hang together, as parameters of the national group risk."""
    relief = [row | {"probability": float(row["probability"])} for row in table("relief.csv")]
    return {"subsystems": SUBSYSTEMS, "relief": relief}


def assess(stage: Stage) -> None:
    """Compute the national FN curve for both reference situations, and have both approved."""
    select = {name: name for name in ("code", "name", "fatalities", "subsystem")} | {"group": "correlation_group"}
    select["flood_probability"] = "inputs.other.second_reference_probability"
    second = system() | {"areas": {"$from": "register:areas", "where": {"kind": "dike_ring_part"}, "select": select}}
    jobs = [
        stage.assess(
            stage.province, "group_risk", None, name="National group risk, first reference", parameters=system()
        ),
        stage.assess(
            stage.province,
            "group_risk",
            None,
            SECOND_REFERENCE,
            name="National group risk, second reference",
            parameters=second,
        ),
    ]
    for result in stage.results_of(jobs):
        stage.approve(result)
