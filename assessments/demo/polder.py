"""The invented polder in the register, and its individual risk."""

# English only: this module writes what the demo's users would type, which is stored as it is.

import io
from typing import Any

from shapely import Point

from assessments.demo import landscape
from assessments.demo.stage import Stage
from assessments.register import blobs, files, neighbourhoods
from assessments.register.models import Kind
from assessments.runs.models import Job

CODE = "invented-polder"
FIELDS = {
    "name": "Invented polder",
    "description": "Invented for the demo, with its neighbourhoods, simulations and levees.",
    "kind": "polder",
    "flood_probability": "1/1000",
    "norm_frequency": "1/300",
    "ipo_class": "IV",
    "evacuation_fraction": 0.0,
}
# By code: the corner of the levee that breaks, the level to which the polder fills (m NAP), and the rest.
BREACHES: dict[str, tuple[int, float, dict[str, Any]]] = {
    "south": (1, -2.2, {"length_km": 5.2}),
    "east": (3, -1.9, {"length_km": 3.5}),
    "north": (5, -2.4, {"length_km": 4.8}),
    "west": (7, -2.7, {"length_km": 2.9}),
    "east-extreme": (3, -1.5, {"load": "above_design"}),
}


def load(stage: Stage) -> None:
    """Register the polder with its neighbourhoods, and have its scenarios approved."""
    area = stage.store(Kind.AREA, [(CODE, FIELDS, landscape.OUTLINE)])[0].record
    geojson = io.BytesIO(landscape.neighbourhoods_geojson())
    upload = files.upload(stage.province, "invented-neighbourhoods.geojson", geojson)
    neighbourhoods.replace(stage.province, area.pk, upload)
    rows = [_scenario(stage, code, corner, level, fields) for code, (corner, level, fields) in BREACHES.items()]
    for scenario in stage.store(Kind.SCENARIO, rows, area):
        stage.approve(scenario)


def _scenario(
    stage: Stage, code: str, corner: int, level: float, fields: dict[str, Any]
) -> tuple[str, dict[str, Any], Point]:
    breach = landscape.CORNERS[corner]
    with blobs.workspace() as space:
        path = space.folder / f"invented-breach-{code}.tif"
        landscape.write_simulation(path, breach, level)
        simulation = files.upload_path(stage.province, path)
    named = {"name": f"Invented breach, {code.replace('-', ', ')}", "layers": {"simulation": simulation.reference}}
    return code, named | fields, Point(breach)


def assess(stage: Stage) -> None:
    """Compute the individual risk, and have it approved with the consequences that each scenario started."""
    area = stage.area(CODE)
    lir = stage.assess(stage.province, "individual_risk", area)
    consequences = Job.objects.filter(setup__assessment__area=area, setup__assessment__plugin="consequences")
    for result in stage.results_of([lir, *consequences]):
        stage.approve(result)
