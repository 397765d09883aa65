"""The cross-section to scale, and the charts that all mechanisms share."""

from typing import Literal

from plugins.levee import Landmark
from plugins.mechanisms.figures import AFTER, curve_figures
from plugins.mechanisms.macrostability.inputs import MacrostabilityInput
from plugins.mechanisms.macrostability.outputs import LIFTED, CrossSection, MacrostabilityOutput, Points
from plugins.sdk import Axis, BarChart, Chart, Figure, Message, Series, Text, text

_LEAST_DRAWN = 1e-30  # a probability of 0 has no place on a logarithmic axis
_KINDS = {
    "cohesion": text("cohesion", "cohesie"),
    "friction_angle": text("friction angle", "wrijvingshoek"),
    "dilatancy": text("dilatancy", "dilatantie"),
    "shear_strength_ratio": text("S"),
    "strength_exponent": text("m"),
    "pop": text("POP"),
}


def figures(given: MacrostabilityInput, result: MacrostabilityOutput) -> list[Figure]:
    """Return the charts of a result: the cross-section, the shared curves, and the shares of the combinations."""
    labels = {each.name: _label(each.name) for each in result.influences if "." in each.name}
    labels["model_factor"] = text("Model factor", "Modelfactor")
    drawn: list[Figure] = []
    if result.cross_section:
        drawn.append(_cross_section(result.cross_section, result.landmarks))
    drawn += [_with_own_proven_curve(figure, given, result) for figure in curve_figures(result, labels)]
    if result.combinations:
        drawn.append(_combinations(result))
    return drawn


def _label(name: str) -> Text:
    """Return the label of a parameter such as `peat.above_water.cohesion`."""
    owner, _, kind = name.rpartition(".")
    label = _KINDS[kind]
    if owner.endswith(".above_water"):
        owner = owner.removesuffix(".above_water")
        return text(f"{owner}: {label.en} above water", f"{owner}: {label.nl} boven water")
    return text(f"{owner}: {label.en}", f"{owner}: {label.nl}")


def _series(label: Text, points: Points, style: Literal["line", "dashed", "points", "fill"]) -> Series:
    return Series(label=label, x=[x for x, _ in points], y=[z for _, z in points], style=style)


def _layer_label(name: str) -> Text:
    # A result of release 1.0.0 has no Dutch beside its names, so the ending is translated here.
    if name.endswith(LIFTED):
        return text(name, name.removesuffix(LIFTED) + LIFTED.nl)
    return text(name)


def _cross_section(drawn: CrossSection, landmarks: list[Landmark]) -> Chart:
    drawn_x = [x for layer in drawn.layers for x, _ in layer.points]
    in_view = [(mark.x, mark.z) for mark in landmarks if min(drawn_x) <= mark.x <= max(drawn_x)]
    heads = drawn.head_lines
    series = [
        *(_series(_layer_label(layer.name), layer.points, "fill") for layer in drawn.layers),
        *(_series(text(Message("Load ", "Belasting ") + load.name), load.points, "fill") for load in drawn.loads),
        _series(text("Phreatic line", "Freatische lijn"), drawn.phreatic_line, "line"),
        *(_series(text(f"Head {head.name}", f"Stijghoogte {head.name}"), head.points, "dashed") for head in heads),
        _series(text("Slip surface", "Glijvlak"), drawn.slip_surface, "line"),
        _series(text("Likeliest slip surface", "Waarschijnlijkste glijvlak"), drawn.likeliest_slip_surface, "dashed"),
        _series(text("Stored slip surface", "Opgeslagen glijvlak"), drawn.stored_slip_surface, "dashed"),
        _series(text("Landmarks", "Karakteristieke punten"), in_view, "points"),
    ]
    return Chart(
        name="cross_section",
        title=text("Cross-section", "Dwarsprofiel"),
        x=Axis(label=text("Distance", "Afstand"), unit="m"),
        y=Axis(label=text("Level", "Hoogte"), unit="m NAP"),
        series=[each for each in series if each.x],
        to_scale=True,
    )


def _with_own_proven_curve(figure: Figure, given: MacrostabilityInput, result: MacrostabilityOutput) -> Figure:
    """Return the fragility chart with the result's own curve after survival, and any other figure as it is.

    The shared chart truncates the curve as a whole, which would flatter loads and load combinations.
    """
    combined = len({(each.traffic_case, each.phreatic_case) for each in result.situations}) > 1
    has_own_curve = result.proven_strength and (combined or given.loads or given.stix)
    if not (isinstance(figure, Chart) and figure.name == "fragility" and has_own_curve):
        return figure
    points = [(point.level, point.proven_probability or 0) for point in result.fragility_curve]
    points = [(level, probability) for level, probability in points if probability > _LEAST_DRAWN]
    series = [*(each for each in figure.series if each.label != AFTER), _series(AFTER, points, "line")]
    return figure.model_copy(update={"series": [each for each in series if each.x]})


def _combinations(result: MacrostabilityOutput) -> BarChart:
    return BarChart(
        name="combinations",
        title=text("Share of each load combination", "Aandeel van elke belastingcombinatie"),
        axis=Axis(label=text("Share of the probability", "Aandeel in de faalkans")),
        labels=[text(each.name) for each in result.combinations],
        values=[each.share for each in result.combinations],
    )
