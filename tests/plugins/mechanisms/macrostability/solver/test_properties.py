"""On invented levees drawn at random: what cannot make a levee safer does not make its answer safer."""

from functools import cache

import numpy as np
import pytest

from tests.plugins.mechanisms.macrostability.slopes import calculate, drained, factor, lognormal
from tests.support.levees import UNTIDINESS, random_levee

SEEDS = range(8)
# Two searches of one slope end this close together, as their slices and trials differ.
SEARCH_NOISE = 0.005


@cache
def drawn(seed):
    """Clay on peat on sand, undrained peat in every other one, and a head in the sand in every third."""
    levee, rng = random_levee(seed), np.random.default_rng(1000 + seed)
    peat_top = levee.polder - rng.uniform(0, 1)
    sand_top = min(peat_top - rng.uniform(1.5, 4), levee.surface_line[0][1] - 0.5)
    peat = drained(rng.uniform(10.5, 12), rng.uniform(2, 6), rng.uniform(18, 25), name="peat", top=peat_top)
    if seed % 2:
        peat["strength"] = {"shear_strength_ratio": rng.uniform(0.3, 0.5), "strength_exponent": 0.85, "pop": 20}
    edge = levee.points["inner_crest"][0]
    given = {
        "surface_line": levee.surface_line,
        "bottom": sand_top - 3,
        "layers": [drained(16, rng.uniform(2, 6), 26, name="clay"), peat, drained(20, 0, 32, top=sand_top)],
        "phreatic_line": levee.phreatic_line,
        "loads": [{"from_x": edge - 2, "to_x": edge, "pressure": 13, "consolidation": 0.5}],
    }
    if seed % 3 == 0:
        given["head_lines"] = [{"reference_line": sand_top, "head": levee.polder - rng.uniform(0, 1)}]
    return levee, given, factor(given)


@pytest.mark.parametrize("untidy", UNTIDINESS)
@pytest.mark.parametrize("seed", SEEDS)
def test_untidy_terrain_changes_nothing(seed, untidy):
    levee, given, clean = drawn(seed)
    surface = untidy(levee, np.random.default_rng(seed))
    # Falling ground must not go through the bottom of the model.
    surface = [[x, max(z, given["bottom"] + 0.5)] for x, z in surface]

    assert factor(given, surface_line=surface) == pytest.approx(clean, rel=SEARCH_NOISE)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_shift_changes_nothing(seed):
    _, given, clean = drawn(seed)
    dx, dz = 120_345.6, 7.8
    shifted = {
        "surface_line": [[x + dx, z + dz] for x, z in given["surface_line"]],
        "phreatic_line": [[x + dx, z + dz] for x, z in given["phreatic_line"]],
        "bottom": given["bottom"] + dz,
        "layers": [given["layers"][0], *(layer | {"top": layer["top"] + dz} for layer in given["layers"][1:])],
        "loads": [load | {"from_x": load["from_x"] + dx, "to_x": load["to_x"] + dx} for load in given["loads"]],
        "head_lines": [{name: level + dz for name, level in head.items()} for head in given.get("head_lines", [])],
    }

    assert factor(shifted) == pytest.approx(clean, rel=SEARCH_NOISE)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_mirror_image_in_a_file_changes_nothing(seed, tmp_path):
    levee, given, clean = drawn(seed)
    points = ";".join(f"{-x};0;{z}" for x, z in reversed(levee.surface_line))
    columns = [f"{axis}_Teen dijk {side}" for side in ("binnenwaarts", "buitenwaarts") for axis in "XYZ"]
    toes = ";".join(f"{-x};0;{z}" for x, z in (levee.points["inner_toe"], levee.points["outer_toe"]))
    (tmp_path / "lines.csv").write_text(f"LOCATIONID;X1;Y1;Z1\nA;{points}\n")
    (tmp_path / "points.csv").write_text(f"LOCATIONID;{';'.join(columns)}\nA;{toes}\n")
    mirrored = {
        "surface_line": None,
        "surface_file": {"path": str(tmp_path / "lines.csv"), "characteristic_points": str(tmp_path / "points.csv")},
        "phreatic_line": [[-x, z] for x, z in reversed(given["phreatic_line"])],
        "loads": [load | {"from_x": -load["to_x"], "to_x": -load["from_x"]} for load in given["loads"]],
    }

    assert factor(given | mirrored) == pytest.approx(clean, rel=SEARCH_NOISE)


def with_peat_split(layers):
    clay, peat, sand = layers
    return [clay, peat, peat | {"name": "lower peat", "top": (peat["top"] + sand["top"]) / 2}, sand]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_split_layer_changes_nothing(seed):
    _, given, clean = drawn(seed)

    assert factor(given, layers=with_peat_split(given["layers"])) == pytest.approx(clean, rel=SEARCH_NOISE)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_heavier_load_is_no_safer(seed):
    _, given, clean = drawn(seed)

    assert factor(given, loads=[given["loads"][0] | {"pressure": 25}]) <= clean * (1 + SEARCH_NOISE)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_higher_head_is_no_safer(seed):
    levee, given, _ = drawn(seed)
    sand_top = given["layers"][-1]["top"]

    factors = [
        factor(given, head_lines=[{"reference_line": sand_top, "head": levee.polder + rise}])
        for rise in (-1, -0.3, 0.4)
    ]

    assert factors[1] <= factors[0] * (1 + SEARCH_NOISE)
    assert factors[2] <= factors[1] * (1 + SEARCH_NOISE)


def with_spread(given, variation):
    clay, peat, sand = given["layers"]
    kind = next(iter(peat["strength"]))
    mean = peat["strength"][kind]
    uncertain = peat | {"strength": peat["strength"] | {kind: lognormal(mean, variation * mean)}}
    # With this model factor the median slope stands, as it must for more spread to mean more risk.
    return given | {"layers": [clay, uncertain, sand], "model_factor": lognormal(0.6, 0.03)}


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_more_uncertainty_is_no_safer(seed):
    narrow, wide = (calculate(with_spread(drawn(seed)[1], variation)) for variation in (0.15, 0.3))

    assert wide["design"]["safety_factor"] <= narrow["design"]["safety_factor"] * (1 + SEARCH_NOISE)
    assert wide["beta"] <= narrow["beta"] + 0.02


@pytest.mark.parametrize("seed", [1, 2, 4, 5])
def test_a_split_layer_is_no_more_reliable(seed):
    whole = with_spread(drawn(seed)[1], 0.3)

    split = calculate(whole, layers=with_peat_split(whole["layers"]))

    assert split["beta"] == pytest.approx(calculate(whole)["beta"], abs=0.05)
