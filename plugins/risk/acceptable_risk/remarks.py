"""What the result of `acceptable_risk` says about input that it did not use, and about defaults that are lenient."""

from plugins.risk.acceptable_risk.inputs import AcceptableRiskInput, Economic
from plugins.risk.acceptable_risk.outputs import AcceptableRiskOutput
from plugins.risk.acceptable_risk.unused import stated, warn_of_idle, warn_of_replaced, warn_of_unused_lir
from plugins.sdk import Context, Message


def remark_on(given: AcceptableRiskInput, result: AcceptableRiskOutput, context: Context) -> None:
    """Warn of each input that had no effect on `result`."""
    warn_of_unused_lir(given, "mortality", context)
    if not result.fn_test:
        warn_of_idle(stated(given, "fn_shape"), "fn_curve", context)
    if not result.societal:
        warn_of_idle(_idle_without_fatalities(given, result), "fatalities", context)
    if given.people is None and given.fatalities and given.locations > 1:
        # Fatalities are usually known for one flood, and dividing those makes the criterion far too lenient.
        context.warn(
            Message(
                "The fatalities are taken as those of all locations together, so one flood has {each:.3g}. If "
                "they are those of one flood, multiply them by locations.",
                "De slachtoffers gelden als die van alle plaatsen samen, dus één overstroming heeft er "
                "{each:.3g}. Zijn het die van één overstroming, vermenigvuldig ze dan met locations.",
                each=given.fatalities / given.locations,
            )
        )
    if result.probability is None and given.flood_probability is not None:
        context.warn(
            Message(
                "The flood probability is not tested, since no criterion gives an allowable probability.",
                "De overstromingskans is niet getoetst, omdat geen criterium een toelaatbare kans geeft.",
            )
        )
    if given.economic:
        _remark_on_economic(given, given.economic, result, context)
    else:
        warn_of_idle(stated(given, "scenarios"), "economic", context)


def _idle_without_fatalities(given: AcceptableRiskInput, result: AcceptableRiskOutput) -> list[str]:
    names = ["locations"]
    if not result.fn_test:
        names.append("aversion")
        if not result.individual:
            names.append("policy_factor")
    return stated(given, *names)


def _remark_on_economic(
    given: AcceptableRiskInput, economic: Economic, result: AcceptableRiskOutput, context: Context
) -> None:
    if economic.damage is not None:
        warn_of_replaced(stated(given, "scenarios"), "economic.damage", context)
    if economic.current_height is None and economic.fixed_cost:
        warn_of_idle(["economic.fixed_cost"], "economic.current_height", context)
    has_fatalities = result.societal is not None and result.societal.fatalities > 0
    if has_fatalities and "value_of_life" not in economic.model_fields_set:
        context.warn(
            Message(
                "No value_of_life is given, so the economic optimum leaves the fatalities out.",
                "Er is geen value_of_life opgegeven, dus het economische optimum laat de slachtoffers weg.",
            )
        )
