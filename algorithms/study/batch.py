"""Many outlets at once. One that fails keeps its place and its reason."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Union

from ..basin.basin import Basin, delineate
from ..core.errors import ExutoireError, OutletError
from ..core.fields import Value
from ..core.flags import BAD_INPUT, Flag
from ..core.progress import SILENT, Progress
from ..core.text import tr
from ..core.values import to_number
from ..setting.inputs import Inputs
from ..terrain import memory
from ..terrain.snapping import check_radius
from ..terrain.terrain import Terrain
from .study import Study, study_of

_WINDOW_CELLS = 3_000_000  # what a click on a large DEM routes, on average


@dataclass(frozen=True)
class Outlet:
    """`point` is in the DEM's CRS, or is the reason why there is none. `row` is keyed in lower case."""

    name: str
    point: tuple[float, float] | ExutoireError
    expected_km2: object = None
    row: Mapping[str, object] = field(default_factory=dict)


@dataclass(frozen=True)
class Failure:
    """An outlet with no result."""

    name: str
    error: ExutoireError

    @property
    def flags(self) -> tuple[Flag, ...]:
        return ((self.error.flag if isinstance(self.error, OutletError) else BAD_INPUT)(),)

    @property
    def attributes(self) -> dict[str, Value]:
        return {"id": self.name, "flags": self.flags[0].code, "error": str(self.error)}


Outcome = Union[Study, Basin, Failure]


def basin_of(outcome: Outcome) -> Basin | None:
    """The terrain half of a result."""
    return outcome.basin if isinstance(outcome, Study) else outcome if isinstance(outcome, Basin) else None


def run_outlets(
    terrain: Terrain,
    outlets: Sequence[Outlet],
    inputs: Inputs | None,
    snap_m: float | None,
    progress: Progress = SILENT,
) -> list[Outcome]:
    """A `Study` for each outlet, or a `Basin` if there are no `inputs`. Faults of the DEM stop the whole run."""
    grid = terrain.dem.grid
    if snap_m is not None:
        check_radius(snap_m, grid.cell_m)
    routing = 0.0
    count = sum(isinstance(each.point, tuple) and grid.holds(*each.point) for each in outlets)
    cells = grid.rows * grid.cols
    windows_cost_more = count * _WINDOW_CELLS > cells and memory.holds(cells)
    if count and not terrain.if_routed() and (windows_cost_more or not terrain.by_windows):
        routing = 1 / (1 + 1e5 * len(outlets) / cells)
        terrain.use(lambda drainage: None, progress.part(0, routing))
    progress = progress.part(routing, 1)
    outcomes: list[Outcome] = []
    for place, outlet in enumerate(outlets):
        progress.at(place / len(outlets))
        try:
            if isinstance(outlet.point, ExutoireError):
                raise outlet.point
            expected = to_number(outlet.expected_km2, tr("The expected area"))
            own = progress.part(place / len(outlets), (place + 1) / len(outlets))
            basin = delineate(terrain, *outlet.point, outlet.name, snap_m, expected, own)
            outcomes.append(basin if inputs is None else study_of(basin, inputs, outlet.row))
        except ExutoireError as error:
            outcomes.append(Failure(outlet.name, error))
    return outcomes
