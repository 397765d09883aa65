"""Expected values are those that D-Stability stored in the files."""

import json
import pickle
import zipfile

import numpy as np
import pytest

from plugins.mechanisms.macrostability.d_stability.calculation import StixSlope
from plugins.mechanisms.macrostability.d_stability.source import StixSource
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.soil_state import state_at
from plugins.mechanisms.macrostability.model.stresses import stresses_at
from plugins.mechanisms.macrostability.option_inputs import Stix
from plugins.readers.levees.stix import read_model
from plugins.sdk import BadInput, Context, validate
from tests.plugins.mechanisms.macrostability.slopes import LEVEE, calculate, drained, factor, refusal
from tests.support.calculating import outcome, warns
from tests.support.files import public
from tests.support.stix import documents, point, stix_file

TUTORIAL = "Tutorial_v2023_1"
STORED_FACTORS = [
    ("simple_surcharge_bishop", {}, 0.8401, 0.002),
    ("river_dike_v2021", {}, 0.8312, 0.001),
    (TUTORIAL, {"scenario": "Daily conditions"}, 1.2851, 0.001),
    (TUTORIAL, {"scenario": "High Water", "calculation": "Bishop Brute Force"}, 1.0043, 0.001),
    (TUTORIAL, {"scenario": "High Water", "calculation": "Design Values"}, 1.0099, 0.001),
    (TUTORIAL, {"scenario": "Improvement"}, 0.9836, 0.001),
]
SAME_AS_INVENTED = {
    "surface_line": [[0, 4], [10, 4], [18, 0], [40, 0]],
    "bottom": -6,
    "layers": [drained(17, 5, 25)],
    "phreatic_line": [[0, 3], [18, -0.5]],
    "loads": [{"from_x": 7, "to_x": 9.5, "pressure": 13, "consolidation": 1}],
    "circle": {"x": 16, "z": 9, "radius": 10},
}


@pytest.fixture
def real(shared):
    return lambda name, **choice: {"stix": {"path": public(shared, f"{name}.stix"), **choice}}


@pytest.mark.parametrize(("name", "choice", "stored", "tolerance"), STORED_FACTORS)
def test_stored_factors_are_recomputed(real, name, choice, stored, tolerance):
    output = calculate(real(name, **choice))
    assert output["stored"]["safety_factor"] == pytest.approx(stored, abs=5e-5)
    assert output["stored"]["recomputed_safety_factor"] == pytest.approx(stored, rel=tolerance)
    assert 0.99 * stored < output["design"]["safety_factor"] < (1 + tolerance) * stored
    assert (output["stored"]["searched_safety_factor"] or stored) == pytest.approx(stored, rel=0.03)


@pytest.mark.parametrize(("name", "choice"), [case[:2] for case in STORED_FACTORS])
def test_every_stored_slice_has_our_stresses(real, name, choice):
    given = validate(SlopeInput, real(name, **choice))
    source = StixSource.open(given.stix)
    model = StixSlope(source, given).chosen_model(Context())
    slices = source.calculation.documents.with_id("results", source.calculation.result_id).content["Slices"]
    x, z = (np.array([each["BottomLeft"][axis] + each["BottomRight"][axis] for each in slices]) / 2 for axis in "XZ")
    total, effective, yielding = (
        np.array([float(each[key]) for each in slices]) for key in ("TotalStress", "EffectiveStress", "YieldStress")
    )
    ours, undrained = stresses_at(model.stage, x, z), ~np.isnan(yielding)
    our_yield = state_at(model.stage, x, z, ours).yield_stress(model.parameters.design_values())
    assert ours.total == pytest.approx(total, abs=0.02)
    assert np.maximum(ours.effective, 0) == pytest.approx(effective, abs=0.02)
    assert our_yield[undrained] == pytest.approx(yielding[undrained], abs=0.02)


@pytest.mark.parametrize(
    ("name", "choice", "beta", "weakest"),
    [
        ("simple_bishop_form", {}, -1.2056, "Clay with silt"),
        (TUTORIAL, {"scenario": 2, "calculation": "Probabilistic"}, 2.1339, "Peat, deep"),
    ],
)
def test_stored_reliability_is_recomputed(real, name, choice, beta, weakest):
    output = calculate(real(name, **choice))
    assert output["stored"]["beta"] == pytest.approx(beta, abs=5e-5)
    assert output["stored"]["recomputed_beta"] == pytest.approx(beta, abs=0.05)
    assert output["beta"] == pytest.approx(beta, abs=0.05)
    assert output["influences"][0]["name"] == f"{weakest}.shear_strength_ratio"
    assert calculate(real(name, recompute=False, **choice))["beta"] == output["stored"]["beta"]


def test_a_regional_levee_that_slides_left_is_mirrored_and_searched(real):
    result = outcome("macrostability", real("regional_A128_0070"))
    design = result.output["design"]
    assert result.output["stored"] is None
    assert result.output["cross_section"]["mirrored"] is True
    assert -58 < design["entry_x"] < -45 < -35 < design["exit_x"] < -20
    # The file's grid of centres holds the circles that enter near the crest's inner edge, and not the wider ones.
    near, wide = (factor(real("regional_A128_0070"), search={"entry_from_x": x}) for x in (-51, -70))
    assert wide < near == pytest.approx(design["safety_factor"], rel=0.001)
    assert len({each["label"]["en"] for each in result.figures[0]["series"] if each["style"] == "fill"}) == 7


def test_real_files_are_refused_for_a_true_reason(real):
    assert "no soil layers" in refusal(real("EmptyFile"))
    assert "stix.scenario: the file has several scenarios" in refusal(real(TUTORIAL))
    assert "not supported: the analysis type SpencerGenetic" in refusal(real(TUTORIAL, scenario=2, calculation=2))


def test_a_spencer_result_stands_alone_or_beside_another_method(real):
    alone = calculate(real(TUTORIAL, scenario=2, calculation=2, recompute=False))
    beside = calculate(real(TUTORIAL, scenario=2, calculation=2), method="bishop")
    assert alone["stored"] == beside["stored"]
    assert alone["stored"]["safety_factor"] == pytest.approx(1.0849, abs=1e-4)
    assert alone["design"] is None
    assert beside["design"]["safety_factor"] < 1.0044  # D-Stability's own Bishop search of this scenario


def test_an_earlier_stage_has_no_stored_result(real):
    output = calculate(real("river_dike_v2021", stage="dagelijks"))
    assert output["stored"] is None
    assert output["design"]["safety_factor"] > 1


@pytest.mark.parametrize("direction", [1, -1])
def test_an_invented_file_gives_what_its_fields_give(tmp_path, direction):
    given = {"stix": stix_file(tmp_path, documents(direction)), "circle": SAME_AS_INVENTED["circle"]}
    output = calculate(given, surface_line=LEVEE["surface_line"])
    assert output["design"]["safety_factor"] == pytest.approx(factor(SAME_AS_INVENTED))
    assert warns(output, "mirrored") == (direction < 0)
    assert warns(output, "surface_line is not used")
    assert warns(output, "not 1.900")


@pytest.mark.parametrize(
    ("corners", "fits"),
    [
        ([(12, -2), (20, -2), (20, -0.5), (12, -0.5)], True),
        ([(12, -7), (20, -7), (20, -5), (12, -5)], False),
        ([(12, -9), (20, -9), (20, -8), (12, -8)], False),
    ],
)
def test_a_lens_counts_but_an_overlap_or_gap_is_refused(tmp_path, corners, fits):
    content = documents()
    content["geometries/geometry.json"]["Layers"].append({"Id": "31", "Points": [point(*each) for each in corners]})
    content["soillayers/soillayers.json"]["SoilLayers"].append({"LayerId": "31", "SoilId": "41"})
    soils = content["soils.json"]["Soils"]
    soils.append(soils[0] | {"Id": "41", "MohrCoulombClassicShearStrengthModel": {"Cohesion": 1, "FrictionAngle": 10}})
    given = {"stix": stix_file(tmp_path, content), "circle": SAME_AS_INVENTED["circle"]}
    if fits:
        assert factor(given) < 0.8 * factor(SAME_AS_INVENTED)
    else:
        assert "overlap or leave a gap" in refusal(given)


def _places(value, path=()):
    yield path
    members = value.items() if isinstance(value, dict) else enumerate(value[:2]) if isinstance(value, list) else ()
    for key, member in members:
        yield from _places(member, (*path, key))


def _all_that_is_read(file):
    source = StixSource.open(Stix(path=file))
    labels = (source.calculation.scenario, source.calculation.stage, source.calculation.name)
    return pickle.dumps((labels, source.settings, source.result, read_model(source.calculation)))


@pytest.fixture(scope="module")
def is_computed():
    """Tells whether a file gets an answer or a refusal. Most damage is to what is never read, and is computed once."""
    known = {}

    def computes(file):
        try:
            json.dumps(calculate({"stix": file}), allow_nan=False)
        except BadInput:
            return False
        return True

    def computes_once(file):
        try:
            content = _all_that_is_read(file)
        except BadInput:
            return computes(file)
        if content not in known:
            known[content] = computes(file)
        return known[content]

    return computes_once


@pytest.mark.slow
@pytest.mark.parametrize("damage", [None, "NaN", [], -1e9, 0])
def test_no_damage_to_a_real_file_crashes(shared, tmp_path, is_computed, damage):
    with zipfile.ZipFile(public(shared, "simple_bishop_form.stix").path) as archive:
        texts = {name: archive.read(name) for name in archive.namelist() if name.endswith(".json")}
    used = [name for name in texts if not name.startswith(("nail", "soilvis", "waternetcreator", "project"))]
    outcomes = set()
    for name in used:
        for *parents, last in list(_places(json.loads(texts[name])))[1:]:
            content = holder = json.loads(texts[name])
            for key in parents:
                holder = holder[key]
            holder[last] = damage
            outcomes.add(is_computed(stix_file(tmp_path, texts | {name: content})))
    assert outcomes == {True, False}
