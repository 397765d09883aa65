"""How the rise rate depends on the breach width, to which it is most sensitive."""

from plugins.risk.bathtub.inputs import BathtubInput
from plugins.risk.bathtub.outputs import BathtubOutput
from plugins.sdk import Axis, Chart, Figure, Series, text

WIDTHS = (10.0, 20.0, 50.0, 100.0)  # m, as tried in Deltares (2011)
LABELS = {"design": text("Design load", "Toetspeil"), "above_design": text("Above design load", "Bovenmaatgevend")}


def figures(_: BathtubInput, result: BathtubOutput) -> list[Figure]:
    if not result.scenarios:
        return []
    series = []
    for flood in result.scenarios:
        widths = sorted({*WIDTHS, flood.breach_width})
        rates = [flood.rise_rate * width / flood.breach_width for width in widths]
        series.append(Series(label=LABELS[flood.name], x=widths, y=rates))
    chart = Chart(
        name="rise_rate",
        title=text("Rise rate against breach width", "Stijgsnelheid tegen bresbreedte"),
        x=Axis(label=text("Breach width", "Bresbreedte"), unit="m"),
        y=Axis(label=text("Rise rate", "Stijgsnelheid"), unit="m/h"),
        series=series,
    )
    return [chart]
