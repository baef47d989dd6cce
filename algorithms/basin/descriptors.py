"""Measure a basin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..core.fields import Value
from ..core.flags import Flag
from ..core.progress import SILENT, Progress
from ..core.results import Estimate, Step
from ..core.text import Text, mark
from ..terrain import flags
from ..terrain.catchment import Catchment
from ..terrain.drainage import Drainage
from ..terrain.nested import Nest
from . import relief, sampling
from . import stream_order as network
from .paths import Path, longest_paths
from .perimeter import divider_opening_m, smoothed_perimeters_km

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
    return Survey(drainage, basin.alone()).describe([0], [outer_ring], [sampling.sample_cells(basin)])[0]


class _Sums(NamedTuple):
    """What a basin's cells give."""

    cells: int
    area_km2: float
    volume_m3: float
    gradients: float
    curve: np.ndarray
    path: Path
    streams: tuple[float, int]
    fill: relief.Fill


class Survey:
    """The cells of a nest, measured once for all its basins."""

    def __init__(self, drainage: Drainage, nest: Nest, progress: Progress = SILENT) -> None:
        self._grid = drainage.grid
        areas_km2 = [each / 1e6 for each in nest.totals(nest.areas_m2)]
        columns = (
            [span.stop - span.start for span in nest.spans()],
            areas_km2,
            nest.totals(nest.heights * nest.areas_m2),
            nest.totals(relief.gradients(drainage, nest, progress)),
            relief.hypsometric_curves(nest, progress),
            longest_paths(self._grid, nest),
            network.lengths_and_orders(drainage, nest, areas_km2, progress),
            relief.fills(nest, _noise_m(self._grid.cell_m), progress),
        )
        self._sums = list(map(_Sums._make, zip(*columns)))

    def describe(
        self, numbers: Sequence[int], outer_rings: Sequence[np.ndarray], sample_cells: Sequence[np.ndarray]
    ) -> list[Descriptors]:
        """The descriptors of some of the basins. Many at once cost less."""
        sums = [self._sums[number] for number in numbers]
        perimeters = smoothed_perimeters_km(outer_rings, self._grid, [each.area_km2 for each in sums])
        ends = np.cumsum([each.shape[1] for each in sample_cells])
        samples = np.split(sampling.lon_lat(self._grid, np.hstack(sample_cells)), ends[:-1])
        return [_descriptors(*own, self._grid.cell_m) for own in zip(sums, perimeters, samples)]


def _descriptors(sums: _Sums, perimeter: float, samples: np.ndarray, cell_m: float) -> Descriptors:
    area, curve, path, (streams_km, order) = sums.area_km2, sums.curve, sums.path, sums.streams
    kc = 0.28 * perimeter / math.sqrt(area)
    length = relief.equivalent_rectangle_km(area, perimeter)
    z5, z95 = float(curve[5]), float(curve[95])
    ig = (z5 - z95) / length
    ds = ig * math.sqrt(area)

    stream_km, drop = float(path.km[-1]), float(path.heights[0] - path.heights[-1])
    slope = drop / (1000 * stream_km) if drop > 0 else None
    attributes: dict[str, Value] = {
        "area_km2": area,
        "perim_km": perimeter,
        "kc": kc,
        "rect_l_km": length,
        "rect_w_km": area / length,
        "z_min_m": float(curve[-1]),
        "z_max_m": float(curve[0]),
        "z_mean_m": sums.volume_m3 / (area * 1e6),
        "z5_m": z5,
        "z95_m": z95,
        "ig_m_km": ig or None,
        "ds_m": ds or None,
        "relief": relief.relief_class(ds),
        "ip_roche": relief.roche_index(curve, length) or None,
        "hill_m_m": sums.gradients / sums.cells,
        "stream_km": stream_km or None,
        "slope_m_m": slope,
        "dd_km_km2": streams_km / area or None,
        "strahler": order,
        "head_km2": network.stream_head_km2(area),
        "fill_km2": sums.fill.area_m2 / 1e6,
        "fill_m": sums.fill.depth_m,
    }
    rectangle = "{P} / 4 + √({P}^2 / 16 − {S})" if perimeter**2 > 16 * area else "√({S})"
    opening = round(divider_opening_m(area, cell_m))
    steps = [
        Step(Text(mark("Ground area of the basin's {cells} cells"), cells=sums.cells), "S", area, "km²"),
        Step(Text(mark("Perimeter, with dividers opened to {opening} m"), opening=opening), "P", perimeter, "km"),
        Step(mark("Gravelius index"), "Kc", kc, "", "0.28 × {P} / √({S})", P=perimeter, S=area),
        Step(mark("Equivalent rectangle, length"), "L", length, "km", rectangle, P=perimeter, S=area),
        Step(mark("Global slope index"), "Ig", ig, "m/km", "({z5} − {z95}) / {L}", z5=z5, z95=z95, L=length),
        Step(mark("Specific relief"), "Ds", ds, "m", "{Ig} × √({S})", Ig=ig, S=area),
    ]
    if slope is not None:
        formula = "{Δz} / (1000 × {Lp})"
        steps.append(Step(mark("Slope of the longest path"), "p", slope, "m/m", formula, Δz=drop, Lp=stream_km))
    raised = _depression_flags(sums.fill, area * 1e6, cell_m)
    if sums.cells < _FEWEST_CELLS:
        raised.append(flags.TOO_SMALL(cells=sums.cells))
    if not ig or slope is None:
        raised.append(flags.FLAT_BASIN())
    return Descriptors(attributes, tuple(steps), tuple(raised), curve, *path, samples)


def _noise_m(cell_m: float) -> float:
    return min(max(cell_m / 6, 1), 15)


def _depression_flags(fill: relief.Fill, total_m2: float, cell_m: float) -> list[Flag]:
    """They are large (ours) if 2 % of the basin lies deeper than the DEM's noise, or some of it five times deeper."""
    large = fill.deep_m2 > 0.02 * total_m2 or fill.depth_m > min(5 * _noise_m(cell_m), 40)
    return [flags.DEPRESSIONS(depth_m=fill.depth_m, share_pct=100 * fill.area_m2 / total_m2)] if large else []
