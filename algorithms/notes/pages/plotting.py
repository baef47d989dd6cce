"""Draw plots and pictures with matplotlib, which may be absent. No window and no global state is used."""

from __future__ import annotations

import io
import struct
import threading
import zlib
from importlib.util import find_spec

import numpy as np

from .blocks import PALETTE as PALETTE
from .blocks import Picture, Plot

_PLOT_ASPECT = 0.48
_WIDTH_IN, _DPI = 6.7, 160
_lock = threading.Lock()  # matplotlib's fonts are shared between threads


def can_plot() -> bool:
    """Whether matplotlib is installed."""
    return find_spec("matplotlib") is not None


def aspect(figure: Plot | Picture) -> float:
    """Height over width."""
    return figure.aspect if isinstance(figure, Picture) else _PLOT_ASPECT


def plain(text: str) -> str:
    """Users' text on a `Picture`, which matplotlib must not read as a formula or leave out of a legend."""
    return text.replace("$", r"\$").replace("_", "\u200b_", text.startswith("_"))


def png(plot: Plot, width_in: float = _WIDTH_IN, dpi: float = _DPI, height_in: float | None = None) -> bytes:
    """A chart, without its title."""
    from .chart import draw_chart
    from .sheet import Sheet

    with _lock:
        sheet = Sheet(width_in, height_in or width_in * _PLOT_ASPECT, dpi)
        draw_chart(sheet, plot)
    rows, cols, _ = sheet.pixels.shape
    # On a white page, PNG's filters would take most of the time and save nothing.
    lines = np.zeros((rows, 1 + 3 * cols), dtype=np.uint8)
    for channel in range(3):
        lines[:, 1 + channel :: 3] = sheet.pixels[..., channel]
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", cols, rows, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(lines.data, 2),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks
    )


def jpeg(picture: Picture) -> bytes:
    """A picture, without its title. Shaded relief as a PNG is several times larger, and slower."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from matplotlib.figure import Figure
    from PIL import Image  # type: ignore[import-untyped,unused-ignore]  # matplotlib depends on it

    with _lock:
        sheet = Figure((_WIDTH_IN, _WIDTH_IN * picture.aspect), _DPI, facecolor="white")
        canvas = FigureCanvasAgg(sheet)
        picture.draw(sheet.add_axes((0.002, 0.002, 0.996, 0.996)))
        canvas.draw()
    output = io.BytesIO()
    Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB").save(output, "JPEG", quality=90, subsampling=0)
    return output.getvalue()
