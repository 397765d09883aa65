"""A boolean is no number, and a hint is true."""

import copy
import datetime
import re
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import pytest
from pydantic import BaseModel, Field

from plugins.sdk import BadInput, Model, Probability, Uncertain, field, registry, validate
from plugins.sdk.paths import path_of
from plugins.sdk.validation import nearest_name


class Drained(Model):
    cohesion: float
    friction_angle: float


class Undrained(Model):
    ratio: float
    exponent: float


class Plain(BaseModel):
    level: float


@dataclass
class Mark:
    level: float


class Everything(Model):
    number: float | None = None
    count: int | str = 0
    choice: Literal[0, 1] = 0
    line: list[tuple[float, float]] = []
    flagged: list[tuple[float, bool]] = []
    lengths: dict[str, Annotated[float, Field(ge=0)]] = {}
    either: float | list[float] | dict[str, list[float]] = 0
    levels: set[float] = set()
    chances: list[Probability] = []
    depths: list[Uncertain] = []
    strength: Drained | Undrained | None = None
    plain: Plain | None = None
    marks: list[Mark] = []
    switch: bool | float = False
    free: dict[str, Any] = {}
    length_m: float = field("Length", "Lengte", 1.0, unit="m")


def said_of(model, data):
    with pytest.raises(BadInput) as refusal:
        validate(model, data)
    return {problem.field: problem.message for problem in refusal.value.problems}


@pytest.mark.parametrize(
    ("given", "place"),
    [
        ({"number": True}, "number"),
        ({"count": False}, "count"),
        ({"choice": True}, "choice"),
        ({"line": [[0, 1], [2, True]]}, "line[1][1]"),
        ({"flagged": [[True, True]]}, "flagged[0][0]"),
        ({"lengths": {"piping": False}}, "lengths.piping"),
        ({"either": [1, True]}, "either[1]"),
        ({"either": {"a": [True]}}, "either.a[0]"),
        ({"levels": [True]}, "levels[0]"),
        ({"chances": [0.1, True]}, "chances[1]"),
        ({"depths": [True]}, "depths[0]"),
        ({"depths": [{"distribution": "normal", "mean": True, "sd": 1}]}, "depths[0].mean"),
        ({"strength": {"ratio": True, "exponent": 1}}, "strength.ratio"),
        ({"plain": {"level": True}}, "plain.level"),
        ({"marks": [{"level": True}]}, "marks[0].level"),
    ],
)
def test_a_boolean_is_refused_by_its_place(given, place):
    assert said_of(Everything, given) == {place: "this takes a value, not true or false"}


def test_a_boolean_stays_where_it_is_allowed():
    given = {"flagged": [(1.0, True)], "switch": True, "free": {"a": [True]}}
    assert validate(Everything, given).model_dump(exclude_unset=True) == given


def test_a_distribution_is_not_told_to_use_the_field_that_it_refuses():
    said = said_of(Everything, {"depths": [{"distribution": "gumbel", "mean": 1, "sd": 1}]})
    assert said["depths[0].mean"] == "unknown field; the fields here are distribution, lower, upper, location, scale"


def test_a_field_that_is_already_given_is_not_suggested():
    said = said_of(Everything, {"depths": [{"distribution": "normal", "mean": 1, "sd": 1, "std": 2}]})
    assert "did you mean" not in said["depths[0].std"]


def test_only_the_likeliest_member_of_a_union_speaks():
    assert said_of(Everything, {"strength": {"ratio": 0.3, "exponnent": 0.8}}) == {
        "strength.exponent": "this field is required",
        "strength.exponnent": "unknown field; did you mean exponent?",
    }


def test_a_hint_in_another_unit_says_so():
    said = said_of(Everything, {"length_km": 2})
    assert said["length_km"] == "unknown field; did you mean length_m? Convert the value to m"


@pytest.mark.parametrize(
    ("written", "known"),
    [("d50", "d70"), ("inner_slope", "outer_slope"), ("water_depth", "water_level"), ("mean", "mean")],
)
def test_a_name_for_something_else_is_not_suggested(written, known):
    assert nearest_name(written, [known]) == ""


def test_capitals_do_not_mislead_a_hint():
    assert nearest_name("iii", ["I", "II", "III", "IV"]) == "; did you mean III?"


def places(value, steps=()):
    """Every place in an example, with only the first item of each list."""
    yield steps, value
    if isinstance(value, dict):
        for key, item in value.items():
            yield from places(item, (*steps, key))
    elif isinstance(value, list) and value:
        yield from places(value[0], (*steps, 0))


def changed(example, steps, value):
    data = copy.deepcopy(example)
    holder = data
    for step in steps[:-1]:
        holder = holder[step]
    holder[steps[-1]] = value
    return data


# The input of `sensitivity` holds another plugin's, which is checked when that plugin runs.
BUILT_IN = [
    plugin
    for plugin in registry.available()
    if plugin.input_model.__module__.startswith("plugins.") and plugin.name != "sensitivity"
]


@pytest.mark.parametrize("plugin", BUILT_IN, ids=lambda plugin: plugin.name)
def test_no_number_of_an_example_may_be_a_boolean(plugin):
    example = plugin.example_input()
    for steps, value in places(example):
        if type(value) in (int, float):
            assert path_of(steps) in said_of(plugin.input_model, changed(example, steps, True))


@pytest.mark.parametrize("plugin", BUILT_IN, ids=lambda plugin: plugin.name)
def test_a_suggested_field_is_known_at_that_place(plugin):
    example = plugin.example_input()
    strays = ["mean", "name", "levels", "probabilty", "tops", "x"]
    for steps, value in places(example):
        if not isinstance(value, dict):
            continue
        for stray in set(strays) - set(value):
            hinted = re.search(r"did you mean (\w+)", unknown(plugin, example, (*steps, stray)))
            if hinted:
                assert unknown(plugin, example, (*steps, hinted[1])) == ""


def unknown(plugin, example, steps):
    try:
        validate(plugin.input_model, changed(example, steps, 1))
    except BadInput as error:
        said = {problem.field: problem.message for problem in error.problems}
        if said.get(path_of(steps), "").startswith("unknown field"):
            return said[path_of(steps)]
    return ""


def test_a_date_that_does_not_exist_is_refused_in_dutch():
    class Survived(Model):
        on: datetime.date

    with pytest.raises(BadInput) as refusal:
        validate(Survived, {"on": "2020-13-01"})
    [problem] = refusal.value.problems
    assert problem.message == "month value is outside expected range of 1-12"
    assert problem.message.nl == "de invoer moet een datum zijn, in de vorm JJJJ-MM-DD (gegeven: '2020-13-01')"
