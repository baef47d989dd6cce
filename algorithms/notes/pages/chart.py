"""Draw a `Plot` on a sheet. Lengths are in points."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .blocks import PALETTE, Plot, Trace
from .scales import Scale
from .sheet import INK, Sheet

Ticks = Sequence[tuple[float, str]]
Placing = Callable[[Any, Any], np.ndarray]

_TICK_TYPE, _AXIS_TYPE, _LEGEND_TYPE, _NAME_TYPE = 8, 8.5, 7.5, 6.5
_BOTTOM, _EDGE, _TICK = 33, 6, 3.5
_LEGEND_LINE, _LEGEND_KEY = 11.5, 24
_GRID = "#dde3e8"
_WIDTHS = {"line": 1.7, "thin": 0.8, "dashed": 1.2}
_OPACITIES = {"band": 0.18, "bars": 0.6}
_LEGEND_PLACES = ((1, 1), (0, 1), (1, 0), (0, 0), (1, 0.5), (0, 0.5), (0.5, 1), (0.5, 0))
_GAP = np.nan, np.nan


def draw_chart(sheet: Sheet, plot: Plot) -> None:
    """The chart fills the sheet, and its legend hides as little as it can."""
    traces = [
        (_outlined(trace), PALETTE[(place if trace.colour is None else trace.colour) % len(PALETTE)])
        for place, trace in enumerate(plot.traces)
        if len(trace.x)
    ]
    across = Scale(plot.x, [trace.x for trace, _ in traces])
    up = Scale(plot.y, [each for t, _ in traces for each in (t.y, t.lower, t.upper) if each is not None])
    corner, size = _axes(sheet, across, up)

    def placed(x: Any, y: Any) -> np.ndarray:
        return corner + size * np.column_stack(np.broadcast_arrays(across.shares(x), up.shares(y)))

    sheet.clip = (*corner, *(corner + size))
    in_order = sorted(traces, key=lambda each: (each[0].style not in _OPACITIES, each[0].style == "marker"))
    drawn = [_trace(sheet, trace, colour, placed) for trace, colour in in_order]
    sheet.clip = None
    sheet.line(corner + size * [(0, 1), (0, 0), (1, 0)], INK, 0.8)
    for trace, _ in traces:
        for name, (x, y) in zip(trace.names, placed(trace.x, trace.y) if trace.names else ()):
            if np.isfinite(x + y):
                fits = x + 4 + sheet.text_width(name, _NAME_TYPE) < sheet.width
                sheet.text(
                    name,
                    x + (4 if fits else -4),
                    y + (6 if trace.y[-1] < trace.y[0] else -6),
                    _NAME_TYPE,
                    0 if fits else 1,
                )
    if labelled := [each for each in traces if each[0].label]:
        _legend(sheet, labelled, np.vstack(drawn), corner, size)


def _outlined(trace: Trace) -> Trace:
    """Bars become a band that rises from zero."""
    if trace.style != "bars":
        return trace
    x = np.asarray(trace.x)
    edges = np.append(x, x[-1] + (x[-1] - x[-2] if x.size > 1 else 1))
    tops = np.repeat(np.asarray(trace.y, dtype=float), 2)
    return Trace(trace.label, np.repeat(edges, 2)[1:-1], np.zeros(tops.size), "bars", upper=tops)


def _axes(sheet: Sheet, across: Scale, up: Scale) -> tuple[np.ndarray, np.ndarray]:
    """Draw the grid, the ticks and the labels. Return the lower left corner and the size of the room within."""
    height = sheet.height - _BOTTOM - _EDGE
    y_ticks = _apart(up.ticks(int(np.clip(height // 18, 3, 9))), height, lambda _: _TICK_TYPE)
    left = 23 + max((sheet.text_width(label, _TICK_TYPE) for _, label in y_ticks), default=0)
    width = sheet.width - left - _EDGE
    wished = across.ticks(int(np.clip(width // 36, 3, 9)))
    x_ticks = _apart(wished, width, lambda label: sheet.text_width(label, _TICK_TYPE) + 4)
    grid, notches = [_GAP], [_GAP]
    for share, label in x_ticks:
        x = left + share * width
        grid += [(x, _BOTTOM), (x, _BOTTOM + height), _GAP]
        notches += [(x, _BOTTOM), (x, _BOTTOM - _TICK), _GAP]
        middle = min(x, sheet.width - 1 - sheet.text_width(label, _TICK_TYPE) / 2)
        sheet.text(label, middle, _BOTTOM - 10.5, _TICK_TYPE, 0.5)
    for share, label in y_ticks:
        y = _BOTTOM + share * height
        grid += [(left, y), (left + width, y), _GAP]
        notches += [(left, y), (left - _TICK, y), _GAP]
        sheet.text(label, left - 7, y, _TICK_TYPE, 1)
    sheet.line(grid, _GRID, 0.6)
    sheet.line(notches, INK, 0.8)
    sheet.text(across.axis.label, left + width / 2, 8.5, _AXIS_TYPE, 0.5)
    sheet.text(up.axis.label, 7, _BOTTOM + height / 2, _AXIS_TYPE, 0.5, upright=True)
    return np.array([left, _BOTTOM]), np.array([width, height])


def _apart(ticks: Ticks, length: float, room: Callable[[str], float]) -> Ticks:
    """Every tick, or one in two or three, so that no labels touch."""
    for step in range(1, len(ticks)):
        kept = ticks[::step]
        if all(abs(b - a) * length >= (room(one) + room(other)) / 2 for (a, one), (b, other) in zip(kept, kept[1:])):
            return kept
    return ticks[:1]


def _trace(sheet: Sheet, trace: Trace, colour: str, placed: Placing) -> np.ndarray:
    """Draw it, and return points that stand for its ink."""
    points = placed(trace.x, trace.y)
    if trace.style in _OPACITIES:
        upper = placed(trace.x, trace.upper)
        known = np.isfinite(points + upper).all(axis=1)
        for start, stop in np.flatnonzero(np.diff(known, prepend=False, append=False)).reshape(-1, 2).tolist():
            sheet.fill(np.vstack([points[start:stop], upper[start:stop][::-1]]), colour, _OPACITIES[trace.style])
        return np.vstack([_along(upper), _along((points + upper) / 2)])
    if trace.style == "points":
        sheet.marks(points, colour, 4 if len(points) < 200 else 1.5)
        return np.repeat(points, 8 if len(points) < 200 else 1, axis=0)
    if trace.style == "marker":
        ink = [np.repeat(points, 200, axis=0)]
        if trace.lower is not None and trace.upper is not None:
            for ends in zip(placed(trace.x, trace.lower), placed(trace.x, trace.upper)):
                sheet.line(ends, colour, 1.6)
                ink.append(_along(np.array(ends)))
        sheet.marks(points, colour, 7, diamond=True)
        return np.vstack(ink)
    sheet.line(points, colour, _WIDTHS[trace.style], trace.style == "dashed")
    return _along(points)


def _along(points: np.ndarray) -> np.ndarray:
    """A line's points, and a hundred more between them."""
    places = np.linspace(0, len(points) - 1, 100)
    return np.vstack([points, np.column_stack([np.interp(places, np.arange(len(points)), axis) for axis in points.T])])


def _legend(
    sheet: Sheet, traces: Sequence[tuple[Trace, str]], ink: np.ndarray, corner: np.ndarray, room: np.ndarray
) -> None:
    widest = max(sheet.text_width(trace.label, _LEGEND_TYPE) for trace, _ in traces)
    size = np.array([_LEGEND_KEY + widest + 4, _LEGEND_LINE * len(traces) + 3])
    places = corner + 4 + np.multiply(_LEGEND_PLACES, np.maximum(room - size - 8, 0))
    low = min(places, key=lambda low: ((ink > low - 2) & (ink < low + size + 2)).all(axis=1).sum())
    sheet.fill(low + size * [(0, 0), (1, 0), (1, 1), (0, 1)], "white", 0.85)
    for place, (trace, colour) in enumerate(traces):
        x, y = low[0] + 3, low[1] + size[1] - 1.5 - _LEGEND_LINE * (place + 0.5)
        if trace.style in _OPACITIES:
            sheet.fill([(x, y - 3), (x + 15, y - 3), (x + 15, y + 3), (x, y + 3)], colour, _OPACITIES[trace.style])
        elif trace.style in _WIDTHS:
            sheet.line([(x, y), (x + 15, y)], colour, _WIDTHS[trace.style], trace.style == "dashed")
        else:
            sheet.marks([(x + 7.5, y)], colour, 7 if trace.style == "marker" else 4, trace.style == "marker")
        sheet.text(trace.label, low[0] + _LEGEND_KEY, y, _LEGEND_TYPE)
