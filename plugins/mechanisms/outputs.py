"""The output that all mechanisms share: the curve, the influences, and before and after proven strength."""

import datetime

from plugins.mechanisms.quantity_names import quantity_name_field
from plugins.sdk import MechanismOutput, Model, Probability, Prose, field


class AnnualProbability(Model):
    probability: Probability = field("Annual failure probability", "Faalkans per jaar", unit="1/year")
    beta: float = field("Reliability index", "Betrouwbaarheidsindex")


class CurvePoint(Model):
    level: float = field("Water level", "Waterstand", unit="m NAP")
    beta: float = field("Reliability index", "Betrouwbaarheidsindex")
    probability: Probability = field("Conditional failure probability", "Conditionele faalkans")
    proven_probability: Probability | None = field("With proven strength", "Met bewezen sterkte", None)


class LevelContribution(Model):
    from_level: float = field("From", "Van", unit="m NAP")
    to_level: float = field("To", "Tot", unit="m NAP")
    probability: Probability = field("Contribution", "Faalkansbijdrage", unit="1/year")
    proven_probability: Probability | None = field("With proven strength", "Met bewezen sterkte", None, unit="1/year")


class Influence(Model):
    name: str = quantity_name_field()
    alpha: float = field(
        "Influence coefficient α",
        "Invloedscoëfficiënt α",
        description="Positive for a strength, negative for a load.",
        description_nl="Positief voor een sterkte, negatief voor een belasting.",
    )
    share: float = field("Share α²", "Aandeel α²")
    design_value: float | None = field("Value in the design point", "Waarde in het ontwerppunt", None)


class ProvenStrength(Model):
    survived_level: float = field("Survived water level", "Overleefde waterstand", unit="m NAP")
    survived_on: datetime.date | None = field("Date", "Datum", None)
    evidence: str | None = field("Evidence", "Onderbouwing", None)
    failure_probability: Probability = field("Prior failure probability at that level", "Faalkans vooraf bij die stand")
    exceedance_probability: Probability | None = field(
        "Exceedance probability of that level", "Overschrijdingskans van die stand", None, unit="1/year"
    )
    level_independent_probability: Probability = field(
        "Failure probability that does not depend on the level",
        "Faalkans die niet van de waterstand afhangt",
        0.0,
        description="That of a flat stretch of the curve. Proven strength takes nothing from it.",
        description_nl="Die van een vlak deel van de curve. Bewezen sterkte haalt daar niets van af.",
    )


class CurveOutput(MechanismOutput):
    """`probability` and `beta` are per cross-section and per year, after proven strength where that is given."""

    prior: AnnualProbability | None = field("Before proven strength", "Zonder bewezen sterkte", None)
    proven_strength: ProvenStrength | None = field("Proven strength", "Bewezen sterkte", None)
    design_point_level: float | None = field(
        "Water level in the design point", "Waterstand in het ontwerppunt", None, unit="m NAP"
    )
    influences: list[Influence] = field(
        "Influences",
        "Invloeden",
        [],
        key="name",
        description="Before proven strength.",
        description_nl="Zonder bewezen sterkte.",
    )
    fragility_curve: list[CurvePoint] = field("Fragility curve", "Fragiliteitscurve", [], key="level")
    level_contributions: list[LevelContribution] = field(
        "Contribution by water level", "Faalkansbijdrage per waterstand", [], key="from_level"
    )
    left_out: list[Prose] = field("Left out for lack of input", "Weggelaten bij gebrek aan invoer", [])
