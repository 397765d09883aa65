import copy
import json
import pickle
from typing import Annotated, Literal

import numpy as np
import pytest

from plugins.sdk import (
    BadInput,
    Context,
    Message,
    Model,
    Output,
    Plugin,
    Probability,
    Prose,
    Uncertain,
    capitalised,
    field,
    joined,
    one_in,
    run,
    text,
    validate,
    within,
)
from plugins.sdk.context import unverified_default_in
from plugins.sdk.messages import json_of, number

TOO_LOW = text("The crest of {name} is {short:,.2f} m too low.", "De kruin van {name} is {short:,.2f} m te laag.")
CREST = Message("the crest", "de kruin")


def test_a_message_is_its_english_and_knows_its_dutch():
    message = TOO_LOW.format(name="14.1", short=1229.5)
    assert message == "The crest of 14.1 is 1,229.50 m too low."
    assert message.nl == "De kruin van 14.1 is 1.229,50 m te laag."
    assert json.dumps(message) == '"The crest of 14.1 is 1,229.50 m too low."'


@pytest.mark.parametrize("value", [2.5, np.float64(2.5), np.float32(2.5), np.array(2.5), number(2.5)])
def test_every_kind_of_number_gets_a_decimal_comma(value):
    assert Message("{x} m", "{x} m", x=value).nl == "2,5 m"


def test_a_name_with_braces_is_only_a_name():
    assert TOO_LOW.format(name="{short}", short=1).nl == "De kruin van {short} is 1,00 m te laag."


@pytest.mark.parametrize(
    ("composed", "english", "dutch"),
    [
        (CREST + ".", "the crest.", "de kruin."),
        ("S1: " + CREST, "S1: the crest", "S1: de kruin"),
        (capitalised(CREST), "The crest", "De kruin"),
        (joined([CREST, "x"], Message(" or ", " of ")), "the crest or x", "de kruin of x"),
        (str(ValueError(CREST)), "the crest", "de kruin"),
        (str(BadInput(CREST, Message("row 3", "rij 3")).within("a")), "a.row 3: the crest", "a.rij 3: de kruin"),
        (Message("see {cause}", "zie {cause}", cause=BadInput(CREST)), "see the crest", "zie de kruin"),
        (one_in(1 / 12_500), "1/12,500", "1/12.500"),
        (pickle.loads(pickle.dumps(CREST)), "the crest", "de kruin"),
        (copy.deepcopy(CREST), "the crest", "de kruin"),
    ],
)
def test_composing_keeps_the_dutch(composed, english, dutch):
    assert composed == english
    assert composed.nl == dutch


class Given(Model):
    length: float = field("Length", "Lengte", 1.0, gt=0.5)
    count: int = field("Count", "Aantal", 1)
    method: Literal["a", "b", "c or d"] = field("Method", "Methode", "a")
    points: list[float] = field("Points", "Punten", [1, 2], min_length=2)
    chance: Probability = field("Chance", "Kans", 0.1)
    level: Annotated[Uncertain, within(0, 2.5, Message("give metres", "geef meters"))] = field("Level", "Peil", 1.0)


@pytest.mark.parametrize(
    ("given", "dutch"),
    [
        ({"length": -3}, "de invoer moet groter zijn dan 0,5 (gegeven: '-3')"),
        ({"count": 1.5}, "de invoer moet een geheel getal zijn, zonder cijfers achter de komma (gegeven: '1.5')"),
        ({"method": "e"}, "de invoer moet 'a', 'b' of 'c or d' zijn (gegeven: 'e')"),
        ({"points": [1]}, "er zijn te weinig onderdelen: 1, en het moeten er ten minste 2 zijn"),
        ({"chance": -0.5}, "-0,5 is negatief; een kans ligt tussen 0 en 1"),
        ({"level": 300}, "300 ligt buiten 0 tot 2,5; geef meters"),
        (
            {"level": []},
            "geef een getal, of een object met als distribution normal, lognormal, gumbel, weibull, "
            "uniform of tabulated",
        ),
        ({"length": True}, "hier hoort een waarde, niet true of false"),
        ({"lenght": 1}, "onbekend veld; bedoelt u length?"),
    ],
)
def test_validation_refuses_in_dutch(given, dutch):
    with pytest.raises(BadInput) as refusal:
        validate(Given, given)
    assert [problem.message.nl for problem in refusal.value.problems] == [dutch]


class Answer(Output):
    left_out: list[Prose] = field("Left out", "Weggelaten")


def _compute(given, context):
    context.warn(TOO_LOW, name="S1", short=0.25)
    context.warn("A plain string, as a plugin of release 1.0.0 gives.")
    return Answer(left_out=[CREST, "plain"])


def test_a_run_gives_plain_english_with_the_dutch_beside_it():
    about = {"name": "p", "version": "1", "kind": "calculator", "title": text("P"), "description": text("P")}
    outcome = run(Plugin(**about, input_model=Given, output_model=Answer, compute=_compute, example={}), {})
    assert outcome.output == {
        "warnings": ["The crest of S1 is 0.25 m too low.", "A plain string, as a plugin of release 1.0.0 gives."],
        "left_out": ["the crest", "plain"],
    }
    assert {type(one) for one in outcome.output["warnings"] + outcome.output["left_out"]} == {str}
    assert outcome.dutch == {
        "the crest": "de kruin",
        "The crest of S1 is 0.25 m too low.": "De kruin van S1 is 0,25 m te laag.",
    }


def test_a_model_as_json_keeps_its_messages():
    assert json_of(Answer(left_out=[CREST]))["left_out"][0].nl == "de kruin"


class JsonCache(dict):
    def get(self, key):
        return json.loads(super().get(json.dumps(key), "null"))

    def put(self, key, value):
        self[json.dumps(key)] = json.dumps(value)


def test_a_cached_part_keeps_the_dutch_of_its_warnings():
    context = Context(cache=JsonCache())
    context.cached("part", lambda: {"warnings": [CREST]})
    assert context.cached("part", pytest.fail)["warnings"][0].nl == "de kruin"


def test_an_unverified_default_is_found_again_in_both_languages():
    context = Context()
    context.warn_unverified(CREST)
    default = unverified_default_in("S1: " + context.warnings[0])
    assert default == "the crest"
    assert default.nl == "de kruin"
