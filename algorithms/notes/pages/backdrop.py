"""Colours behind a picture. ``imshow`` would take half of the time of a map."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from PIL import Image  # type: ignore[import-untyped,unused-ignore]

_BILINEAR = 2  # Pillow has moved its name


class Backdrop(Artist):  # type: ignore[misc]
    """Rows of (red, green, blue) from 0 to 1, stretched over the (left, right, bottom, top) of `extent`."""

    def __init__(self, colours: np.ndarray, extent: Sequence[float]) -> None:
        super().__init__()
        self._colours = (colours.clip(0, 1) * 255 + 0.5).astype(np.uint8)
        self._corners = np.reshape(extent, (2, 2)).T

    def draw(self, renderer: Any) -> None:
        corners = np.rint(self.get_transform().transform(self._corners)).astype(int)
        width, height = (corners[1] - corners[0]).tolist()
        if width and height:
            from_bottom = Image.fromarray(self._colours[:: -np.sign(height), :: np.sign(width)])
            pixels = from_bottom.resize((abs(width), abs(height)), _BILINEAR).convert("RGBA")
            pen = renderer.new_gc()
            pen.set_clip_rectangle(self.get_clip_box())
            renderer.draw_image(pen, *corners.min(axis=0).tolist(), np.array(pixels))
