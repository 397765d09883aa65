from itertools import pairwise

import pytest
from django.utils import translation

from assessments.common.language import in_language, stored_messages
from assessments.reports import numbers, values
from assessments.reports.figures import classes
from assessments.reports.outline import Outliner
from assessments.reports.schemas import Schema
from plugins.sdk import BadInput, File, Model, Probability, Uncertain, field, registry, validate


class Layer(Model):
    name: str = field("Name", "Naam")
    cohesion: Uncertain = field("Cohesion", "Cohesie", unit="kPa")
    samples: list[float] = field("Samples", "Monsters", [])


class Soil(Model):
    chance: Probability | None = field("Chance", "Kans", None, unit="1/year")
    layers: list[Layer] = field("Layers", "Lagen", [], key="name")
    factor: float = field("Factor", "Factor", 1.2, unverified=True, gt=0)
    report: File | None = field("Report", "Rapport", None)


SCHEMA = Schema.of(Soil.model_json_schema())
OUTSIDE_WARNING = "Another plugin's 5% warning."


@pytest.mark.parametrize(
    ("write", "value", "english", "dutch"),
    [
        (numbers.number, 1234567.8, "1,234,568", "1.234.568"),
        (numbers.number, -0.012345, "−0.01235", "−0,01235"),
        (numbers.number, 999.96, "1,000", "1.000"),
        (numbers.number, 2.5e-7, "2.5×10⁻⁷", "2,5×10⁻⁷"),
        (numbers.probability, 8e-4, "1/1,250", "1/1.250"),
        (numbers.probability, 0.4, "1/2.5", "1/2,5"),
        (numbers.probability, 1e-20, "10⁻²⁰", "10⁻²⁰"),
        (numbers.probability, 0, "0", "0"),
    ],
)
def test_numbers_follow_the_language(write, value, english, dutch):
    for language, expected in (("en", english), ("nl", dutch)):
        with translation.override(language):
            assert write(value) == expected


def test_an_input_is_outlined_with_its_digits_defaults_and_sources():
    lognormal = {"distribution": "lognormal", "mean": 3.14159, "sd": 0.5}
    layers = [{"name": "clay", "cohesion": lognormal}, {"name": "peat", "cohesion": 2, "samples": list(range(50))}]
    given = {"layers": layers, "chance": 0.001, "report": {"$file": "0" * 64, "name": "soil.pdf"}}
    with translation.override("nl"):
        part = Outliner(10, given=True, sources={"chance": "area:flood_probability"}).part(given, SCHEMA)
    assert [(fact.label, fact.text, fact.note) for fact in part.facts] == [
        ("Kans", "1/1.000 per jaar", "0,001 · uit area:flood_probability"),
        ("Factor", "1,2", "niet-geverifieerde standaardwaarde"),
        ("Rapport", "soil.pdf", ""),
    ]
    table = part.parts[0].table
    assert table.columns == ["Naam", "Cohesie (kPa)"]
    assert table.rows[0].cells == ["clay", "lognormaal (gemiddelde 3,14159; standaardafwijking 0,5)"]
    assert [row.path for row in table.rows] == ["", "layers[1]"]


def test_a_path_is_labelled_step_by_step():
    with translation.override("en"):
        assert SCHEMA.label_of("layers[name=clay].cohesion.sd") == "Layers › clay › Cohesion › Standard deviation"
        assert SCHEMA.at("layers[0].cohesion.sd").unit == "kPa"
        assert values.with_unit([1, "a", None, True], SCHEMA.at("not.declared[3]")) == "1; a; –; yes"


def test_the_messages_that_validation_really_gives_are_translated():
    with pytest.raises(BadInput) as refused:
        validate(Soil, {"chance": 300, "layers": [{"cohesion": 1}], "factor": 0})
    with translation.override("nl"):
        assert [in_language(problem.message) for problem in refused.value.problems] == [
            '300 is groter dan 1; is het een terugkeertijd, schrijf dan "1/300"',
            "dit veld is verplicht",
            "de invoer moet groter zijn dan 0 (gegeven: '0')",
        ]


@pytest.mark.parametrize("scale", [classes.PROBABILITY, classes.LIR, classes.Classes(range(8), "m")])
def test_each_class_is_darker_than_the_one_below(scale):
    weights = (0.2126, 0.7152, 0.0722)  # relative luminance, as in WCAG 2.1
    channels = [bytes.fromhex(colour[1:]) for colour in scale.colours]
    lightness = [sum(w * (c / 255) ** 2.2 for w, c in zip(weights, rgb, strict=True)) for rgb in channels]
    assert all(darker < 0.9 * lighter for lighter, darker in pairwise(lightness))


def test_a_plugins_warning_is_translated_with_its_numbers():
    said = "Unverified default: a weir coefficient of 1.705 √m/s, that of an ideal broad crest. "
    with translation.override("nl"):
        # Release 1.0.0 stored no Dutch with its results.
        ours, other = stored_messages([f"{said}Check it against the guideline that applies.", OUTSIDE_WARNING], None)
        assert "overlaatcoëfficiënt van 1,705 √m/s" in in_language(ours)
        assert in_language(other) == OUTSIDE_WARNING


def test_a_discount_rate_is_no_return_period():
    schema = Schema.of_plugin(registry.get("optimal_safety").input_schema)
    with translation.override("en"):
        assert values.with_unit(0.04, schema.field("discount_rate")) == "0.04 per year"
        assert values.with_unit(0.04, schema.field("flood_probability")) == "1/25 per year"


def test_a_list_of_sentences_reads_as_prose():
    assert values.bare(["Give a class.", "Give the water."], SCHEMA.at("left_out")) == "Give a class. Give the water."


def test_a_distribution_reads_in_its_declared_order_whatever_the_database_made_of_it():
    stored = {"sd": 0.5, "lower": 0, "mean": 3, "distribution": "normal"}
    with translation.override("en"):
        written = values.bare(stored, SCHEMA.at("layers[0].cohesion"))
    assert written == "normal (mean 3; standard deviation 0.5; lower bound 0)"
