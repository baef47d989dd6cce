"""Lines, fills, marks and texts on a white sheet, straight on matplotlib's renderer.

Its figures and axes would take several times longer to build than to draw. Positions are in
points from the lower left corner, and so are sizes.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, Bbox

INK = "#263238"
_DIAMOND = Path([(0, 1.4), (1.4, 0), (0, -1.4), (-1.4, 0), (0, 0)], closed=True)
_CAPITAL = 0.73  # of the type's size


@cache
def _font(size: float) -> FontProperties:
    return FontProperties(size=size)


@lru_cache(maxsize=2048)
def _width(text: str, size: float, dpi: float) -> float:
    return float(RendererAgg(1, 1, dpi).get_text_width_height_descent(text, _font(size), False)[0]) * 72 / dpi


class Sheet:
    """`clip`, if set, is the (left, bottom, right, top) that bounds what is drawn next."""

    def __init__(self, width_in: float, height_in: float, dpi: float) -> None:
        self.width, self.height = 72 * width_in, 72 * height_in
        self.clip: Sequence[float] | None = None
        self._dpi, self._scale = dpi, dpi / 72
        self._to_pixels = Affine2D().scale(self._scale)
        self._renderer: Any = RendererAgg(int(width_in * dpi), int(height_in * dpi), dpi)
        self.pixels = np.asarray(self._renderer.buffer_rgba())
        self.pixels.fill(255)

    def _pen(self, colour: str, width: float) -> Any:
        pen = self._renderer.new_gc()
        pen.set_foreground(colour)
        pen.set_linewidth(width)
        if self.clip is not None:
            pen.set_clip_rectangle(Bbox(np.reshape(self.clip, (2, 2)) * self._scale))
        return pen

    def line(self, points: Any, colour: str, width: float, dashed: bool = False) -> None:
        """NaN leaves a gap."""
        pen = self._pen(colour, width)
        if dashed:
            pen.set_dashes(0, (3.7 * width, 1.6 * width))
        self._renderer.draw_path(pen, Path(points), self._to_pixels)

    def fill(self, points: Any, colour: str, opacity: float) -> None:
        self._renderer.draw_path(self._pen(colour, 0), Path(points), self._to_pixels, to_rgba(colour, opacity))

    def marks(self, points: Any, colour: str, size: float, diamond: bool = False) -> None:
        """Dots, or diamonds edged with white."""
        shape, pen = (_DIAMOND, self._pen("white", 1)) if diamond else (Path.unit_circle(), self._pen(colour, 1))
        pen.set_snap(False)
        scaled = Affine2D().scale(size * self._scale / 2)
        self._renderer.draw_markers(pen, shape, scaled, Path(points), self._to_pixels, to_rgba(colour))

    def text_width(self, text: str, size: float) -> float:
        return _width(text, size, self._dpi)

    def text(self, text: str, x: float, y: float, size: float, share: float = 0.0, upright: bool = False) -> None:
        """At (x, y) lie so large a `share` of its length, and half the height of its capitals."""
        along, across = share * self.text_width(text, size), size * _CAPITAL / 2
        x, y = (x + across, y - along) if upright else (x - along, y - across)
        if text.strip():
            row = self.pixels.shape[0] - y * self._scale
            self._renderer.draw_text(self._pen(INK, 0), x * self._scale, row, text, _font(size), 90 * upright)
