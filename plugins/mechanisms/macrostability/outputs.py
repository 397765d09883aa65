"""The output: the design check, each situation's reliability, and what D-Stability had stored."""

from plugins.levee import Landmark, landmarks_field
from plugins.mechanisms.macrostability.option_inputs import METHOD_CHOICES, Circle, Method, SlipPlane
from plugins.mechanisms.outputs import CurveOutput
from plugins.mechanisms.quantity_names import quantity_name_field
from plugins.sdk import Message, Model, Probability, Prose, field
from plugins.standards.ipo import IpoClass

Points = list[tuple[float, float]]
LIFTED = Message(" (lifted)", " (opgebarsten)")
"""What follows the name of a layer where it lifts, and so has no strength."""


class SlipSurface(Model):
    circle: Circle | None = field("Slip circle", "Glijcirkel", None)
    slip_plane: SlipPlane | None = field("Uplift-Van surface", "Uplift-Van-glijvlak", None)
    entry_x: float = field("Entry", "Intredepunt", unit="m")
    exit_x: float = field("Exit", "Uittredepunt", unit="m")
    depth: float = field("Slip depth", "Glijvlakdiepte", unit="m")


class Slice(Model):
    x: float = field("Middle", "Midden", unit="m")
    z: float = field("Base level", "Niveau van de basis", unit="m NAP")
    width: float = field("Width", "Breedte", unit="m")
    angle: float = field("Base angle", "Hoek van de basis", unit="°")
    layer: Prose = field("Layer", "Laag")
    total_stress: float = field("Total stress", "Totaalspanning", unit="kPa")
    pore_pressure: float = field("Pore pressure", "Waterspanning", unit="kPa")
    effective_stress: float = field("Effective stress", "Effectieve spanning", unit="kPa")
    shear_strength: float = field("Shear strength", "Schuifsterkte", unit="kPa")


class ClassCheck(Model):
    name: IpoClass = field("IPO class", "IPO-klasse")
    damage_factor: float = field("Damage factor γn", "Schadefactor γn")
    required_safety_factor: float = field("Required safety factor", "Vereiste stabiliteitsfactor")
    meets: bool | None = field("Meets it", "Voldoet")


class DesignValue(Model):
    name: str = quantity_name_field()
    value: float = field("Design value", "Rekenwaarde")


class Design(SlipSurface):
    """The critical surface with design values, and the check F ≥ γn·γd·γb."""

    safety_factor: float = field("Safety factor", "Stabiliteitsfactor")
    method: Method = field("Method", "Methode", choices=METHOD_CHOICES)
    ipo_class: IpoClass | None = field("IPO class", "IPO-klasse", None)
    required_safety_factor: float | None = field("Required safety factor", "Vereiste stabiliteitsfactor", None)
    meets: bool | None = field("Meets its class", "Voldoet aan de klasse", None)
    highest_class: IpoClass | None = field("Highest class met", "Hoogste klasse die voldoet", None)
    model_factor: float = field("Model factor γd", "Modelfactor γd")
    schematisation_factor: float = field("Schematisation factor γb", "Schematiseringsfactor γb")
    uplift_factor: float | None = field("Uplift safety behind the toe", "Opdrukveiligheid achter de teen", None)
    surfaces_tried: int = field("Surfaces tried", "Doorgerekende glijvlakken")
    classes: list[ClassCheck] = field("Check by class", "Toets per klasse", key="name")
    values: list[DesignValue] = field("Design values", "Rekenwaarden", key="name")
    slices: list[Slice] = field("Slices", "Lamellen", key="x")


class Situation(Model):
    name: Prose = field("Situation", "Situatie")
    traffic_case: str | None = field("Traffic case", "Verkeerssituatie", None)
    phreatic_case: str | None = field("Phreatic case", "Freatische situatie", None)
    level: float | None = field("Water level", "Waterstand", None, unit="m NAP")
    safety_factor: float = field("Safety factor with design values", "Stabiliteitsfactor met rekenwaarden")
    beta: float | None = field("Reliability index", "Betrouwbaarheidsindex", None)
    probability: Probability | None = field("Conditional failure probability", "Conditionele faalkans", None)
    sampled_beta: float | None = field("Reliability index by sampling", "Betrouwbaarheidsindex uit trekkingen", None)
    sampling_error: float | None = field("Relative sampling error", "Relatieve steekproeffout", None)
    slip_surface: SlipSurface = field("Governing slip surface", "Maatgevend glijvlak")


class Combination(Model):
    name: str = field("Load combination", "Belastingcombinatie")
    weight: Probability = field("Probability of the combination", "Kans op de combinatie")
    probability: Probability = field("Failure probability in it", "Faalkans daarbij")
    share: float = field("Share before proven strength", "Aandeel zonder bewezen sterkte")


class Stored(Model):
    """What D-Stability stored, beside what we find with the file's own values on the same surface."""

    scenario: str = field("Scenario", "Scenario")
    stage: str = field("Stage", "Fase")
    calculation: str = field("Calculation", "Berekening")
    analysis_type: str = field("Analysis type", "Type analyse")
    calculation_type: str = field("Calculation type", "Type berekening")
    safety_factor: float | None = field("Stored safety factor", "Opgeslagen stabiliteitsfactor", None)
    recomputed_safety_factor: float | None = field("Recomputed safety factor", "Nagerekende stabiliteitsfactor", None)
    searched_safety_factor: float | None = field("Lowest in the file's search area", "Laagste in het zoekgebied", None)
    beta: float | None = field("Stored reliability index", "Opgeslagen betrouwbaarheidsindex", None)
    recomputed_beta: float | None = field("Recomputed reliability index", "Nagerekende betrouwbaarheidsindex", None)
    probability: Probability | None = field("Stored failure probability", "Opgeslagen faalkans", None)
    converged: bool | None = field("Converged", "Geconvergeerd", None)


class Outline(Model):
    name: Prose = field("Name", "Naam")
    points: Points = field("Points", "Punten", unit="m")


class CrossSection(Model):
    """The design situation as it was computed, around the slip surface."""

    mirrored: bool = field("Mirror image of the file", "Spiegelbeeld van het bestand", False)
    mirror_axis: float | None = field("Mirrored about x", "Gespiegeld om x", None, unit="m")
    layers: list[Outline] = field("Layers", "Lagen", [])
    loads: list[Outline] = field("Loads", "Belastingen", [])
    head_lines: list[Outline] = field("Head lines", "Stijghoogtelijnen", [])
    phreatic_line: Points = field("Phreatic line", "Freatische lijn", [], unit="m")
    slip_surface: Points = field("Slip surface", "Glijvlak", [], unit="m")
    likeliest_slip_surface: Points = field("Likeliest slip surface", "Waarschijnlijkste glijvlak", [], unit="m")
    stored_slip_surface: Points = field("Stored slip surface", "Opgeslagen glijvlak", [], unit="m")


class MacrostabilityOutput(CurveOutput):
    design: Design | None = field("Semi-probabilistic check", "Semi-probabilistische toets", None)
    stored: Stored | None = field("Result stored by D-Stability", "Door D-Stability opgeslagen resultaat", None)
    governing_combination: str | None = field("Governing load combination", "Maatgevende belastingcombinatie", None)
    combinations: list[Combination] = field("Load combinations", "Belastingcombinaties", [], key="name")
    situations: list[Situation] = field("Situations", "Situaties", [], key="name")
    landmarks: list[Landmark] = landmarks_field()
    cross_section: CrossSection | None = field("Cross-section", "Dwarsprofiel", None)
