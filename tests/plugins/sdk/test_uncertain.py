import subprocess
import sys
from typing import Annotated

import pytest

from plugins.sdk import BadInput, Lognormal, Model, Uncertain, field, validate, within


class Soil(Model):
    depth: Annotated[Uncertain, within(0, 10, "give metres")] = field("Depth", "Diepte", unit="m")


def table(*points, **more):
    rows = [{"value": value, "exceedance_probability": p} for value, p in points]
    return {"distribution": "tabulated", "points": rows, **more}


def test_a_number_or_a_distribution_is_read():
    assert validate(Soil, {"depth": 2}).depth == 2
    given = {"distribution": "lognormal", "mean": 2, "sd": 0.5}
    assert validate(Soil, {"depth": given}).depth == Lognormal(mean=2, sd=0.5)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (True, "depth"),
        (float("nan"), "finite"),
        (200, "depth: 200 lies outside 0 to 10; give metres"),
        ({"mean": 1, "sd": 1}, "whose distribution is normal"),
        ({"distribution": "normal", "mean": 200, "sd": 1}, "give metres"),
        ({"distribution": "normal", "mean": 1, "sd": -1}, "depth.sd"),
        ({"distribution": "normal", "mean": 1, "std": 1}, "did you mean sd"),
        ({"distribution": "normal", "mean": 1, "sd": 1e200}, "must lie between"),
        ({"distribution": "lognormal", "mean": 1e-300, "sd": 1}, "out of all proportion"),
        ({"distribution": "lognormal", "mean": 1, "sd": 1, "shift": 2}, "above its shift"),
        ({"distribution": "uniform", "lower": 2, "upper": 1}, "lower must lie below upper"),
        (table((1, 0.1), (2, 0.5)), "falls as it rises"),
        (table((1, 0.5), (2, 0)), "no logarithm"),
        (table((1, 0.5), (2, 0), interpolation="linear"), "from an exceedance probability of 1"),
    ],
)
def test_a_fault_is_named(given, message):
    with pytest.raises(BadInput, match=message):
        validate(Soil, {"depth": given})


def test_the_schema_marks_it_and_asks_for_the_kind():
    schema = Soil.model_json_schema()
    assert schema["properties"]["depth"]["x-type"] == "uncertain"
    assert schema["properties"]["depth"]["x-unit"] == "m"
    assert schema["$defs"]["Normal"]["required"] == ["distribution", "mean", "sd"]


def test_declaring_a_mechanism_loads_no_scipy():
    modules = "plugins.mechanisms.piping.plugin, plugins.mechanisms.fragility.plugin"
    code = f"import sys, {modules}; sys.exit('scipy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
