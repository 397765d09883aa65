"""The IPO classes and the pilot on loss of life, beside Veiligheidsbenadering regionale keringen (2024)."""

from plugins.sdk import one_in
from tests.support.calculating import calculate
from tests.validation.markdown import scientific, table

URBAN_RIVER = {
    "direct_damage_eur": 820e6,
    "exceedance_frequency": "1/150",
    "max_mortality": 0.0046,
    "events": [
        {"frequency": "1/10", "fatalities": 1},
        {"frequency": "1/150", "fatalities": 36},
        {"frequency": "1/1000", "fatalities": 80},
    ],
}
# Table 2.1: the allowable flood probability and the target β.
CLASSES = {
    "I": (2.0e-2, 2.05),
    "II": (6.7e-3, 2.47),
    "III": (2.0e-3, 2.88),
    "IV": (6.7e-4, 3.21),
    "V": (2.0e-4, 3.54),
}


def section() -> str:
    ours = calculate("regional_norm", URBAN_RIVER)
    classes = [
        (name, scientific(allowed), scientific(row["allowable_flood_probability"]), beta, f"{row['target_beta']:.3f}")
        for (name, (allowed, beta)), row in zip(CLASSES.items(), ours["classes"], strict=True)
    ]
    pilot = [
        ("Flood probability", "1/750", one_in(ours["flood_probability"])),
        ("LIR", "6.1e-6", scientific(ours["lir"])),
        ("Flood probability that the LIR allows", "1/457", one_in(ours["lir_allowable_flood_probability"])),
        ("Norm frequency that the LIR allows", "about 1/90", one_in(ours["lir_allowable_exceedance_frequency"])),
        ("Margin on the national group risk", "a factor of 100", f"{ours['group_risk_margin']:.0f}"),
    ]
    return f"""\
## Regional norms: Veiligheidsbenadering regionale keringen (2024)

{table(["Class (table 2.1)", "Allowable probability", "Ours", "Target β", "Ours"], classes)}

In the pilot on an urban regional river, the published 1/457 implies a mortality of 0.00457; we take the printed 0.0046.
The margin is published as an order of magnitude.

{table(["Quantity", "Published", "Ours"], pilot)}
"""
