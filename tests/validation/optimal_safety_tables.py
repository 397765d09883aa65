"""The middle probability beside Eijgenraam (2009), tables 3.1 and 3.2."""

from functools import cache

from tests.plugins.risk.group_risk.national import table as demo_table
from tests.support.calculating import calculate
from tests.validation.markdown import table

KINDS = ("constant", "epsilon", "zeta")
# Per million years, in the order of KINDS: before the first heightening (3.1), and in the year after it (3.2).
PUBLISHED = {
    "15": ((429, 430, 465), (507, 398, 426)),
    "16": ((497, 497, 514), (543, 489, 502)),
    "22": ((368, 362, 377), (357, 308, 320)),
    "24": ((1084, 1050, 1147), (1098, 851, 923)),
    "35": ((687, 695, 784), (876, 659, 727)),
}


def ring(code, grows_with="zeta"):
    """From Eijgenraam, Brekelmans, den Hertog and Roos (2012), table 1, turned from centimetres into metres."""
    row = next(row for row in demo_table("cost_benefit_parameters.csv") if row["ring"] == code)
    per_metre = {"cost_per_metre": "b", "cost_growth": "lambda", "alpha": "alpha", grows_with: "zeta"}
    return {
        "flood_probability": float(row["P0"]),
        "damage": float(row["V0"]),
        "fixed_cost": float(row["c"]),
        "level_rise": float(row["eta"]) / 100,
        **{name: 100 * float(row[column]) for name, column in per_metre.items() if name != "constant"},
    }


@cache
def middle_probabilities(code):
    """Laid out as in PUBLISHED."""
    results = [calculate("optimal_safety", ring(code, kind)) for kind in KINDS]
    after = [result["periods"][1]["middle_probability"] for result in results]
    return [1e6 * result["middle_probability"] for result in results], [1e6 * value for value in after]


def _table(index):
    rows = []
    for code, published in PUBLISHED.items():
        (base, *others), (our_base, *ours) = published[index], middle_probabilities(code)[index]
        ratios = [f"{ratio:.3f}" for a, b in zip(others, ours, strict=True) for ratio in (a / base, b / our_base)]
        rows.append([code, base, f"{our_base:.0f}", *ratios])
    return table(["Ring", "Constant damage", "Ours", "Ratio with ε", "Ours", "Ratio with ζ", "Ours"], rows)


def section() -> str:
    return f"""\
## Optimal safety: Eijgenraam (2009)

The memorandum does not give its inputs. Ours are those that Eijgenraam, Brekelmans, den Hertog and Roos (2012) give for
the same rings, with a discount rate of 4% and growth of 2%, so the levels differ. What can be compared is the ratio of
the middle probability with growing damage to that with constant damage. Probabilities are per million years.

Before the first heightening (table 3.1), ε has next to no effect, and ζ raises the middle probability by α/(α − ζ):

{_table(0)}

After it (table 3.2), both lower it, by an amount that depends on the size of that heightening, and so on the inputs.
In the memorandum every ring is raised at once. With the later inputs some wait, and we compare at that later moment:

{_table(1)}
"""
