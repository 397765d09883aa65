import pytest

from plugins.readers.levees.stix import Project, read_model, read_result, read_settings
from plugins.sdk import BadInput, with_value_at
from tests.support.files import public, refusal, text_file, zip_file
from tests.support.stix import documents, point, stix_file

LOADS = "loads/loads.json"
SOILS = "soils.json"
STATES = "states/states.json"
REINFORCEMENTS = "reinforcements/reinforcements.json"
WATER = "waternets/waternets.json"


def model_of(file):
    return read_model(Project(file).choose())


def changed(folder, name, path, value):
    content = documents()
    return stix_file(folder, content | {name: with_value_at(content[name], path, value)})


def state(**stress):
    return {"Id": "60", "LayerId": "30", "Point": point(5, 0), "Stress": stress}


@pytest.mark.parametrize(
    ("name", "path", "value", "words"),
    [
        (LOADS, "LineLoads", [{"Magnitude": 5}], "line loads (LineLoads)"),
        (LOADS, "Trees", [{"Force": 5}], "trees (Trees)"),
        (LOADS, "Earthquake.IsEnabled", True, "earthquake (Earthquake)"),
        (LOADS, "SomethingNew", [1], "something new (SomethingNew)"),
        (LOADS, "UniformLoads[0].Spread", 30, "angle of distribution"),
        (LOADS, "LayerLoads", [{"Consolidations": [{"LayerId": "30", "Degree": 40}]}], "less than 100% consolidated"),
        (REINFORCEMENTS, "Nails", [{}], "nails"),
        (REINFORCEMENTS, "Geotextiles", [{}], "geotextiles"),
        (REINFORCEMENTS, "ForbiddenLines", [{}], "forbidden lines"),
        (SOILS, "Soils[0].ShearStrengthModelTypeBelowPhreaticLevel", "SuTable", "SuTable of 'Kleiïg zand'"),
        (STATES, "StatePoints", [state(StateType="Ocr", Ocr=1.5)], "a state given as Ocr"),
        (STATES, "StatePoints", [state(StateType="Pop")] * 2, "several state points"),
        (WATER, "PhreaticLineId", None, "none is the phreatic line"),
        ("scenarios/scenario.json", "Stages[0].WaterDefinitionType", "WaterMesh", "WaterMesh"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(tmp_path, name, path, value, words):
    file = changed(tmp_path, name, path, value)
    message = refusal(model_of, file)
    assert words in message
    assert "not supported" in message
    assert read_result(Project(file).choose()).safety_factor == 1.9


@pytest.mark.parametrize(
    ("name", "path", "value", "words"),
    [
        ("geometries/geometry.json", "Layers[0].Points[1].Z", "NaN", "geometry.json.Layers[0].Points[1].Z"),
        ("geometries/geometry.json", "Id", "77", "no documents in geometries/ have the id 2"),
        ("soillayers/soillayers.json", "SoilLayers", [], "has no soil"),
        (SOILS, "Soils[0].MohrCoulombClassicShearStrengthModel.Cohesion", "NaN", "Cohesion: give a number"),
        (WATER, "PhreaticLineId", "51", "no head line with the id 51"),
    ],
)
def test_damage_is_refused_by_place(tmp_path, name, path, value, words):
    assert words in refusal(model_of, changed(tmp_path, name, path, value))


def test_other_files_are_refused(tmp_path):
    assert "not a D-Stability project" in refusal(Project, text_file(tmp_path, "Input file for D-Geo Stability"))
    assert "not a D-Stability project" in refusal(Project, zip_file(tmp_path, {"a.txt": "a"}))
    whole = stix_file(tmp_path, documents()).path.read_bytes()
    assert "damaged or incomplete" in refusal(Project, text_file(tmp_path, whole[:-100], "cut.stix"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings_and_backslashes_give_the_same_model(tmp_path, encoding):
    plain = model_of(stix_file(tmp_path, documents()))
    windows = {name.replace("/", "\\"): content for name, content in documents().items()}
    assert model_of(stix_file(tmp_path, windows, encoding)) == plain


def test_a_calculation_that_gave_no_number_has_no_result(tmp_path):
    assert (
        read_result(Project(changed(tmp_path, "results/bishop/bishopresult.json", "FactorOfSafety", "NaN")).choose())
        is None
    )


def test_scenario_stage_and_calculation_go_by_label_or_number(shared):
    project = Project(public(shared, "Tutorial_v2023_1.stix"))
    chosen = project.choose("high water", None, 3)
    assert chosen.scenario == "High Water"
    assert chosen.stage == "High Water"
    assert chosen.name == "Design Values"
    assert read_result(chosen).surface == pytest.approx((23.7, 24.6, 23.7, 24.6, -4.1))
    assert read_result(project.choose(2, "Daily conditions", "3")) is None
    assert "1 'Bishop Brute Force', 2 'Spencer Genetic'" in refusal(project.choose, 2)
    assert "stage: 4 does not name one stage" in refusal(project.choose, 3, 4)


def test_the_layout_of_2021_is_read(shared):
    chosen = Project(public(shared, "river_dike_v2021.stix")).choose()
    settings = read_settings(chosen)
    model = read_model(chosen)
    assert chosen.stage == "WBN"
    assert settings.method == "uplift_van"
    assert settings.entry == (0, 4)
    assert settings.exit is None
    assert settings.box[-1] == (-5.5, -0.5)
    assert [len(stage.layers) for stage in model.stages] == [8, 8]
    assert model.stages[1].soils[0].strengths[1].values["shear_strength_ratio"].fixed == 0.34


def test_an_unsupported_part_is_refused_in_dutch_with_its_stage(tmp_path):
    with pytest.raises(BadInput) as caught:
        model_of(changed(tmp_path, LOADS, "LineLoads", [{"Magnitude": 5}]))

    [problem] = caught.value.problems
    assert problem.field.nl == "levee.stix, fase 1 'High water'"
    assert problem.message.nl.startswith("niet ondersteund: lijnlasten (LineLoads); haal dit weg")


def test_a_wrong_choice_is_refused_in_dutch(tmp_path):
    with pytest.raises(BadInput) as caught:
        Project(stix_file(tmp_path, documents())).choose(calculation="Grid")

    assert caught.value.problems[0].message.nl == (
        "'Grid' wijst niet één berekening aan; geef het label of het nummer van een van deze: 1 'Circle'"
    )
