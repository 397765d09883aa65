"""The rejection limit beside the other classes, the economic design norm and the Eurocode."""

import math

from plugins.risk.acceptable_risk.dantzig import optimal_probability
from plugins.risk.regional_norm import indices
from plugins.risk.regional_norm.inputs import DesignEconomics, RegionalNormInput
from plugins.risk.regional_norm.outputs import ClassRequirement, DesignNorm, EurocodeClass
from plugins.sdk import BadInput, Context
from plugins.standards import ipo

EUROCODE_BETA = {"RC1": (4.2, 3.3), "RC2": (4.7, 3.8), "RC3": (5.2, 4.3)}  # over 1 and 50 years
EUROCODE_CAVEAT = (
    "The comparison with the Eurocode is indicative: that is a requirement for new work, with other material models "
    "and partial factors. A road that meets it says nothing about the levee's reliability."
)


def classes(allowable_fraction: float) -> list[ClassRequirement]:
    return [
        ClassRequirement(
            name=name,
            least_damage_eur=ipo.LEAST_DAMAGE_EUR[name],
            norm_frequency=1 / period,
            allowable_flood_probability=allowable_fraction / period,
            target_beta=indices.beta(allowable_fraction / period),
            beta_50_years=indices.beta_over(50, allowable_fraction / period),
            stability_probability=ipo.STABILITY_SHARE * allowable_fraction / period,
        )
        for name, period in ipo.RETURN_PERIOD.items()
    ]


def eurocode(allowable: float, context: Context) -> list[EurocodeClass]:
    context.warn(EUROCODE_CAVEAT)
    annual, lifetime = indices.beta(allowable), indices.beta_over(50, allowable)
    return [
        EurocodeClass(
            name=name,
            beta_1_year=one,
            beta_50_years=fifty,
            ipo_beta_1_year=annual,
            ipo_beta_50_years=lifetime,
            stricter=one > (annual or 0) and fifty > (lifetime or 0),
        )
        for name, (one, fifty) in EUROCODE_BETA.items()
    ]


def _van_dantzig(economic: DesignEconomics, damage: float | None, fatalities: float | None) -> float:
    if damage is None:
        raise BadInput("the design norm needs it, or a damage for every scenario at design load", "direct_damage_eur")
    if economic.value_of_life and fatalities is None:
        raise BadInput("it needs fatalities", "economic.value_of_life")
    loss = damage + economic.value_of_life * (fatalities or 0)
    scale = economic.decimation_height / math.log(10)
    return optimal_probability(economic.cost_per_metre, scale, economic.net_discount_rate, loss)


def design_norm(given: RegionalNormInput, damage: float | None, allowable: float, required: float) -> DesignNorm | None:
    optimum = _van_dantzig(given.economic, damage, given.fatalities) if given.economic else given.optimal_probability
    if optimum is None:
        return None
    return DesignNorm(
        method="van_dantzig" if given.economic else "given",
        optimal_probability=optimum,
        flood_probability=min(optimum, required),
        beta=indices.beta(min(optimum, required)),
        rejection_limit_ratio=allowable / optimum,
    )
