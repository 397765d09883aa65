"""The maintenance profiles beside the Hunze pilot in Veiligheidsbenadering regionale keringen (2024)."""

from tests.support.calculating import calculate
from tests.validation.markdown import table

HUNZE = {
    "surface_line": [[-20, 0], [-10, 0], [-1.5, 2.0], [1.5, 2.0], [12, 0], [40, 0]],
    "design_level": {"return_period": 100, "level": 1.5},
    "decimation_height": 0.3,
    "freeboard": 0.3,
    "crest_width": 1.5,
    "inner_slope": 3,
}
# Water level and crest level by class, in m NAP.
LEVELS = {"I": (1.2, 1.5), "II": (1.35, 1.65), "III": (1.5, 1.8), "IV": (1.65, 1.95), "V": (1.8, 2.1)}


def section() -> str:
    rows = [
        (name, f"{water:.2f}", f"{ours['water_level']:.3f}", f"{crest:.2f}", f"{ours['crest_level']:.3f}")
        for (name, (water, crest)), ours in zip(
            LEVELS.items(), calculate("profile_screening", HUNZE)["classes"], strict=True
        )
    ]
    return f"""\
## Maintenance profiles: Veiligheidsbenadering regionale keringen (2024)

The Hunze pilot steps half a decimation height from class to class. We take the logarithm of the return periods, which
gives 7 mm less for classes II and IV. The pilot gives no soils or cross-sections, so its slopes and seepage lengths
cannot be recomputed.

{table(["Class", "Water level (m NAP)", "Ours", "Crest level (m NAP)", "Ours"], rows)}
"""
