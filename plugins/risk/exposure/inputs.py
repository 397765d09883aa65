"""What lies in the water's way: neighbourhoods, people and permanent water."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from plugins.sdk import BadInput, File, Grid, Model, field, text

# English only: the title of a publication is not translated.
DELTARES = "Deltares (2011), Analyse van slachtofferrisico's Waterveiligheid 21e eeuw, 1204144-005"
EXAMPLE = Path(__file__).with_name("example")

PeopleSource = Literal["population", "neighbourhoods", "simulation"]
PEOPLE_SOURCE_CHOICES = {"population": "bevolkingsraster", "neighbourhoods": "buurten", "simulation": "simulatie"}

_NEEDS = text(
    "this needs {needed}; give that too, or leave this out", "hiervoor is {needed} nodig; geef dat ook, of laat dit weg"
)


class SurroundingsInput(Model):
    neighbourhoods: File | None = field(
        "Neighbourhoods",
        "Buurten",
        None,
        default_from="area:neighbourhoods",
        description="Polygons with a code and inhabitants: GeoJSON, GeoPackage or a zipped shapefile.",
        description_nl="Vlakken met code en inwoners: GeoJSON, GeoPackage of een gezipte shapefile.",
    )
    neighbourhood_layer: str | None = field(
        "Layer of the neighbourhoods",
        "Laag met de buurten",
        None,
        max_length=200,
        description="For a file with several layers.",
        description_nl="Voor een bestand met meer lagen.",
    )
    population: Grid | None = field(
        "Population grid",
        "Bevolkingsraster",
        None,
        unit="people/cell",
        default_from="area:inputs.population",
        description="A density is converted if the file's unit or name gives its area, such as per_km2.",
        description_nl="Een dichtheid wordt omgerekend als de eenheid of naam het oppervlak noemt, zoals per_km2.",
    )
    people_from: PeopleSource | None = field(
        "Source of people",
        "Bron van de inwoners",
        None,
        description="By default the first there is of: population grid, neighbourhoods, the simulation's own band.",
        description_nl="Standaard de eerste die er is van: bevolkingsraster, buurten, de eigen band van de simulatie.",
        choices=PEOPLE_SOURCE_CHOICES,
    )
    excluded_water: Grid | None = field(
        "Permanent water",
        "Permanent water",
        None,
        default_from="area:inputs.excluded_water",
        description="Lakes, canals and land outside the dikes, as polygons or as a grid that is 1 on water.",
        description_nl="Meren, vaarten en buitendijks land, als vlakken of als raster met 1 op water.",
    )
    excluded_water_codes: list[Annotated[int, Field(ge=-(2**24), le=2**24)]] = field(
        "Codes of permanent water",
        "Codes van permanent water",
        [],
        max_length=1000,
        default_from="area:inputs.excluded_water_codes",
        description="Where that grid is a land-use map.",
        description_nl="Als dat raster een landgebruikskaart is.",
    )

    @model_validator(mode="after")
    def _require_what_options_refer_to(self) -> Self:
        needs = {"neighbourhood_layer": "neighbourhoods", "excluded_water_codes": "excluded_water"}
        if self.people_from in ("population", "neighbourhoods"):
            needs["people_from"] = self.people_from
        for option, needed in needs.items():
            if getattr(self, option) and getattr(self, needed) is None:
                raise BadInput(_NEEDS.format(needed=needed), option)
        return self
