"""Flags on a reach."""

from ...core.flags import warning
from ...core.text import mark

BELOW_UPSTREAM = warning(
    "below_upstream",
    mark(
        "The flood is well under that of a reach upstream, {q10} m³/s, as happens where a basin grows longer or "
        "flatter. Size for the larger one."
    ),
)
