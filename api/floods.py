"""Times of concentration, urban floods, reservoirs and routing.

The keywords are the algorithms' parameters in lower case. A method answers even out of its range:
read the result's `flags` with its `attributes`.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..algorithms.basin.site import site_from
from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.files import PathLike
from ..algorithms.core.hydrograph import Hydrograph
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.results import Estimate
from ..algorithms.floods.routing import choices, fields, files
from ..algorithms.floods.routing import muskingum as reach
from ..algorithms.floods.routing.channel import Channel
from ..algorithms.floods.routing.concentration import FlowPath, concentration_of
from ..algorithms.floods.routing.lag import formula_lag
from ..algorithms.floods.routing.reservoirs import ReservoirFlood, reservoir_flood
from ..algorithms.floods.urban import assembly
from ..algorithms.floods.urban import caquot as urban
from ..algorithms.rain.design import fields as rain_fields
from ..algorithms.rain.storm import Hyetograph
from ..algorithms.setting.storms import numbers
from ..algorithms.study.composite import flood as composite_flood
from ..algorithms.study.study import Study
from . import rain
from .setting import Keywords, make_inputs, shows_keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["caquot", "caquot_network", "composite", "concentration", "muskingum", "reservoirs", "write_hydrograph"]

Numbers = Iterable[float]


def concentration(
    area_km2: float,
    stream_km: float,
    slope_m_m: float,
    ig_m_km: float | None = None,
    *,
    pasture: bool = False,
    velocity_m_s: float | None = None,
    pipe_km: float | None = None,
    pipe_d_m: float | None = None,
    pipe_m_m: float | None = None,
    strickler: float = fields.PIPE_STRICKLER,
) -> Estimate:
    """The times of concentration by six methods, in minutes."""
    row = {"area_km2": area_km2, "stream_km": stream_km, "slope_m_m": slope_m_m, "ig_m_km": ig_m_km}
    return concentration_of(row, FlowPath(pasture, strickler, velocity_m_s, pipe_km, pipe_d_m, pipe_m_m))


@shows_keywords("region", "p10_mm", "rain_station", "pan_mm", "montana_a", "montana_b", "idf", "return_period")
def caquot(
    area_km2: float,
    stream_km: float,
    slope_m_m: float,
    imperv_pct: float,
    *,
    lon_lat: tuple[float, float] | None = None,
    guide_exponent: bool = False,
    **inputs: Unpack[Keywords],
) -> Estimate:
    """Caquot's peak, for a sewered basin of up to 2 km². `inputs` are the keywords of `study` that give the rain."""
    row = {"area_km2": area_km2, "stream_km": stream_km, "slope_m_m": slope_m_m, "imperv_pct": imperv_pct}
    return urban.caquot(urban.urban_basin_from(row), urban.rain_at({}, lon_lat, make_inputs(**inputs), guide_exponent))


@shows_keywords("region", "p10_mm", "rain_station", "pan_mm", "montana_a", "montana_b", "idf", "return_period")
def caquot_network(
    rows: Iterable[Mapping[str, object]],
    *,
    id_field: str = "id",
    down_field: str = "down_id",
    lon_lat: tuple[float, float] | None = None,
    guide_exponent: bool = False,
    **inputs: Unpack[Keywords],
) -> dict[str, assembly.Assembled]:
    """Each sub-basin assembled with those upstream, by id. Rows hold `caquot`'s four values and the two ids."""
    known = [{key.strip().lower(): value for key, value in row.items()} for row in rows]
    results = assembly.assemble(
        known, id_field.lower(), down_field.lower(), urban.rain_at({}, lon_lat, make_inputs(**inputs), guide_exponent)
    )
    return assembly.by_name(results)


def reservoirs(
    area_km2: float,
    *,
    storm: PathLike | Hyetograph | None = None,
    lag_min: Numbers | float | str | None = None,
    shares_pct: Numbers | str | None = None,
    count: int | None = None,
    observed: PathLike | None = None,
    stream_km: float | None = None,
    slope_m_m: float | None = None,
    imperv_pct: float | None = None,
    lag_formula: int = 0,
    peri_urban: bool = False,
    kr_pct: float | None = None,
    f0_mm_h: float | None = None,
    fc_mm_h: float | None = None,
    k_per_h: float | None = None,
    interception_pct: float = rain_fields.INTERCEPTION_PCT,
    intense_min: float = rain_fields.USUAL_INTENSE_MIN,
    **design: Any,
) -> ReservoirFlood:
    """The `hydrograph` of linear reservoirs. With no `storm`, `design` holds the keywords of `desbordes`.

    That storm's intense period is the basin's time of concentration, unless you give `intense_min` or its depths.
    With neither Kr nor Horton's rates, the impervious share runs off.
    """
    area = site_from({"area_km2": area_km2}, ("area_km2",)).area_km2
    known = {"area_km2": area, "stream_km": stream_km, "slope_m_m": slope_m_m, "imperv_pct": imperv_pct}
    lags = numbers(lag_min, "LAG_MIN"), numbers(shares_pct, "SHARES_PCT"), count, observed, known
    designed = None
    if storm is not None:
        choices.check_no_design(design)
    elif intense_min is rain_fields.USUAL_INTENSE_MIN and {design.get("tc_min"), design.get("intense_mm")} == {None}:
        time = choices.response_time(*lags)
        designed = rain.desbordes(**{**design, "tc_min": time.value})
        designed = replace(designed, steps=(time, *designed.steps))
    else:
        designed = rain.desbordes(intense_min=intense_min, **design)
    horton: dict[str, Any] = {"f0_mm_h": f0_mm_h, "fc_mm_h": fc_mm_h, "k_per_h": k_per_h}
    share = imperv_pct if kr_pct is None and set(horton.values()) == {None} else kr_pct
    gross: Any = designed.storm if designed else storm
    net = rain.net_rain(gross, kr_pct=share, interception_pct=interception_pct, **horton)
    intense = (designed and designed.number("di_min")) or intense_min
    chosen, lag = choices.reservoirs(
        *lags, lambda basin: formula_lag(basin, net.gross, intense, lag_formula, peri_urban)
    )
    return reservoir_flood(area, net, chosen, lag, designed)


def muskingum(
    inflow: PathLike | Hydrograph | tuple[Sequence[float], Sequence[float]],
    *,
    k_h: float | None = None,
    x: float | None = None,
    length_km: float | None = None,
    slope_m_m: float | None = None,
    strickler: float = fields.DEFAULT_STRICKLER,
    width_m: float | None = None,
    velocity_m_s: float | None = None,
    first_m3s: float | None = None,
    column: str | None = None,
) -> reach.Routed:
    """The `hydrograph` at the end of a reach. `inflow` is a file, a hydrograph, or (times in hours, flows)."""
    flood, raised = files.find_hydrograph(inflow, column)
    travel = choices.travel(k_h, length_km, slope_m_m, Channel(strickler, width_m, velocity_m_s), flood.peak_m3s)
    return reach.muskingum(flood, travel, x, first_m3s, raised)


def composite(
    study: Study,
    *,
    max_km2: float = fields.DEFAULT_MAX_KM2,
    x: float | None = None,
    strickler: float = fields.DEFAULT_STRICKLER,
    width_m: float | None = None,
    velocity_m_s: float | None = None,
    progress: Progress = SILENT,
) -> composite_flood.Composite:
    """The `hydrograph`, `sub_basins` and `reaches` of a basin from `study`, for 200 to 1,000 km²."""
    options = composite_flood.Options(max_km2, Channel(strickler, width_m, velocity_m_s), x)
    result = composite_flood.composite(study, progress, options)
    if not isinstance(result, composite_flood.Composite):
        raise ExutoireError(str(result.flags[0]))
    return result


def write_hydrograph(hydrograph: Hydrograph, path: PathLike) -> None:
    """Write one hydrograph as a ``.csv``, ``.xlsx`` or ``.ods`` table, which `muskingum` reads back."""
    files.write_hydrograph(hydrograph, path)
