"""Many given outlines at once. One that fails keeps its place and its reason."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from shapely.geometry.base import BaseGeometry

from ..basin.drawn import drawn_basin
from ..core.errors import ExutoireError
from ..core.progress import SILENT, Progress
from ..setting.inputs import Inputs
from ..terrain.terrain import Terrain
from .batch import Failure, Outcome
from .study import study_of


class GivenBasin(NamedTuple):
    """`outline` is in the DEM's CRS, or is the reason why there is none. `row` is keyed in lower case."""

    name: str
    outline: BaseGeometry | ExutoireError
    row: Mapping[str, object]


def run_outlines(
    terrain: Terrain, basins: Sequence[GivenBasin], inputs: Inputs | None, progress: Progress = SILENT
) -> list[Outcome]:
    """A `Study` for each outline, or a `Basin` if there are no `inputs`."""
    outcomes: list[Outcome] = []
    for place, (name, outline, row) in enumerate(basins):
        own = progress.part(place / len(basins), (place + 1) / len(basins))
        own.at(0)
        try:
            if isinstance(outline, ExutoireError):
                raise outline
            basin = drawn_basin(terrain, outline, name, own)
            outcomes.append(basin if inputs is None else study_of(basin, inputs, row))
        except ExutoireError as error:
            outcomes.append(Failure(name, error))
    return outcomes
