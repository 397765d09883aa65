"""What the user gives: an area's scenarios, its flood probability, and how people are evacuated."""

from collections import Counter
from typing import Literal, Self

from pydantic import model_validator

from plugins.risk.exposure.inputs import SurroundingsInput
from plugins.risk.individual_risk.input_parts import EvacuationBranch, EvacuationCurve, OtherArea, Scenario, Uncertainty
from plugins.sdk import BadInput, Message, Model, Probability, field, text

MOST_SCENARIOS = 1000
_ALTERNATIVES = (("evacuation", "evacuation_curve"), ("worst_case_weight", "worst_case_decimation_heights"))

_EITHER_OR = text("give either this or {other}", "geef dit of {other}, niet beide")
_NAME_TWICE = text(
    "the name {name!r} stands twice; give each its own", "de naam {name!r} komt twee keer voor; geef elk een eigen naam"
)
_ONLY_WITHOUT_SCENARIOS = Message(
    "this is for an area without scenarios; leave it out, or set scenarios to []",
    "dit is voor een gebied zonder scenario's; laat het weg, of zet scenarios op []",
)
_LIMIT_OF_ZERO = Message("this must be above 0, such as 1e-5", "dit moet groter zijn dan 0, zoals 1e-5")
_CURVE_NEEDS_SCENARIOS = Message(
    "this needs scenarios with breaches; give evacuation_fraction instead",
    "hiervoor zijn scenario's met bressen nodig; geef anders evacuation_fraction",
)
_SUM_NEEDS_OWN_LIR = Message(
    "adding these needs this area's own neighbourhoods and flood_probability",
    "om deze op te tellen zijn de eigen buurten en de flood_probability van dit gebied nodig",
)
_NEEDS_NEIGHBOURHOODS = Message(
    "this needs neighbourhoods; give those too", "hiervoor zijn buurten nodig; geef die ook"
)
_NOTHING_TO_COMPUTE = Message(
    "give the area a flood probability, and scenarios if there are any",
    "geef het gebied een overstromingskans, en scenario's als die er zijn",
)


class _Area(Model):
    flood_probability: Probability | None = field(
        "Flood probability",
        "Overstromingskans",
        None,
        unit="1/year",
        default_from=("area:results.assembly.flood_probability", "area:flood_probability"),
    )
    scenarios: list[Scenario] = field(
        "Scenarios",
        "Scenario's",
        [],
        key="name",
        max_length=MOST_SCENARIOS,
        default_from="area:scenarios",
        description="Without any, one mortality holds for the whole area.",
        description_nl="Zonder scenario's geldt één mortaliteit voor het hele gebied.",
    )
    evacuation_fraction: float | None = field(
        "Evacuated fraction", "Evacuatiefractie", None, ge=0, le=1, default_from="area:evacuation_fraction"
    )


class IndividualRiskInput(SurroundingsInput, _Area):
    evacuation: list[EvacuationBranch] = field(
        "Event tree of evacuation",
        "Gebeurtenissenboom van de evacuatie",
        [],
        max_length=200,
        description="Its expected fraction replaces the area's.",
        description_nl="De verwachte fractie vervangt die van het gebied.",
    )
    evacuation_curve: EvacuationCurve | None = field(
        "S-curve of evacuation",
        "S-curve van de evacuatie",
        None,
        description="Gives each scenario a fraction by the x of its breach.",
        description_nl="Geeft elk scenario een fractie volgens de x van de bres.",
    )
    worst_case_weight: float | None = field(
        "Weight of the worst case",
        "Gewicht van het ergste geval",
        None,
        ge=0,
        le=1,
        description="By default 0.4; 0.2 suits the lower rivers and the IJssel-Vecht delta.",
        description_nl="Standaard 0,4; 0,2 past bij de benedenrivieren en de IJssel-Vechtdelta.",
    )
    worst_case_decimation_heights: float | None = field(
        "Decimation heights to the worst case",
        "Decimeringshoogten tot het ergste geval",
        None,
        ge=0.01,
        le=10,
        description="Gives the exact weight: 0.391 for 1, 0.215 for 2.",
        description_nl="Geeft het exacte gewicht: 0,391 bij 1, 0,215 bij 2.",
    )
    worst_case_fatalities: Literal["largest_scenario", "per_neighbourhood"] = field(
        "Fatalities in the worst case",
        "Slachtoffers in het ergste geval",
        "largest_scenario",
        description="Those of the deadliest scenario, or the sum of each neighbourhood's deadliest.",
        description_nl="Die van het zwaarste scenario, of de som van het zwaarste scenario per buurt.",
        choices={"largest_scenario": "grootste scenario", "per_neighbourhood": "per buurt"},
    )
    median_of: Literal["depth_and_rise_rate", "mortality"] = field(
        "Median of",
        "Mediaan van",
        "depth_and_rise_rate",
        description="Mortality follows from median depth and rise rate, or is the median of the cells' mortality.",
        description_nl="De mortaliteit volgt uit mediane diepte en stijgsnelheid, of is de mediaan over de cellen.",
        choices={"depth_and_rise_rate": "waterdiepte en stijgsnelheid", "mortality": "mortaliteit"},
    )
    include_dry_cells: bool = field("Count dry cells in the medians", "Droge cellen meetellen in de medianen", False)
    outside_grids: Literal["no_value", "dry"] = field(
        "Neighbourhoods outside every simulation",
        "Buurten buiten elke simulatie",
        "no_value",
        description="Choose dry only if you know that no flood of this area can reach them.",
        description_nl="Kies droog alleen als u weet dat geen overstroming van dit gebied ze kan bereiken.",
        choices={"no_value": "geen waarde", "dry": "droog"},
    )
    mortality: float | None = field(
        "Mortality without scenarios",
        "Mortaliteit zonder scenario's",
        None,
        ge=0,
        le=1,
        description="By default the rule of thumb, 0.01.",
        description_nl="Standaard de vuistregel, 0,01.",
    )
    lir_limit: Probability = field("Limit of the LIR", "LIR-grenswaarde", 1e-5, unit="1/year")
    uncertainty: Uncertainty = field("Uncertainty factors", "Onzekerheidsfactoren", Uncertainty())
    other_areas: list[OtherArea] = field(
        "Other threats",
        "Andere dreigingen",
        [],
        key="name",
        max_length=100,
        description="Areas, primary or regional, whose LIR is added for the neighbourhoods that they share with this.",
        description_nl="Gebieden, primair of regionaal, waarvan het LIR wordt opgeteld in de gedeelde buurten.",
    )

    @model_validator(mode="after")
    def _refuse_contradictions(self) -> Self:
        for one, other in _ALTERNATIVES:
            if getattr(self, one) not in (None, []) and getattr(self, other) is not None:
                raise BadInput(_EITHER_OR.format(other=other), one)
        for name in ("scenarios", "other_areas"):
            counts = Counter(each.name for each in getattr(self, name))
            if twice := [key for key, count in counts.items() if count > 1]:
                raise BadInput(_NAME_TWICE.format(name=twice[0]), name)
        if self.scenarios and self.mortality is not None:
            raise BadInput(_ONLY_WITHOUT_SCENARIOS, "mortality")
        if self.lir_limit < 1e-15:
            raise BadInput(_LIMIT_OF_ZERO, "lir_limit")
        return self

    @model_validator(mode="after")
    def _require_what_is_needed(self) -> Self:
        if self.evacuation_curve and not self.scenarios:
            raise BadInput(_CURVE_NEEDS_SCENARIOS, "evacuation_curve")
        if self.other_areas and (self.neighbourhoods is None or self.flood_probability is None):
            raise BadInput(_SUM_NEEDS_OWN_LIR, "other_areas")
        if self.worst_case_fatalities == "per_neighbourhood" and self.neighbourhoods is None:
            raise BadInput(_NEEDS_NEIGHBOURHOODS, "worst_case_fatalities")
        if not self.scenarios and self.flood_probability is None:
            raise BadInput(_NOTHING_TO_COMPUTE, "flood_probability")
        return self
