"""The flood in each scenario, and the risk that follows."""

from typing import Literal

from plugins.sdk import Model, Output, Probability, Prose, field

ScenarioName = Literal["design", "above_design"]
SCENARIO_CHOICES = {"design": "ontwerpbelasting", "above_design": "bovenmaatgevend"}


class Flood(Model):
    name: ScenarioName = field("Scenario", "Scenario", choices=SCENARIO_CHOICES)
    outside_level: float = field("Outside water level", "Buitenwaterstand", unit="m NAP")
    breach_width: float = field("Breach width", "Bresbreedte", unit="m")
    discharge: float = field("Inflow at the start", "Debiet aan het begin", unit="m³/s")
    water_level: float = field("Final water level", "Eindwaterstand", unit="m NAP")
    limited_by: Literal["outside_level", "lowest_crest", "boezem_volume"] = field(
        "Limited by",
        "Begrensd door",
        choices={"outside_level": "buitenwaterstand", "lowest_crest": "laagste kruin", "boezem_volume": "boezemvolume"},
    )
    max_depth: float = field("Depth at the lowest ground", "Diepte op het laagste punt", unit="m")
    median_depth: float = field("Median depth", "Mediane waterdiepte", unit="m")
    flooded_area_m2: float = field("Flooded area", "Overstroomd oppervlak", unit="m²")
    volume_m3: float = field("Volume", "Volume", unit="m³")
    rise_rate: float = field("Rise rate", "Stijgsnelheid", unit="m/h")
    least_filling_time: float = field(
        "Shortest time to fill",
        "Kortste vultijd",
        unit="h",
        description="If the inflow stayed as it starts.",
        description_nl="Als het debiet bleef zoals aan het begin.",
    )
    mortality: float = field("Mortality", "Mortaliteit")
    sill_level: float | None = field("Bottom of the breach", "Bodem van de bres", None, unit="m NAP")
    mean_mortality: float | None = field(
        "Mean mortality on flooded ground",
        "Gemiddelde mortaliteit op overstroomd terrein",
        None,
        description="Summed over the depths. The fatalities follow from it.",
        description_nl="Gesommeerd over de diepten. Hieruit volgen de slachtoffers.",
    )
    deep_part_area_m2: float | None = field("Area of the deep part", "Oppervlak van het diepe deel", None, unit="m²")
    deep_part_mortality: float | None = field("Mortality in the deep part", "Mortaliteit in het diepe deel", None)


class BathtubOutput(Output):
    lir: Probability | None = field("LIR", "LIR", unit="1/year")
    pr: Probability | None = field("PR (without evacuation)", "PR (zonder evacuatie)", unit="1/year")
    mortality: float = field("Mortality, weighted over the scenarios", "Mortaliteit, gewogen over de scenario's")
    deep_part_lir: Probability | None = field(
        "LIR in the deep part",
        "LIR in het diepe deel",
        None,
        unit="1/year",
        description="Given where shallow ground hides a deep part from the median.",
        description_nl="Gegeven als ondiep terrein een diep deel voor de mediaan verbergt.",
    )
    deep_part_mortality: float | None = field("Mortality in the deep part", "Mortaliteit in het diepe deel", None)
    max_depth: float | None = field("Depth at design load", "Waterdiepte bij toetspeil", unit="m")
    rise_rate: float | None = field("Rise rate at design load", "Stijgsnelheid bij toetspeil", unit="m/h")
    expected_fatalities: float | None = field(
        "Expected fatalities in a flood", "Verwachte slachtoffers bij een overstroming"
    )
    flood_probability: Probability | None = field("Flood probability", "Overstromingskans", unit="1/year")
    scenarios: list[Flood] = field("Scenarios", "Scenario's", key="name")
    left_out: list[Prose] = field("Left out for lack of input", "Weggelaten bij gebrek aan invoer")
