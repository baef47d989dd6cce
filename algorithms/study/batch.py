"""Many outlets at once. One that fails keeps its place and its reason."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TypeVar, Union

from ..basin.basin import Basin, basins_of, delineate
from ..core.errors import ExutoireError, OutletError
from ..core.fields import Value
from ..core.flags import BAD_INPUT, Flag
from ..core.progress import SILENT, Progress
from ..core.text import tr
from ..core.values import to_number
from ..setting.inputs import Inputs
from ..terrain import memory
from ..terrain.drainage import Drainage
from ..terrain.footprints import check_size
from ..terrain.snapping import Snap, check_radius
from ..terrain.terrain import Terrain
from ..terrain.windows import snap_in
from .study import Study, study_of

Result = TypeVar("Result")

_SNAPPING = 0.2  # of the progress bar
_OUTLET_CELLS = 50_000  # an outlet takes as long as the routing of so many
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
    count = sum(isinstance(each.point, tuple) and grid.holds(*each.point) for each in outlets)
    cells = grid.rows * grid.cols
    if not count or (terrain.by_windows and not (count * _WINDOW_CELLS > cells and memory.holds(cells))):
        shares = (progress.part(at / len(outlets), (at + 1) / len(outlets)) for at in range(len(outlets)))
        return [_attempt(each, partial(_alone, terrain, inputs, snap_m, own)) for each, own in zip(outlets, shares)]

    routing = 0 if terrain.if_routed() else 1 / (1 + _OUTLET_CELLS * len(outlets) / cells)
    rest = progress.part(routing, 1)

    def together(drainage: Drainage) -> list[Outcome]:
        snaps: dict[int, Snap] = {}
        outcomes: dict[int, Outcome] = {}
        for place, outlet in enumerate(outlets):
            rest.at(_SNAPPING * place / len(outlets))
            found = _attempt(outlet, partial(_snapped, drainage, snap_m))
            if isinstance(found, Failure):
                outcomes[place] = found
            else:
                snaps[place] = found
        places, names = list(snaps), [outlets[place].name for place in snaps]
        for at, basin in basins_of(terrain, drainage, list(snaps.values()), names, rest.part(_SNAPPING, 1)):
            basin.draw()  # here, where it can be cancelled
            outcomes[places[at]] = _attempt(outlets[places[at]], partial(_studied, basin, inputs))
        return [outcomes[place] for place in range(len(outlets))]

    return terrain.use(together, progress.part(0, routing))


def _attempt(outlet: Outlet, work: Callable[[Outlet], Result]) -> Result | Failure:
    try:
        return work(outlet)
    except ExutoireError as error:
        return Failure(outlet.name, error)


def _given(outlet: Outlet) -> tuple[float, float, float | None]:
    """The point, and the expected area."""
    if isinstance(outlet.point, ExutoireError):
        raise outlet.point
    return *outlet.point, to_number(outlet.expected_km2, tr("The expected area"))


def _snapped(drainage: Drainage, snap_m: float | None, outlet: Outlet) -> Snap:
    x, y, expected_km2 = _given(outlet)
    found = snap_in(drainage, x, y, snap_m, expected_km2)
    check_size(found.area_km2 * 1e6 / drainage.grid.cell_m**2)  # so that it fails alone
    return found


def _alone(
    terrain: Terrain, inputs: Inputs | None, snap_m: float | None, progress: Progress, outlet: Outlet
) -> Outcome:
    progress.at(0)
    x, y, expected_km2 = _given(outlet)
    return _studied(delineate(terrain, x, y, outlet.name, snap_m, expected_km2, progress), inputs, outlet)


def _studied(basin: Basin, inputs: Inputs | None, outlet: Outlet) -> Outcome:
    return basin if inputs is None else study_of(basin, inputs, outlet.row)
