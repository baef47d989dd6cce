"""The parameters that reservoirs and routing share."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ...algorithms.core.text import mark
from ...algorithms.floods.routing import fields
from ..core.outputs import FileOut, ValueOut
from ..core.parameters import Number

if TYPE_CHECKING:
    from ...algorithms.core.hydrograph import Hydrograph
    from ..core.job import Job

X = Number(
    "X",
    mark("Muskingum's weighting X"),
    mark("From 0, which flattens the flood most, to 0.5, which only delays it. By default 0.2, or more if steep."),
    most=1,
    advanced=True,
)
STRICKLER = Number(
    "STRICKLER",
    mark("Strickler's coefficient of the river"),
    mark("1/n, for the bed and its flood plain together: about 10 in flooded forest, 30 in a clean channel."),
    default=fields.DEFAULT_STRICKLER,
)
WIDTH_M = Number("WIDTH_M", mark("Width of the flood (m)"), mark("By default 4.8 × √(peak flow)."), decimals=1)
VELOCITY_M_S = Number("VELOCITY_M_S", mark("Velocity (m/s)"), mark("It replaces Manning–Strickler's."), advanced=True)

HYDROGRAPH = FileOut("OUTPUT", mark("Hydrograph"), required=True)
PEAK = ValueOut("PEAK_M3S", mark("Peak flow (m³/s)"))
PEAK_TIME = ValueOut("PEAK_H", mark("Time of the peak (h)"))
VOLUME = ValueOut("VOLUME_M3", mark("Volume of the flood (m³)"))
FLOOD = (PEAK, PEAK_TIME, VOLUME)


def put_flood(job: Job, flood: Hydrograph, volume_m3: float | None = None) -> None:
    """Give `HYDROGRAPH` and the values of `FLOOD`. The volume is by default the whole hydrograph's."""
    from ...api.floods import write_hydrograph

    PEAK.put(job, flood.peak_m3s)
    PEAK_TIME.put(job, flood.peak_time_h if flood.peak_m3s else None)
    VOLUME.put(job, flood.volume_m3 if volume_m3 is None else volume_m3)
    HYDROGRAPH.put(job, lambda path: write_hydrograph(flood, path))
