"""Messages that are put together from parts come out whole in Dutch. The sites are invented."""

import pytest

from plugins.mechanisms.overtopping.outputs import OvertoppingOutput
from plugins.sdk import BadInput
from tests.support.calculating import outcome

KADE = [[0, -2.4], [7.5, 0.1]]
DESIGN = {"profile": KADE, "design": {"water_level": -0.2, "wave_height": 0.2, "wave_period": 1.4}}
FREQUENCIES = [{"discharge_l_s_m": q, "frequency": 1e-4 / q} for q in (0.1, 1, 100)]


def dutch_of(result, name):
    return [result.dutch[message] for message in result.output[name]]


def test_a_warning_names_its_load_in_dutch_and_has_a_decimal_comma():
    result = outcome("overtopping", DESIGN, design=DESIGN["design"] | {"water_level": -2.3})
    start = "De golven bij de ontwerpbelasting zijn begrensd op de waterdiepte bij de teen, 0,10 m."
    assert any(warning.startswith(start) for warning in dutch_of(result, "warnings"))


def test_what_is_left_out_and_what_is_unverified_are_dutch():
    result = outcome("overtopping", DESIGN)
    assert dutch_of(result, "left_out") == [
        "De faalkans per jaar: geef critical_discharge_l_s_m of grass.",
        "De vereiste kruinhoogte: geef design.allowable_discharge_l_s_m.",
    ]
    assert "ruwheid 1,0, voor gras" in dutch_of(result, "warnings")[0]


def test_a_probability_in_a_warning_has_dutch_thousands():
    changed = [{"discharge_l_s_m": 1, "frequency": 5e-5}]
    adjustment = {"frequencies": changed, "reason": "Only spray.", "adjusted_by": "The manager"}
    given = {"discharge_frequencies": FREQUENCIES, "critical_discharge_l_s_m": 1, "adjustment": adjustment}
    assert dutch_of(outcome("overtopping", given), "warnings")[0].endswith("is de kans 1/10.000.")


def test_the_governing_storm_has_the_dutch_compass():
    site = {
        "profile": KADE,
        "orientation": 135,
        "water_levels": {"distribution": "gumbel", "location": -0.5, "scale": 0.04},
        "critical_discharge_l_s_m": 1,
        "wind": [{"direction": 135, "speed": 20, "fetch": 300, "depth": 2.5}],
    }
    result = outcome("overtopping", site)
    assert result.output["governing_load"] == "SE storm"
    declared = OvertoppingOutput.model_json_schema()["properties"]["governing_load"]
    assert declared["x-choices"]["SE storm"]["nl"] == "ZO-storm"


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"roughness": [0.03]}, "geef de invloedsfactor voor ruwheid"),
        ({"design": {"water_level": 0, "wave_height": 0.3}}, "golven hebben een periode groter dan 0 nodig"),
        (
            {"water_side": "right", "characteristic_points": {"outer_toe": KADE[0], "outer_crest": KADE[1]}},
            "ligt het water links",
        ),
    ],
)
def test_a_refusal_is_dutch(changes, words):
    with pytest.raises(BadInput) as refusal:
        outcome("overtopping", DESIGN, **changes)
    assert words in refusal.value.problems[0].message.nl
