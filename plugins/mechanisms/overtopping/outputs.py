"""The discharge at the design load, and what the annual probability is made of."""

from typing import Literal

from plugins.levee import Landmark, landmarks_field
from plugins.mechanisms.outputs import CurveOutput
from plugins.mechanisms.overtopping.loads import WAVE_CLASS_CHOICES, WaveClass
from plugins.sdk import Model, Probability, field, text

_COMPASS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
_TO_DUTCH_COMPASS = str.maketrans("ES", "OZ")
# Programs read these values and users copy them into a load group, so only their labels are Dutch.
_STORMS = {f"{point} storm": f"{point.translate(_TO_DUTCH_COMPASS)}-storm" for point in _COMPASS}
_GOVERNING_LOADS = {"overflow": "overloop", **_STORMS}


def storm_from(direction: float) -> str:
    """Return a governing load such as "SW storm", for a wind direction in degrees from north."""
    nearest_point = round(direction / 22.5) % len(_COMPASS)
    return list(_STORMS)[nearest_point]


class WaveLoad(Model):
    water_level: float = field("Water level with set-up", "Waterstand met opwaaiing", unit="m NAP")
    wind_setup: float = field("Wind set-up", "Opwaaiing", unit="m")
    wave_height: float = field("Wave height H_m0", "Golfhoogte H_m0", unit="m")
    wave_period: float = field("Wave period T_m−1,0", "Golfperiode T_m−1,0", unit="s")
    wave_angle: float = field("Angle to the normal", "Hoek met de dijknormaal", unit="°")


class DesignResult(WaveLoad):
    discharge_l_s_m: float = field("Discharge", "Overslagdebiet", unit="l/s/m")
    overflow_l_s_m: float = field("Of which overflow", "Waarvan overloop", unit="l/s/m")
    allowable_discharge_l_s_m: float | None = field("Allowable discharge", "Toelaatbaar overslagdebiet", unit="l/s/m")
    meets: bool | None = field("Meets it", "Voldoet")
    required_crest_level: float | None = field("Required crest level", "Vereiste kruinhoogte", unit="m NAP")
    freeboard: float = field("Freeboard", "Waakhoogte", unit="m")
    effective_wave_height: float = field(
        "Wave height after depth and obliquity", "Golfhoogte na diepte en scheve inval", unit="m"
    )
    run_up: float = field("Run-up z₂%", "Golfoploop z₂%", unit="m")
    mean_slope: float | None = field("Mean slope tan α", "Gemiddelde helling tan α")
    breaker_parameter: float | None = field("Breaker parameter ξ", "Brekerparameter ξ")
    berm_factor: float = field("Berm factor γ_b", "Bermfactor γ_b")
    roughness_factor: float = field("Roughness factor γ_f", "Ruwheidsfactor γ_f")
    obliquity_factor: float = field("Obliquity factor γ_β", "Factor voor scheve inval γ_β")
    model_factors: dict[str, float] = field(
        "Model factors used",
        "Gebruikte modelfactoren",
        choices={
            "breaking": "brekende golven",
            "non_breaking": text("non_breaking", "niet-brekende golven"),
            "shallow": "ondiep voorland",
            "run_up": text("run_up", "golfoploop"),
            "wave_height": text("wave_height", "golfhoogte"),
            "wave_period": text("wave_period", "golfperiode"),
        },
    )


class DesignPoint(WaveLoad):
    wind_direction: float = field("Wind direction", "Windrichting", unit="°")
    wind_speed: float = field("Wind speed", "Windsnelheid", unit="m/s")
    critical_discharge_l_s_m: float = field("Critical discharge", "Kritiek overslagdebiet", unit="l/s/m")


class DirectionShare(Model):
    direction: float = field("Wind direction", "Windrichting", unit="°")
    probability: Probability = field("Contribution", "Faalkansbijdrage", unit="1/year")
    share: float = field("Share", "Aandeel")


class AdjustedFrequency(Model):
    discharge_l_s_m: float = field("Discharge", "Overslagdebiet", unit="l/s/m")
    computed_frequency: float = field("Computed frequency", "Berekende frequentie", unit="1/year", meaning="frequency")
    frequency: float = field("Frequency used", "Gebruikte frequentie", unit="1/year", meaning="frequency")


class AdjustmentRecord(Model):
    reason: str = field("Reason", "Onderbouwing")
    adjusted_by: str = field("Adjusted by", "Aangepast door")
    unadjusted_probability: Probability = field("Probability without it", "Faalkans zonder aanpassing", unit="1/year")


class OvertoppingOutput(CurveOutput):
    crest_level: float | None = field("Crest level", "Kruinhoogte", None, unit="m NAP")
    slope: list[tuple[float, float]] = field("Outer slope as computed", "Buitentalud zoals berekend", [], unit="m")
    landmarks: list[Landmark] = landmarks_field()
    mirrored: bool = field("Profile mirrored", "Profiel gespiegeld", False)
    design: DesignResult | None = field("At the design load", "Bij de ontwerpbelasting", None)
    load_group: str | None = field("Load group", "Belastinggroep", None)
    load_type: Literal["overflow", "storm"] | None = field(
        "Governing load type",
        "Maatgevend belastingtype",
        None,
        description="Overflow if at least half of the probability remains without wind.",
        description_nl="Overloop als zonder wind ten minste de helft van de kans overblijft.",
        choices={"overflow": "overloop", "storm": "storm"},
    )
    governing_load: str | None = field("Governing load", "Maatgevende belasting", None, choices=_GOVERNING_LOADS)
    probability_without_wind: Probability | None = field("Without wind", "Zonder wind", None, unit="1/year")
    sampling_error: float | None = field(
        "Sampling error",
        "Steekproeffout",
        None,
        description="The probability's coefficient of variation.",
        description_nl="De variatiecoëfficiënt van de faalkans.",
    )
    required_crest_level: float | None = field(
        "Crest level for the target probability", "Kruinhoogte voor de faalkanseis", None, unit="m NAP"
    )
    grass_wave_class: WaveClass | None = field(
        "Wave class of the grass", "Golfhoogteklasse van het gras", None, choices=WAVE_CLASS_CHOICES
    )
    survived_load: WaveLoad | None = field("Load in the survived storm", "Belasting in de overleefde storm", None)
    design_point: DesignPoint | None = field("Load in the design point", "Belasting in het ontwerppunt", None)
    directions: list[DirectionShare] = field("By wind direction", "Per windrichting", [], key="direction")
    discharge_frequencies: list[AdjustedFrequency] = field(
        "Discharge frequencies", "Frequenties van overslagdebieten", [], key="discharge_l_s_m"
    )
    adjustment: AdjustmentRecord | None = field("Adjustment by the manager", "Aanpassing door de keringbeheerder", None)
