"""The measured cross-section with the maintenance profile in it."""

from collections.abc import Sequence
from typing import Literal

from plugins.mechanisms.profile_screening.inputs import ProfileScreeningInput
from plugins.mechanisms.profile_screening.outputs import ProfileScreeningOutput
from plugins.sdk import Axis, Chart, Figure, Series, Text, text

Style = Literal["line", "dashed", "fill", "points"]


def _series(label: Text, points: Sequence[tuple[float, float]], style: Style) -> Series:
    return Series(label=label, x=[x for x, _ in points], y=[z for _, z in points], style=style)


def _label(name: str) -> Text:
    return text(f"Maintenance profile, class {name}", f"Instandhoudingsprofiel, klasse {name}")


def figures(given: ProfileScreeningInput, result: ProfileScreeningOutput) -> list[Figure]:
    """Return the measured surface with the profiles of the required class, the highest class met and other uses."""
    classes = {row.name: row for row in result.classes}
    required = classes[result.required_class]
    start_x, _ = given.surface_line[0]
    outer_crest_x, _ = required.outline[1]
    water = [(start_x, required.water_level), (outer_crest_x, required.water_level)]
    landmarks = [(landmark.x, landmark.z) for landmark in result.landmarks]
    series = [
        _series(_label(required.name), required.outline, "fill"),
        _series(text("Measured surface", "Gemeten maaiveld"), given.surface_line, "line"),
        _series(text("Water level", "Waterstand"), water, "dashed"),
    ]
    if result.highest_class and result.highest_class != required.name:
        series.append(_series(_label(result.highest_class), classes[result.highest_class].outline, "dashed"))
    series += [_series(text(use.name), use.outline, "dashed") for use in result.other_uses if use.governs]
    if landmarks:
        series.append(_series(text("Landmarks", "Karakteristieke punten"), landmarks, "points"))
    chart = Chart(
        name="cross_section",
        title=text("Cross-section", "Dwarsprofiel"),
        x=Axis(label=text("Distance", "Afstand"), unit="m"),
        y=Axis(label=text("Level", "Hoogte"), unit="m NAP"),
        series=series,
        to_scale=True,
    )
    return [chart]
