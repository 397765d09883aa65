"""The portal shows what a plugin declares, and guesses from names only for one that is written as for release 1.0.0."""

from dataclasses import replace
from typing import Literal

import pytest
from django.utils import translation

from assessments.reports import release_1_0_0, values
from assessments.reports.schemas import Schema
from assessments.web.forms.widgets import field_for
from plugins.sdk import Message, Model, Output, Plugin, Probability, Prose, field, registry, text
from plugins.sdk.schemas import resolved

BUILT_IN = [plugin for plugin in registry.available() if plugin.compute.__module__.startswith("plugins.")]
RATES = {"discount_rate", "net_discount_rate", "economic_growth"}


class Burrow(Model):
    animal: str = field("Animal", "Dier", choices={"beaver": "bever", "muskrat": text("musk rat", "muskusrat")})
    depth: float = field("Depth", "Diepte", unit="m")


class Survey(Output):
    collapses: float = field("Collapses", "Instortingen", unit="1/year", meaning="frequency")
    peaks: list[float] = field("Peaks", "Pieken", unit="1/year", meaning="frequency")
    chance: float = field("Chance", "Kans", meaning="probability")
    stated_chance: Probability = field("Stated chance", "Opgegeven kans")
    density: float = field("Density", "Dichtheid", unit="burrows/km", unit_nl="holen/km")
    burrows: list[Burrow] = field("Burrows", "Holen", key="animal")
    counts: dict[str, int] = field("Counts", "Aantallen", choices={"beaver": "bever"})
    remark: Prose = field("Remark", "Opmerking")
    # These three declare nothing.
    inspections: float = field("Inspections", "Inspecties", unit="1/year")
    verdict: Literal["meets", "no_norm"] = field("Verdict", "Oordeel")
    mechanism: str = field("Mechanism", "Mechanisme")


AS_IN_1_0_0 = Plugin(
    name="survey",
    version="1",
    kind="calculator",
    title=text("Survey"),
    description=text("Survey"),
    input_model=Model,
    output_model=Survey,
    compute=print,
    example={},
)
DECLARED = Schema.of_plugin(replace(AS_IN_1_0_0, fully_declared=True).output_schema)
GUESSED = Schema.of_plugin(AS_IN_1_0_0.output_schema)


def in_dutch(value, schema, path):
    with translation.override("nl"):
        return values.with_unit(value, schema.at(path))


@pytest.mark.parametrize("schema", [DECLARED, GUESSED])
@pytest.mark.parametrize(
    ("path", "value", "expected"),
    [
        ("collapses", 0.1, "1/10 per jaar"),
        ("peaks", [0.1, 0.01], "1/10; 1/100 per jaar"),
        ("chance", 0.001, "1/1.000"),
        ("density", 2.5, "2,5 holen/km"),
        ("burrows[0].animal", "muskrat", "muskusrat"),
        ("burrows[0].animal", "brown_rat", "brown_rat"),
        ("remark", Message("No beavers.", "Geen bevers."), "Geen bevers."),
    ],
)
def test_a_value_is_shown_as_its_field_declares(schema, path, value, expected):
    assert in_dutch(value, schema, path) == expected


def test_a_key_and_a_chosen_row_take_the_words_of_their_choice():
    with translation.override("nl"):
        assert DECLARED.label_of("counts.beaver") == "Aantallen › bever"
    with translation.override("en"):
        assert DECLARED.label_of("burrows[animal=muskrat].depth") == "Burrows › musk rat › Depth"


@pytest.mark.parametrize(
    ("path", "value", "declared", "guessed"),
    [
        ("inspections", 0.5, "0,5 per jaar", "1/2 per jaar"),
        ("verdict", "no_norm", "no norm", "geen norm"),
        ("mechanism", "overtopping", "overtopping", "Hoogte"),
    ],
)
def test_names_are_guessed_from_only_for_a_plugin_that_is_written_as_for_1_0_0(path, value, declared, guessed):
    assert in_dutch(value, DECLARED, path) == declared
    assert in_dutch(value, GUESSED, path) == guessed


def test_guessing_leaves_the_plugins_own_schema_as_it_is():
    assert "x-type" not in AS_IN_1_0_0.output_schema["properties"]["inspections"]


def test_a_form_keeps_a_fraction_as_text_only_for_a_field_that_reads_text():
    inputs = Schema.of(Survey.model_json_schema())
    assert field_for(inputs.field("stated_chance")).widget.parse("1/4") == "1/4"
    assert field_for(inputs.field("chance")).widget.parse("1/4") == 0.25


def fields_of(plugin):
    """Yield the name and the place of every field in a plugin's input and output."""
    for root in (plugin.input_schema, plugin.output_schema):
        for model in (root, *root.get("$defs", {}).values()):
            for name in model.get("properties", ()):
                yield f"{model['title']}.{name}", Schema(model, root).field(name)


@pytest.mark.parametrize("plugin", BUILT_IN, ids=lambda plugin: plugin.name)
class TestBuiltInPlugin:
    def test_it_leaves_nothing_to_guess(self, plugin):
        assert plugin.fully_declared

    def test_each_choice_has_its_dutch(self, plugin):
        without_dutch = {
            f"{name}: {choice}"
            for name, place in fields_of(plugin)
            for option in (*place.options(), place.item())
            for choice in option.choices
            if choice not in option.get("x-choices", ()) and not choice.isupper()
        }
        assert without_dutch == set()

    def test_each_number_per_year_says_what_it_is(self, plugin):
        undeclared = {
            name
            for name, place in fields_of(plugin)
            if place.get("x-unit") == "1/year" and place.name not in RATES
            if not (place.is_yearly or place.item().is_yearly)
        }
        assert undeclared == set()

    def test_each_name_of_a_mechanism_has_its_dutch(self, plugin):
        names = {"mechanism", "mechanisms", "governing_mechanism"}
        places = [(name, place) for name, place in fields_of(plugin) if place.name in names]
        texts = [(name, place) for name, place in places if "string" in (*place.types, *place.item().types)]
        assert [name for name, place in texts if not place.get("x-choices")] == []

    def test_an_ipo_class_that_a_section_is_tested_against_is_declared(self, plugin):
        if ipo_class := plugin.input_schema["properties"].get("ipo_class"):
            assert ipo_class.get("x-type") == "ipo_class"

    def test_each_table_of_places_names_its_code(self, plugin):
        # These scenarios are of the subsoil or of a load, and so lie nowhere.
        of_no_place = {("piping", "scenarios"), ("bathtub", "scenarios")}
        root = plugin.output_schema
        for table, declared in root["properties"].items():
            columns = resolved(declared.get("items", {}), root).get("properties", {})
            guess = release_1_0_0.place_of_rows(table, list(columns))
            if columns and guess and (plugin.name, table) not in of_no_place:
                kind, column = guess
                assert columns[column].get("x-code-of") == kind, table


@pytest.mark.parametrize(
    ("plugin", "path", "name", "expected"),
    [
        ("overtopping", "influences[0].name", "water_level", "waterstand (water_level)"),
        ("piping", "design.values[0].name", "foreland.length", "voorland, lengte (foreland.length)"),
        ("macrostability", "design.values[0].name", "peat.cohesion", "peat, cohesie (peat.cohesion)"),
        ("fragility", "influences[0].name", "an_own_name", "an_own_name"),
    ],
)
def test_a_variable_is_explained_in_dutch_and_keeps_its_name(plugin, path, name, expected):
    [declared] = [one for one in BUILT_IN if one.name == plugin]
    schema = Schema.of_plugin(declared.output_schema)
    assert in_dutch(name, schema, path) == expected
    with translation.override("en"):
        assert schema.at(path).choice_label(name) == name


def test_the_table_of_a_floods_grids_is_dutch():
    [consequences] = [one for one in BUILT_IN if one.name == "consequences"]
    schema = Schema.of_plugin(consequences.output_schema)
    assert in_dutch("rise_rate", schema, "grids[0].name") == "Stijgsnelheid"
    assert in_dutch("euro/cell", schema, "grids[0].unit") == "euro/cel"
    with translation.override("en"):
        assert schema.at("grids[0].name").choice_label("rise_rate") == "rise_rate"


@pytest.mark.parametrize(("language", "expected"), [("en", "run_up"), ("nl", "golfoploop")])
def test_a_model_factor_is_spelt_in_english_as_it_is_typed(language, expected):
    [overtopping] = [one for one in BUILT_IN if one.name == "overtopping"]
    with translation.override(language):
        assert Schema.of_plugin(overtopping.output_schema).at("design.model_factors.run_up").label == expected
