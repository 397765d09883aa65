"""A model that is ready to compute, and its critical slip surface."""

from dataclasses import dataclass

import numpy as np

from plugins.mechanisms.macrostability.model.ground import Stage
from plugins.mechanisms.macrostability.model.lines import Array
from plugins.mechanisms.macrostability.model.parameters import Parameters
from plugins.mechanisms.macrostability.option_inputs import Method
from plugins.mechanisms.macrostability.search.area import SearchArea
from plugins.mechanisms.macrostability.search.strategy import Search, SearchResult
from plugins.mechanisms.macrostability.solver import slicing
from plugins.mechanisms.macrostability.solver.mesh import Mesh
from plugins.mechanisms.macrostability.solver.slope import Slip, Slope
from plugins.reliability.transforms import Quantity
from plugins.sdk import BadInput, Message, NoAnswer

FACTORS_DIFFER = 0.03
"""The share by which two safety factors must differ to be worth a warning."""

_FAULTS = {
    slicing.MISSES_GROUND: Message(
        "it does not cut the ground; move it, or make it larger",
        "het glijvlak snijdt de grond niet; verplaats of vergroot het",
    ),
    slicing.OVERHANGS: Message(
        "it meets the ground above its centre, where slices cannot be drawn; raise the centre",
        "het glijvlak snijdt het maaiveld boven zijn middelpunt, waar geen lamellen passen; verhoog het middelpunt",
    ),
    slicing.BELOW_BOTTOM: Message(
        "it reaches below the bottom of the model; lower the bottom, or make it smaller",
        "het glijvlak reikt tot onder het model; verlaag de onderkant, of verklein het glijvlak",
    ),
    slicing.NOT_DRIVEN: Message(
        "nothing drives it to the right; put the polder on the right, and the centre over the slope",
        "niets drijft het glijvlak naar rechts; leg de polder rechts, en het middelpunt boven het talud",
    ),
}
_NO_CONVERGENCE = Message(
    "the safety factor of the slip surface did not converge; choose another surface",
    "de stabiliteitsfactor van het glijvlak convergeerde niet; kies een ander glijvlak",
)


def is_clearly_lower(factor: float, other: float) -> bool:
    """Tell whether a safety factor lies so far below another that it is worth a warning."""
    return factor < (1 - FACTORS_DIFFER) * other


@dataclass(frozen=True)
class CriticalSurface:
    """The slip surface that governs, with its safety factor."""

    slip: Slip
    factor: float
    search_result: SearchResult | None = None
    """None for a fixed surface."""
    tried: int = 1


@dataclass(frozen=True)
class SlopeModel:
    """The ground and its parameters, with the method and the surfaces by which it is judged."""

    stage: Stage
    parameters: Parameters
    method: Method
    surfaces: SearchArea | Array
    """Where to search, or the one surface to take."""
    model_factor: Quantity
    slices: int
    elsewhere: tuple[SearchArea | Array, ...] = ()
    """More areas and surfaces. They count for the classes, but not for the reported figures."""
    bar_discount: float = 1.0
    """What divides the factor of an Uplift-Van surface among those, where `model_factor` is Bishop's smaller one."""

    def critical(self, mesh: Mesh, values: Array) -> CriticalSurface:
        """Return the weakest of the model's surfaces, on the mesh of one situation and with one vector of values."""
        slope = Slope(mesh, values, self.slices)
        if isinstance(self.surfaces, SearchArea):
            search = Search(slope, self.surfaces.within(mesh.stage))
            result = search.critical()
            slip = slope.slip(result.surface)
            return CriticalSurface(slip, _factor(slip, values), result, search.tried)
        slip = slope.slip(self.surfaces)
        if not slip.fault:
            return CriticalSurface(slip, _factor(slip, values))
        if slip.is_circle:
            raise BadInput(_FAULTS[slip.fault], "circle")
        raise BadInput(_FAULTS[slip.fault], "slip_plane")


def _factor(slip: Slip, values: Array) -> float:
    factor = slip.factor(values)
    if not np.isfinite(factor):
        raise NoAnswer(_NO_CONVERGENCE)
    return factor
