"""Measure a basin."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..core.fields import Value
from ..core.flags import Flag
from ..core.results import Estimate, Step
from ..core.text import Text, mark
from ..terrain import flags
from ..terrain.catchment import Catchment
from ..terrain.drainage import Drainage
from . import relief, sampling
from . import stream_order as network
from .perimeter import divider_opening_m, smoothed_perimeter_km

_FEWEST_CELLS = 50


@dataclass(frozen=True)
class Descriptors(Estimate):
    """A basin's measures, with the curves behind them."""

    hypsometry_m: np.ndarray  # the height above which 0, 1, … 100 % of the area lies
    path_cells: np.ndarray  # the longest flow path, from its source
    path_km: np.ndarray  # from the source
    path_m: np.ndarray  # raw heights
    samples: np.ndarray  # about thirty (longitude, latitude), spread evenly over the basin


def describe(drainage: Drainage, basin: Catchment, outer_ring: np.ndarray) -> Descriptors:
    """The descriptors of a basin; `outer_ring` is its outline in cell corners."""
    grid = drainage.grid
    area = float(basin.areas_m2.sum()) / 1e6
    perimeter = smoothed_perimeter_km(outer_ring, grid, area)
    kc = 0.28 * perimeter / math.sqrt(area)
    length = relief.equivalent_rectangle_km(area, perimeter)
    curve = relief.hypsometric_curve(basin.heights, basin.areas_m2)
    z5, z95 = float(curve[5]), float(curve[95])
    ig = (z5 - z95) / length
    ds = ig * math.sqrt(area)

    path = basin.longest_path()
    rows, cols = np.divmod(basin.cells[path], grid.cols)
    path_km = np.r_[0, np.cumsum(np.linalg.norm(np.diff(grid.ground(rows + 0.5, cols + 0.5), axis=0), axis=1))] / 1000
    path_m = basin.heights[path].astype(float)
    stream_km, drop = float(path_km[-1]), float(path_m[0] - path_m[-1])
    slope = drop / (1000 * stream_km) if drop > 0 else None

    head = network.stream_head_km2(area)
    streams_km, order = network.length_and_order(drainage, basin, head)
    fill, fill_flags = _depressions(basin, area * 1e6, grid.cell_m)
    volumes = basin.shared("volumes", lambda whole: whole.heights * whole.areas_m2)
    attributes: dict[str, Value] = {
        "area_km2": area,
        "perim_km": perimeter,
        "kc": kc,
        "rect_l_km": length,
        "rect_w_km": area / length,
        "z_min_m": float(curve[-1]),
        "z_max_m": float(curve[0]),
        "z_mean_m": float(volumes.sum()) / (area * 1e6),
        "z5_m": z5,
        "z95_m": z95,
        "ig_m_km": ig or None,
        "ds_m": ds or None,
        "relief": relief.relief_class(ds),
        "ip_roche": relief.roche_index(curve, length) or None,
        "hill_m_m": relief.hillslope_gradient(drainage, basin),
        "stream_km": stream_km or None,
        "slope_m_m": slope,
        "dd_km_km2": streams_km / area or None,
        "strahler": order,
        "head_km2": head,
        **fill,
    }
    rectangle = "{P} / 4 + √({P}^2 / 16 − {S})" if perimeter**2 > 16 * area else "√({S})"
    opening = round(divider_opening_m(area, grid.cell_m))
    steps = [
        Step(Text(mark("Ground area of the basin's {cells} cells"), cells=basin.cells.size), "S", area, "km²"),
        Step(Text(mark("Perimeter, with dividers opened to {opening} m"), opening=opening), "P", perimeter, "km"),
        Step(mark("Gravelius index"), "Kc", kc, "", "0.28 × {P} / √({S})", P=perimeter, S=area),
        Step(mark("Equivalent rectangle, length"), "L", length, "km", rectangle, P=perimeter, S=area),
        Step(mark("Global slope index"), "Ig", ig, "m/km", "({z5} − {z95}) / {L}", z5=z5, z95=z95, L=length),
        Step(mark("Specific relief"), "Ds", ds, "m", "{Ig} × √({S})", Ig=ig, S=area),
    ]
    if slope is not None:
        formula = "{Δz} / (1000 × {Lp})"
        steps.append(Step(mark("Slope of the longest path"), "p", slope, "m/m", formula, Δz=drop, Lp=stream_km))
    raised = list(fill_flags)
    if basin.cells.size < _FEWEST_CELLS:
        raised.append(flags.TOO_SMALL(cells=basin.cells.size))
    if not ig or slope is None:
        raised.append(flags.FLAT_BASIN())
    samples = sampling.lon_lat(grid, sampling.sample_cells(basin))
    return Descriptors(attributes, tuple(steps), tuple(raised), curve, basin.cells[path], path_km, path_m, samples)


def _depressions(basin: Catchment, total_m2: float, cell_m: float) -> tuple[dict[str, Value], list[Flag]]:
    """They are large (ours) if 2 % of the basin lies deeper than the DEM's noise, or some of it five times deeper."""
    filled = np.flatnonzero(basin.water_levels > basin.heights)
    depths, areas = basin.water_levels.take(filled) - basin.heights.take(filled), basin.areas_m2.take(filled)
    deepest = float(depths.max(initial=0))
    noise_m = min(max(cell_m / 6, 1), 15)
    large = areas[depths > noise_m].sum() > 0.02 * total_m2 or deepest > min(5 * noise_m, 40)
    raised = [flags.DEPRESSIONS(depth_m=deepest, share_pct=100 * float(areas.sum()) / total_m2)] if large else []
    return {"fill_km2": float(areas.sum()) / 1e6, "fill_m": deepest}, raised
