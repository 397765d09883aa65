"""The Dutch for the names of uncertain quantities, as the tables of influences and of design values show them."""

from typing import Any

from plugins.sdk import field

# A name such as `foreland.length` or `peat.above_water.cohesion` is translated part by part.
_PARTS = {
    "water_level": "waterstand",
    "strength": "sterkte",
    # Height
    "wind_speed": "windsnelheid",
    "critical_discharge_l_s_m": "kritiek overslagdebiet",
    "breaking": "modelfactor brekende golven",
    "non_breaking": "modelfactor niet-brekende golven",
    "shallow": "modelfactor ondiep voorland",
    "run_up": "modelfactor golfoploop",
    "wave_height": "modelfactor golfhoogte",
    "wave_period": "modelfactor golfperiode",
    # Piping
    "seepage_length": "kwelweglengte",
    "exit_level": "niveau bij het uittredepunt",
    "polder_level": "polderpeil",
    "aquifer_thickness": "dikte van het watervoerend pakket",
    "permeability": "doorlatendheid",
    "d70": "korreldiameter",
    "cover_thickness": "deklaagdikte bij het uittredepunt",
    "cover_unit_weight": "verzadigd volumegewicht van de deklaag",
    "response_factor": "dempingsfactor",
    "uplift_model_factor": "modelfactor opbarsten",
    "erosion_model_factor": "modelfactor terugschrijdende erosie",
    "critical_heave_gradient": "kritieke heavegradiënt",
    "foreland": "voorland",
    "hinterland": "achterland",
    "length": "lengte",
    "resistance_days": "hydraulische weerstand",
    "base_width": "breedte van de dijkbasis",
    "exit_distance": "van binnenteen tot uittredepunt",
    # Macrostability
    "model_factor": "modelfactor",
    "above_water": "boven water",
    "cohesion": "cohesie",
    "friction_angle": "wrijvingshoek",
    "dilatancy": "dilatantie",
    "shear_strength_ratio": "schuifsterkteratio S",
    "strength_exponent": "sterktetoename-exponent m",
    "pop": "POP",
}


def quantity_name_field() -> Any:
    """Declare the field of a row that names an uncertain quantity."""
    return field("Quantity", "Grootheid", meaning="variable", choices=_PARTS)
