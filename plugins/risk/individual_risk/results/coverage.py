"""Which neighbourhoods the simulations say something about. What was not simulated has no value, and is not safe."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from plugins.readers.core.problems import Warn, some
from plugins.readers.vector.neighbourhoods import Neighbourhood
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.outputs import GAPS, CoverageName
from plugins.risk.individual_risk.survey.simulation import Survey

# With less than half of its land in the models, the part that was left out could decide the median.
_LEAST_SIMULATED_SHARE = 0.5
# Coarse cells on a model's border leave out up to about a tenth of a neighbourhood.
_WHOLLY_SIMULATED_SHARE = 0.9


@dataclass(frozen=True)
class Coverage:
    """`names` follows the order of the neighbourhoods."""

    names: list[CoverageName]

    def where(self, *wanted: CoverageName) -> np.ndarray:
        return np.array([name in wanted for name in self.names], bool)

    @property
    def has_value(self) -> np.ndarray:
        return ~self.where("not_simulated", "water")

    @property
    def all_land_has_value(self) -> bool:
        return "not_simulated" not in self.names

    @property
    def is_complete(self) -> bool:
        return not self.where(*GAPS).any()


def coverage_of(
    given: IndividualRiskInput, neighbourhoods: list[Neighbourhood], surveys: list[Survey], warn: Warn
) -> Coverage:
    if not surveys:
        return Coverage(["water" if each.is_water else "assumed" for each in neighbourhoods])
    names = _by_the_grids(neighbourhoods, surveys)
    codes = defaultdict(list)
    for each, name in zip(neighbourhoods, names, strict=True):
        codes[name].append(each.code)
    outside = codes["not_simulated"]
    without_data = codes["no_data"]
    partly = codes["partly_simulated"]
    if given.outside_grids == "dry":
        # The statement that no flood reaches a neighbourhood does not cover one that a simulation floods.
        flooded = {neighbourhoods[index].code for survey in surveys for index in survey["flooded"]}
        _warn_of_partly_simulated([code for code in partly if code in flooded], warn)
        if outside:
            warn(f"Neighbourhoods that lie outside every simulation's grid count as dry: {some(outside)}.")
        if without_data:
            warn(f"Neighbourhoods in which no simulation has data count as dry: {some(without_data)}.")
        return Coverage(["assumed" if name in GAPS else name for name in names])
    if outside:
        warn(f"Neighbourhoods that lie outside every simulation's grid have no value: {some(outside)}.")
    if without_data:
        warn(
            "Neighbourhoods in which no simulation has data probably lie outside the models, since these grids write "
            f"dry land as 0. Their LIR of 0 says nothing: {some(without_data)}."
        )
    _warn_of_partly_simulated(partly, warn)
    if given.include_dry_cells:
        _warn_of_land_taken_as_dry(neighbourhoods, surveys, warn)
    if outside or without_data or partly:
        warn(
            "The LIR is incomplete while neighbourhoods are not simulated. Add a scenario that covers them, "
            "take them out of the file, or set outside_grids to dry if no flood of this area can reach them."
        )
    return Coverage(names)


def _warn_of_partly_simulated(codes: list[str], warn: Warn) -> None:
    if codes:
        warn(f"Neighbourhoods that lie mostly outside the models have the LIR of their simulated part: {some(codes)}.")


def _warn_of_land_taken_as_dry(neighbourhoods: list[Neighbourhood], surveys: list[Survey], warn: Warn) -> None:
    """Name the flooded neighbourhoods in whose medians land that was not simulated counts as a depth of 0."""
    lowered: set[int] = set()
    for survey in surveys:
        shares = dict(zip(survey["in_model"], survey["modelled_share"], strict=True))
        lowered.update(index for index in survey["flooded"] if shares[index] < _WHOLLY_SIMULATED_SHARE)
    codes = [each.code for index, each in enumerate(neighbourhoods) if index in lowered and not each.is_water]
    if codes:
        warn(
            "With include_dry_cells, land outside the models counts as dry, which lowers the medians of: "
            f"{some(codes)}."
        )


def _by_the_grids(neighbourhoods: list[Neighbourhood], surveys: list[Survey]) -> list[CoverageName]:
    on_grid = {index for survey in surveys for index in survey["on_grid"]}
    best_covered = _best_covered(surveys)
    grids = shapely.union_all([shapely.box(*survey["bounds"]) for survey in surveys])
    names: list[CoverageName] = []
    for index, each in enumerate(neighbourhoods):
        if each.is_water:
            names.append("water")
        elif index not in on_grid:
            names.append("not_simulated")
        elif index not in best_covered:
            names.append("no_data")
        elif _simulated_share(each.geometry, grids, *best_covered[index]) < _LEAST_SIMULATED_SHARE:
            names.append("partly_simulated")
        else:
            names.append("simulated")
    return names


def _best_covered(surveys: list[Survey]) -> dict[int, tuple[float, Survey]]:
    """Return, by neighbourhood, the largest share of its land that one model covers, and that model's survey."""
    best: dict[int, tuple[float, Survey]] = {}
    for survey in surveys:
        for index, share in zip(survey["in_model"], survey["modelled_share"], strict=True):
            if index not in best or share > best[index][0]:
                best[index] = (share, survey)
    return best


def _simulated_share(shape: shapely.Geometry, grids: shapely.Geometry, share: float, survey: Survey) -> float:
    """Return the share of a neighbourhood's land in the models, of which the best covers `share`.

    Where other grids reach beyond that one, their models are taken to fill as much of them.
    """
    if share >= _LEAST_SIMULATED_SHARE:
        return share
    on_that_grid = shapely.box(*survey["bounds"]).intersection(shape).area
    if not on_that_grid:
        return share
    return float(share * grids.intersection(shape).area / on_that_grid)
