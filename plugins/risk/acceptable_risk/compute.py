"""Work out each criterion that the input allows."""

import math

from plugins.risk.acceptable_risk import criteria
from plugins.risk.acceptable_risk import outputs as out
from plugins.risk.acceptable_risk.dantzig import Dike, optimal_probability
from plugins.risk.acceptable_risk.from_area import mean_damage_eur, mortality_behind_lir
from plugins.risk.acceptable_risk.inputs import AcceptableRiskInput, Economic
from plugins.risk.acceptable_risk.moments import moment
from plugins.risk.acceptable_risk.remarks import remark_on
from plugins.sdk import BadInput, Context, Message, one_in

_LEFT_OUT = {
    "individual": Message("individual needs mortality, or max_lir", "voor individual is mortality of max_lir nodig"),
    "societal": Message(
        "societal needs people and mortality, or fatalities",
        "voor societal zijn people en mortality nodig, of fatalities",
    ),
    "economic": Message("economic needs economic", "voor het economische criterium is economic nodig"),
    "fn_test": Message("fn_test needs fn_curve", "voor fn_test is fn_curve nodig"),
}
# A probability that equals the allowed one meets it, also after rounding.
_ROUNDING = 1e-9


def compute(given: AcceptableRiskInput, context: Context) -> out.AcceptableRiskOutput:
    """Return the allowable flood probability by each criterion, and test the given one against them."""
    if not 0.1 <= given.policy_factor <= 10:
        context.warn(
            Message(
                "The policy factor lies outside the range of 0.1 to 10 that TAW (1985) gives.",
                "De beleidsfactor ligt buiten het bereik van 0,1 tot 10 dat TAW (1985) geeft.",
            )
        )
    deaths = _deaths(given, context)
    individual = _individual(given, context)
    societal = _societal(given, deaths)
    economic = None
    dike = None
    if given.economic:
        economic = _economic(given, given.economic, deaths, context)
        dike = dike_of(given.economic, economic.loss)
    fn_test = None
    if given.fn_curve:
        fn_test = _fn_test(given, context)
    found: dict[out.CriterionName, out.Criterion | None] = {
        "individual": individual,
        "societal": societal,
        "economic": economic,
    }
    allowed = {name: criterion.probability for name, criterion in found.items() if criterion}
    if not allowed and not fn_test:
        raise BadInput(
            Message(
                "there is nothing to compute; give people and mortality, economic, or fn_curve",
                "er is niets te berekenen; geef people en mortality, economic, of fn_curve",
            )
        )
    governing = min(allowed, key=allowed.__getitem__, default=None)
    probability = min(allowed.values(), default=None)
    height = None
    if dike and probability:
        height = dike.height_for(probability)
    result = out.AcceptableRiskOutput(
        probability=probability,
        governing=governing,
        flood_probability=given.flood_probability,
        met=_all_met([individual, societal, economic, fn_test]),
        policy_factor=given.policy_factor,
        height=height,
        individual=individual,
        societal=societal,
        economic=economic,
        fn_test=fn_test,
        left_out=[_LEFT_OUT[name] for name, one in [*found.items(), ("fn_test", fn_test)] if not one],
    )
    remark_on(given, result, context)
    _warn_if_the_dike_is_lower(result, context)
    return result


def _all_met(tests: list[out.Criterion | out.FnTest | None]) -> bool | None:
    """Return False if any computed test fails, True if all pass, and None if some had nothing to test."""
    outcomes = [test.met for test in tests if test]
    if False in outcomes:
        return False
    if None in outcomes:
        return None
    return True


def _warn_if_the_dike_is_lower(result: out.AcceptableRiskOutput, context: Context) -> None:
    """The present height implies a flood probability of its own, which may fail where the given one passes."""
    if result.economic is None:
        return
    by_height = result.economic.current_probability
    if result.met and by_height and result.probability and by_height > result.probability:
        context.warn(
            Message(
                "The given flood probability meets the criteria, but the {probability} a year that follows from "
                "economic.current_height does not.",
                "De opgegeven overstromingskans voldoet aan de criteria, maar de {probability} per jaar die uit "
                "economic.current_height volgt niet.",
                probability=one_in(by_height),
            )
        )


def _met(given: AcceptableRiskInput, allowed: float) -> bool | None:
    if given.flood_probability is None:
        return None
    return given.flood_probability <= allowed * (1 + _ROUNDING)


def _deaths(given: AcceptableRiskInput, context: Context) -> float | None:
    """Return N_d, the fatalities if all locations fail, or None if the input does not tell."""
    if given.people is None:
        return given.fatalities
    if given.mortality is None:
        raise BadInput(
            Message(
                "give it with people, or give fatalities in their place",
                "geef dit samen met people, of geef in plaats daarvan fatalities",
            ),
            "mortality",
        )
    deaths = given.people * given.mortality
    if given.fatalities is not None and not math.isclose(given.fatalities, deaths):
        context.warn(
            Message(
                "People times mortality gives {deaths:g} fatalities, which replace the {given:g}.",
                "People maal mortality geeft {deaths:g} slachtoffers; die komen in de plaats van de {given:g}.",
                deaths=deaths,
                given=given.fatalities,
            )
        )
    return deaths


def _individual(given: AcceptableRiskInput, context: Context) -> out.Individual | None:
    mortality = given.mortality
    if mortality is None:
        mortality = mortality_behind_lir(given, given.flood_probability, context)
    if mortality is None:
        return None
    allowed = criteria.individual(given.policy_factor, mortality)
    limit = given.policy_factor * criteria.INDIVIDUAL_RISK
    return out.Individual(probability=allowed, met=_met(given, allowed), mortality=mortality, risk_limit=limit)


def _societal(given: AcceptableRiskInput, deaths: float | None) -> out.Societal | None:
    if deaths is None:
        return None
    allowed = criteria.societal(given.policy_factor, deaths, given.locations, given.aversion)
    at_few = criteria.societal_at_few_locations(given.policy_factor, deaths, given.locations, given.aversion)
    return out.Societal(
        probability=allowed,
        met=_met(given, allowed),
        fatalities=deaths,
        many_locations_limit=criteria.societal_at_many_locations(given.policy_factor, deaths),
        few_locations_limit=at_few,
    )


def dike_of(economic: Economic, loss: float) -> Dike | None:
    """Return the dike of Van Dantzig's model, or None without the level that gives its height a meaning."""
    if economic.level_location is None:
        return None
    return Dike(
        loss=loss,
        fixed_cost=economic.fixed_cost,
        cost_per_metre=economic.cost_per_metre,
        net_discount_rate=economic.net_discount_rate,
        level_location=economic.level_location,
        level_scale=economic.level_scale,
    )


def _loss(given: AcceptableRiskInput, economic: Economic, deaths: float | None, context: Context) -> float:
    """Return S, the loss in one flood at one location: its damage and the value of its lives, in euro."""
    damage = economic.damage
    if damage is None:
        damage = mean_damage_eur(given.scenarios, context)
    if damage is None:
        raise BadInput(
            Message(
                "give it, or a damage for every scenario at design load",
                "geef dit op, of een schade voor elk scenario bij ontwerpbelasting",
            ),
            "economic.damage",
        )
    if deaths is None and economic.value_of_life:
        raise BadInput(
            Message(
                "it needs people and mortality, or fatalities", "hiervoor zijn people en mortality nodig, of fatalities"
            ),
            "economic.value_of_life",
        )
    if given.locations > 1:
        context.warn(
            Message(
                "The economic criterion is that of one location: its damage and costs, and its share of lives.",
                "Het economische criterium is dat van één plaats: haar schade en kosten, en haar deel van de "
                "mensenlevens.",
            )
        )
    return damage + economic.value_of_life * (deaths or 0) / given.locations


def _economic(
    given: AcceptableRiskInput, economic: Economic, deaths: float | None, context: Context
) -> out.EconomicOptimum:
    loss = _loss(given, economic, deaths, context)
    optimum = optimal_probability(economic.cost_per_metre, economic.level_scale, economic.net_discount_rate, loss)
    if optimum > 0.1:
        context.warn(
            Message(
                "The economic optimum is above 1/10 a year; check that damage and costs share one unit.",
                "Het economische optimum ligt boven 1/10 per jaar; controleer of schade en kosten dezelfde eenheid "
                "hebben.",
            )
        )
    found = out.EconomicOptimum(probability=optimum, met=_met(given, optimum), loss=loss)
    dike = dike_of(economic, loss)
    present = economic.current_height
    if dike is None:
        if present is not None:
            raise BadInput(
                Message("give it with current_height", "geef dit samen met current_height"), "economic.level_location"
            )
        return found
    height = dike.height_for(optimum)
    if present is None:
        context.warn(
            Message(
                "Whether raising pays is left out: it needs economic.current_height.",
                "Of verhogen loont is weggelaten: daarvoor is economic.current_height nodig.",
            )
        )
        return found.model_copy(update={"height": height})
    return found.model_copy(update={"height": height, **_raising(dike, present, height, context)})


def _raising(dike: Dike, present: float, optimum: float, context: Context) -> dict[str, float | bool]:
    """Return the outputs that compare raising the dike to the optimum with leaving it. Heights are in m NAP."""
    heightening = max(optimum - present, 0.0)
    investment = dike.investment(heightening)
    total_cost = investment + dike.risk(present + heightening)
    worthwhile = heightening > 0 and total_cost < dike.risk(present)
    if heightening > 0 and not worthwhile:
        context.warn(
            Message(
                "Raising to the economic optimum does not repay its fixed cost: on money alone, the present "
                "{probability} a year may stay.",
                "Verhogen tot het economische optimum verdient de vaste kosten niet terug: alleen op geld bezien "
                "mag de huidige {probability} per jaar blijven.",
                probability=one_in(dike.probability(present)),
            )
        )
    return {
        "worthwhile": worthwhile,
        "heightening": heightening,
        "investment": investment,
        "total_cost": total_cost,
        "current_probability": dike.probability(present),
        "current_risk": dike.risk(present),
    }


def _fn_test(given: AcceptableRiskInput, context: Context) -> out.FnTest:
    """Test E(N) + k·σ(N) < 100·β, in fatalities a year (TAW 1985, section 2.6)."""
    curve = [(point.n, point.probability) for point in given.fn_curve]
    if curve[0] == (0, 1) and len(curve) > 1:
        # P(N ≥ 0) = 1 holds for every curve, and says nothing of floods.
        curve = curve[1:]
    stepped = given.fn_shape == "steps"
    mean = moment(curve, 1, stepped)
    square = moment(curve, 2, stepped)
    first_n = curve[0][0]
    if not stepped and first_n > 1:
        context.warn(
            Message(
                "The FN curve starts at n = {n:g}, so floods with fewer fatalities are not counted.",
                "De FN-curve begint bij n = {n:g}, dus overstromingen met minder slachtoffers tellen niet mee.",
                n=first_n,
            )
        )
    last_n, last_probability = curve[-1]
    if not stepped and last_probability * last_n**2 > 0.01 * square:
        context.warn(
            Message(
                "The FN curve stops at n = {n:g}, where it still counts, so σ may be too low. Extend it, or set "
                "fn_shape to steps if it lists all possible events.",
                "De FN-curve stopt bij n = {n:g}, waar zij nog meetelt, dus σ kan te laag zijn. Verleng haar, of "
                "zet fn_shape op steps als zij alle mogelijke gebeurtenissen noemt.",
                n=last_n,
            )
        )
    deviation = math.sqrt(max(square - mean**2, 0))
    total = mean + given.aversion * deviation
    limit = given.policy_factor * criteria.NATIONAL_DEATHS
    return out.FnTest(
        met=total < limit,
        expected_fatalities=mean,
        standard_deviation=deviation,
        total_risk=total,
        limit=limit,
        policy_factor_needed=total / criteria.NATIONAL_DEATHS,
    )
