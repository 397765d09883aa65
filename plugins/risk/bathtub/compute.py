"""From the flood to mortality and LIR."""

from plugins.risk.bathtub.floods import above_design_breach_width, basin_of, flood
from plugins.risk.bathtub.inputs import BathtubInput, Characteristics
from plugins.risk.bathtub.outputs import BathtubOutput, Flood
from plugins.risk.bathtub.remarks import warn_about_floods
from plugins.risk.exposure import deep_part
from plugins.risk.exposure.mortality import mortality
from plugins.sdk import Context, Message

# Per year, as the default of individual_risk's lir_limit.
_USUAL_LIR_LIMIT = 1e-5


def compute(given: BathtubInput, context: Context) -> BathtubOutput:
    """Return the LIR: flood probability × the share that is not evacuated × mortality."""
    floods = _floods(given, context)
    design: Flood | Characteristics | None = given.flood
    if floods:
        design = floods[0]
    weighted = _mortality(given, floods)
    present = 1 - given.evacuation_fraction
    probability = given.flood_probability
    if probability == 0:
        context.warn(
            Message(
                "The flood probability is 0, so every LIR is 0. If it is unknown, leave it out.",
                "De overstromingskans is 0, dus elk LIR is 0. Is die onbekend, laat haar dan weg.",
            )
        )
    victims = weighted
    if given.terrain:
        victims = _share_of_people_dying(given, floods)
    in_deep_part = _hidden_mortality(given, floods, weighted, context)
    needs = {
        Message("the LIR needs flood_probability", "voor het LIR is flood_probability nodig"): probability,
        Message("the fatalities need people", "voor het aantal slachtoffers is people nodig"): given.people,
    }
    return BathtubOutput(
        lir=probability and probability * present * weighted,
        pr=probability and probability * weighted,
        mortality=weighted,
        deep_part_lir=in_deep_part and probability and probability * present * in_deep_part,
        deep_part_mortality=in_deep_part,
        max_depth=design and design.max_depth,
        rise_rate=design and design.rise_rate,
        expected_fatalities=given.people and given.people * present * victims,
        flood_probability=probability,
        scenarios=floods,
        left_out=[need for need, value in needs.items() if value is None],
    )


def _floods(given: BathtubInput, context: Context) -> list[Flood]:
    """Return the flood at design load and then the one above it, as far as the input gives them."""
    if given.outside_level is None:
        return []
    basin = basin_of(given)
    floods = [flood(given, basin, "design", given.outside_level, given.breach_width)]
    if given.decimation_height is not None:
        higher = given.outside_level + given.decimation_height
        floods.append(flood(given, basin, "above_design", higher, above_design_breach_width(given)))
    warn_about_floods(given, basin, floods, context)
    return floods


def _mortality(given: BathtubInput, floods: list[Flood]) -> float:
    if given.mortality is not None:
        return given.mortality
    if given.flood:
        return float(mortality(given.flood.max_depth, given.flood.rise_rate))
    return _weighted([one.mortality for one in floods], given.worst_case_weight)


def _share_of_people_dying(given: BathtubInput, floods: list[Flood]) -> float:
    """Return the share of those present who die. They live evenly over the terrain, of which a part may stay dry."""
    whole_area = max(point.area_m2 for point in given.terrain)
    shares = [(one.mean_mortality or 0) * one.flooded_area_m2 / whole_area for one in floods]
    return _weighted(shares, given.worst_case_weight)


def _hidden_mortality(given: BathtubInput, floods: list[Flood], at_median: float, context: Context) -> float | None:
    """Return the weighted mortality of the deep part where the median hides it, and say so."""
    if not floods:
        return None
    by_flood = [max(one.deep_part_mortality or 0, one.mortality) for one in floods]
    in_deep_part = _weighted(by_flood, given.worst_case_weight)
    exposure = (given.flood_probability or 0) * (1 - given.evacuation_fraction)
    only_deep_above_limit = bool(given.terrain) and exposure * at_median <= _USUAL_LIR_LIMIT < exposure * in_deep_part
    if not (deep_part.is_far_worse(in_deep_part, at_median) or only_deep_above_limit):
        return None
    hectares = (floods[0].deep_part_area_m2 or 0) / 10_000
    context.warn(
        Message(
            "The LIR holds for the median depth, and shallow ground hides a deep part of {hectares:,.1f} ha. "
            "Mortality there is {deep:.3g}, against {median:.3g} at the median; deep_part_lir gives its LIR.",
            "Het LIR geldt voor de mediane waterdiepte, en ondiep terrein verbergt een diep deel van "
            "{hectares:,.1f} ha. De mortaliteit is daar {deep:.3g}, tegen {median:.3g} bij de mediaan; "
            "deep_part_lir geeft het LIR daar.",
            hectares=hectares,
            deep=in_deep_part,
            median=at_median,
        )
    )
    return in_deep_part


def _weighted(values: list[float], worst_case_weight: float) -> float:
    """Weigh the value at design load, which comes first, with the worst one (Deltares 2011, section 2.4.1)."""
    return (1 - worst_case_weight) * values[0] + worst_case_weight * max(values)
