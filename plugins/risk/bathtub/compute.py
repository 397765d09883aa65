"""From the flood to mortality and LIR."""

from plugins.risk.bathtub.floods import basin_of, flood
from plugins.risk.bathtub.inputs import IDEAL_WEIR, BathtubInput
from plugins.risk.bathtub.outputs import BathtubOutput, Flood
from plugins.risk.exposure.mortality import mortality
from plugins.sdk import Context

LARGE_RING_M2 = 20e6


def compute(given: BathtubInput, context: Context) -> BathtubOutput:
    floods = [] if given.outside_level is None else _floods(given, given.outside_level, context)
    weighted, design = _mortality(given, floods), floods[0] if floods else given.flood
    present, probability = 1 - given.evacuation_fraction, given.flood_probability
    victims = _share_of_people_dying(given, floods) if given.terrain else weighted
    needs = {"the LIR needs flood_probability": probability, "the fatalities need people": given.people}
    return BathtubOutput(
        lir=probability and probability * present * weighted,
        pr=probability and probability * weighted,
        mortality=weighted,
        max_depth=design and design.max_depth,
        rise_rate=design and design.rise_rate,
        expected_fatalities=given.people and given.people * present * victims,
        flood_probability=probability,
        scenarios=floods,
        left_out=[need for need, value in needs.items() if value is None],
    )


def _mortality(given: BathtubInput, floods: list[Flood]) -> float:
    if given.mortality is not None:
        return given.mortality
    if given.flood:
        return float(mortality(given.flood.max_depth, given.flood.rise_rate))
    return _weighted([one.mortality for one in floods], given.worst_case_weight)


def _share_of_people_dying(given: BathtubInput, floods: list[Flood]) -> float:
    """People live evenly over the terrain, of which a part may stay dry."""
    shares = [one.mortality * one.flooded_area_m2 / given.terrain[-1].area_m2 for one in floods]
    return _weighted(shares, given.worst_case_weight)


def _weighted(values: list[float], worst_case_weight: float) -> float:
    """Section 2.4.1, with the value at design load first."""
    return (1 - worst_case_weight) * values[0] + worst_case_weight * max(values)


def _floods(given: BathtubInput, outside: float, context: Context) -> list[Flood]:
    basin = basin_of(given)
    floods = [flood(given, basin, "design", outside, given.breach_width)]
    if given.decimation_height is None:
        context.warn("The scenario above design load is left out, which lowers the mortality: give decimation_height.")
    else:
        higher = outside + given.decimation_height
        floods.append(flood(given, basin, "above_design", higher, given.above_design_breach_width))
    if given.weir_coefficient == IDEAL_WEIR:
        context.warn_unverified(f"a weir coefficient of {IDEAL_WEIR} √m/s, that of an ideal broad crest")
    if given.lowest_crest is None and not given.boezem:
        context.warn("Without lowest_crest, the ring is taken to fill to the outside water level.")
    if basin.areas[-1] > LARGE_RING_M2:
        context.warn("The rules are for very small rings. Over 2,000 ha, parts may fill far faster than the mean.")
    return floods
