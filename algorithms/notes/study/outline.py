"""What a note says of how a basin's outline and outlet were found."""

from __future__ import annotations

from ...basin.basin import Basin
from ...basin.drawn import is_drawn
from ...core.text import tr


def outline_text(basin: Basin) -> str:
    """The paragraph that opens the basin's measures."""
    if is_drawn(basin):
        return tr(
            "The outline was given, and not taken from the DEM. The area and the perimeter are the polygon's, the "
            "perimeter being walked with dividers (our rule). Heights and slopes are the DEM's, where water follows "
            "the steepest descent, and cannot leave the outline but at its outlet. z5 and z95 are the heights above "
            "which 5 % and 95 % of the area lie."
        )
    return tr(
        "Water follows the steepest descent from cell to cell, and closed depressions overflow. The "
        "perimeter is smoothed like an outline drawn by hand (our rule). z5 and z95 are the heights above "
        "which 5 % and 95 % of the area lie."
    )


def outlet_origin(basin: Basin) -> str:
    """The source of the outlet, in the table of inputs."""
    if is_drawn(basin):
        return tr("Where most of the water leaves the given outline (WGS 84)")
    return tr("Snapped {distance} m from the given point (WGS 84)", distance=round(basin.snap.distance_m))
