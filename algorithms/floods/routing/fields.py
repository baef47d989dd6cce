"""The results of the times of concentration, the reservoirs, the routing and the composite flood."""

from ...core.fields import FIELDS, FLOW, STREAM, Field
from ...core.text import mark
from .. import ibiza, rodier

DEFAULT_STRICKLER, PIPE_STRICKLER = 20, 70
DEFAULT_MAX_KM2, SUB_BASIN_KM2 = 100, (20, 200)  # the largest sub-basin, and what it may be set to

NEEDS = ("area_km2", "stream_km", "slope_m_m")
CONCENTRATION = (
    Field("tc_kirpich", mark("Time by Kirpich"), "min"),
    Field("tc_passini", mark("Time by Passini"), "min"),
    Field("tc_ventura", mark("Time by Ventura"), "min"),
    Field("tc_veloc", mark("Time by velocities"), "min"),
    Field("tc_pipe", mark("Time overland, then in a pipe"), "min"),
    Field("tc_ibiza", mark("IBIZA's characteristic time"), "min"),
)
FLOOD = (
    Field("q_out_m3s", mark("Peak outflow"), FLOW),
    Field("t_out_h", mark("Time of the peak outflow"), "h"),
    Field("v_out_m3", mark("Volume of the outflow"), "m³"),
)
RESERVOIRS = (*FLOOD, Field("lag_min", mark("Lag of the basin"), "min"))
MUSKINGUM = (
    Field("q_in_m3s", mark("Peak inflow"), FLOW),
    *FLOOD,
    Field("v_in_m3", mark("Volume of the inflow"), "m³"),
    Field("travel_h", mark("Travel time K"), "h"),
    Field("route_x", mark("Muskingum's weighting X")),
)
COMPOSITE = (
    Field("q10_cmp", mark("Q10 by sub-basins and routing"), FLOW),
    Field("q10_cmp_lo", mark("Composite Q10, lower bound"), FLOW),
    Field("q10_cmp_hi", mark("Composite Q10, upper bound"), FLOW),
    Field("qt_cmp", mark("Composite flood of the chosen return period"), FLOW),
    Field("tp_cmp_h", mark("Composite flood, time of the peak"), "h"),
    Field("vr_cmp_m3", mark("Composite flood, runoff volume"), "m³"),
    Field("subbasins", mark("Number of sub-basins"), kind=int),
    ibiza.METHOD.adds[0],
)
SUB_BASIN = (
    FIELDS["id"],
    Field("down_basin", mark("Next sub-basin downstream"), kind=str),
    *(FIELDS[name] for name in ("area_km2", "kc", "ig_m_km", "p10_used", "kr_used")),
    *rodier.METHOD.adds,
    FIELDS["flags"],
)
REACH = (
    *STREAM,
    Field("from_id", mark("Sub-basin that enters at its head"), kind=str),
    Field("route_km", mark("Length of the reach"), "km"),
    Field("route_m_m", mark("Slope of the reach"), "m/m"),
    Field("route_w_m", mark("Width of the flow"), "m"),
    Field("route_h_m", mark("Depth of the flow"), "m"),
    Field("route_m_s", mark("Velocity of the flow"), "m/s"),
    *MUSKINGUM[-2:],
    *MUSKINGUM[:2],
    FIELDS["flags"],
)
