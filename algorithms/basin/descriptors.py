"""Measure a basin."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ..core.fields import Value
from ..core.flags import Flag
from ..core.results import Estimate, Step
from ..core.text import Text, mark
from ..terrain import flags
from ..terrain.catchment import Catchment
from ..terrain.drainage import Drainage
from ..terrain.footprints import Footprint
from ..terrain.grid import Grid
from ..terrain.tree import Tree
from . import relief, sampling
from . import stream_order as network
from .fills import Fill, noise_m
from .paths import Path, longest_paths
from .perimeter import divider_opening_m, smoothed_perimeters_km
from .survey import Sums, Survey

_FEWEST_CELLS = 50


@dataclass(frozen=True)
class Descriptors(Estimate):
    """A basin's measures, with the curves behind them."""

    hypsometry_m: np.ndarray  # the height above which 0, 1, … 100 % of the area lies
    path_cells: np.ndarray  # the longest flow path, from its source
    path_km: np.ndarray  # from the source
    path_m: np.ndarray  # raw heights
    samples: np.ndarray  # about thirty (longitude, latitude), spread evenly over the basin


class Shape(NamedTuple):
    """What a basin's descriptors are made from."""

    sums: Sums
    path: Path
    outer_ring: np.ndarray  # in cell corners
    samples: np.ndarray  # rows and columns


def shape_of(drainage: Drainage, basin: Footprint, sums: Sums, path: Path, outer_ring: np.ndarray) -> Shape:
    """The streams of a small basin begin sooner than in its `sums`."""
    if (head_km2 := network.stream_head_km2(sums.area_m2 / 1e6)) < network.HEAD_KM2:
        length_m, order = network.length_and_order(drainage, basin, head_km2)
        sums = sums._replace(streams_m=length_m, order=order)
    return Shape(sums, path, outer_ring, sampling.sample_cells(basin))


def describe(drainage: Drainage, basin: Catchment, outer_ring: np.ndarray) -> Descriptors:
    """The descriptors of a basin; `outer_ring` is its outline in cell corners."""
    survey = Survey(drainage, Tree.of_one(basin.outlet))
    survey.add(basin.as_piece())
    (path,) = longest_paths(drainage, [basin.outlet], [survey.sums[0].source])
    return describe_all(drainage.grid, [shape_of(drainage, basin, survey.sums[0], path, outer_ring)])[0]


def describe_all(grid: Grid, shapes: Sequence[Shape]) -> list[Descriptors]:
    """Many at once cost less."""
    sums, paths, rings, cells = zip(*shapes)
    perimeters = smoothed_perimeters_km(rings, grid, [each.area_m2 / 1e6 for each in sums])
    samples = np.split(
        sampling.lon_lat(grid, np.hstack(cells)), np.cumsum([each.shape[1] for each in cells[:-1]], dtype=int)
    )
    return list(map(partial(_descriptors, grid.cell_m), sums, paths, perimeters, samples))


def _descriptors(cell_m: float, sums: Sums, path: Path, perimeter: float, samples: np.ndarray) -> Descriptors:
    area, curve = sums.area_m2 / 1e6, sums.curve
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
        "dd_km_km2": sums.streams_m / 1000 / area or None,
        "strahler": sums.order,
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


def _depression_flags(fill: Fill, total_m2: float, cell_m: float) -> list[Flag]:
    """They are large (ours) if 2 % of the basin lies deeper than the DEM's noise, or some of it five times deeper."""
    large = fill.deep_m2 > 0.02 * total_m2 or fill.depth_m > min(5 * noise_m(cell_m), 40)
    return [flags.DEPRESSIONS(depth_m=fill.depth_m, share_pct=100 * fill.area_m2 / total_m2)] if large else []
