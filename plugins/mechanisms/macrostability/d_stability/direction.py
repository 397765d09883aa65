"""Which way a D-Stability calculation slides. A project may have its polder on either side."""

from functools import cached_property

import numpy as np

from plugins.mechanisms.macrostability.d_stability.file_search import FileSearch, turned
from plugins.mechanisms.macrostability.d_stability.ground import StixGround
from plugins.mechanisms.macrostability.d_stability.source import StixSource
from plugins.mechanisms.macrostability.inputs import SlopeInput
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.search.slope_model import FACTORS_DIFFER
from plugins.mechanisms.macrostability.search.strategy import Search
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip, Slope
from plugins.readers.levees.stix import StixModel
from plugins.sdk import NoAnswer

_SAME_SURFACE = 0.01  # m, between the centres and tangent levels of two surfaces
_CLEARLY_LOWER = 0.2  # m, by which the water on the left must be the lower to turn a file without any surface
_SAME_ENDS = 0.25  # m, between where a surface cuts the ground in the stored result and in the model


class TurnedCalculation:
    """The file's calculation with its own ground and values: as drawn for `direction` 1, and mirrored for −1."""

    def __init__(self, source: StixSource, model: StixModel, kind: str, direction: int, given: SlopeInput) -> None:
        self.direction = direction
        self._source = source
        self._given = given
        ground = StixGround(kind, direction)
        mesh = Mesh(ground.build(model))
        self.slope = Slope(mesh, ground.parameters.design_values(), given.slices)

    def stored_surface(self) -> Array | None:
        """Return the file's slip surface in this direction, if it has one."""
        if self._source.surface is None:
            return None
        return turned(self._source.surface, self.direction)

    @cached_property
    def _stored_slip(self) -> Slip | None:
        """The file's surface with its slices, if it has one that slides in this direction."""
        surface = self.stored_surface()
        if surface is None:
            return None
        slip = self.slope.slip(surface)
        if slip.fault:
            return None
        return slip

    def file_search(self) -> FileSearch:
        """Return the file's grid or search areas, with its constraints."""
        stage = self.slope.mesh.stage
        return FileSearch.of(self._source.settings, self.direction, stage, self._given, self._stored_slip)

    def rank(self) -> float:
        """Return a figure that is lowest for the direction in which the file's calculation slides.

        A long surface can cut the ground a second time, as in a ditch, and slide the other way there with a lower
        factor. So the stored ends decide, or else the greater drop, and the factor only for a search.
        """
        source = self._source
        stage = self.slope.mesh.stage
        slip = self._stored_slip
        if source.points:
            if slip and self._has_stored_ends(slip):
                return -np.inf
            _, left_z = min(source.points)
            _, right_z = max(source.points)
            return self.direction * (right_z - left_z)
        if source.surface:
            if slip is None:
                return np.inf
            return float(stage.surface(slip.exit) - stage.surface(slip.entry))
        if source.settings.box:
            try:
                return Search(self.slope, self.file_search().area()).rough().factor
            except NoAnswer:
                return np.inf
        level_behind = float(stage.water.phreatic_level(stage.surface.x)[-1])
        if self.direction < 0:
            return level_behind + _CLEARLY_LOWER
        return level_behind

    @cached_property
    def result_fits(self) -> bool:
        """Whether the file stores a result that belongs to its model. Scripts change a model and leave its result."""
        result = self._source.result
        slip = self._stored_slip
        if result is None or slip is None:
            return False
        drawn = self._source.settings.surface
        if drawn and result.surface and not np.allclose(drawn, result.surface, rtol=0, atol=_SAME_SURFACE):
            return False
        if result.points and not self._has_stored_ends(slip):
            return False
        if result.safety_factor is None:
            return True
        ours = slip.factor(self.slope.values)
        return bool(np.isclose(ours, result.safety_factor, rtol=FACTORS_DIFFER))

    def _has_stored_ends(self, slip: Slip) -> bool:
        stored_x = [self.direction * x for x, _ in self._source.points]
        return max(abs(slip.entry - min(stored_x)), abs(slip.exit - max(stored_x))) < _SAME_ENDS


def sliding_to_the_right(source: StixSource, model: StixModel, kind: str, given: SlopeInput) -> TurnedCalculation:
    """Return the calculation in the direction in which it slides to the right. In doubt it stays as drawn."""
    both = (TurnedCalculation(source, model, kind, direction, given) for direction in (1, -1))
    return min(both, key=TurnedCalculation.rank)
