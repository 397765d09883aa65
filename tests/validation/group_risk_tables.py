"""Group risk beside Deltares (2011), chapter 4, and Maaskant, Jonkman and Jongejan (2009)."""

import math
from functools import cache

from tests.plugins.risk.group_risk.national import netherlands
from tests.plugins.risk.group_risk.reference import calculate, system

TOTAL = "Netherlands"
NAMES = {
    TOTAL: TOTAL,
    "benedenrivieren": "Lower rivers",
    "bovenrivieren": "Upper rivers",
    "kust-noord": "Coast, north",
    "kust-zuid": "Coast, south",
    "ijsselmeer": "IJsselmeer",
}
# Tables 4.1 and 4.2, by reference situation: P(N > 10), P(N > 100), P(N > 1,000), P(N > 10,000) and the PLL.
INDICATORS = {
    1: {
        TOTAL: "4.4e-3 2.7e-3 1.2e-3 7.3e-5 4.9",
        "benedenrivieren": "0.7e-3 0.7e-3 0.5e-3 7.2e-5 2.9",
        "bovenrivieren": "2.0e-3 1.2e-3 0.4e-3 1e-7 1.2",
        "kust-noord": "1.1e-3 0.5e-3 0.2e-3 6e-7 0.5",
        "kust-zuid": "0.3e-3 0.3e-3 0.1e-3 3e-7 0.31",
        "ijsselmeer": "0.4e-3 0.2e-3 3e-6 0 0.05",
    },
    2: {
        TOTAL: "15.3e-3 8.4e-3 2.7e-3 1.2e-4 10.7",
        "benedenrivieren": "2.1e-3 1.3e-3 1.0e-3 1.2e-4 5.2",
        "bovenrivieren": "8.5e-3 5.6e-3 1.3e-3 2e-7 4.1",
        "kust-noord": "3.7e-3 1.0e-3 0.3e-3 8e-7 1.0",
        "kust-zuid": "0.5e-3 0.3e-3 0.1e-3 3e-7 0.33",
        "ijsselmeer": "0.6e-3 0.2e-3 4e-6 0 0.07",
    },
}
TAW_BETAS = {1: 2.7, 2: 3.4}  # section 4.2.3
# Table 4.3: the C-value in the first and the second reference situation.
C_VALUES = {
    "16-1": (1111, 2223),
    "14-3": (507, 507),
    "15-1": (425, 850),
    "8-2": (155, 309),
    "43-1": (71, 353),
    "20-3": (69, 69),
    "44-1": (51, 128),
    "17-1": (49, 97),
    "45-1": (46, 46),
    "14-1": (38, 38),
    "22-1": (34, 69),
    "38-1": (30, 30),
    "48-1": (28, 71),
    "36-1": (26, 129),
    "41-1": (25, 63),
    "53-1": (24, 60),
    "8-1": (15, 15),
    "35-1": (12, 24),
    "18-1": (8, 17),
    "48-2": (8, 19),
}
# Table 4.4: the reduction factors for a TAW beta of 1 in the first reference situation.
REDUCTIONS = {"benedenrivieren": 10, "bovenrivieren": 3, "kust-noord": 1, "kust-zuid": 1, "ijsselmeer": 1}


@cache
def national(reference, correlation):
    return calculate(netherlands(reference, correlation, relief=True), contributions=False)


def indicators(reference, correlation, name):
    result = national(reference, correlation)
    part = next((part for part in result["subsystems"] if part["name"] == name), result)
    return [*(row["probability"] for row in part["exceedance"]), part["pll"]]


def area(reference, code):
    return next(area for area in national(reference, 0.9)["areas"] if area["code"] == code)


def maaskant():
    """Rows of what is compared, the paper's value and ours."""
    rows = []
    for name, mortality in (("coast", 0.01), ("transition", 0.007), ("river", 0.005)):
        people = {"people": 100_000, "exposed_fraction": 0.5, "evacuation_fraction": 0.2, "mortality_class": name}
        result = calculate({"areas": [{"code": "a", "flood_probability": 1e-3, **people}]})
        label = f"Equation 2: fatalities at {100 * mortality:g}% mortality ({name})"
        rows.append((label, 100_000 * 0.5 * (1 - 0.2) * mortality, result["areas"][0]["fatalities"]))
    one = calculate(system([1e-3], [400]), thresholds=[1000])
    rows.append(("Equation 1: P(N ≥ 1,000)", 1e-3 * math.exp(-1000 / 400), one["exceedance"][0]["probability"]))
    rows.append(("Equation 3: C of that curve, 4·P·N²/e²", 4e-3 * 400**2 / math.e**2, one["c_value"]))
    for cumulation, words, expected in (("none", "without", (2e-3, 0)), ("full", "with", (1e-3, 1e-3))):
        two = calculate(system([1e-3] * 2, [400] * 2), cumulation=cumulation, spread="none", thresholds=[400, 800])
        for row, value in zip(two["exceedance"], expected, strict=True):
            label = f"Figure 4.2: P(N ≥ {row['n']:g}) of two rings, {words} cumulation"
            rows.append((label, value, row["probability"]))
    return rows


def _table(header, rows):
    return "\n".join("| " + " | ".join(map(str, row)) + " |" for row in [header, ["---"] * len(header), *rows])


def _probability(value):
    return f"{value:.1e}".replace("e-0", "e-")


def _indicator_table(reference):
    rows = []
    for name, published in INDICATORS[reference].items():
        rows.append([f"**{NAMES[name]}**", "published", *published.split()])
        for correlation in (0.9, 0.99):
            *probabilities, pll = indicators(reference, correlation, name)
            rows.append(["", f"ours, {correlation}", *map(_probability, probabilities), f"{pll:.2f}"])
    return _table(["Subsystem", "Source", "N ≥ 10", "N ≥ 100", "N ≥ 1,000", "N ≥ 10,000", "PLL"], rows)


def _c_value_table():
    rows = [
        [
            code,
            area(1, code)["name"],
            first,
            f"{area(1, code)['c_value']:.1f}",
            second,
            f"{area(2, code)['c_value']:.1f}",
        ]
        for code, (first, second) in C_VALUES.items()
    ]
    return _table(["Part", "Name", "First reference", "Ours", "Second reference", "Ours"], rows)


def _beta_table():
    rows = [
        [name, TAW_BETAS[reference], *(f"{national(reference, rho)['taw_beta']:.2f}" for rho in (0.9, 0.99))]
        for reference, name in ((1, "First"), (2, "Second"))
    ]
    return _table(["Reference situation", "Published TAW beta", "Ours, 0.9", "Ours, 0.99"], rows)


def _reduction_table():
    given = netherlands(1, 0.99, relief=True) | {"contributions": False, "samples": 20_000}
    [found] = calculate(given, target_betas=[1])["reductions"]
    factors = {row["name"]: row["factor"] for row in found["subsystems"]}
    rows = [[NAMES[name], published, f"{factors[name]:.1f}"] for name, published in REDUCTIONS.items()]
    return _table(
        ["Reduction factor", "Published", "Ours"], [["National curve", 7.5, f"{found['curve_factor']:.1f}"], *rows]
    )


def section() -> str:
    simplified = [[what, f"{paper:.4g}", f"{ours:.4g}"] for what, paper, ours in maaskant()]
    return f"""\
## Group risk: Deltares (2011) and Maaskant, Jonkman and Jongejan (2009)

### C-values of dike-ring parts (Deltares, table 4.3)

The report rounds C-values and fatalities to whole numbers. That explains every difference.

{_c_value_table()}

### The national curve (Deltares, tables 4.1 and 4.2)

Probabilities are per year, for 2040, with relief. **The published tables do not follow from the correlation of 0.9
that the report states.** At 0.9 the exact curve has more small floods and fewer very large ones. From 100 fatalities
up, the national figures lie within 25% of the curve at 0.99, so both are shown. At 10 fatalities the first reference
situation stays 30% above the published figure, mostly through the upper rivers. In both settings the IJsselmeer keeps
its 0.75, and groups keep 0.5 between them.

- The cause is not established. The report's chained Hohenbichler approximation is a candidate.
- Without relief the PLL is the sum of probability × fatalities, whatever the correlation. It differs too, so some
  inputs differ. The subsystem of each part is inferred from the report's text.
- The report does not say which of two areas that relieve each other floods first. Here the most overloaded one does.

{_beta_table()}

First reference situation (table 4.1):

{_indicator_table(1)}

Second reference situation (table 4.2):

{_indicator_table(2)}

### Reduction to a TAW beta of 1 (Deltares, table 4.4)

For the first reference situation, at 0.99. Many sets of factors reach one target. The report calls its own estimates
and gives no rule; ours lowers the subsystems with the highest C-values first.

{_reduction_table()}

### The simplified method (Maaskant, Jonkman and Jongejan)

The paper gives its inputs and results per ring only as maps and graphs. Its three mortality classes, its equations and
its example of cumulation are compared on an invented ring: 100,000 people, half of them exposed and a fifth evacuated,
with a flood probability of 1/1,000. The last six rows take 400 fatalities.

{_table(["Quantity", "By the paper", "Ours"], simplified)}
"""
