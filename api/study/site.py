"""From a DEM and a point to a basin, its flows and its note."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from shapely.geometry.base import BaseGeometry
from shapely.ops import transform

from ...algorithms.basin.drawn import drawn_basin
from ...algorithms.core.files import PathLike
from ...algorithms.core.progress import SILENT, Progress
from ...algorithms.formats.tables import write_table
from ...algorithms.notes.pages.title_block import TitleBlock
from ...algorithms.notes.pages.writing import write_document
from ...algorithms.notes.study import hec_ras
from ...algorithms.notes.study.hydrographs import hydrograph_rows
from ...algorithms.notes.study.note import study_note
from ...algorithms.setting.maps import SoilMap
from ...algorithms.study.composite.flood import Composite
from ...algorithms.study.study import Study, study_of
from ...algorithms.terrain.grid import reproject
from ...algorithms.terrain.mosaic import Files
from ...algorithms.terrain.terrain import Terrain
from ..basin import delineate
from ..setting import Keywords, make_inputs, shows_keywords
from ..terrain import terrain_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["SoilMap", "TitleBlock", "study", "write_hec_ras", "write_hydrographs", "write_note"]


@shows_keywords()
def study(
    dem: Files | Terrain,
    point: Sequence[float] | BaseGeometry,
    crs: str | None = None,
    *,
    name: str = "1",
    snap_m: float | None = None,
    expected_km2: float | None = None,
    progress: Progress = SILENT,
    **inputs: Unpack[Keywords],
) -> Study:
    """The basin above a point, or within a shapely polygon given in its place, with its flows.

    `inputs` are the parameters of ``exutoire:study`` in lower case.
    """
    checked = make_inputs(**inputs)
    if isinstance(point, BaseGeometry) and point.geom_type != "Point":
        terrain = terrain_of(dem)
        target = terrain.dem.grid.crs_wkt
        outline = transform(lambda x, y, z=None: reproject(crs, target, x, y), point) if crs else point
        return study_of(drawn_basin(terrain, outline, name, progress), checked)
    if isinstance(point, BaseGeometry):
        point = point.bounds[:2]
    found = delineate(dem, point, crs, name=name, snap_m=snap_m, expected_km2=expected_km2, progress=progress)
    return study_of(found, checked)


def _several(studies: Study | Sequence[Study]) -> Sequence[Study]:
    return [studies] if isinstance(studies, Study) else studies


def write_note(
    studies: Study | Sequence[Study],
    path: PathLike,
    *,
    impact_level: int = 0,
    project: str = "",
    title_block: TitleBlock | None = None,
) -> None:
    """Write the calculation note as ``.html`` or ``.docx``. `impact_level` is 1 to 3, or 0 to show all three."""
    write_document(study_note(_several(studies), impact_level, project), path, title_block)


def write_hydrographs(studies: Study | Sequence[Study], path: PathLike) -> None:
    """Write the hydrographs as a ``.csv``, ``.xlsx`` or ``.ods`` table."""
    write_table(path, *hydrograph_rows(_several(studies)))


def write_hec_ras(studies: Study | Composite | Sequence[Study | Composite], path: PathLike) -> str:
    """Write the hydrographs at a constant step, and return what to set in HEC-RAS before pasting them."""
    return hec_ras.write_hec_ras([studies] if isinstance(studies, (Study, Composite)) else studies, path)
