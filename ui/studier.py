"""The form's values, turned into work that another thread can do."""

from __future__ import annotations

from typing import Any

from shapely import wkt

from ..algorithms.basin.basin import delineate
from ..algorithms.basin.drawn import drawn_basin
from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.progress import Progress
from ..algorithms.core.text import tr
from ..algorithms.study.roads.embankments import cut_culverts
from ..algorithms.study.study import Study, study_of
from ..algorithms.terrain.terrain import Terrain
from ..processing_provider.core.hydrology import inputs_from
from ..processing_provider.core.terrain import Z_UNITS, open_terrain
from ..processing_provider.study.embankments import arrays_in


class Studier:
    """`known` is the terrain last routed, which serves again if nothing has changed."""

    def __init__(self, values: dict[str, Any], known: Terrain | None) -> None:
        if values["dem"] is None:
            raise ExutoireError(tr("No DEM is chosen. Choose one in the Exutoire panel, or open the sample."))
        self._values, self._known = values, known
        self.crs = values["dem"].crs

    def terrain(self, progress: Progress) -> Terrain:
        """The DEM as it stands now."""
        values, known = self._values, self._known
        fresh = open_terrain(
            values["dem"],
            [shape for shape, _ in values["rivers"].shapes(self.crs)] if values["rivers"] else (),
            more=values["more_dems"],
            extent=tuple(values["extent"]) if values["view_only"] and values["extent"] else None,
            cell_m=values["cell_m"] or None,
            z_unit=Z_UNITS[values["z_unit"]],
            sea_m=values["sea_m"],
        )
        if culverts := values["culverts"]:
            fresh = cut_culverts(fresh, [arrays_in(each) for each in culverts.records(self.crs)], None, progress)
        return known if known is not None and (known.key == fresh.key or not known.on_disk) else fresh

    def study(self, at: tuple[float, float], outline: str | None, progress: Progress) -> Study:
        """The basin within an outline given as WKT, or else above a point. Both are in the DEM's CRS."""
        values = self._values
        inputs, terrain = inputs_from(values), self.terrain(progress.part(0, 0))
        if outline is not None:
            return study_of(drawn_basin(terrain, wkt.loads(outline), "", progress), inputs)
        return study_of(delineate(terrain, *at, "", values["snap_m"], values["expected_km2"] or None, progress), inputs)
