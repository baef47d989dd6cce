"""The study of every stream that some roads cross."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...basin.basin import Basin, basins_at, row
from ...core.errors import ExutoireError
from ...core.fields import Value
from ...core.flags import BAD_INPUT, Flag, merged
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ...core.values import positive, within
from ...setting.inputs import Inputs
from ...terrain.cells import OUTSIDE
from ...terrain.drainage import Drainage
from ...terrain.grid import WGS84, Grid, reproject
from ...terrain.terrain import Terrain
from ...works.brief import Options, length_from, options_from
from ...works.culvert import Culvert
from ..batch import Failure
from ..study import Study, study_of
from ..work import culvert_at
from . import flags
from .alignment import Part, Road, Run, chainages_m, leaves, parts_of, string_together
from .embankments import culvert_flags
from .features import some_of
from .fields import CROSSING
from .meetings import Pieces, cells_under, centres, cut_in_pieces, find_meetings
from .merging import Cluster, default_merge_m, merge_meetings

_MOST_MEETINGS = 50_000
_ROUTING = 0.3  # of the progress bar, when the DEM is not yet routed


@dataclass(frozen=True, eq=False)
class Crossing:
    """A stream under a road. `feature` is the road's place in the input; `point` is in the DEM's CRS."""

    outcome: Study | Failure
    feature: int
    point: tuple[float, float]
    place: dict[str, Value]
    work_error: str | None = None  # why a crossing that has its floods has no culvert

    @property
    def culvert(self) -> Culvert | None:
        return self.outcome.work if isinstance(self.outcome, Study) else None

    @property
    def flags(self) -> tuple[Flag, ...]:
        """Those of the study and of the culvert."""
        return merged([*self.outcome.flags, *self.work_flags])

    @property
    def work_flags(self) -> tuple[Flag, ...]:
        return self.culvert.flags if self.culvert else (BAD_INPUT(),) if self.work_error else ()

    @property
    def flood_concerns(self) -> tuple[Flag, ...]:
        """The flags of its study that a reader is shown."""
        return self.outcome.concerns if isinstance(self.outcome, Study) else self.outcome.flags

    @property
    def attributes(self) -> dict[str, Value]:
        """The fields of ``exutoire:crossings``."""
        of_work = self.culvert.attributes if self.culvert else {"error": self.work_error} if self.work_error else {}
        return row(CROSSING, {**self.outcome.attributes, **self.place, **of_work}, self.flags)


@dataclass(frozen=True, eq=False)
class Schedule:
    """The crossings, road by road and by chainage. `flags` bear on the whole run."""

    crossings: tuple[Crossing, ...]
    roads: Sequence[Road]
    terrain: Terrain
    min_area_km2: float
    merge_m: float
    flags: tuple[Flag, ...]

    @property
    def outcomes(self) -> list[Study | Failure]:
        return [crossing.outcome for crossing in self.crossings]


class _Located(NamedTuple):
    road: int  # the place of its first feature
    chain_m: float
    cluster: int
    feature: int


def find_crossings(
    terrain: Terrain,
    roads: Sequence[Road],
    inputs: Inputs,
    min_area_km2: float | None = None,
    merge_m: float | None = None,
    progress: Progress = SILENT,
    sizing: Options | None = None,
) -> Schedule:
    """Study the crossings of streams that drain at least an area, by default that of 50 cells, and size their works."""
    grid = terrain.dem.grid
    if min_area_km2 is not None:
        positive(min_area_km2, tr("The least area (km²)"))
    merging_m = default_merge_m(grid.cell_m) if merge_m is None else merge_m
    within(merging_m, 0, 100_000, tr("The merging distance (m)"))
    if not roads:
        raise ExutoireError(tr("The layer of roads is empty. Add lines, or select some."))
    parts = parts_of(roads, grid)
    if not parts:
        raise ExutoireError(tr("No road has a usable line. Give a layer of lines, and check its CRS."))
    pieces = cut_in_pieces(parts, _runs(roads, parts, grid), grid)
    if not pieces.parts.size:
        raise _off_dem_error()
    routing = 0 if terrain.if_routed() else _ROUTING
    rest = progress.part(routing, 1)

    def work(drainage: Drainage) -> Schedule:
        least_km2 = min_area_km2 or drainage.channel_km2
        raised = [*_road_flags(drainage, roads, parts, pieces), *culvert_flags(terrain)]
        meetings = find_meetings(drainage, pieces, least_km2, rest.part(0, 0.03))
        if len(meetings) > _MOST_MEETINGS:
            raise ExutoireError(tr("The roads meet over 50,000 streams. Raise the least area, or select fewer roads."))
        if not meetings:
            raised.append(flags.NO_CROSSING(area_km2=least_km2))
        names = [roads[parts[pieces.parts[meeting.piece]].feature].name for meeting in meetings]
        clusters = merge_meetings(drainage, pieces, meetings, names, merging_m, rest.part(0.03, 0.1))
        located = _locate(roads, parts, pieces, clusters, grid)
        crossings = _study(terrain, drainage, roads, clusters, located, inputs, rest.part(0.1, 0.9))
        sized = _sized(crossings, roads, sizing or options_from({}), rest.part(0.9, 1))
        return Schedule(tuple(sized), roads, terrain, least_km2, merging_m, tuple(raised))

    return terrain.use(work, progress.part(0, routing))


def _off_dem_error() -> ExutoireError:
    return ExutoireError(tr("No road lies on the DEM's land. Check the CRS of both layers, and the extent."))


def _label(roads: Sequence[Road], feature: int) -> str:
    return roads[feature].name or str(feature + 1)


def _runs(roads: Sequence[Road], parts: Sequence[Part], grid: Grid) -> list[Run]:
    """Lines with no name continue one another too: a road is often drawn as many features."""
    named: dict[str | None, list[int]] = {}
    for place, part in enumerate(parts):
        named.setdefault(roads[part.feature].name, []).append(place)
    return [
        [(places[line], backwards) for line, backwards in run]
        for places in named.values()
        for run in string_together([parts[place].points for place in places], grid.cell_m)
    ]


def _road_flags(drainage: Drainage, roads: Sequence[Road], parts: Sequence[Part], pieces: Pieces) -> list[Flag]:
    grid = drainage.grid
    drainage.verify(int(pieces.starts[:, 0].min()), int(pieces.starts[:, 0].max()) + 1)
    lost = drainage.directions.take(cells_under(pieces.starts, grid)) == OUTSIDE
    if lost.all():
        raise _off_dem_error()
    off = np.bincount(pieces.parts[lost], minlength=len(parts)) > 2  # a road on the shore grazes the sea
    off |= [leaves(part.points, grid) for part in parts]
    raised = []
    if unusable := sorted(set(range(len(roads))) - {part.feature for part in parts}):
        raised.append(flags.ROAD_UNUSABLE(names=some_of(_label(roads, feature) for feature in unusable)))
    if off.any():
        raised.append(flags.ROAD_OFF_DEM(names=some_of(_label(roads, parts[at].feature) for at in off.nonzero()[0])))
    return raised


def _locate(
    roads: Sequence[Road], parts: Sequence[Part], pieces: Pieces, clusters: Sequence[Cluster], grid: Grid
) -> list[_Located]:
    """In the order of the schedule."""
    firsts: dict[str | int, int] = {}
    members: dict[int, list[int]] = {}
    road_of = [firsts.setdefault(roads[part.feature].name or part.feature, part.feature) for part in parts]
    for place, road in enumerate(road_of):
        members.setdefault(road, []).append(place)
    crossed: dict[int, list[tuple[int, int]]] = {}
    for number, cluster in enumerate(clusters):
        part = int(pieces.parts[cluster.lowest.piece])
        crossed.setdefault(road_of[part], []).append((number, part))
    located = []
    for road, found in crossed.items():
        places = [(members[road].index(part), clusters[number].lowest.position) for number, part in found]
        chainages = chainages_m([parts[part].points for part in members[road]], places, grid)
        located += [_Located(road, at, number, parts[part].feature) for at, (number, part) in zip(chainages, found)]
    return sorted(located)


def _study(
    terrain: Terrain,
    drainage: Drainage,
    roads: Sequence[Road],
    clusters: Sequence[Cluster],
    located: Sequence[_Located],
    inputs: Inputs,
    progress: Progress,
) -> tuple[Crossing, ...]:
    grid = drainage.grid
    counts: Counter[str | None] = Counter()
    ids = {}
    for each in located:
        name = roads[each.feature].name
        counts[name] += 1
        ids[each.cluster] = f"{name}-{counts[name]}" if name else str(counts[name])
    lowest = [clusters[each.cluster].lowest for each in located]
    cells, points = [meeting.cell for meeting in lowest], np.array([meeting.point for meeting in lowest]).reshape(-1, 2)
    x, y = grid.to_map(*points.T)
    lon, lat = reproject(grid.crs_wkt, WGS84, x, y)
    crossings = {}
    for at, basin in basins_at(terrain, drainage, cells, list(ids.values()), progress):
        _, chain_m, number, feature = located[at]
        cluster = clusters[number]
        below = None if cluster.downstream is None else ids[cluster.downstream]
        place: dict[str, Value] = {"road": _label(roads, feature), "chain_m": chain_m, "down_id": below}
        place.update(meets=cluster.meets, cross_lon=float(lon[at]), cross_lat=float(lat[at]))
        try:
            outcome: Study | Failure = study_of(_at_crossing(basin, cluster, below), inputs, roads[feature].row)
        except ExutoireError as error:
            outcome = Failure(basin.name, error)
        crossings[at] = Crossing(outcome, feature, (float(x[at]), float(y[at])), place)
    return tuple(crossings[at] for at in range(len(located)))


def _sized(
    crossings: Sequence[Crossing], roads: Sequence[Road], options: Options, progress: Progress
) -> Iterator[Crossing]:
    """A road's own ``length_m`` is not its culverts', so their length is read in ``culv_len_m``."""
    for place, crossing in enumerate(crossings):
        progress.at(place / len(crossings))
        if not isinstance(study := crossing.outcome, Study):
            yield crossing
            continue
        try:
            length_m = length_from(roads[crossing.feature].row.get("culv_len_m"), "culv_len_m")
            yield replace(crossing, outcome=replace(study, work=culvert_at(study, options, length_m)))
        except ExutoireError as error:
            yield replace(crossing, work_error=str(error))


def _at_crossing(basin: Basin, cluster: Cluster, below: str | None) -> Basin:
    """The basin with its crossing's flags, and its outlet's distance from the road."""
    grid = basin.terrain.dem.grid
    ends = grid.ground(*np.vstack([cluster.lowest.point, centres(np.array([cluster.lowest.cell]), grid)]).T)
    raised = list(basin.flags)
    if cluster.meets > 1:
        raised.append(flags.CROSSING_MERGED(count=cluster.meets, length_m=round(cluster.length_m)))
    if below is not None:
        raised.append(flags.UPSTREAM_CROSSING(name=below))
    snap = replace(basin.snap, distance_m=float(np.linalg.norm(ends[0] - ends[1])))
    return replace(basin, snap=snap, flags=merged(raised))
