"""The assembly beside the worked polder of Veiligheidsbenadering regionale keringen (2024)."""

from plugins.risk.assembly.worked_polder import RESULTS
from plugins.sdk import one_in, value_at
from tests.support.calculating import calculate
from tests.validation.markdown import table

TOTALS = [
    ("Height, sections under a NW storm", "load_groups[name=NW storm].probability", 920),
    ("Height", "mechanisms[name=overtopping].probability", 460),
    ("Macrostability", "mechanisms[name=macrostability].probability", 265),
    ("Piping", "mechanisms[name=piping].probability", 2600),
    ("Polder, independent mechanisms", "upper_bound", 160),
    ("Polder, dependent mechanisms", "lower_bound", 265),
]


def _total(name, ours, period):
    return [name, one_in(1 / period), one_in(ours), f"{ours * period - 1:+.1%}"]


def _totals(polder):
    rows = [_total(name, value_at(polder, path), period) for name, path, period in TOTALS]
    overflow = calculate(
        "assembly", {"results": [row for row in RESULTS if row.get("load_group") in ("boezem", "lake")]}
    )
    rows.insert(1, _total("Height, overflow of boezem and lake", overflow["upper_bound"], 1900))
    return table(["Probability per year", "Published", "Ours", "Difference"], rows)


def _elements(negligible):
    result = {"section": 1, "mechanism": "macrostability", "probability": 1e-5, "length_m": 1850}
    output = calculate("assembly", {"results": [result | {"negligible_length_m": negligible}]})
    return f"{output['upper_bound'] / 1e-5:.2f}"


def section():
    polder = calculate("assembly", {"results": RESULTS, "ipo_class": "III"})
    lengths = [["1,850 m", 37, _elements(0)], ["of which 750 m negligible", 22, _elements(750)]]
    return f"""## Assembly: the worked polder of Veiligheidsbenadering regionale keringen (2024)

The input is the published probability of each section, with its load type for height.

{_totals(polder)}

The differences are the source's rounding: its own three mechanisms combine to 1/158, which it gives as 1/160. For
piping it lists two cross-sections in section B without saying how they combine. Only their maximum gives its 1/2,600;
their sum would give 1/2,150.

As in the source, the verdict against the frequency of class III, 1/100, is `{polder["verdict_on_norm_frequency"]}`.
Against a fifth of that, the allowable probability of table 2.1 above, it is `{polder["verdict"]}`.

{table(["Length effect for macrostability", "Published factor", "Ours, at 1e-5 per cross-section"], lengths)}

The sections' own probabilities for height cannot be recomputed: the source gives neither its profiles and wind
statistics, nor its discharge frequencies and the distribution of the critical discharge.
"""
