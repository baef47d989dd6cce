"""The parameters of a culvert, for ``culvert``, ``crossings`` and the dock."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ...algorithms.core.text import mark
from ...algorithms.works.fields import FLOODS, SHAPES
from ...algorithms.works.inlets import INLETS
from ..core.parameters import Choice, File, Number, Switch

if TYPE_CHECKING:
    from ...algorithms.works.brief import Options

DESIGN_FLOOD = Choice("DESIGN_FLOOD", mark("Design flood"), options=tuple(FLOODS.values()), later=True)
SHAPE = Choice(
    "SHAPE",
    mark("Shape of the culvert"),
    mark("Automatic takes the smallest of the boxes and of the usual concrete pipes."),
    options=(mark("Automatic"), *SHAPES.values()),
    later=True,
)
INLET = Choice(
    "INLET",
    mark("Inlet"),
    mark("By default, a square edge in a headwall for a pipe, and wingwalls for a box."),
    options=(mark("Automatic"), *(each.title for each in INLETS.values())),
    advanced=True,
    later=True,
)
LENGTH_M = Number("LENGTH_M", mark("Length of the culvert (m)"), mark("By default 12 m, and flagged."), decimals=1)
SLOPE_M_M = Number(
    "SLOPE_M_M",
    mark("Slope of the culvert (m/m)"),
    mark("By default the stream's at the crossing, from the DEM. It may be zero, or negative if the barrel rises."),
    least=-1000,
    decimals=4,
)
ROAD_M = Number(
    "ROAD_M",
    mark("Road above the inlet (m)"),
    mark(
        "The height of its lowest point above the inlet's invert. It limits the headwater, and water above it spills."
    ),
)
TAIL_M = Number(
    "TAIL_M",
    mark("Tailwater (m)"),
    mark("The depth above the outlet's invert, in every flood. With neither this nor a channel, the outlet is free."),
)
CHANNEL = (
    Number(
        "CHAN_W_M",
        mark("Channel: width of the bed (m)"),
        mark("The tailwater is then the normal depth of this channel, below the outlet."),
        decimals=1,
        advanced=True,
    ),
    Number("CHAN_SIDE", mark("Channel: banks (run per rise)"), mark("By default 1.5. Vertical is 0."), advanced=True),
    Number("CHAN_M_M", mark("Channel: slope (m/m)"), mark("By default the culvert's."), decimals=4, advanced=True),
    Number("CHAN_N", mark("Channel: Manning's n"), mark("By default 0.035."), decimals=3, advanced=True),
)
MANNING_N = Number(
    "MANNING_N",
    mark("Manning's n of the barrel"),
    mark("By default 0.013 for concrete, and 0.024 for corrugated metal."),
    decimals=3,
    advanced=True,
)
WEIR = (
    Number("CREST_M", mark("Length of road that spills (m)"), mark("By default 20 m."), decimals=1, advanced=True),
    Switch("GRAVEL", mark("Gravel road"), advanced=True, later=True),
)
_OF_CATALOGUE = mark("By default the catalogue's.")
LIMITS = (
    Number("MAX_HW_D", mark("Highest HW/D"), _OF_CATALOGUE, advanced=True),
    Number("MAX_V_M_S", mark("Highest outlet velocity (m/s)"), _OF_CATALOGUE, advanced=True),
    Number("FREEBOARD_M", mark("Freeboard under the road (m)"), _OF_CATALOGUE, advanced=True),
)
CATALOGUE = File(
    "CATALOGUE",
    mark("Catalogue of culverts"),
    mark("Your own sizes and limits: an edited copy of the plugin's resources/tables/culverts.json."),
    kinds=mark("Exutoire files (*.json)"),
    advanced=True,
)
SIZE = (
    Number(
        "SPAN_M", mark("Span, or diameter (m)"), mark("Give a size to check it, in place of sizing."), advanced=True
    ),
    Number("RISE_M", mark("Rise of a box (m)"), advanced=True),
    Number(
        "BARRELS", mark("Number of barrels"), mark("With no size, the choice keeps to it."), decimals=0, advanced=True
    ),
)
DETAILS = (INLET, MANNING_N, *CHANNEL, *WEIR, *LIMITS, CATALOGUE)
SIZING = (DESIGN_FLOOD, SHAPE, LENGTH_M, SLOPE_M_M, ROAD_M, TAIL_M, *DETAILS)


def options_of(values: Mapping[str, Any], flow_field: str | None = None) -> Options:
    """The options, from values keyed on these parameters' names in lower case. Any may be absent."""
    from ...algorithms.works.brief import options_from
    from ...algorithms.works.catalogue import read_catalogue

    shape, inlet = (None, *SHAPES)[values.get("shape") or 0], (None, *INLETS)[values.get("inlet") or 0]
    flood = flow_field or list(FLOODS)[values.get("design_flood") or 0]
    catalogue = read_catalogue(values["catalogue"]) if values.get("catalogue") else None
    return options_from({**values, "shape": shape, "inlet": inlet}, flood, catalogue)
