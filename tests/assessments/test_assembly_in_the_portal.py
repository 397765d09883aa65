"""The assembly needs no parameters: it reads the polder's sections and their current results."""

import pytest

from plugins.mechanisms.external_probability.plugin import plugin as external

HEIGHT = {
    "profile": [[0, -2.4], [7.5, 0.1]],
    "water_levels": {"distribution": "gumbel", "location": -0.3, "scale": 0.08},
    "critical_discharge_l_s_m": 59.4171,  # overflow at 0.2 m NAP
}
OVERFLOW = 0.00192859  # 1 − exp(−exp(−0.5/0.08))


def test_gaps_close_as_sections_are_assessed(api):
    area = api.province.post("areas", {"code": "P1", "ipo_class": "II"})
    fields = {"area": area["id"], "length_m": 600, "load_group": "boezem", "negligible_length_m": {"stability": 100}}
    first = api.waterboard.post("sections", fields | {"code": "a"})["id"]
    second = api.waterboard.post("sections", fields | {"code": "b", "mechanisms": ["height"]})["id"]
    for section in (first, second):
        api.waterboard.assess("overtopping", HEIGHT, section=section)
    partial = api.waterboard.assess("assembly", area=area["id"])
    assert partial["output"]["gaps"] == 2
    assert partial["output"]["flood_probability"] is None

    report = {"$from": f"files/{api.waterboard.upload(external.example['report'])['id']}"}
    record = external.example_input() | {"report": report}
    api.waterboard.assess("external_probability", record, section=first)
    piping = record | {"mechanism": "piping", "holds_for": "section", "probability": 1e-4}
    api.waterboard.assess("external_probability", piping, section=first, variant="piping")
    assert api.waterboard.get(f"results/{partial['id']}")["stale"]
    output = api.waterboard.rerun(partial)["output"]
    assert output["flood_probability"] == pytest.approx(1 - (1 - OVERFLOW) * (1 - 1e-5) ** 10 * (1 - 1e-4), rel=1e-4)
    assert output["verdict"] == "meets"


def test_a_section_that_is_refused_after_a_change_leaves_the_assembly_stale(api):
    area = api.province.post("areas", {"code": "P1", "ipo_class": "II"})["id"]
    fields = {"area": area, "code": "a", "length_m": 600, "mechanisms": ["height"], "inputs": {"overtopping": HEIGHT}}
    section = api.waterboard.post("sections", fields)["id"]
    request = {"area": area, "plugins": ["overtopping", "assembly"]}
    api.waterboard.finish_batch(api.waterboard.post("batches", request, 202))
    api.waterboard.change(f"sections/{section}", inputs={"overtopping": {"profile": [[0, 0.1], [7.5, -2.4]]}})
    assert api.waterboard.finish_batch(api.waterboard.post("batches", request, 202))["jobs"]["refused"] == 1
    [assembly] = api.waterboard.list(f"results?area={area}&plugin=assembly&current=true")
    assert assembly["stale"], "it still rests on the result from before the change"
