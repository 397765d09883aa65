"""A stored chart as SVG. Series differ in dash, marker or hatching as well as in colour."""

import math
from functools import partial
from itertools import cycle
from typing import TYPE_CHECKING

from assessments.reports import numbers
from assessments.reports.figures import drawing
from assessments.reports.figures.stored import StoredFigure
from assessments.reports.schemas import JsonObject, label_text
from assessments.reports.units import PER_YEAR, unit_name

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# After Okabe and Ito's palette for colour-blind readers, without its yellow.
_LINES = ("#0b4f82", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#6b6b6b")
_MARKERS = ("", "o", "s", "^", "D", "v", "P", "X", "*")
_DASHES = ((0, (6, 3)), (0, (1.5, 2)), (0, (7, 2, 1.5, 2)), (0, (3, 3)))
_FILLS = ("#e6d8b8", "#b9c9a7", "#c4a484", "#f2e6a0", "#c3ccd4", "#d9b8a8")
_HATCHES = ("", "///", "...", "\\\\\\", "xx", "--", "||")
_MOST_NAMED = 18
_MOST_BARS = 40
# In characters: three such labels fit side by side in the legend.
_SHORT_LABEL = 24
# In inches.
_PLOT_HEIGHT = 3.6
_LEGEND_ROW_HEIGHT = 0.21
_BAR_HEIGHT = 0.27
_BAR_AXIS_HEIGHT = 0.9


def svg(figure: StoredFigure) -> bytes:
    """Draw a chart or a bar chart in the active language."""
    if figure["kind"] == "bars":
        height = _BAR_AXIS_HEIGHT + _BAR_HEIGHT * min(len(figure["values"]), _MOST_BARS)
        return drawing.svg(partial(_draw_bars, figure), height)
    labels = [drawing.short(label_text(series["label"])) for series in figure["series"]][:_MOST_NAMED]
    columns = 2
    if all(len(label) <= _SHORT_LABEL for label in labels):
        columns = 3
    legend_height = _LEGEND_ROW_HEIGHT * math.ceil(len(labels) / columns)
    return drawing.svg(partial(_draw_chart, figure, labels, columns), _plot_height(figure) + legend_height)


def description(figure: StoredFigure) -> str:
    """Say what a chart shows, for those who cannot see it."""
    if figure["kind"] == "bars":
        bars = zip(figure["labels"], figure["values"], strict=False)
        parts = [f"{label_text(label)} {numbers.number(value, 3)}" for label, value in bars]
    else:
        parts = [label_text(series["label"]) for series in figure["series"]]
    return f"{label_text(figure['title'])}: {'; '.join(parts[:_MOST_NAMED])}"


def _plot_height(figure: StoredFigure) -> float:
    """Return the height in inches. A drawing to scale gets what its shape needs, within bounds."""
    if not figure["to_scale"]:
        return _PLOT_HEIGHT
    aspect = _span(figure, "y") / (_span(figure, "x") or 1)
    return min(max(0.75 + 6.8 * aspect, 1.5), 4.5)


def _span(figure: StoredFigure, axis: str) -> float:
    coordinates = [value for series in figure["series"] for value in series[axis]]
    return max(coordinates, default=0) - min(coordinates, default=0)


def _axis_label(declared: JsonObject) -> str:
    label = drawing.short(label_text(declared["label"]), 70)
    if not declared["unit"]:
        return label
    return f"{label} ({drawing.short(unit_name(declared['unit']))})"


def _set_up(axis: "Axis", declared: JsonObject) -> None:
    """Label an axis and its ticks. Call this after drawing, since the ticks depend on the range."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axis.set_label_text(_axis_label(declared))
    low, high = sorted(axis.get_view_interval())
    is_logarithmic = declared["log"]
    if is_logarithmic and high < 30 * low:
        # Powers of ten alone would give so short an axis one or two ticks.
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))

    def tick_label(value: float, _position: int) -> str:
        if is_logarithmic and (low < 1e-3 or high > 1e7):
            return numbers.scientific(value)
        if not is_logarithmic and abs(value) <= 1e-9 * (high - low):
            # Rounding leaves the tick at zero slightly off.
            return "0"
        return numbers.number(value, 6)

    axis.set_major_formatter(FuncFormatter(tick_label))
    axis.set_minor_formatter(NullFormatter())
    axis.grid(True)


def _draw_chart(figure: StoredFigure, labels: list[str], legend_columns: int, axes: "Axes") -> None:
    if figure["x"]["log"]:
        axes.set_xscale("log", nonpositive="mask")
    if figure["y"]["log"]:
        axes.set_yscale("log", nonpositive="mask")
    pens = _Pens(axes)
    handles = [pens.draw(series) for series in figure["series"]]
    if figure["to_scale"]:
        axes.margins(0.01, 0.08)
    _set_up(axes.xaxis, figure["x"])
    _set_up(axes.yaxis, figure["y"])
    if named := dict(zip(labels, handles, strict=False)):
        axes.figure.legend(
            named.values(), named.keys(), loc="outside lower center", ncols=legend_columns, handlelength=2.6
        )
    if figure["to_scale"]:
        drawing.to_scale(axes)


class _Pens:
    """Gives each series its look. Series with one label, such as two lenses of one soil, share theirs."""

    def __init__(self, axes: "Axes") -> None:
        self.axes = axes
        self.looks: dict[tuple[str, str], JsonObject] = {}
        self.colours = cycle(_LINES)
        self.markers = cycle(_MARKERS)
        self.dashes = cycle(_DASHES)
        self.fills = cycle(_FILLS)
        self.hatches = cycle(_HATCHES)
        self.dots = cycle(_MARKERS[1:])

    def _new_look(self, style: str) -> JsonObject:
        if style == "fill":
            return {"facecolor": next(self.fills), "hatch": next(self.hatches), "edgecolor": "#7d7468", "lw": 0.5}
        colour = next(self.colours)
        if style == "points":
            return {"color": colour, "marker": next(self.dots), "ls": "", "ms": 6, "zorder": 4}
        if style == "dashed":
            return {"color": colour, "ls": next(self.dashes), "lw": 1.4}
        if marker := next(self.markers):
            return {"color": colour, "lw": 1.3, "marker": marker, "ms": 4, "markevery": 0.14}
        # The first line is the main one: thick, and on top.
        return {"color": colour, "lw": 2.2, "zorder": 3}

    def draw(self, series: JsonObject) -> "Artist":
        """Draw a series, and return what stands for it in the legend."""
        style = series["style"]
        key = (series["label"]["en"], style)
        if key not in self.looks:
            self.looks[key] = self._new_look(style)
        count = min(len(series["x"]), len(series["y"]))
        if not count:
            return self.axes.plot([], [])[0]
        x = series["x"][:count]
        y = series["y"][:count]
        if style == "fill":
            return self.axes.fill(x, y, **self.looks[key])[0]
        return self.axes.plot(x, y, **self.looks[key])[0]


def _draw_bars(figure: StoredFigure, axes: "Axes") -> None:
    count = min(len(figure["labels"]), len(figure["values"]), _MOST_BARS)
    lengths = figure["values"][:count]
    labels = [drawing.short(label_text(label), 36) for label in figure["labels"][:count]]
    is_logarithmic = figure["axis"]["log"] and any(length > 0 for length in lengths)
    bars = axes.barh(range(count), lengths, color=_LINES[0], height=0.62, log=is_logarithmic)
    axes.bar_label(bars, [_bar_text(length, figure["axis"]["unit"]) for length in lengths], padding=3, fontsize=8.5)
    axes.set_yticks(range(count), labels, color=drawing.INK)
    axes.tick_params(axis="y", length=0)
    axes.margins(x=0.16, y=0.02)
    axes.invert_yaxis()
    _set_up(axes.xaxis, figure["axis"] | {"log": is_logarithmic})


def _bar_text(value: float, unit: str) -> str:
    if unit == PER_YEAR:
        return numbers.probability(value)
    return numbers.number(value, 3)
