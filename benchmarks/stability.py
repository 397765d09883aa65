"""Bishop's method against pyslope on the same circles, and what a whole cross-section costs.

The slope has three layers, a water table and a traffic load. pyslope takes 50 equal slices and its own loose
tolerance, and is called at its innermost function with the entry and exit points given. Ours finds those points,
takes 50 slices or more, and its time includes building the mesh.
"""

import resource
import sys
from functools import partial

import numpy as np
from pyslope import Material, Udl
from pyslope import Slope as PeerSlope

from benchmarks.timing import best_of, report
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.plugin import plugin
from plugins.mechanisms.macrostability.search.from_input import model_from_fields
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slope, Trials, circles
from plugins.mechanisms.macrostability.stability import check_stability
from plugins.sdk import Context, run, validate

HEIGHT = 3.0  # m
RUN = 9.0  # m
WATER_DEPTH = 1.0  # m under the crest
TRAFFIC = 13.0  # kPa
SOILS = [(16.0, 25.0, 3.0, 3.5), (10.5, 20.0, 2.0, 6.0), (15.0, 22.0, 3.0, 12.0)]  # γ, φ, c and depth of the base


def peer_slope() -> PeerSlope:
    slope = PeerSlope(height=HEIGHT, angle=None, length=RUN)
    slope.set_materials(*(Material(*soil) for soil in SOILS))
    slope.set_udls(Udl(magnitude=TRAFFIC, offset=0.25, length=2.5))
    slope.set_water_table(WATER_DEPTH)
    slope.update_water_analysis_options(auto=False, H=1)
    slope.update_analysis_options(slices=50)
    return slope


def same_slope(x: float, z: float) -> SlopeInput:
    """Return pyslope's slope as our input, with the edge of the crest at (x, z)."""
    tops = [None, *(z - soil[3] for soil in SOILS[:-1])]
    toe = [x + RUN, z - HEIGHT]
    given = {
        "surface_line": [[x, z], toe],
        "bottom": z - SOILS[-1][3],
        "layers": [
            {"top": top, "unit_weight": weight, "strength": {"friction_angle": phi, "cohesion": cohesion}}
            for top, (weight, phi, cohesion, _) in zip(tops, SOILS, strict=True)
        ],
        "phreatic_line": [[x + RUN * WATER_DEPTH / HEIGHT, z - WATER_DEPTH], toe],
        "loads": [{"from_x": x - 2.75, "to_x": x - 0.25, "pressure": TRAFFIC, "consolidation": 1}],
    }
    return validate(SlopeInput, given)


def ours(given: SlopeInput, surfaces: Array) -> Trials:
    model = model_from_fields(given, Context())
    return Slope(Mesh(model.stage), model.parameters.design_values(), given.slices).trials(surfaces)


def against_pyslope(count: int) -> None:
    peer = peer_slope()
    rng = np.random.default_rng(0)
    x, z = peer.get_top_coordinates()
    given = same_slope(x, z)
    height = rng.uniform(3, 8, count)
    surfaces = circles(x + rng.uniform(3, 7, count), z + height, height + rng.uniform(3.2, 7, count))
    ours(given, surfaces[:1])
    our_time, trials = best_of(lambda: ours(given, surfaces))
    assert np.isfinite(trials.factor).all()

    shared = count // 50
    calls = []
    for surface, entry_x, exit_x in zip(surfaces[:shared].tolist(), trials.entry, trials.exit, strict=False):
        centre_x, centre_z, _, _, lowest = surface
        entry = (entry_x, peer.get_external_y_intersection(entry_x))
        exit_point = (exit_x, peer.get_external_y_intersection(exit_x))
        calls.append((centre_x, centre_z, centre_z - lowest, entry, exit_point))
    peer_time, answers = best_of(lambda: [peer._analyse_circular_failure_bishop(*call) for call in calls])
    theirs = np.array(answers, dtype=float)
    mine = trials.factor[:shared]
    report("Bishop, ours", count / our_time, "circles/s")
    report("Bishop, pyslope", shared / peer_time, "circles/s")
    report("  ratio", count / our_time / (shared / peer_time), "×", "100")
    report("  median difference in the factor", 100 * float(np.median(abs(mine / theirs - 1))), "%")
    report("  largest difference", 100 * abs(mine / theirs - 1).max(), "%")
    report("  lowest factor, ours", mine.min())
    report("  lowest factor, pyslope", theirs.min())


def per_section() -> None:
    example = plugin.example_input()
    slope = {name: value for name, value in example.items() if name in SlopeInput.model_fields}
    for method in ("bishop", "uplift_van"):
        given = validate(SlopeInput, slope | {"method": method})
        report(f"One section, {method}: search and check", best_of(partial(check_stability, given, Context()))[0], "s")
        for what, data in (("with FORM", slope), ("with a fragility curve of 7 levels", example)):
            report(f"  {what}", best_of(partial(run, plugin, data | {"method": method}), 2)[0], "s")
    report("Peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, "MB", "under 1,000")


if __name__ == "__main__":
    circle_count = 200_000
    if len(sys.argv) > 1:
        circle_count = int(sys.argv[1])
    against_pyslope(circle_count)
    per_section()
