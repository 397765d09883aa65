"""Which neighbourhoods the simulations say something about. What was not simulated has no value, and is not safe."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
import shapely

from plugins.readers.core.problems import Warn, some
from plugins.readers.vector.neighbourhoods import Neighbourhood
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.outputs import GAPS, CoverageName
from plugins.risk.individual_risk.survey.record import Survey
from plugins.sdk import Message, Text, text

# With less than half of its land in the models, the part that was left out could decide the median.
_LEAST_SIMULATED_SHARE = 0.5
# Coarse cells on a model's border leave out up to about a tenth of a neighbourhood.
_WHOLLY_SIMULATED_SHARE = 0.9

_OUTSIDE_IS_DRY = text(
    "Neighbourhoods that lie outside every simulation's grid count as dry: {codes}.",
    "Buurten die buiten het raster van elke simulatie liggen, tellen als droog: {codes}.",
)
_NO_DATA_IS_DRY = text(
    "Neighbourhoods in which no simulation has data count as dry: {codes}.",
    "Buurten waarin geen simulatie gegevens heeft, tellen als droog: {codes}.",
)
_OUTSIDE = text(
    "Neighbourhoods that lie outside every simulation's grid have no value: {codes}.",
    "Buurten die buiten het raster van elke simulatie liggen, hebben geen waarde: {codes}.",
)
_NO_DATA = text(
    "Neighbourhoods in which no simulation has data probably lie outside the models, since these grids write dry land "
    "as 0. Their LIR of 0 says nothing: {codes}.",
    "Buurten waarin geen simulatie gegevens heeft, liggen waarschijnlijk buiten de modellen, want deze rasters geven "
    "droog land als 0. Hun LIR van 0 zegt niets: {codes}.",
)
_PARTLY_SIMULATED = text(
    "Neighbourhoods that lie mostly outside the models have the LIR of their simulated part: {codes}.",
    "Buurten die grotendeels buiten de modellen liggen, hebben het LIR van hun gesimuleerde deel: {codes}.",
)
_TAKEN_AS_DRY = text(
    "With include_dry_cells, land outside the models counts as dry, which lowers the medians of: {codes}.",
    "Met include_dry_cells telt land buiten de modellen als droog, wat de medianen verlaagt van: {codes}.",
)
_INCOMPLETE = Message(
    "The LIR is incomplete while neighbourhoods are not simulated. Add a scenario that covers them, take them out of "
    "the file, or set outside_grids to dry if no flood of this area can reach them.",
    "Het LIR is onvolledig zolang er buurten niet zijn gesimuleerd. Voeg een scenario toe dat ze dekt, haal ze uit "
    "het bestand, of zet outside_grids op dry als geen overstroming van dit gebied ze kan bereiken.",
)


@dataclass(frozen=True)
class Coverage:
    """How far each neighbourhood was simulated. `names` follows the order of the neighbourhoods."""

    names: list[CoverageName]

    def where(self, *wanted: CoverageName) -> np.ndarray:
        """Mark the neighbourhoods that have one of these kinds of coverage."""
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
    """Return how far each neighbourhood was simulated, and name those that were not."""
    if not surveys:
        return Coverage([_without_scenarios(each) for each in neighbourhoods])
    names = _by_the_grids(neighbourhoods, surveys)
    codes: dict[CoverageName, list[str]] = defaultdict(list)
    for each, name in zip(neighbourhoods, names, strict=True):
        codes[name].append(each.code)

    if given.outside_grids == "dry":
        # The statement that no flood reaches a neighbourhood does not cover one that a simulation floods.
        flooded = {neighbourhoods[index].code for survey in surveys for index in survey["flooded"]}
        _warn_if_any(_PARTLY_SIMULATED, [code for code in codes["partly_simulated"] if code in flooded], warn)
        _warn_if_any(_OUTSIDE_IS_DRY, codes["not_simulated"], warn)
        _warn_if_any(_NO_DATA_IS_DRY, codes["no_data"], warn)
        return Coverage([_with_gap_as_dry(name) for name in names])

    _warn_if_any(_OUTSIDE, codes["not_simulated"], warn)
    _warn_if_any(_NO_DATA, codes["no_data"], warn)
    _warn_if_any(_PARTLY_SIMULATED, codes["partly_simulated"], warn)
    if given.include_dry_cells:
        _warn_of_land_taken_as_dry(neighbourhoods, surveys, warn)
    coverage = Coverage(names)
    if not coverage.is_complete:
        warn(_INCOMPLETE)
    return coverage


def _without_scenarios(neighbourhood: Neighbourhood) -> CoverageName:
    if neighbourhood.is_water:
        return "water"
    return "assumed"


def _with_gap_as_dry(name: CoverageName) -> CoverageName:
    if name in GAPS:
        return "assumed"
    return name


def _warn_if_any(warning: Text, codes: list[str], warn: Warn) -> None:
    if codes:
        warn(warning.format(codes=some(codes)))


def _warn_of_land_taken_as_dry(neighbourhoods: list[Neighbourhood], surveys: list[Survey], warn: Warn) -> None:
    """Name the flooded neighbourhoods in whose medians land that was not simulated counts as a depth of 0."""
    lowered: set[int] = set()
    for survey in surveys:
        shares = dict(zip(survey["in_model"], survey["modelled_share"], strict=True))
        lowered.update(index for index in survey["flooded"] if shares[index] < _WHOLLY_SIMULATED_SHARE)
    codes = [each.code for index, each in enumerate(neighbourhoods) if index in lowered and not each.is_water]
    _warn_if_any(_TAKEN_AS_DRY, codes, warn)


def _by_the_grids(neighbourhoods: list[Neighbourhood], surveys: list[Survey]) -> list[CoverageName]:
    """Return each neighbourhood's coverage by the simulations alone, whatever `outside_grids` says."""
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
