"""The parts of the input: scenarios, evacuation, uncertainty and other areas."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from plugins.readers.core.limits import MAX_FEATURES
from plugins.readers.grids.simulation import LOAD_CHOICES, Load, SimulationFiles
from plugins.risk.individual_risk.outputs import COVERAGE_CHOICES, GAPS, CoverageName
from plugins.sdk import BadInput, Message, Model, Probability, field

Name = Annotated[str, Field(min_length=1, max_length=200)]
Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]
# Dutch land starts at an RD x of about 13,000 m. In kilometres or degrees, all of it lies under this number.
_LEAST_X_M = 1_000

_NOT_IN_METRES = Message(
    "this lies west of the Netherlands; give the RD x in metres, such as 92500",
    "dit ligt ten westen van Nederland; geef de RD-x in meters, zoals 92500",
)
_EAST_BEFORE_WEST = Message("this must be larger than west_x", "dit moet groter zijn dan west_x")
_NO_LIR = Message(
    "this is empty; give that area a flood probability, and compute its LIR again",
    "dit is leeg; geef dat gebied een overstromingskans, en bereken het LIR ervan opnieuw",
)
_ONE_FORM = Message(
    "give either neighbourhoods, from that area's result, or one lir for all",
    "geef neighbourhoods, uit het resultaat van dat gebied, of één lir voor alle buurten",
)


class _Weighted(Model):
    name: Name = field("Name", "Naam")
    load: Load = field(
        "Load",
        "Belasting",
        "design",
        description="Scenarios at another load than design count only in the worst case.",
        description_nl="Scenario's bij een andere dan de ontwerpbelasting tellen alleen mee in het ergste geval.",
        choices=LOAD_CHOICES,
    )
    length_km: float | None = field(
        "Length of dike it stands for", "Dijklengte waarvoor het staat", None, unit="km", gt=0, le=10_000
    )
    conditional_probability: Probability | None = field(
        "Conditional probability",
        "Conditionele kans",
        None,
        description="Of this breach, given a flood. In place of a length.",
        description_nl="Van deze bres, gegeven een overstroming. In plaats van een lengte.",
    )
    evacuation_fraction: float | None = field(
        "Evacuated fraction",
        "Evacuatiefractie",
        None,
        ge=0,
        le=1,
        description="Wins from the area's.",
        description_nl="Gaat vóór die van het gebied.",
    )
    breach: tuple[Coordinate, Coordinate] | None = field(
        "Breach (RD)",
        "Bres (RD)",
        None,
        unit="m",
        description="x and y; by default from the file's tags.",
        description_nl="x en y; standaard uit de tags van het bestand.",
    )


class Scenario(SimulationFiles, _Weighted):
    pass


class EvacuationBranch(Model):
    name: Name | None = field("Name", "Naam", None)
    probability: Probability = field("Conditional probability", "Conditionele kans")
    fraction: float = field("Evacuated fraction", "Evacuatiefractie", ge=0, le=1)


class EvacuationCurve(Model):
    """By default from Rotterdam to Gorinchem."""

    west_x: Coordinate = field("RD x of the western end", "RD-x van het westelijke einde", 92_500.0, unit="m")
    east_x: Coordinate = field("RD x of the eastern end", "RD-x van het oostelijke einde", 126_500.0, unit="m")
    west_fraction: float = field("Evacuated fraction in the west", "Evacuatiefractie in het westen", 0.15, ge=0, le=1)
    east_fraction: float = field("Evacuated fraction in the east", "Evacuatiefractie in het oosten", 0.75, ge=0, le=1)

    @model_validator(mode="after")
    def _require_metres(self) -> Self:
        for name in ("west_x", "east_x"):
            if 0 < getattr(self, name) < _LEAST_X_M:
                raise BadInput(_NOT_IN_METRES, name)
        return self

    @model_validator(mode="after")
    def _require_west_before_east(self) -> Self:
        if self.east_x <= self.west_x:
            raise BadInput(_EAST_BEFORE_WEST, "east_x")
        return self


class Uncertainty(Model):
    """Each factor spans a 90% interval."""

    evacuation: float = field(
        "Evacuation",
        "Evacuatie",
        1.5,
        ge=1,
        le=100,
        description="1.5 for most areas, 3 for the lower rivers, 5 for the Meuse embankments.",
        description_nl="1,5 voor de meeste gebieden, 3 voor de benedenrivieren, 5 voor de Maaskaden.",
    )
    mortality: float = field("Mortality function", "Mortaliteitsfunctie", 2.0, ge=1, le=100)
    flooded_area: float = field("Flooded area", "Overstroomd gebied", 1.5, ge=1, le=100)


class OtherRisk(Model):
    """A row of another result's neighbourhoods, whose further columns are passed over."""

    model_config = Model.model_config | {"extra": "ignore"}

    code: Name = field("Code", "Code")
    lir: Probability | None = field("LIR", "LIR", unit="1/year")
    coverage: CoverageName | None = field("Coverage", "Dekking", None, choices=COVERAGE_CHOICES)

    @property
    def is_incomplete(self) -> bool:
        return self.lir is None or self.coverage in GAPS

    @model_validator(mode="after")
    def _require_lir_of_simulated_land(self) -> Self:
        if self.lir is None and self.coverage not in ("not_simulated", "water"):
            raise BadInput(_NO_LIR, "lir")
        return self


class OtherArea(Model):
    name: Name = field("Name", "Naam")
    neighbourhoods: list[OtherRisk] | None = field(
        "LIR per neighbourhood",
        "LIR per buurt",
        None,
        key="code",
        max_length=MAX_FEATURES,
        description="The neighbourhoods of that area's result.",
        description_nl="De buurten uit het resultaat van dat gebied.",
    )
    lir: Probability | None = field(
        "LIR everywhere",
        "LIR overal",
        None,
        unit="1/year",
        description="In place of a value per neighbourhood.",
        description_nl="In plaats van een waarde per buurt.",
    )

    @model_validator(mode="after")
    def _require_one_form(self) -> Self:
        if (self.neighbourhoods is None) == (self.lir is None):
            raise BadInput(_ONE_FORM)
        return self
