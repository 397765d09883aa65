"""Matplotlib, set up for a threaded server and for text that users wrote."""

import io
import warnings
from collections.abc import Callable
from threading import Lock
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

INK = "#1c2b36"
MUTED = "#52616d"
GRID = "#dfe4e8"
WIDTH_INCHES = 7.0
_STYLE: Any = {
    # Otherwise a name between dollar signs would be set as a formula.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "riskportal",
    "font.size": 9.5,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": MUTED,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "grid.color": GRID,
    "hatch.linewidth": 0.4,
    "legend.frameon": False,
    "legend.fontsize": 9,
}
_drawing = Lock()  # Matplotlib's settings are global.


def svg(draw: Callable[["Axes"], None], height_inches: float) -> bytes:
    """Return as SVG what `draw` puts on a pair of axes."""
    import matplotlib
    from matplotlib.figure import Figure

    written = io.BytesIO()
    with _drawing, matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # The reader's own fonts draw the text, so a glyph that Matplotlib lacks does no harm.
        warnings.simplefilter("ignore", UserWarning)
        figure = Figure(figsize=(WIDTH_INCHES, height_inches), layout="constrained")
        draw(figure.add_subplot())
        figure.savefig(written, format="svg", metadata={"Date": None, "Creator": None}, dpi=150)
    return written.getvalue()


def to_scale(axes: "Axes") -> None:
    """Make a metre as long on both axes. Call this last: labels that are laid out afterwards run off the page."""
    figure = axes.figure.figure
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    axes.set_aspect("equal", adjustable="box")


def short(label: str, most: int = 44) -> str:
    """Return a label on one line of at most this many characters, without those that XML forbids."""
    unprintable = {ord(letter): " " for letter in label if not letter.isprintable()}
    line = label.translate(unprintable)
    if len(line) > most:
        return line[: most - 1] + "…"
    return line
