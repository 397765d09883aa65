"""From a GIS file of invented sections, through one batch and a real worker, to the LIR. Over HTTP."""

import json
import math

import pytest
from shapely import LineString

from plugins.sdk import registry
from tests.support import deliveries
from tests.support.calculating import calculate
from tests.support.levee_chain import approve
from tests.support.manual import blocks, run_commands
from tests.support.polder import add_scenario, rd_features, register_polder

WEST, SOUTH, EAST, NORTH = deliveries.BOUNDS
LENGTH = NORTH - SOUTH
LEVELS = {"distribution": "gumbel", "location": -0.45, "scale": 0.04}
ELEMENTS = {"overtopping": 1, "macrostability": LENGTH / 50, "piping": LENGTH / 300}
CIRCLE = {"x": 7, "z": 4, "radius": 9.4}


def inputs(crest):
    """Each plugin's example, under the section's own water levels."""
    changes = {"overtopping": {"crest_level": crest}, "macrostability": {"circle": CIRCLE}, "piping": {}}
    return {
        name: {key: value for key, value in registry.get(name).example_input().items() if key != "water_levels"} | own
        for name, own in changes.items()
    }


def cell(value):
    return json.dumps(value) if isinstance(value, dict | list) else value


def feature(code, x, given):
    columns = {f"{name}.{key}": cell(value) for name in given for key, value in given[name].items()}
    fields = {"vakcode": code, "belastinggroep": "boezem", "inputs.water_levels": cell(LEVELS), **columns}
    return fields, LineString([(x, SOUTH), (x, NORTH)])


def import_sections(waterboard, area, sections):
    content = rd_features(*(feature(code, x, sections[code]) for code, x in (("west", WEST), ("east", EAST))))
    file = waterboard.upload("vakken.geojson", content)
    return waterboard.post("imports", {"kind": "sections", "files": [file["id"]], "area": area}, 200)


def current(client, area):
    listed = client.list(f"results?area={area}&current=true")
    return {(each["plugin"], each["subject"]["code"]): client.get(f"results/{each['id']}") for each in listed}


@pytest.mark.slow
def test_imported_sections_give_the_polders_probability_and_its_lir(portal):
    province, waterboard = portal.api("province"), portal.api("waterboard")
    area = register_polder(province, "levees")
    province.change(f"areas/{area}", ipo_class="III")
    add_scenario(province, area)
    at_stated_probability = province.assess("individual_risk", area=area)

    sound = {"west": inputs(0.1), "east": inputs(0.2)}
    in_the_air = sound["east"]["macrostability"] | {"circle": CIRCLE | {"z": 40}}
    faulty = sound | {"east": sound["east"] | {"macrostability": in_the_air}}
    assert import_sections(waterboard, area, faulty)["created"] == 2
    request = {"area": area, "plugins": [*ELEMENTS, "assembly"]}
    batch = waterboard.finish_batch(waterboard.post("batches", request, 202))
    assert batch["jobs"]["succeeded"] == 6
    assert batch["jobs"]["refused"] == 1
    [refused] = waterboard.list(f"jobs?batch={batch['id']}&state=refused")
    assert "does not cut the ground" in json.dumps(refused)
    partial = current(waterboard, area)["assembly", "levees"]["output"]
    assert [row["label"] for row in partial["section_mechanisms"] if row["gap"]] == ["east (macrostability)"]
    assert partial["flood_probability"] is None

    report = import_sections(waterboard, area, sound)
    assert report["revised"] == 1
    assert report["unchanged"] == 1
    assert waterboard.finish_batch(waterboard.post("batches", request, 202))["jobs"]["succeeded"] == 7
    results = current(waterboard, area)
    found = {(name, code): results[name, code]["output"]["probability"] for name in ELEMENTS for code in sound}
    for (name, code), probability in found.items():
        # Overtopping samples the wind, to within 2%.
        alone = calculate(name, sound[code][name], water_levels=LEVELS)
        assert probability == pytest.approx(alone["probability"], rel=0.1 if name == "overtopping" else 1e-6)

    # The rules of Veiligheidsbenadering regionale keringen (2024): of one load group, only the lowest crest counts.
    del found["overtopping", "east"]
    by_hand = 1 - math.prod((1 - probability) ** ELEMENTS[name] for (name, _), probability in found.items())
    assembly = results["assembly", "levees"]
    assert assembly["output"]["flood_probability"] == pytest.approx(by_hand, rel=1e-9)

    approve(waterboard, province, assembly)
    lir = province.rerun(at_stated_probability)
    assert lir["output"]["max_lir"] == pytest.approx(at_stated_probability["output"]["max_lir"] * by_hand / 0.001)
    lineage = province.get(f"results/{lir['id']}/lineage")
    assert {each["plugin"] for each in lineage["results"]} >= {*ELEMENTS, "assembly"}


@pytest.mark.slow
def test_the_guide_for_water_boards_runs_as_written(portal, tmp_path):
    said = run_commands("\n".join(blocks("docs/guides/water-boards.md", "sh")), portal, tmp_path, URL=portal.url)
    assert '"flood_probability":null,"gaps":2' in said
    assert '"gaps":0,"verdict":"meets"' in said
    assert '"status":"submitted"' in said
