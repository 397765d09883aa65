"""LIR against its limit: of this area alone, and summed with the other areas that threaten its neighbourhoods."""

from collections import Counter

import numpy as np

from plugins.readers.problems import Warn, some
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.outputs import AreaShare, Combined, Verdict
from plugins.sdk import BadInput

# So that the required flood probability, when it is filled in, meets the limit.
_ROUNDING = 1 + 1e-12


def verdict(
    given: IndividualRiskInput, surroundings: Surroundings, chance: np.ndarray, others: np.ndarray | float = 0.0
) -> Verdict:
    """`chance` is that of dying in each neighbourhood, given a flood. `others` is the LIR from elsewhere."""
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
        above = lir > given.lir_limit * _ROUNDING
        answers |= {"max_lir": float(lir.max()), "meets_limit": not above.any()}
        if surroundings.neighbourhoods:
            answers["neighbourhoods_above_limit"] = int(above.sum())
        if not np.isnan(surroundings.inhabitants).all():
            answers["inhabitants_above_limit"] = float(np.nansum(surroundings.inhabitants[above]))
    return Verdict.model_validate(found | answers)


def with_other_areas(
    given: IndividualRiskInput, surroundings: Surroundings, chance: np.ndarray, warn: Warn
) -> tuple[Combined, np.ndarray]:
    """The verdict on the sum, and the sum per neighbourhood."""
    codes, own = [each.code for each in surroundings.neighbourhoods], (given.flood_probability or 0) * chance
    others = np.array([_by_code(given, index, codes) for index in range(len(given.other_areas))], float)
    for area, row in zip(given.other_areas, others, strict=True):
        if np.isnan(row).all():
            warn(f"{area.name} shares no neighbourhood code with this area, so it adds nothing.")
        elif area.neighbourhoods and own.any() and np.array_equal(row, own):
            warn(f"{area.name} has exactly this area's LIR; if it is this area, it counts twice.")
    added = np.nansum(others, axis=0)
    highest = int((own + added).argmax())
    shares = [
        AreaShare(name=area.name, shared_neighbourhoods=int((~np.isnan(row)).sum()), lir=np.nan_to_num(row[highest]))
        for area, row in zip(given.other_areas, others, strict=True)
    ]
    return Combined(**dict(verdict(given, surroundings, chance, added)), other_areas=shares), own + added


def _by_code(given: IndividualRiskInput, index: int, codes: list[str]) -> list[float | None]:
    area = given.other_areas[index]
    rows = area.neighbourhoods or []
    if twice := [code for code, count in Counter(row.code for row in rows).items() if count > 1]:
        raise BadInput(f"the code {some(twice)} stands twice; keep one", f"other_areas[{index}].neighbourhoods")
    lir = {row.code: row.lir for row in rows}
    return [lir.get(code, area.lir) for code in codes]
