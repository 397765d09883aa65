"""The LIR summed with that of the other areas that threaten the same neighbourhoods."""

from collections import Counter

import numpy as np

from plugins.readers.core.problems import Warn, some
from plugins.risk.exposure.surroundings import Surroundings
from plugins.risk.individual_risk.input_parts import OtherArea
from plugins.risk.individual_risk.inputs import IndividualRiskInput
from plugins.risk.individual_risk.outputs import AreaShare, Combined
from plugins.risk.individual_risk.results.coverage import Coverage
from plugins.risk.individual_risk.results.limit import verdict
from plugins.sdk import BadInput, text

_CODE_TWICE = text("the code {codes} stands twice; keep one", "de code {codes} komt twee keer voor; laat er één staan")
_NOT_SIMULATED = text(
    "{area} did not simulate all of {codes}, so the sum is incomplete there.",
    "{area} heeft {codes} niet volledig gesimuleerd, dus de som is daar onvolledig.",
)
_NOTHING_SHARED = text(
    "{area} shares no neighbourhood code with this area, so it adds nothing.",
    "{area} heeft geen buurtcode gemeen met dit gebied, en draagt dus niets bij.",
)
_CODES_UNLISTED = text(
    "{area} adds nothing to neighbourhoods whose code it does not list: {codes}.",
    "{area} voegt niets toe aan buurten waarvan het de code niet noemt: {codes}.",
)
_SAME_AREA = text(
    "{area} has exactly this area's LIR; if it is this area, it counts twice.",
    "{area} heeft precies het LIR van dit gebied; is het dit gebied zelf, dan telt het dubbel.",
)


def with_other_areas(
    given: IndividualRiskInput, surroundings: Surroundings, chance_of_dying: np.ndarray, coverage: Coverage, warn: Warn
) -> tuple[Combined, np.ndarray]:
    """Return the verdict on the sum, and the LIR per year that the other areas add to each neighbourhood."""
    codes_on_land = [each.code for each in surroundings.neighbourhoods if not each.is_water]
    is_land = ~coverage.where("water")
    own_lir = (given.flood_probability or 0) * chance_of_dying
    all_known = coverage.all_land_has_value
    by_area = np.full((len(given.other_areas), chance_of_dying.size), np.nan)
    for index, (area, lir) in enumerate(zip(given.other_areas, by_area, strict=True)):
        lir[is_land] = _lir_by_code(area, codes_on_land, f"other_areas[{index}].neighbourhoods")
        if gaps := _codes_not_simulated(area, codes_on_land):
            warn(_NOT_SIMULATED.format(area=area.name, codes=some(gaps)))
            all_known = False
        else:
            _warn_of_unmatched_codes(area, codes_on_land, lir[is_land], warn)
        if area.neighbourhoods and own_lir.any() and np.array_equal(np.nan_to_num(lir), own_lir):
            warn(_SAME_AREA.format(area=area.name))

    other_lir = np.nansum(by_area, axis=0)
    governing = int((own_lir + other_lir).argmax())
    shares = [
        AreaShare(name=area.name, shared_neighbourhoods=int((~np.isnan(lir)).sum()), lir=np.nan_to_num(lir[governing]))
        for area, lir in zip(given.other_areas, by_area, strict=True)
    ]
    of_sum = verdict(given, surroundings, chance_of_dying, other_lir, all_known=all_known)
    return Combined(**dict(of_sum), other_areas=shares), other_lir


def _lir_by_code(area: OtherArea, codes: list[str], place: str) -> np.ndarray:
    """Return another area's LIR in these neighbourhoods, with NaN where it has none."""
    rows = area.neighbourhoods or []
    if twice := [code for code, count in Counter(row.code for row in rows).items() if count > 1]:
        raise BadInput(_CODE_TWICE.format(codes=some(twice)), place)
    lir = {row.code: row.lir for row in rows}
    return np.array([lir.get(code, area.lir) for code in codes], float)


def _codes_not_simulated(area: OtherArea, codes: list[str]) -> list[str]:
    """Return those of these neighbourhoods that the other area lists without having simulated all of them."""
    incomplete = {row.code for row in area.neighbourhoods or [] if row.is_incomplete}
    return [code for code in codes if code in incomplete]


def _warn_of_unmatched_codes(area: OtherArea, codes: list[str], lir: np.ndarray, warn: Warn) -> None:
    unmatched = [code for code, value in zip(codes, lir, strict=True) if np.isnan(value)]
    if len(unmatched) == len(codes):
        warn(_NOTHING_SHARED.format(area=area.name))
    elif unmatched:
        # CBS renumbers neighbourhoods when municipalities merge, so files of two years match only in part.
        warn(_CODES_UNLISTED.format(area=area.name, codes=some(unmatched)))
