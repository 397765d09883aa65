"""The strictest norm of a section and its area governs."""

import pytest

from assessments.register.ipo_classes import class_in_force
from plugins.sdk import registry
from tests.assessments.web.visitor import Visitor

IN_FORCE = "section:ipo_class_in_force"


# The IPO classes I to V stand for 1/10, 1/30, 1/100, 1/300 and 1/1000 per year.
@pytest.mark.parametrize(
    ("of_section", "of_area", "frequency", "expected"),
    [
        (None, None, None, None),
        (None, "IV", None, "IV"),
        ("II", "IV", None, "IV"),
        ("V", "IV", None, "V"),
        ("II", None, 1 / 150, "IV"),
        (None, None, 0.00333, "IV"),
        ("V", None, 1 / 100, "V"),
        ("II", None, 1 / 10_000, "V"),
        (None, None, 1 / 10_000, None),
    ],
)
def test_the_strictest_governs(of_section, of_area, frequency, expected):
    assert class_in_force({"ipo_class": of_section}, {"ipo_class": of_area, "norm_frequency": frequency}) == expected


def test_every_mechanism_that_takes_a_class_takes_the_one_in_force():
    mechanisms = [plugin for plugin in registry.available() if plugin.subject == "section"]
    fields = [plugin.input_schema["properties"].get("ipo_class") for plugin in mechanisms]
    assert {field["x-default-from"][0] for field in fields if field} == {IN_FORCE}


@pytest.fixture
def slope(api, area):
    """A section of class II in an area of class IV, and the parameters of an invented slope."""
    api.province.change(f"areas/{area['id']}", ipo_class="IV")
    section = api.waterboard.post("sections", {"area": area["id"], "code": "S1", "ipo_class": "II"})
    example = registry.get("macrostability").example_input()
    return section, {name: value for name, value in example.items() if name not in ("ipo_class", "water_levels")}


def test_stability_follows_the_class_of_its_area(api, area, slope):
    section, parameters = slope
    result = api.waterboard.assess("macrostability", parameters, section=section["id"])
    assert result["input"]["ipo_class"] == "IV"
    api.province.change(f"areas/{area['id']}", ipo_class="V")
    assert "ipo_class" in api.waterboard.get(f"results/{result['id']}")["stale_reason"]


def test_a_milder_class_that_was_typed_in_is_pointed_out(api, users, slope):
    section, parameters = slope
    result = api.waterboard.assess("macrostability", parameters | {"ipo_class": "II"}, section=section["id"])
    page = Visitor(users.waterboard).open(f"/results/{result['id']}")
    assert "It was tested against IPO class II, but class IV is in force." in page.text
