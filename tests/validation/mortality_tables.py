"""Mortality and individual risk beside Deltares (2011), the regional pilot of 2024 and the national model."""

import os
import tempfile
from pathlib import Path

import numpy as np
import rasterio

from plugins.risk.exposure.mortality import mortality
from plugins.risk.individual_risk.method.formulas import combined_uncertainty, exact_worst_case_weight
from plugins.sdk import registry, run
from tests.support.grids import tif

# Table 3.2, by SOBEK: rise rate, depth and mortality.
SIMULATED = {"Pernis": (3.5, 4.9, "58%"), "Rozenburg": (4.5, 2.7, "9%")}
SIMULATED |= {"Geertruidenberg": (0.6, 3.0, "2%"), "Arcen": (0.4, 4.5, "2%")}
SHARED = Path(os.environ.get("RISKPORTAL_SHARED", Path(__file__).resolve().parents[3] / "shared"))
RING_14 = (18367, 18369, 18375, 18377, 565, 620)


def _table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows])


def _calculate(plugin, **given):
    return run(registry.get(plugin), given).output


def _formulas():
    def lir(**given):
        return _calculate("individual_risk", flood_probability="1/750", mortality=0.0046, **given)

    def gain(before, after):
        return f"{lir(evacuation_fraction=before)['max_lir'] / lir(evacuation_fraction=after)['max_lir']:.2f}"

    def uncertainty(evacuation):
        return f"{combined_uncertainty([evacuation, 2, 1.5]):.2f}"

    return [
        ("Appendix C: weight of a worst case one decimation height up", 0.39, f"{exact_worst_case_weight(1):.3f}"),
        ("Appendix C: two decimation heights up", 0.21, f"{exact_worst_case_weight(2):.4f}"),
        ("3.2: uncertainty factor, most areas", "2.3 to 2.5", uncertainty(1.5)),
        ("3.2: lower rivers", 4, uncertainty(3)),
        ("3.2: Meuse embankments", 6, uncertainty(5)),
        ("3.2.1: fall in LIR, evacuation from 15% to 30%", 1.2, gain(0.15, 0.3)),
        ("3.2.1: from 75% to 95%", 5, gain(0.75, 0.95)),
        ("Regional pilot: LIR at 1/750 and a mortality of 0.0046", "6.1e-06", f"{lir()['max_lir']:.2e}"),
        ("Regional pilot: flood probability for 1e-5", "1/457", f"1/{1 / lir()['required_flood_probability']:.0f}"),
    ]


def _ring_14(folder):
    for number in RING_14:
        path = folder / f"ring14_scenario_{number}.tif"
        result, shifted = _calculate("consequences", simulation=path), ""
        if "one row too far south" in str(result["warnings"]):
            with rasterio.open(path) as dataset, tempfile.TemporaryDirectory() as scratch:
                rates = tif(Path(scratch, "rise.tif"), np.roll(dataset.read(3), -1, 0), transform=dataset.transform)
                shifted = f"{_calculate('consequences', simulation=path, rise_rate=rates)['fatalities']:,.2f}"
        yield number, f"{result['delivered_fatalities']:,.2f}", f"{result['fatalities']:,.2f}", shifted


def section() -> str:
    folder = SHARED / "data" / "public"
    national = "The public sample files were not present when this page was made."
    if folder.is_dir():
        national = _table(["Scenario", "National model", "Ours", "Ours, rise rate one row north"], _ring_14(folder))
    simulated = [(name, w, h, published, f"{mortality(h, w):.1%}") for name, (w, h, published) in SIMULATED.items()]
    return f"""## Mortality and individual risk

Fatalities without evacuation in six breach simulations of dike ring 14 (Provincie Zuid-Holland), beside the national
damage and casualty model's own band in each file. Both use the file's people.

{national}

In 565 and 620 the delivered rise rate lies one row too far south. Riskportal warns of that, and uses it as delivered.

Table 3.2 of Deltares (2011), the four rings with a SOBEK simulation. Only Pernis follows from its row's own depth and
rise rate; the report does not say how the others were obtained.

{_table(["Ring", "Rise rate (m/h)", "Depth (m)", "Published mortality", "Ours"], simulated)}

Figures from that report and from *Veiligheidsbenadering regionale keringen* (2024). The pilot's 1/457 differs within
the rounding of its mortality.

{_table(["Figure", "Published", "Ours"], _formulas())}
"""
