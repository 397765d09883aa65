"""The result: totals, the same per neighbourhood and per land use, and the grids. None means no input for it."""

from typing import Literal

from plugins.risk.consequences.layers import LAYERS
from plugins.risk.exposure.inputs import PEOPLE_SOURCE_CHOICES, PeopleSource
from plugins.sdk import Model, Output, field, text

CoverageName = Literal["simulated", "no_data", "not_simulated"]
COVERAGE_CHOICES = {"simulated": "gesimuleerd", "no_data": "geen gegevens", "not_simulated": "niet gesimuleerd"}
_LAYER_CHOICES = {name: text(name, layer.title.nl) for name, layer in LAYERS.items()}
_UNIT_CHOICES = {"1/cell": "1/cel", "euro/cell": "euro/cel"}


class Named(Model):
    code: str = field("Code", "Code", code_of="neighbourhood")
    name: str = field("Name", "Naam")
    inhabitants: float | None = field("Inhabitants", "Inwoners")


class Totals(Model):
    fatalities: float | None = field("Fatalities", "Slachtoffers")
    fatalities_without_evacuation: float | None = field(
        "Fatalities without evacuation", "Slachtoffers zonder evacuatie"
    )
    affected: float | None = field(
        "People affected",
        "Getroffenen",
        description="Who live on flooded cells, evacuated or not.",
        description_nl="Wie op overstroomde cellen wonen, geëvacueerd of niet.",
    )
    flooded_area_m2: float = field("Flooded area", "Overstroomd oppervlak", unit="m²")
    damage: float | None = field("Direct damage", "Directe schade", unit="euro")
    mean_depth: float | None = field("Mean depth where flooded", "Gemiddelde diepte waar overstroomd", unit="m")


class NeighbourhoodConsequences(Totals, Named):
    """Where the simulation does not reach, the totals are 0, which says nothing."""

    coverage: CoverageName | None = field("Coverage", "Dekking", None, choices=COVERAGE_CHOICES)


class LandUseDamage(Model):
    code: int = field("Code", "Code")
    name: str = field("Land use", "Landgebruik")
    flooded_area_m2: float = field("Flooded area", "Overstroomd oppervlak", unit="m²")
    damage: float = field("Direct damage", "Directe schade", unit="euro")


class ResultGrid(Model):
    name: str = field("Layer", "Laag", choices=_LAYER_CHOICES)
    file: str = field("File", "Bestand")
    unit: str = field("Unit", "Eenheid", choices=_UNIT_CHOICES)


class ConsequencesOutput(Output, Totals):
    delivered_fatalities: float | None = field(
        "Fatalities in the delivered file",
        "Slachtoffers in het aangeleverde bestand",
        description="The sum of the simulation's own band, for comparison.",
        description_nl="De som van de eigen band van de simulatie, ter vergelijking.",
    )
    max_depth: float = field("Maximum depth", "Maximale waterdiepte", unit="m")
    max_mortality: float = field("Highest mortality of a cell", "Hoogste mortaliteit van een cel")
    evacuation_fraction: float = field("Evacuated fraction", "Evacuatiefractie")
    breach_zone_m2: float | None = field(
        "Breach zone",
        "Breszone",
        unit="m²",
        description="Where mortality is 1. Empty without a velocity grid.",
        description_nl="Waar de mortaliteit 1 is. Leeg zonder stroomsnelheden.",
    )
    excluded_water_m2: float = field("Permanent water left out", "Weggelaten permanent water", unit="m²")
    cell_size: float = field("Cell size", "Celgrootte", unit="m")
    people_from: PeopleSource | None = field("Source of people", "Bron van de inwoners", choices=PEOPLE_SOURCE_CHOICES)
    damage_from: Literal["damage_table", "delivered"] | None = field(
        "Source of damage", "Bron van de schade", choices={"damage_table": "schadetabel", "delivered": "aangeleverd"}
    )
    neighbourhoods: list[NeighbourhoodConsequences] = field("Neighbourhoods", "Buurten", key="code")
    land_use: list[LandUseDamage] = field("Damage by land use", "Schade per landgebruik", key="code")
    grids: list[ResultGrid] = field("Grids", "Rasters", key="name")
