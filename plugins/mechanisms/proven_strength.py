"""The record of a survived level, with the caveats of Fiolet (2024), Bewezen sterkte."""

from plugins.mechanisms.inputs import CurveInput
from plugins.mechanisms.outputs import ProvenStrength
from plugins.reliability import Proven, exceedance, probability_of
from plugins.reliability.transforms import Quantity
from plugins.sdk import Context, Message, NoAnswer, joined, one_in, text

# The curve's chance of holding the survived level. Below the first a warning follows, and below the second a refusal.
UNLIKELY_SURVIVAL = 0.1
IMPOSSIBLE_SURVIVAL = 1e-9
RARE_LEVEL = 1e-3
"""Per year. A survived level that the statistics make rarer than this is probably mistyped."""

CAVEATS = (
    Message(
        "Proven strength assumes that the levee is as strong now as when it held the survived level. That does not "
        "hold after settlement, drought damage, burrowing, digging or dredging.",
        "Bewezen sterkte veronderstelt dat de kering nu even sterk is als toen zij de overleefde waterstand keerde. "
        "Dat geldt niet na zetting, droogteschade, graverij, ontgraving of baggeren.",
    ),
    Message(
        "Proven strength takes the water level as the only load. Waves, pore pressures after rain, traffic, the "
        "duration of the load and stress-dependent strength may have been milder at the time: choose the level "
        "conservatively.",
        "Bewezen sterkte neemt de waterstand als enige belasting. Golven, waterspanningen na regen, verkeer, de "
        "belastingduur en de spanningsafhankelijke sterkte kunnen toen gunstiger zijn geweest: kies de waterstand "
        "voorzichtig.",
    ),
)
_NOT_ON_RECORD = text(
    "The survived level is not fully on record: give {fields}.",
    "De overleefde waterstand is niet volledig vastgelegd: geef {fields} op.",
)
_RARELY_EXCEEDED = text(
    "By the statistics, the survived level of {level:g} m NAP is exceeded with a probability of only "
    "{probability} a year. Check the level, its sign and its datum.",
    "Volgens de statistiek wordt de overleefde waterstand van {level:g} m NAP overschreden met een kans van slechts "
    "{probability} per jaar. Controleer de waterstand, het teken en het referentievlak.",
)
_CANNOT_HAVE_HELD = text(
    "by the fragility curve the levee cannot have held {level:g} m NAP; check the level and the model",
    "volgens de fragiliteitscurve kan de kering {level:g} m NAP niet hebben gekeerd; "
    "controleer de waterstand en het model",
)
_UNLIKELY_TO_HOLD = text(
    "By the fragility curve, the chance of holding {level:g} m NAP was only {chance:.2g}. "
    "The model or the survived level is probably wrong.",
    "Volgens de fragiliteitscurve was de kans om {level:g} m NAP te keren slechts {chance:.2g}. "
    "Waarschijnlijk klopt het model of de overleefde waterstand niet.",
)


def record_survival(curve: Proven, given: CurveInput, levels: Quantity | None, context: Context) -> ProvenStrength:
    """Return the record of the survived level, and warn of all that makes it doubtful.

    `levels` is the distribution of the year's highest level in m NAP, if there is one.
    Raises `NoAnswer` if the curve rules out that the levee held the level.
    """
    level = curve.survived_level
    beta = curve.prior.beta_at(level)
    _check_chance_of_holding(level, float(probability_of(-beta)), context)
    for caveat in CAVEATS:
        context.warn(caveat)
    if missing := [name for name in ("survived_on", "survived_evidence") if not getattr(given, name)]:
        context.warn(_NOT_ON_RECORD, fields=joined(missing, Message(" and ", " en ")))
    exceeded = None
    if levels is not None:
        exceeded = float(exceedance(levels, level))
        if exceeded < RARE_LEVEL:
            context.warn(_RARELY_EXCEEDED, level=level, probability=one_in(exceeded))
    return ProvenStrength(
        survived_level=level,
        survived_on=given.survived_on,
        evidence=given.survived_evidence,
        failure_probability=float(probability_of(beta)),
        exceedance_probability=exceeded,
        level_independent_probability=float(probability_of(curve.level_independent_beta)),
    )


def _check_chance_of_holding(level: float, chance: float, context: Context) -> None:
    if chance < IMPOSSIBLE_SURVIVAL:
        raise NoAnswer(_CANNOT_HAVE_HELD.format(level=level), "survived_level")
    if chance < UNLIKELY_SURVIVAL:
        context.warn(_UNLIKELY_TO_HOLD, level=level, chance=chance)
