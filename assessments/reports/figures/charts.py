"""A stored chart as SVG. Series differ in dash, marker or hatching as well as in colour."""

from itertools import cycle
from typing import Any

from assessments.reports import numbers
from assessments.reports.figures import drawing
from assessments.reports.schemas import in_language
from assessments.reports.vocabulary import unit_name

Figure = dict[str, Any]
KINDS = ("chart", "bars")
# After Okabe and Ito's palette for colour-blind readers, without its yellow.
_LINES = ("#0b4f82", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5195", "#6b6b6b")
_MARKERS = ("", "o", "s", "^", "D", "v", "P", "X", "*")
_DASHES = ((0, (6, 3)), (0, (1.5, 2)), (0, (7, 2, 1.5, 2)), (0, (3, 3)))
_FILLS = ("#e6d8b8", "#b9c9a7", "#c4a484", "#f2e6a0", "#c3ccd4", "#d9b8a8")
_HATCHES = ("", "///", "...", "\\\\\\", "xx", "--", "||")
_MOST_NAMED, _MOST_BARS = 18, 40


def svg(figure: Figure) -> bytes:
    if figure["kind"] == "bars":
        return drawing.svg(lambda axes: _bars(axes, figure), 0.9 + 0.27 * min(len(figure["values"]), _MOST_BARS))
    labels = [drawing.short(in_language(series["label"])) for series in figure["series"]][:_MOST_NAMED]
    columns = 3 if max(map(len, labels), default=0) <= 24 else 2
    legend_height = 0.21 * -(-len(labels) // columns)
    return drawing.svg(lambda axes: _chart(axes, figure, labels, columns), _plot_height(figure) + legend_height)


def description(figure: Figure) -> str:
    """What the chart shows, for those who cannot see it."""
    if figure["kind"] == "bars":
        pairs = zip(figure["labels"], figure["values"], strict=False)
        parts = [f"{in_language(label)} {numbers.number(value, 3)}" for label, value in pairs]
    else:
        parts = [in_language(series["label"]) for series in figure["series"]]
    return f"{in_language(figure['title'])}: {'; '.join(parts[:_MOST_NAMED])}"


def _plot_height(figure: Figure) -> float:
    if not figure["to_scale"]:
        return 3.6
    xs, ys = ([value for series in figure["series"] for value in series[axis]] or [0] for axis in "xy")
    shape = (max(ys) - min(ys)) / ((max(xs) - min(xs)) or 1)
    return min(max(0.75 + 6.8 * shape, 1.5), 4.5)


def _axis_label(axis: dict[str, Any]) -> str:
    label = drawing.short(in_language(axis["label"]), 70)
    return f"{label} ({drawing.short(unit_name(axis['unit']))})" if axis["unit"] else label


def _set_up(axis: Any, declared: dict[str, Any]) -> None:
    """Call this after drawing, since the ticks depend on the range."""
    from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

    axis.set_label_text(_axis_label(declared))
    low, high = sorted(axis.get_view_interval())
    if declared["log"] and high < 30 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    powers = declared["log"] and (low < 1e-3 or high > 1e7)
    write = numbers.scientific if powers else lambda value: numbers.number(value, 6)
    noise = 0 if declared["log"] else 1e-9 * (high - low)
    axis.set_major_formatter(FuncFormatter(lambda value, _: write(value if abs(value) > noise else 0)))
    axis.set_minor_formatter(NullFormatter())
    axis.grid(True)


def _chart(axes: Any, figure: Figure, labels: list[str], columns: int) -> None:
    for name in "xy":
        if figure[name]["log"]:
            getattr(axes, f"set_{name}scale")("log", nonpositive="mask")
    pens = _Pens(axes)
    handles = [pens.draw(series) for series in figure["series"]]
    if figure["to_scale"]:
        axes.margins(0.01, 0.08)
    _set_up(axes.xaxis, figure["x"])
    _set_up(axes.yaxis, figure["y"])
    named = dict(zip(labels, handles, strict=False))
    if named:
        axes.figure.legend(named.values(), named.keys(), loc="outside lower center", ncols=columns, handlelength=2.6)
    if figure["to_scale"]:
        drawing.to_scale(axes)


class _Pens:
    """Series with one label, such as two lenses of one soil, share a look."""

    def __init__(self, axes: Any) -> None:
        self.axes = axes
        self.looks: dict[tuple[str, str], dict[str, Any]] = {}
        self.colours, self.markers, self.dashes = cycle(_LINES), cycle(_MARKERS), cycle(_DASHES)
        self.fills, self.hatches, self.dots = cycle(_FILLS), cycle(_HATCHES), cycle(_MARKERS[1:])

    def _new_look(self, style: str) -> dict[str, Any]:
        if style == "fill":
            return {"facecolor": next(self.fills), "hatch": next(self.hatches), "edgecolor": "#7d7468", "lw": 0.5}
        if style == "points":
            return {"color": next(self.colours), "marker": next(self.dots), "ls": "", "ms": 6, "zorder": 4}
        if style == "dashed":
            return {"color": next(self.colours), "ls": next(self.dashes), "lw": 1.4}
        marker = next(self.markers)
        emphasis = {"lw": 1.3, "marker": marker, "ms": 4, "markevery": 0.14} if marker else {"lw": 2.2, "zorder": 3}
        return {"color": next(self.colours), **emphasis}

    def draw(self, series: dict[str, Any]) -> Any:
        style, count = series["style"], min(len(series["x"]), len(series["y"]))
        key = (series["label"]["en"], style)
        if key not in self.looks:
            self.looks[key] = self._new_look(style)
        draw = self.axes.fill if style == "fill" and count else self.axes.plot
        look = self.looks[key] if count else {}
        return draw(series["x"][:count], series["y"][:count], **look)[0]


def _bars(axes: Any, figure: Figure) -> None:
    pairs = list(zip(figure["labels"], figure["values"], strict=False))[:_MOST_BARS]
    heights = [value for _, value in pairs]
    logarithmic = figure["axis"]["log"] and any(value > 0 for value in heights)
    bars = axes.barh(range(len(pairs)), heights, color=_LINES[0], height=0.62, log=logarithmic)
    write = numbers.probability if figure["axis"]["unit"] == "1/year" else lambda value: numbers.number(value, 3)
    axes.bar_label(bars, [write(value) for value in heights], padding=3, fontsize=8.5)
    axes.set_yticks(range(len(pairs)), [drawing.short(in_language(label), 36) for label, _ in pairs], color=drawing.INK)
    axes.tick_params(axis="y", length=0)
    axes.margins(x=0.16, y=0.02)
    axes.invert_yaxis()
    _set_up(axes.xaxis, figure["axis"] | {"log": logarithmic})
