"""One cross-section, its loads, and what is asked of it."""

from typing import Annotated, Self

from pydantic import model_validator

from plugins.mechanisms.inputs import Correlation, CurveInput, Level, UncertainLevel
from plugins.mechanisms.piping import soil
from plugins.mechanisms.piping.soil import Foreland, Hinterland, Scenario, soil_field
from plugins.sdk import BadInput, Lognormal, Message, Probability, Uncertain, field, text, within

ModelFactor = Annotated[Uncertain, within(0.2, 5, Message("give a factor near 1", "geef een factor rond 1"))]
Gradient = Annotated[
    Uncertain, within(0.05, 2, Message("give a gradient, such as 0.5", "geef een gradiënt, zoals 0,5"))
]

WEIGHT_TOLERANCE = 0.011
"""Lets three scenarios of 0.33 through."""

_WEIGHTS_NOT_ONE = text(
    "their probabilities sum to {total:g}; make that 1", "de kansen tellen op tot {total:g}; maak daar 1 van"
)
_NAME_TWICE = Message("give each scenario a name of its own", "geef elk scenario een eigen naam")
_NORM_OUT_OF_RANGE = Message("give a probability between 1e-20 and 0.5", "geef een kans tussen 1e-20 en 0,5")


class PipingInput(CurveInput):
    design_level: Level | None = field(
        "Design water level",
        "Toetspeil",
        None,
        unit="m NAP",
        description="For the safety factors and the required seepage length.",
        description_nl="Voor de veiligheidsfactoren en de benodigde kwelweglengte.",
        default_from="section:inputs.design_level",
    )
    seepage_length: soil.Length = soil_field("seepage_length", required=True)
    exit_level: UncertainLevel = soil_field("exit_level", required=True)
    polder_level: UncertainLevel | None = field(
        "Polder level",
        "Polderpeil",
        None,
        unit="m NAP",
        description="Left out, it equals the exit level.",
        description_nl="Indien leeg gelijk aan het niveau bij het uittredepunt.",
    )
    aquifer_thickness: soil.AquiferThickness = soil_field("aquifer_thickness", required=True)
    permeability: soil.Permeability = soil_field("permeability", required=True)
    d70: soil.GrainSize = soil_field("d70", required=True)
    cover_thickness: soil.CoverThickness = soil_field("cover_thickness", required=True)
    cover_unit_weight: soil.UnitWeight | None = soil_field("cover_unit_weight")
    response_factor: soil.Response | None = soil_field("response_factor")
    foreland: Foreland | None = soil_field("foreland")
    hinterland: Hinterland | None = soil_field("hinterland")
    scenarios: list[Scenario] = field(
        "Soil scenarios",
        "Ondergrondscenario's",
        [],
        key="name",
        description="Each gives what differs from the values above. Their probabilities sum to 1.",
        description_nl="Elk geeft wat afwijkt van de waarden hierboven. De kansen tellen op tot 1.",
        max_length=20,
    )
    correlations: list[Correlation] = field("Correlations", "Correlaties", [], max_length=50)
    uplift_model_factor: ModelFactor = field(
        "Model factor for uplift", "Modelfactor opbarsten", Lognormal(mean=1, sd=0.10)
    )
    erosion_model_factor: ModelFactor = field(
        "Model factor for backward erosion", "Modelfactor terugschrijdende erosie", Lognormal(mean=1, sd=0.12)
    )
    critical_heave_gradient: Gradient | None = field(
        "Critical heave gradient",
        "Kritieke heavegradiënt",
        None,
        description="Left out: lognormal with mean 0.5 and sd 0.1, and 0.3 in the design check.",
        description_nl="Indien leeg: lognormaal met gemiddelde 0,5 en sd 0,1, en 0,3 in de toets.",
        unverified=True,
    )
    creep_factor: float | None = field(
        "Bligh's creep factor",
        "Creepfactor van Bligh",
        None,
        description="Left out, it follows from d70: 18 for very fine sand down to 4 for coarse gravel.",
        description_nl="Indien leeg volgt die uit d70: 18 voor zeer fijn zand tot 4 voor grof grind.",
        unverified=True,
        ge=1,
        le=30,
    )
    required_safety_factor: float = field("Required safety factor", "Vereiste veiligheidsfactor", 1.2, ge=0.5, le=5)
    calibration_norm: Probability | None = field(
        "Norm for the WBI 2017 calibration",
        "Norm voor de WBI 2017-kalibratie",
        None,
        unit="1/year",
        description="A maximum flood probability. Gives an indicative β with each safety factor.",
        description_nl="Een maximaal toelaatbare overstromingskans. Geeft een indicatieve β per veiligheidsfactor.",
    )
    target_probability: Probability | None = field(
        "Target failure probability",
        "Faalkanseis",
        None,
        unit="1/year",
        description="For this cross-section. Gives the seepage length that meets it.",
        description_nl="Voor deze doorsnede. Geeft de kwelweglengte die eraan voldoet.",
    )
    curve_levels: list[Level] = field(
        "Levels at which to report the curve", "Waterstanden voor de curve", [], unit="m NAP", max_length=200
    )
    check_samples: int = field(
        "Samples for the check on FORM", "Trekkingen voor de controle van FORM", 4000, ge=1000, le=500_000
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.scenarios:
            total = sum(scenario.probability for scenario in self.scenarios)
            if abs(total - 1) > WEIGHT_TOLERANCE:
                raise BadInput(_WEIGHTS_NOT_ONE.format(total=total), "scenarios")
            if len({scenario.name for scenario in self.scenarios}) < len(self.scenarios):
                raise BadInput(_NAME_TWICE, "scenarios")
        for name in ("target_probability", "calibration_norm"):
            probability = getattr(self, name)
            if probability is not None and not 1e-20 <= probability <= 0.5:
                raise BadInput(_NORM_OUT_OF_RANGE, name)
        return self
