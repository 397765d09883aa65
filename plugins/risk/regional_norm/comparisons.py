"""The rejection limit beside the other classes, the economic design norm and the Eurocode."""

import math
from typing import Literal

from plugins.risk.acceptable_risk.dantzig import optimal_probability
from plugins.risk.regional_norm import indices
from plugins.risk.regional_norm.inputs import DesignEconomics, RegionalNormInput
from plugins.risk.regional_norm.outputs import ClassRequirement, DesignNorm, EurocodeClass
from plugins.sdk import BadInput, Context, Message
from plugins.standards import ipo

EUROCODE_BETA = {"RC1": (4.2, 3.3), "RC2": (4.7, 3.8), "RC3": (5.2, 4.3)}
"""The β of each reliability class over 1 and 50 years, as in Veiligheidsbenadering regionale keringen (2024)."""
_LIFETIME = 50  # years

_EUROCODE_CAVEAT = Message(
    "The comparison with the Eurocode is indicative: that is a requirement for new work, with other material models "
    "and partial factors. A road that meets it says nothing about the levee's reliability.",
    "De vergelijking met de Eurocode is indicatief: die is een eis voor nieuwbouw, met andere materiaalmodellen en "
    "partiële factoren. Een weg die eraan voldoet, zegt niets over de betrouwbaarheid van de kering.",
)
_NO_DAMAGE = Message(
    "the design norm needs it, or a damage for every scenario at design load",
    "voor de ontwerpnorm is deze nodig, of een schade voor elk scenario bij ontwerpbelasting",
)
_NO_FATALITIES = Message("it needs fatalities", "hiervoor is fatalities nodig")


def classes(allowable_fraction: float) -> list[ClassRequirement]:
    """Return what each of the five IPO classes requires, from the mildest to the strictest."""
    return [
        ClassRequirement(
            name=name,
            least_damage_eur=ipo.LEAST_DAMAGE_EUR[name],
            norm_frequency=ipo.norm_frequency(name),
            allowable_flood_probability=allowable_fraction / period,
            target_beta=indices.beta(allowable_fraction / period),
            beta_50_years=indices.beta_over(_LIFETIME, allowable_fraction / period),
            stability_probability=ipo.STABILITY_SHARE * allowable_fraction / period,
        )
        for name, period in ipo.RETURN_PERIOD.items()
    ]


def eurocode(allowable: float, context: Context) -> list[EurocodeClass]:
    """Compare an allowable flood probability per year with each reliability class of the Eurocode."""
    context.warn(_EUROCODE_CAVEAT)
    ipo_annual = indices.beta(allowable)
    ipo_lifetime = indices.beta_over(_LIFETIME, allowable)
    return [
        EurocodeClass(
            name=name,
            beta_1_year=annual,
            beta_50_years=lifetime,
            ipo_beta_1_year=ipo_annual,
            ipo_beta_50_years=ipo_lifetime,
            stricter=annual > (ipo_annual or 0) and lifetime > (ipo_lifetime or 0),
        )
        for name, (annual, lifetime) in EUROCODE_BETA.items()
    ]


def design_norm(
    given: RegionalNormInput, damage_eur: float | None, rejection_limit: float, required: float
) -> DesignNorm | None:
    """Return the flood probability to design for: the economic optimum, or the required one if that is lower.

    `rejection_limit` is what the damage and the norms in force allow, and `required` what all criteria do, per year.
    """
    method: Literal["van_dantzig", "given"] = "given"
    optimum = given.optimal_probability
    if given.economic:
        method = "van_dantzig"
        optimum = _van_dantzig(given.economic, damage_eur, given.fatalities)
    if optimum is None:
        return None
    design_probability = min(optimum, required)
    return DesignNorm(
        method=method,
        optimal_probability=optimum,
        flood_probability=design_probability,
        beta=indices.beta(design_probability),
        rejection_limit_ratio=rejection_limit / optimum,
    )


def _van_dantzig(economic: DesignEconomics, damage_eur: float | None, fatalities: float | None) -> float:
    """Return the economically optimal flood probability per year."""
    if damage_eur is None:
        raise BadInput(_NO_DAMAGE, "direct_damage_eur")
    if economic.value_of_life and fatalities is None:
        raise BadInput(_NO_FATALITIES, "economic.value_of_life")
    loss = damage_eur + economic.value_of_life * (fatalities or 0)
    # The rise in m that makes a water level e times as rare, from the one that makes it ten times as rare.
    level_scale = economic.decimation_height / math.log(10)
    return optimal_probability(economic.cost_per_metre, level_scale, economic.net_discount_rate, loss)
