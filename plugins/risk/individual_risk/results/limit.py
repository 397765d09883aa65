"""LIR against its limit: of this area alone, and summed with the other areas that threaten its neighbourhoods."""

from collections import Counter

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.outputs import AreaShare, Combined, Verdict, VerdictName
from plugins.risk.individual_risk.results.coverage import Coverage
from plugins.sdk import BadInput

# So that the required flood probability, when it is filled in, meets the limit.
_ROUNDING = 1 + 1e-12


def is_above_limit(given: IndividualRiskInput, lir: np.ndarray) -> np.ndarray:
    return lir > given.lir_limit * _ROUNDING


def verdict(
    given: IndividualRiskInput,
    surroundings: Surroundings,
    chance: np.ndarray,
    others: np.ndarray | float = 0.0,
    *,
    all_known: bool,
) -> Verdict:
    """`chance` is that of dying in each neighbourhood, given a flood. `others` is the LIR from elsewhere.

    One neighbourhood above the limit is enough to fail, but the limit is met only if all are known.
    """
    found = dict.fromkeys(Verdict.model_fields, None)
    if not chance.size:
        return Verdict.model_validate(found)
    room = np.broadcast_to(given.lir_limit - others, chance.shape)
    allowed = np.divide(room, chance, out=np.ones(chance.shape), where=chance > np.maximum(room, 0))
    answers: dict[str, object] = {"required_flood_probability": 0.0 if room.min() < 0 else float(allowed.min())}
    lir = chance if given.flood_probability is None else given.flood_probability * chance + others
    if surroundings.neighbourhoods and lir.max() > 0:
        answers["governing_neighbourhood"] = surroundings.neighbourhoods[int(lir.argmax())].code
    if given.flood_probability is not None:
        above = is_above_limit(given, lir)
        answers["max_lir"] = float(lir.max())
        if all_known or above.any():
            answers["meets_limit"] = not above.any()
        if surroundings.neighbourhoods:
            answers["neighbourhoods_above_limit"] = int(above.sum())
        if not np.isnan(surroundings.inhabitants).all():
            answers["inhabitants_above_limit"] = float(np.nansum(surroundings.inhabitants[above]))
    return Verdict.model_validate(found | answers)


def overall_verdict(own: Verdict, combined: Verdict | None, coverage: Coverage) -> VerdictName | None:
    """Return the verdict on all threats together, or None where there is no LIR to judge."""
    governing = combined or own
    if governing.max_lir is None:
        return None
    if governing.meets_limit is False:
        return "fails"
    if governing.meets_limit and coverage.is_complete:
        return "meets"
    return "incomplete"


def with_other_areas(
    given: IndividualRiskInput, surroundings: Surroundings, chance: np.ndarray, coverage: Coverage, warn: Warn
) -> tuple[Combined, np.ndarray]:
    """Return the verdict on the sum, and what the other areas add to each neighbourhood."""
    land = [each.code for each in surroundings.neighbourhoods if not each.is_water]
    is_land = ~coverage.where("water")
    own = (given.flood_probability or 0) * chance
    others = np.full((len(given.other_areas), chance.size), np.nan)
    all_known = coverage.all_land_has_value
    for index, (area, row) in enumerate(zip(given.other_areas, others, strict=True)):
        row[is_land] = _by_code(given, index, land)
        unknown = {one.code for one in area.neighbourhoods or [] if one.is_incomplete}
        if gaps := [code for code in land if code in unknown]:
            warn(f"{area.name} did not simulate all of {some(gaps)}, so the sum is incomplete there.")
            all_known = False
        elif np.isnan(row).all():
            warn(f"{area.name} shares no neighbourhood code with this area, so it adds nothing.")
        elif unmatched := [code for code, lir in zip(land, row[is_land], strict=True) if np.isnan(lir)]:
            # CBS renumbers neighbourhoods when municipalities merge, so files of two years match only in part.
            warn(f"{area.name} adds nothing to neighbourhoods whose code it does not list: {some(unmatched)}.")
        if area.neighbourhoods and own.any() and np.array_equal(np.nan_to_num(row), own):
            warn(f"{area.name} has exactly this area's LIR; if it is this area, it counts twice.")
    added = np.nansum(others, axis=0)
    highest = int((own + added).argmax())
    shares = [
        AreaShare(name=area.name, shared_neighbourhoods=int((~np.isnan(row)).sum()), lir=np.nan_to_num(row[highest]))
        for area, row in zip(given.other_areas, others, strict=True)
    ]
    of_sum = verdict(given, surroundings, chance, added, all_known=all_known)
    return Combined(**dict(of_sum), other_areas=shares), added


def _by_code(given: IndividualRiskInput, index: int, codes: list[str]) -> np.ndarray:
    """Return another area's LIR in these neighbourhoods, with NaN where it has none."""
    area = given.other_areas[index]
    rows = area.neighbourhoods or []
    if twice := [code for code, count in Counter(row.code for row in rows).items() if count > 1]:
        raise BadInput(f"the code {some(twice)} stands twice; keep one", f"other_areas[{index}].neighbourhoods")
    lir = {row.code: row.lir for row in rows}
    return np.array([lir.get(code, area.lir) for code in codes], float)
