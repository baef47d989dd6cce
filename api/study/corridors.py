"""A whole road, or a whole river network, in one run."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from ...algorithms.core.files import PathLike
from ...algorithms.core.progress import SILENT, Progress
from ...algorithms.formats.tables import write_table
from ...algorithms.notes.pages.title_block import TitleBlock
from ...algorithms.notes.pages.writing import write_document
from ...algorithms.notes.study.crossings import crossings_note, schedule_rows
from ...algorithms.notes.study.network import network_note
from ...algorithms.notes.works.audit import quantities_rows
from ...algorithms.study.network.reaches import Network, study_network
from ...algorithms.study.roads import embankments as cutting
from ...algorithms.study.roads.crossings import Schedule, find_crossings
from ...algorithms.study.roads.features import arrays_of, road_from
from ...algorithms.terrain.grid import reproject
from ...algorithms.terrain.terrain import Terrain
from ..setting import Keywords, make_inputs, shows_keywords
from ..terrain import terrain_of
from ..works import culvert_options

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "crossings",
    "cut_culverts",
    "network",
    "write_crossings_note",
    "write_network_note",
    "write_quantities",
    "write_schedule",
]


def _moved(shapes: Iterable[Any], crs: str | None, terrain: Terrain) -> list[list[np.ndarray]]:
    """The arrays of each shape, in the DEM's CRS."""
    found = [arrays_of(shape) for shape in shapes]
    arrays = [array for own in found for array in own]
    if not crs or not arrays:
        return found
    points = np.column_stack(reproject(crs, terrain.dem.grid.crs_wkt, *np.vstack(arrays).T))
    moved = iter(np.split(points, np.cumsum([len(array) for array in arrays])))
    return [[next(moved) for _ in own] for own in found]


def _listed(shapes: Any) -> list[Any]:
    return [shapes] if hasattr(shapes, "geom_type") else list(shapes)


def cut_culverts(
    dem: PathLike | Terrain,
    culverts: Iterable[Any],
    crs: str | None = None,
    *,
    culvert_m: float | None = None,
    progress: Progress = SILENT,
) -> cutting.CutTerrain:
    """A DEM with culverts through its embankments, to give to any function in place of the DEM's path.

    `culverts` are points or lines in `crs`, by default the DEM's. The result has the `cuts` made, and `flags`.
    """
    terrain = terrain_of(dem)
    return cutting.cut_culverts(terrain, _moved(_listed(culverts), crs, terrain), culvert_m, progress)


@shows_keywords()
def crossings(
    dem: PathLike | Terrain,
    roads: Iterable[Any],
    crs: str | None = None,
    *,
    min_area_km2: float | None = None,
    merge_m: float | None = None,
    id_field: str | None = None,
    culvert: Mapping[str, Any] | None = None,
    progress: Progress = SILENT,
    **inputs: Unpack[Keywords],
) -> Schedule:
    """The study of every stream under some roads, in `crs`, by default the DEM's. `inputs` are those of `study`.

    Each road is a shapely line, a list of points, or a pair of one of those and a dict of its fields.
    `culvert` holds keywords of `exutoire.culvert`, for the work that is sized at each crossing.
    """
    checked, sizing, terrain = make_inputs(**inputs), culvert_options(culvert or {}), terrain_of(dem)
    pairs = [
        each if isinstance(each, (tuple, list)) and each and isinstance(each[-1], Mapping) else (each, {})
        for each in _listed(roads)
    ]
    lines = _moved([shape for shape, _ in pairs], crs, terrain)
    features = [road_from(own, row, id_field) for own, (_, row) in zip(lines, pairs)]
    return find_crossings(terrain, features, checked, min_area_km2, merge_m, progress, sizing)


@shows_keywords()
def network(
    dem: PathLike | Terrain,
    *,
    min_area_km2: float | None = None,
    progress: Progress = SILENT,
    **inputs: Unpack[Keywords],
) -> Network:
    """The study of every reach that drains at least an area. `inputs` are those of `study`."""
    checked = make_inputs(**inputs)
    return study_network(terrain_of(dem), checked, min_area_km2, progress)


def write_schedule(schedule: Schedule, path: PathLike) -> None:
    """Write the crossings as a ``.csv``, ``.xlsx`` or ``.ods`` table."""
    write_table(path, *schedule_rows(schedule))


def write_quantities(schedule: Schedule, path: PathLike) -> None:
    """Write the number of culverts and the total length of each size, as a table."""
    write_table(path, *quantities_rows(each.culvert for each in schedule.crossings))


def write_crossings_note(
    schedule: Schedule,
    path: PathLike,
    *,
    impact_level: int = 0,
    project: str = "",
    title_block: TitleBlock | None = None,
) -> None:
    """Write the map, the schedule and each crossing's calculation, as HTML or ``.docx``."""
    write_document(crossings_note(schedule, impact_level, project), path, title_block)


def write_network_note(
    river_network: Network, path: PathLike, *, project: str = "", title_block: TitleBlock | None = None
) -> None:
    """Write the map, the largest rivers and the warnings of a network, as HTML or ``.docx``."""
    write_document(network_note(river_network, project), path, title_block)
