"""The result. A LIR is None without a flood probability or neighbourhoods, and a count without people."""

from typing import Literal

from plugins.readers.grids.simulation import LOAD_CHOICES, Load
from plugins.risk.exposure.inputs import PEOPLE_SOURCE_CHOICES, PeopleSource
from plugins.sdk import Model, Output, Probability, field

CoverageName = Literal["simulated", "partly_simulated", "no_data", "not_simulated", "assumed", "water"]
COVERAGE_CHOICES = {
    "simulated": "gesimuleerd",
    "partly_simulated": "deels gesimuleerd",
    "no_data": "geen gegevens",
    "not_simulated": "niet gesimuleerd",
    "assumed": "aangenomen",
    "water": "water",
}
GAPS: tuple[CoverageName, ...] = ("partly_simulated", "no_data", "not_simulated")
VerdictName = Literal["meets", "fails", "incomplete"]
VERDICT_CHOICES = {"meets": "voldoet", "fails": "voldoet niet", "incomplete": "onvolledig"}


class NeighbourhoodRisk(Model):
    """Water and what was not simulated have no LIR or PR. Their mortalities are 0, which says nothing."""

    code: str = field("Code", "Code", code_of="neighbourhood")
    name: str = field("Name", "Naam")
    inhabitants: float | None = field("Inhabitants", "Inwoners")
    lir: float | None = field("LIR", "LIR", unit="1/year", meaning="probability")
    pr: float | None = field("PR (without evacuation)", "PR (zonder evacuatie)", unit="1/year", meaning="probability")
    total_lir: float | None = field(
        "LIR with other threats", "LIR met andere dreigingen", unit="1/year", meaning="probability"
    )
    mortality: float = field("Mortality given a flood", "Mortaliteit bij een overstroming")
    worst_case_mortality: float = field("Worst-case mortality", "Mortaliteit in het ergste geval")
    governing_scenario: str | None = field("Scenario that adds most", "Scenario met de grootste bijdrage")
    deep_part_lir: float | None = field(
        "LIR in the deep part", "LIR in het diepe deel", None, unit="1/year", meaning="probability"
    )
    coverage: CoverageName | None = field("Coverage", "Dekking", None, choices=COVERAGE_CHOICES)


class DeepPart(Model):
    """The area and the depths are those of the scenario in which the median hides most."""

    code: str = field("Code", "Code", code_of="neighbourhood")
    name: str = field("Name", "Naam")
    lir: float | None = field("LIR", "LIR", unit="1/year", meaning="probability")
    deep_part_lir: float | None = field(
        "LIR in the deep part", "LIR in het diepe deel", unit="1/year", meaning="probability"
    )
    above_limit: bool | None = field("Deep part above the limit", "Diep deel boven de grenswaarde")
    scenario: str = field("Scenario", "Scenario")
    area_m2: float = field("Area of the deep part", "Oppervlak van het diepe deel", unit="m²")
    depth: float = field("Mean depth of the deep part", "Gemiddelde diepte van het diepe deel", unit="m")
    median_depth: float = field("Median depth", "Mediane waterdiepte", unit="m")


class RankedNeighbourhood(Model):
    code: str = field("Code", "Code", code_of="neighbourhood")
    name: str = field("Name", "Naam")
    inhabitants: float | None = field("Inhabitants", "Inwoners")
    lir: float | None = field("LIR", "LIR", unit="1/year", meaning="probability")


class ScenarioRisk(Model):
    name: str = field("Scenario", "Scenario", code_of="scenario")
    load: Load = field("Load", "Belasting", choices=LOAD_CHOICES)
    conditional_probability: float = field("Conditional probability", "Conditionele kans", meaning="probability")
    evacuation_fraction: float = field("Evacuated fraction", "Evacuatiefractie")
    share_of_max_lir: float | None = field("Share of the highest LIR", "Aandeel in het hoogste LIR")
    share_of_fatalities: float | None = field("Share of expected fatalities", "Aandeel in de verwachte slachtoffers")
    fatalities: float | None = field("Fatalities", "Slachtoffers")
    fatalities_without_evacuation: float | None = field(
        "Fatalities without evacuation", "Slachtoffers zonder evacuatie"
    )
    affected: float | None = field("People affected", "Getroffenen")
    flooded_area_m2: float = field("Flooded area", "Overstroomd oppervlak", unit="m²")
    people_from: PeopleSource | None = field("Source of people", "Bron van de inwoners", choices=PEOPLE_SOURCE_CHOICES)


class Medians(Model):
    id: str = field("Neighbourhood and scenario", "Buurt en scenario")
    neighbourhood: str = field("Neighbourhood", "Buurt")
    scenario: str = field("Scenario", "Scenario")
    flooded_fraction: float = field("Flooded fraction", "Overstroomde fractie")
    depth: float = field("Median depth", "Mediane waterdiepte", unit="m")
    rise_rate: float = field("Median rise rate", "Mediane stijgsnelheid", unit="m/h")
    mortality: float = field("Mortality", "Mortaliteit")


class Verdict(Model):
    max_lir: float | None = field("Highest LIR", "Hoogste LIR", unit="1/year", meaning="probability")
    governing_neighbourhood: str | None = field("Neighbourhood with the highest LIR", "Buurt met het hoogste LIR")
    meets_limit: bool | None = field(
        "Meets the limit",
        "Voldoet aan de grenswaarde",
        description="Empty if no neighbourhood is above the limit, but some lie outside every grid.",
        description_nl="Leeg als geen buurt boven de grenswaarde ligt, maar sommige buiten elk raster liggen.",
    )
    neighbourhoods_above_limit: int | None = field("Neighbourhoods above the limit", "Buurten boven de grenswaarde")
    inhabitants_above_limit: float | None = field("Inhabitants above the limit", "Inwoners boven de grenswaarde")
    required_flood_probability: Probability | None = field(
        "Flood probability that meets the limit",
        "Overstromingskans die aan de grenswaarde voldoet",
        unit="1/year",
        description="The largest for this area; 0 where other threats alone pass the limit.",
        description_nl="De grootste voor dit gebied; 0 als andere dreigingen alleen al de grenswaarde overschrijden.",
    )


class AreaShare(Model):
    name: str = field("Area", "Gebied")
    shared_neighbourhoods: int = field("Shared neighbourhoods", "Gedeelde buurten")
    lir: float = field(
        "LIR in the governing neighbourhood", "LIR in de maatgevende buurt", unit="1/year", meaning="probability"
    )


class Combined(Verdict):
    other_areas: list[AreaShare] = field("Other threats", "Andere dreigingen", key="name")


class IndividualRiskOutput(Output, Verdict):
    verdict: VerdictName | None = field(
        "Verdict",
        "Oordeel",
        None,
        description="On all neighbourhoods, other threats included.",
        description_nl="Over alle buurten, met inbegrip van andere dreigingen.",
        choices=VERDICT_CHOICES,
    )
    neighbourhoods_not_simulated: int | None = field(
        "Neighbourhoods not simulated",
        "Niet gesimuleerde buurten",
        None,
        description="They lie outside every grid, and have no value. Empty if there are none.",
        description_nl="Ze liggen buiten elk raster en hebben geen waarde. Leeg als die er niet zijn.",
    )
    neighbourhoods_without_data: int | None = field(
        "Neighbourhoods without data",
        "Buurten zonder gegevens",
        None,
        description="They lie on a grid, but outside what its model computed. Empty if there are none.",
        description_nl="Ze liggen op een raster, maar buiten wat het model berekende. Leeg als die er niet zijn.",
    )
    max_deep_part_lir: float | None = field(
        "Highest LIR in a hidden deep part",
        "Hoogste LIR in een verborgen diep deel",
        None,
        unit="1/year",
        meaning="probability",
        description="Where a shallow fringe hides a deep part from the median. It does not count in the verdict.",
        description_nl="Waar een ondiepe rand een diep deel voor de mediaan verbergt. Telt niet mee in het oordeel.",
    )
    max_pr: float | None = field(
        "Highest PR (without evacuation)", "Hoogste PR (zonder evacuatie)", unit="1/year", meaning="probability"
    )
    uncertainty_factor: float = field("Uncertainty factor (90%)", "Onzekerheidsfactor (90%)")
    max_lir_low: float | None = field(
        "Highest LIR, lower end", "Hoogste LIR, ondergrens", unit="1/year", meaning="probability"
    )
    max_lir_high: float | None = field(
        "Highest LIR, upper end", "Hoogste LIR, bovengrens", unit="1/year", meaning="probability"
    )
    expected_fatalities: float | None = field(
        "Expected fatalities in a flood", "Verwachte slachtoffers bij een overstroming"
    )
    expected_fatalities_without_evacuation: float | None = field(
        "Expected fatalities without evacuation", "Verwachte slachtoffers zonder evacuatie"
    )
    design_fatalities: float | None = field("Fatalities at design load", "Slachtoffers bij ontwerpbelasting")
    worst_case_fatalities: float | None = field("Fatalities in the worst case", "Slachtoffers in het ergste geval")
    method: Literal["scenarios", "rule_of_thumb", "given_mortality"] = field(
        "Method",
        "Methode",
        choices={"scenarios": "scenario's", "rule_of_thumb": "vuistregel", "given_mortality": "opgegeven mortaliteit"},
    )
    flood_probability: Probability | None = field("Flood probability", "Overstromingskans", unit="1/year")
    evacuation_fraction: float = field(
        "Evacuated fraction",
        "Evacuatiefractie",
        description="The mean over the scenarios at design load.",
        description_nl="Het gemiddelde over de scenario's bij ontwerpbelasting.",
    )
    worst_case_weight: float | None = field("Weight of the worst case", "Gewicht van het ergste geval")
    lir_limit: Probability = field("Limit of the LIR", "LIR-grenswaarde", unit="1/year")
    top_three: list[RankedNeighbourhood] = field("Three highest", "Drie hoogste", key="code")
    deep_parts: list[DeepPart] = field("Hidden deep parts", "Verborgen diepe delen", [], key="code")
    combined: Combined | None = field("With other threats", "Met andere dreigingen")
    scenarios: list[ScenarioRisk] = field("Scenarios", "Scenario's", key="name")
    neighbourhoods: list[NeighbourhoodRisk] = field("Neighbourhoods", "Buurten", key="code")
    medians: list[Medians] = field("Medians of flooded neighbourhoods", "Medianen van overstroomde buurten", key="id")
