"""What these notes share."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...core.text import tr
from ..pages.blocks import Block, Document

_ROWS = 13


def document(title: str, blocks: Sequence[Block]) -> Document:
    """The note of a method of the French Guiana guide."""
    return Document(title, tr("Calculation note"), blocks, ("brochard",))


def around(rows: np.ndarray, place: int) -> list[list[float]]:
    """The rows next to one: enough to redo a recurrence by hand."""
    first = max(min(place - _ROWS // 2, len(rows) - _ROWS), 0)
    return list(rows[first : first + _ROWS].tolist())
