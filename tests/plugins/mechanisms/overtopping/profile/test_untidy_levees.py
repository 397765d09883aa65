"""Seeded random levees, all invented. What cannot make a levee safer does not make its answer safer."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import pytest

from plugins.mechanisms.overtopping.plugin import plugin
from plugins.sdk import run
from tests.support.calculating import calculate, refusal, warns

SEEDS = range(40)


@dataclass
class Levee:
    """The outer slope from toe to crest, the rest of the section behind it, and a design load."""

    outer: list[list[float]]
    inner: list[list[float]]
    load: dict[str, float]

    @property
    def section(self):
        toe_x, toe_z = self.outer[0]
        return [[toe_x - 12, toe_z], *self.outer, *self.inner]

    def design(self, profile, **more):
        return run(plugin, {"profile": profile, "design": self.load, **more}).output["design"]


def random_levee(random):
    crest = random.uniform(-1, 6)
    height = random.uniform(2, 5)
    kink = [random.uniform(2, 4) * height / 2, crest - height / 2]
    outer = [[0.0, crest - height], kink]
    if random.random() < 0.4:
        outer.append([kink[0] + random.uniform(1, 5), kink[1]])
    outer.append([outer[-1][0] + random.uniform(2, 4) * height / 2, crest])
    inner_crest = outer[-1][0] + random.uniform(1.5, 8)
    polder = crest - height - random.uniform(0.3, 2)
    toe = inner_crest + random.uniform(2, 5) * (crest - polder)
    ditch = [[toe + 4, polder], [toe + 5.5, polder - 1], [toe + 7, polder - 1], [toe + 8.5, polder]]
    inner = [[inner_crest, crest], [toe, polder], *ditch, [toe + 40, polder]]
    waves = random.uniform(0.2, 0.9)
    load = {
        "water_level": crest - random.uniform(-0.2, 0.8),
        "wave_height": waves,
        "wave_period": 3.5 * waves**0.5,
        "allowable_discharge_l_s_m": 1,
    }
    return Levee(outer, inner, load)


def far_bank(line, random):
    x, z = line[0]
    top = z + random.uniform(1, 9)
    return [[x - 60, top], [x - 20, top], [x - 5, z], *line]


def far_levee_side_only(line, random):
    x, z = line[0]
    return [[x - 25, z + random.uniform(1, 9)], [x - 5, z], *line]


def embankment(line, random):
    x, z = line[-1]
    top = z + random.uniform(1, 10)
    return [*line, [x + 15, top], [x + 25, top], [x + 40, z], [x + 50, z]]


def hill(line, random):
    x, z = line[-1]
    return [*line, [x + random.uniform(30, 200), z + random.uniform(1, 15)]]


def falling_hinterland(line, random):
    x, z = line[-1]
    return [*line, [x + 200, z - random.uniform(1, 5)]]


def slivers(line, random):
    left, right = random.uniform(-8, 8, 2)
    return [[line[0][0] - 0.001, line[0][1] + left], *line, [line[-1][0] + 0.001, line[-1][1] + right]]


def extra_points(line, random):
    xs, zs = np.array(line).T
    more = np.union1d(xs, random.uniform(xs[0], xs[-1], 300))
    return np.column_stack([more, np.interp(more, xs, zs)]).tolist()


def doubled_points(line, random):
    return [point for point in line for _ in range(random.integers(1, 3))]


def shifted(line, random):
    shift = random.uniform(-1e5, 1e5)
    return [[x + shift, z] for x, z in line]


def assert_same(found, expected):
    for name in ("discharge_l_s_m", "freeboard", "required_crest_level"):
        assert found[name] == pytest.approx(expected[name], rel=1e-3, abs=1e-4), name


ANYWHERE = [far_bank, far_levee_side_only, extra_points, doubled_points, shifted]


@pytest.mark.parametrize("change", [*ANYWHERE, embankment, hill, falling_hinterland, slivers])
def test_a_cross_section_gives_the_answer_of_its_outer_slope(change):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        levee = random_levee(random)
        assert_same(levee.design(change(levee.section, random)), levee.design(levee.outer))


@pytest.mark.parametrize("change", [*ANYWHERE, slivers])
def test_so_does_a_line_that_stops_on_the_crest(change):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        levee = random_levee(random)
        line = levee.section[: len(levee.outer) + 1 + seed % 2]
        assert_same(levee.design(change(line, random)), levee.design(levee.outer))


@pytest.mark.parametrize("told_by", ["water_side", "characteristic_points"])
@pytest.mark.parametrize("order", [1, -1])
def test_a_mirror_image_takes_its_roughness_and_points_along(told_by, order):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        levee = random_levee(random)
        line = embankment(far_bank(levee.section, random), random)
        roughness = random.uniform(0.6, 1, len(line) - 1).tolist()
        mirrored = [[-x, z] for x, z in line]
        toes = {"outer_toe": levee.outer[0], "inner_toe": levee.inner[1]}
        side = {"water_side": "right", "characteristic_points": {name: [-x, z] for name, (x, z) in toes.items()}}
        found = levee.design(mirrored[::order], roughness=roughness[::order], **{told_by: side[told_by]})
        assert_same(found, levee.design(line, roughness=roughness))


def test_another_datum_changes_no_discharge():
    for seed in SEEDS:
        levee = random_levee(np.random.default_rng(seed))
        before = levee.design(levee.section)["discharge_l_s_m"]
        levee.load["water_level"] += 17
        assert levee.design([[x, z + 17] for x, z in levee.section])["discharge_l_s_m"] == pytest.approx(before)


def test_survey_noise_of_two_centimetres_moves_the_required_crest_little():
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        levee = random_levee(random)
        xs, zs = np.array(levee.section).T
        surveyed = np.arange(xs[0], xs[-1], 0.25)
        levels = np.interp(surveyed, xs, zs) + random.uniform(-0.02, 0.02, len(surveyed))
        found = levee.design(np.column_stack([surveyed, levels]).tolist())
        clean = levee.design(levee.outer)
        assert found["freeboard"] == pytest.approx(clean["freeboard"], abs=0.02)
        assert found["required_crest_level"] == pytest.approx(clean["required_crest_level"], abs=0.1)


@pytest.mark.parametrize(("name", "steps"), [("water_level", (0, 0.1, 0.4, 1)), ("wave_height", (0, 0.05, 0.1))])
def test_a_heavier_load_gives_no_less_discharge(name, steps):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        levee = random_levee(random)
        line = embankment(far_bank(levee.section, random), random)
        loads = [levee.load | {name: levee.load[name] + step} for step in steps]
        discharges = [levee.design(line, design=load)["discharge_l_s_m"] for load in loads]
        assert discharges == sorted(discharges)


@pytest.mark.parametrize("name", ["breaking", "run_up", "wave_height", "wave_period"])
def test_an_uncertain_model_factor_gives_no_less_discharge(name):
    mean = {"breaking": 4.75}.get(name, 1.0)
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        levee = random_levee(random)
        levee.load = {"water_level": levee.load["water_level"], "wind_speed": 25, "fetch": 1500, "depth": 3}
        factors = [mean, {"distribution": "lognormal", "mean": mean, "sd": 0.15 * mean}]
        certain, uncertain = (levee.design(levee.outer, model_factors={name: one}) for one in factors)
        assert uncertain["discharge_l_s_m"] >= certain["discharge_l_s_m"] * (1 - 1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_annual_probability_follows_the_levee_and_the_load_only(seed):
    random = np.random.default_rng(seed)
    levee = random_levee(random)
    speed = {"distribution": "weibull", "scale": 13, "shape": 2.2}
    wind = [
        {"direction": direction, "probability": 1 / 3, "speed": speed, "fetch": random.uniform(200, 2000), "depth": 3}
        for direction in (0, 60, 300)
    ]
    levels = {"distribution": "gumbel", "location": levee.outer[-1][1] - 0.7, "scale": 0.05}
    site = {"profile": levee.outer, "orientation": 0, "wind": wind, "water_levels": levels, "grass": {"sod": "open"}}

    def probability(**changes):
        return run(plugin, site | changes).output["probability"]

    clean = probability()
    untidy = slivers(embankment(far_bank(levee.section, random), random), random)
    assert probability(profile=untidy) == pytest.approx(clean, rel=1e-3)
    assert probability(wind=wind[::-1]) == pytest.approx(clean, rel=1e-6)
    rising = [clean, *(probability(water_levels=levels | {"scale": scale}) for scale in (0.08, 0.12))]
    assert all(low < high for low, high in pairwise(rising))


KADE = [[-12, -2.4], [0, -2.4], [7.5, 0.1], [10, 0.1], [19, -3], [40, -3]]
RAILWAY = [[50, 2], [58, 2], [68, -3], [80, -3]]
SITE = {"profile": KADE + RAILWAY, "design": {"water_level": -0.2, "wave_height": 0.2, "wave_period": 1.4}}
KERNEL_DISCHARGE = 0.300866  # l/s/m on the slope alone, by DikesOvertopping


def places(output):
    return {row["name"]: (row["x"], row["origin"]) for row in output["landmarks"]}


def test_the_result_shows_the_landmarks_that_it_took():
    output = calculate("overtopping", SITE)
    assert output["design"]["discharge_l_s_m"] == pytest.approx(KERNEL_DISCHARGE, rel=1e-3)
    assert places(output)["outer_crest"] == (7.5, "found")
    assert warns(output, "taken from x = 0.0 m to 7.5 m")


def test_the_user_can_point_at_another_ridge():
    output = calculate("overtopping", SITE, characteristic_points={"outer_toe": [40, -3], "inner_toe": [68, -3]})
    assert output["crest_level"] == 2
    assert places(output)["outer_toe"] == (40, "given")


def test_a_mirrored_line_says_so_and_keeps_its_own_x():
    output = calculate("overtopping", SITE, profile=[[100 - x, z] for x, z in SITE["profile"]], water_side="right")
    assert output["mirrored"]
    assert warns(output, "was mirrored")
    assert places(output)["outer_crest"] == (92.5, "found")


@pytest.mark.parametrize("profile", [[[7.5, 0.1], [0, -2.4]], [[0, -2.4], [-7.5, 0.1]]])
def test_a_single_slope_listed_from_right_to_left_shows_its_own_toe(profile):
    output = calculate("overtopping", SITE, profile=profile)
    assert output["design"]["discharge_l_s_m"] == pytest.approx(KERNEL_DISCHARGE, rel=1e-3)


def test_a_rounded_shoulder_is_no_slope():
    rounded = [[-12, -2.4], [0, -2.4], [6.9, -0.1], [8.3, 0.1], *KADE[3:]]
    output = calculate("overtopping", SITE, profile=rounded)
    assert output["design"]["discharge_l_s_m"] == pytest.approx(KERNEL_DISCHARGE, rel=1e-3)


def test_a_short_foreland_does_not_keep_the_waves_off():
    shelf = [[-30, -2.4], [-20, -2.4], [-13.1, -0.1], [6.9, -0.1], [7.8, 0.2], [10, 0.2], *KADE[4:]]
    assert calculate("overtopping", SITE, profile=shelf)["design"]["effective_wave_height"] == 0.2


def test_a_bank_protection_at_the_start_gives_the_waves_their_depth():
    sheeted = [[6.6, -2.4], [6.61, -0.25], *KADE[2:]]
    assert calculate("overtopping", SITE, profile=sheeted)["design"]["effective_wave_height"] == 0.2


def test_a_levee_deep_under_the_water_is_still_the_levee():
    assert calculate("overtopping", SITE, design={"water_level": 1.8})["crest_level"] == 0.1


def test_a_drowned_summer_dike_is_not_the_levee():
    river = [[-20, 5], [0, 5], [4, 6], [6, 6], [10, 5], [90, 5], [105, 10], [110, 10], [128, 4], [160, 4]]
    assert calculate("overtopping", SITE, profile=river, design={"water_level": 9})["crest_level"] == 10


def test_an_embankment_behind_high_land_is_not_the_crest():
    high_land = [*KADE[:4], [11, -0.18], [40, -0.18], [46, 2], [54, 2], [68, -3]]
    assert calculate("overtopping", SITE, profile=high_land)["crest_level"] == 0.1


@pytest.mark.parametrize(
    "changes",
    [
        {"profile": KADE[::-1]},
        {"profile": KADE[2:]},
        {"water_side": "right", "characteristic_points": {"outer_toe": [0, -2.4], "inner_toe": [19, -3]}},
    ],
)
def test_a_side_of_the_water_that_is_in_doubt_is_asked_for(changes):
    assert "water_side" in refusal("overtopping", SITE, **changes)


def discharge(**changes):
    return calculate("overtopping", SITE, **changes)["design"]["discharge_l_s_m"]


def test_a_revetment_is_not_drawn_on_over_the_grass_above_it():
    """The reference is the same slope as three points, which is computed as it stands."""
    slope = [[0, -2.4], [6.6, -0.2], [7.5, 0.1]]
    distances = np.linspace(0, 6.6, 23)
    levels = distances / 3 - 2.4 + 0.01 * (np.arange(23) % 2)
    survey = [*np.column_stack([distances, levels]).tolist(), [7.55, 0.1], *KADE[3:]]
    found = discharge(profile=survey, roughness=[0.55] * 22 + [1] * 4)
    assert found == pytest.approx(discharge(profile=slope, roughness=[0.55, 1]), rel=0.02)


def test_nor_over_a_grass_top_that_is_flatter_than_a_slope():
    found = discharge(profile=[[0, -2.4], [6.6, -0.2], [12.6, 0.1]], roughness=[0.55, 1])
    assert found == pytest.approx(discharge(profile=[[0, -2.4], [6.6, -0.2], [7.5, 0.1]], roughness=[0.55, 1]))


@pytest.mark.parametrize(
    "profile",
    [
        [*KADE[:3], [8.4, 0.1], [8.5, 1.1], [8.6, 0.1], *KADE[3:]],
        [*KADE[:3], [8, 0.1], [8.5, 0.7], [9, 0.75], [9.5, 0.1], *KADE[3:]],
        [*KADE[:2], [6, -0.4], [6.15, 1.1], [6.3, -0.3], *KADE[2:]],
    ],
    ids=["post", "bush", "on the slope"],
)
def test_a_narrow_peak_is_not_the_crest(profile):
    output = calculate("overtopping", SITE, profile=profile)
    assert output["design"]["discharge_l_s_m"] == pytest.approx(KERNEL_DISCHARGE, rel=1e-3)
    assert warns(output, "Narrow peaks")


def test_a_wall_that_is_given_as_the_crest_stays():
    walled = [*KADE[:3], [8.4, 0.1], [8.5, 1.1], [8.6, 0.1], *KADE[3:]]
    output = calculate("overtopping", SITE, profile=walled, characteristic_points={"outer_crest": [8.5, 1.1]})
    assert output["crest_level"] == 1.1


def test_a_toe_given_at_the_water_line_does_not_cut_the_waves():
    found = discharge(characteristic_points={"outer_toe": [6.3, -0.3]})
    assert found == pytest.approx(KERNEL_DISCHARGE, rel=1e-3)


@pytest.mark.parametrize(
    "profile",
    [
        [*KADE[:4], [11, -0.1], [60, -0.1], [160, 3]],
        [*KADE[:4], [70, -1.5], [80, -1.5], [90, 3], [98, 3], [110, -1.5], [120, -1.5]],
        [[-60, 2], [-40, 2], [-30, -2.4], *KADE[:4], [70, -1.5]],
    ],
    ids=["hill", "railway", "far bank"],
)
def test_a_levee_without_a_clear_inner_slope_keeps_its_own_crest(profile):
    assert discharge(profile=profile) == pytest.approx(KERNEL_DISCHARGE, rel=1e-3)


def test_a_bump_in_a_surveyed_berm_is_no_slope():
    """The reference is the same slope as it would be drawn, with an even berm."""
    drawn = [[0, -2.5], [7.5, 0], [14.5, 0.2], [16.6, 0.9]]
    x = np.arange(167) / 10
    z = np.interp(x, [0, 7.5, 10, 12, 14.5, 16.6], [-2.5, 0, 0, 0.2, 0.2, 0.9]) + 0.005 * np.sin(7 * x)
    load = {"water_level": 0, "wave_height": 0.5, "wave_period": 2.5}
    surveyed = calculate("overtopping", {"profile": np.column_stack([x, z]).tolist(), "design": load})["design"]
    expected = calculate("overtopping", {"profile": drawn, "design": load})["design"]
    assert surveyed["discharge_l_s_m"] == pytest.approx(expected["discharge_l_s_m"], rel=0.2)
