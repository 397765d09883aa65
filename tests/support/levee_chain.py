"""An invented polder with two levee sections, for the chain from piping over the assembly to the LIR."""

from types import SimpleNamespace

from shapely import LineString
from shapely.geometry import mapping

from tests.support import deliveries
from tests.support.polder import IN_RD, add_scenario, register_polder

PIPING = {
    "water_levels": {"distribution": "gumbel", "location": -0.35, "scale": 0.05},
    "seepage_length": {"distribution": "lognormal", "mean": 22, "sd": 2},
    "exit_level": -2.2,
    "aquifer_thickness": 8,
    "permeability": {"distribution": "lognormal", "mean": 2e-4, "sd": 1e-4},
    "d70": {"distribution": "lognormal", "mean": 2e-4, "sd": 2.4e-5},
    "cover_thickness": 0.5,
    "cover_unit_weight": 16,
}


def approve(owner, reviewer, result):
    owner.review(result, "submit", with_upstream=True)
    reviewer.review(result, "approve", with_upstream=True)


def assess_levees(province, waterboard, code):
    """The province's polder and scenario, and the water board's sections, piping results and assembly."""
    area = register_polder(province, code)
    province.change(f"areas/{area}", ipo_class="III")
    scenario = add_scenario(province, area)
    west, south, east, north = deliveries.BOUNDS
    sections = []
    for name, x, seepage_length in (("west", west, 22), ("east", east, 26)):
        inputs = {"piping": PIPING | {"seepage_length": PIPING["seepage_length"] | {"mean": seepage_length}}}
        line = mapping(LineString([(x, south), (x, north)]))
        body = {"area": area, "code": name, "geometry": line, "mechanisms": ["piping"], "inputs": inputs}
        sections.append(waterboard.post("sections", body, headers=IN_RD))
    piping = [waterboard.assess("piping", section=section["id"]) for section in sections]
    assembly = waterboard.assess("assembly", area=area)
    return SimpleNamespace(area=area, scenario=scenario, sections=sections, piping=piping, assembly=assembly)
