"""Matplotlib, set up for a threaded server and for text that users wrote."""

import io
import warnings
from collections.abc import Callable
from threading import Lock
from typing import Any

INK, MUTED, GRID = "#1c2b36", "#52616d", "#dfe4e8"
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


def svg(draw: Callable[[Any], None], height_inches: float) -> bytes:
    """What `draw` puts on a pair of axes."""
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


def to_scale(axes: Any) -> None:
    """Call this last. Laid out with a fixed aspect, labels run into the legend or off the page."""
    axes.figure.draw_without_rendering()
    axes.figure.set_layout_engine("none")
    axes.set_aspect("equal", adjustable="box")


def short(label: str, most: int = 44) -> str:
    """On one line, without the control characters that XML forbids."""
    line = "".join(letter if letter.isprintable() else " " for letter in label)
    return line if len(line) <= most else line[: most - 1] + "…"
