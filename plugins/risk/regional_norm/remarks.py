"""What the result of `regional_norm` says about input that it did not use."""

from plugins.risk.acceptable_risk.unused import stated, warn_of_idle, warn_of_replaced, warn_of_unused_lir
from plugins.risk.regional_norm.inputs import RegionalNormInput
from plugins.risk.regional_norm.outputs import RegionalNormOutput
from plugins.sdk import Context, Message, text

_FATALITIES_UNUSED = text(
    "The group-risk check uses the events, and not the {fatalities:g} fatalities.",
    "De toets van het groepsrisico gebruikt events, en niet de {fatalities:g} slachtoffers.",
)
_NO_VALUE_OF_LIFE = Message(
    "No value_of_life is given, so the economic optimum leaves the fatalities out.",
    "Er is geen value_of_life opgegeven, dus het economische optimum laat de slachtoffers weg.",
)


def warn_of_unused_input(given: RegionalNormInput, result: RegionalNormOutput, context: Context) -> None:
    """Warn of each input that had no effect on `result`."""
    if given.direct_damage_eur is not None:
        warn_of_replaced(stated(given, "scenarios"), "direct_damage_eur", context)
    warn_of_unused_lir(given, "max_mortality", context)
    if given.max_mortality is None:
        warn_of_idle(stated(given, "evacuation_fraction"), "max_mortality", context)
    if result.lir_allowable_flood_probability is None:
        warn_of_idle(stated(given, "lir_limit"), "max_mortality", context)
    if result.group_risk_met is None:
        warn_of_idle(stated(given, "policy_factor", "aversion", "group_risk_share"), "fatalities", context)
    if given.events and given.fatalities is not None:
        context.warn(_FATALITIES_UNUSED, fatalities=given.fatalities)
    if given.economic:
        warn_of_replaced(stated(given, "optimal_probability"), "economic", context)
        if given.fatalities and "value_of_life" not in given.economic.model_fields_set:
            context.warn(_NO_VALUE_OF_LIFE)
