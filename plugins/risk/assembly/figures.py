"""Where the probability comes from."""

from plugins.risk.assembly.inputs import AssemblyInput
from plugins.risk.assembly.outputs import AssemblyOutput
from plugins.sdk import Axis, BarChart, Figure, text
from plugins.standards.mechanisms import mechanism_label

MOST_BARS = 20
SHARE = Axis(label=text("Share of the upper bound", "Aandeel in de bovengrens"), unit="%")


def figures(_: AssemblyInput, result: AssemblyOutput) -> list[Figure]:
    """Return bar charts of each mechanism's and each section's share, unless there is no probability to divide."""
    if not result.upper_bound:
        return []
    mechanisms = {one.name: one.share for one in result.mechanisms if one.share is not None}
    sections = {one.code: one.share for one in result.sections if one.share}
    largest = sorted(sections, key=lambda code: -sections[code])[:MOST_BARS]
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
            labels=[text(code) for code in largest],
            values=[100 * sections[code] for code in largest],
        ),
    ]
