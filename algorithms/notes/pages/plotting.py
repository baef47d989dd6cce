"""Draw plots as PNG pictures with matplotlib, which may be absent. No window and no global state is used."""

from __future__ import annotations

import io
import threading
from importlib.util import find_spec
from typing import Any

import numpy as np

from ...core.text import number
from .blocks import Axis, Picture, Plot, Trace

PALETTE = ("#1565a7", "#d1495b", "#2a9d6f", "#e08e0b", "#7b5ea7", "#5c6770", "#8c564b", "#17a2b8")
_INK = "#263238"
_PLOT_ASPECT = 0.48
_lock = threading.Lock()  # matplotlib's fonts are shared between threads


def can_plot() -> bool:
    """Whether matplotlib is installed."""
    return find_spec("matplotlib") is not None


def aspect(figure: Plot | Picture) -> float:
    """Height over width."""
    return figure.aspect if isinstance(figure, Picture) else _PLOT_ASPECT


def plain(text: str) -> str:
    """Users' text, which matplotlib must not read as a formula or leave out of a legend."""
    return text.replace("$", r"\$").replace("_", "\u200b_", text.startswith("_"))


def png(figure: Plot | Picture, width_in: float = 6.7, dpi: float = 160, height_in: float | None = None) -> bytes:
    """The picture, without its title."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure

    with _lock:
        sheet = Figure((width_in, height_in or width_in * aspect(figure)), dpi, facecolor="white")
        canvas = FigureCanvasAgg(sheet)
        if isinstance(figure, Picture):
            figure.draw(sheet.add_axes((0.002, 0.002, 0.996, 0.996)))
        else:
            _draw(sheet.add_subplot(), figure)
            sheet.tight_layout(pad=0.4)
        output = io.BytesIO()
        canvas.print_png(output, metadata={"Software": None})
        return output.getvalue()


def _draw(axes: Any, plot: Plot) -> None:
    axes.set_xscale("log" if plot.x.log else "linear")
    axes.set_yscale("log" if plot.y.log else "linear")
    for place, trace in enumerate(plot.traces):
        if len(trace.x):
            _trace(axes, trace, PALETTE[(place if trace.colour is None else trace.colour) % len(PALETTE)])
    dated = any(np.asarray(trace.x).dtype.kind == "M" for trace in plot.traces)
    _axis(axes.xaxis, plot.x, axes.set_xlim, dated)
    _axis(axes.yaxis, plot.y, axes.set_ylim, False)
    axes.tick_params(which="both", labelsize=8, colors=_INK)
    axes.grid(color="#dde3e8", linewidth=0.6)
    axes.set_axisbelow(True)
    for side in ("top", "right"):
        axes.spines[side].set_visible(False)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(fontsize=7.5, loc="best", framealpha=0.85, edgecolor="none")


def _trace(axes: Any, trace: Trace, colour: str) -> None:
    x, y = np.asarray(trace.x), np.asarray(trace.y, dtype=float)
    look = {"color": colour, "label": plain(trace.label)}
    if trace.style == "band":
        axes.fill_between(x, y, np.asarray(trace.upper, dtype=float), alpha=0.18, linewidth=0, **look)
    elif trace.style == "bars":
        edges = np.append(x, x[-1] + (x[-1] - x[-2] if x.size > 1 else 1))
        axes.fill_between(edges, np.append(y, y[-1]), step="post", alpha=0.6, linewidth=0, **look)
    elif trace.style == "marker":
        if trace.lower is not None and trace.upper is not None:
            axes.vlines(x, trace.lower, trace.upper, color=colour, linewidth=1.6, zorder=4)
        axes.plot(x, y, "D", markersize=7, markeredgecolor="white", zorder=5, **look)
    elif trace.style == "points":
        axes.plot(x, y, "o", markersize=4 if x.size < 200 else 1.5, **look)
    else:
        width = 0.8 if trace.style == "thin" else 1.2 if trace.style == "dashed" else 1.7
        axes.plot(x, y, "--" if trace.style == "dashed" else "-", linewidth=width, **look)
    for name, point in zip(trace.names, zip(x, y)):
        axes.annotate(plain(name), point, (4, -8), textcoords="offset points", fontsize=6.5, color=_INK)


def _axis(drawn: Any, axis: Axis, set_limits: Any, dated: bool) -> None:
    from matplotlib import dates, ticker

    drawn.set_label_text(plain(axis.label), fontsize=8.5, color=_INK)
    if axis.from_zero:
        set_limits(0, None)
    low, high = drawn.get_view_interval()
    if axis.ticks:
        shown = [(value, label) for value, label in axis.ticks if low <= value <= high]
        drawn.set_major_locator(ticker.FixedLocator([value for value, _ in shown]))
        drawn.set_major_formatter(ticker.FixedFormatter([plain(label) for _, label in shown]))
    elif dated:  # in figures, which need no translation
        days = high - low
        drawn.set_major_locator(dates.AutoDateLocator(minticks=3, maxticks=8))
        drawn.set_major_formatter(
            dates.DateFormatter("%Y" if days > 1500 else "%Y-%m-%d" if days > 4 else "%m-%d %H:%M")
        )
    else:
        if axis.log:
            steps = (1,) if high / low > 300 else (1, 2, 5) if high / low > 6 else (1, 1.5, 2, 3, 4, 5, 6, 8)
            drawn.set_major_locator(ticker.LogLocator(subs=steps))
        drawn.set_major_formatter(ticker.FuncFormatter(lambda value, _: number(value, 6)))
    drawn.set_minor_formatter(ticker.NullFormatter())
