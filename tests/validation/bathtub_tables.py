"""The LIR of the small rings beside Deltares (2011), table 3.3."""

from tests.support.calculating import calculate
from tests.validation.markdown import scientific, table

# Name, mortality in per cent as printed, return period, evacuation fraction and LIR.
TABLE_3_3 = [
    ("18 Pernis", "42", 10000, 0.15, 3.6e-5),
    ("19 Rozenburg", "2", 10000, 0.15, 1.9e-6),
    ("34a Geertruidenberg", "1", 2000, 0.15, 3.4e-6),
    ("36a Keent", "2", 1250, 0.75, 4.4e-6),
    ("37 Nederhemert", "4", 1250, 0.75, 7.3e-6),
    ("39 Alem", "4", 1250, 0.75, 8.9e-6),
    ("40-1 Heerewaarden, Waal", "1", 2000, 0.75, 1.5e-6),
    ("40-2 Heerewaarden, Maas", "0.5", 500, 0.75, 2.4e-6),
    ("46 Eemnes", "0.4", 1250, 0.75, 8.6e-7),
    ("65 Arcen", "4", 250, 0.75, 4.1e-5),
    ("68 Venlo", "0.4", 250, 0.75, 4.2e-6),
    ("86 Maasband", "0.6", 250, 0.75, 6.5e-6),
    ("87 Meers", "1", 250, 0.75, 5.4e-6),
]


def lir_range(percent, period, evacuated):
    """At the lowest, the printed and the highest mortality that round to the printed one."""
    half = 0.05 if "." in percent else 0.5
    given = {"flood_probability": f"1/{period}", "evacuation_fraction": evacuated}
    return [calculate("bathtub", given, mortality=(float(percent) + off) / 100)["lir"] for off in (-half, 0, half)]


def section() -> str:
    rows = []
    for name, percent, period, evacuated, published in TABLE_3_3:
        low, ours, high = (scientific(lir, 2) for lir in lir_range(percent, period, evacuated))
        rows.append([name, f"{percent}%", scientific(published), ours, f"{low} to {high}"])
    return f"""\
## Small rings: Deltares (2011)

The report does not give the area, levels or breach of its small rings, so its depths and rise rates cannot be
recomputed. Table 3.3 tests the step from mortality to LIR. The mortality is printed to one or two digits, and every
published LIR lies within the range that this rounding leaves.

{table(["Ring", "Mortality", "Published LIR", "Ours", "Range from rounding"], rows)}
"""
