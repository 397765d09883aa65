from tests.support.calculating import outcome, warns

LEVEE = {
    "surface_line": [[-20, 0], [-10, 0], [-1.5, 2.0], [1.5, 2.0], [12, 0], [40, 0]],
    "design_level": {"return_period": 100, "level": 1.5},
    "decimation_height": 0.3,
    "freeboard": 0.3,
    "crest_width": 1.5,
}
SAND = {"name": "sand", "aquifer_thickness": 10, "permeability": 2e-4, "d70": 2e-4, "cover_thickness": 0}


def test_a_mechanism_is_named_in_dutch():
    result = outcome("profile_screening", LEVEE, not_relevant=["stability"])
    assert result.output["left_out"]
    assert result.dutch.keys() >= {*result.output["warnings"], *result.output["left_out"]}
    assert any(said.startswith("Voor stabiliteit is niets getoetst") for said in result.dutch.values())


def test_a_warning_of_piping_is_passed_on_whole():
    result = outcome("profile_screening", LEVEE, piping={"soils": [SAND], "exit_level": 0, "rule": "bligh"})
    expected = "Piping: Niet-geverifieerde standaardwaarde: de creepfactor van Bligh van 15"
    assert any(said.startswith(expected) for said in result.dutch.values())


def test_sellmeijers_rule_says_nothing_of_blighs_creep_factor():
    result = outcome("profile_screening", LEVEE, piping={"soils": [SAND], "exit_level": 0})
    assert not warns(result.output, "creep factor")
