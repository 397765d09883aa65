"""Where the probability comes from."""

from plugins.risk.assembly.inputs import AssemblyInput
from plugins.risk.assembly.outputs import AssemblyOutput
from plugins.sdk import Axis, BarChart, Figure, text
from plugins.standards.mechanisms import mechanism_label

MOST_BARS = 20
SHARE = Axis(label=text("Share of the upper bound", "Aandeel in de bovengrens"), unit="%")


def figures(_: AssemblyInput, result: AssemblyOutput) -> list[Figure]:
    if not result.upper_bound:
        return []
    mechanisms = {one.name: one.share for one in result.mechanisms if one.share is not None}
    sections = sorted(((one.code, one.share) for one in result.sections if one.share), key=lambda pair: -pair[1])
    return [
        BarChart(
            name="mechanism_shares",
            title=text("Share of each mechanism", "Aandeel van elk mechanisme"),
            axis=SHARE,
            labels=[mechanism_label(name) for name in mechanisms],
            values=[100 * share for share in mechanisms.values()],
        ),
        BarChart(
            name="section_shares",
            title=text("Sections with the largest share", "Vakken met het grootste aandeel"),
            axis=SHARE,
            labels=[text(code) for code, _ in sections[:MOST_BARS]],
            values=[100 * share for _, share in sections[:MOST_BARS]],
        ),
    ]
