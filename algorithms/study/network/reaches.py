"""The study of every reach. Only a reach's values and its line are kept, not its basin."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from shapely.geometry import LineString

from ...basin.basin import Basin, basins_at
from ...basin.stream_order import strahler_orders
from ...core.errors import ExutoireError
from ...core.fields import Value
from ...core.flags import BAD_INPUT, Flag, merged
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ...core.values import positive
from ...setting.inputs import Inputs
from ...terrain.drainage import Drainage
from ...terrain.shapes import line_of
from ...terrain.streams import Reach, cell_centres, reaches, stream_cells
from ...terrain.terrain import Terrain
from ..roads.embankments import culvert_flags
from ..study import study_of
from .fields import REACH
from .flags import BELOW_UPSTREAM

MOST_REACHES = 200_000
_MOST_STREAM_CELLS = 10_000_000
_NAMES = [field.name for field in REACH]
_WELL_UNDER = 0.9
_BATCH = 1024
_ROUTING = 0.15  # of the progress bar, when the DEM is not yet routed


@dataclass(frozen=True, eq=False)
class StudiedReach:
    """`geometry` runs downstream, in the DEM's CRS, and goes one step past `outlet` to join the next reach."""

    attributes: dict[str, Value]
    geometry: LineString
    outlet: tuple[float, float]


class Tally(NamedTuple):
    """How many reaches have a warning, and what it says of the largest."""

    reaches: int
    largest: str
    flag: Flag


@dataclass(frozen=True, eq=False)
class Network:
    """The reaches, in the order of their numbers. `flags` bear on the whole run."""

    reaches: tuple[StudiedReach, ...]
    terrain: Terrain
    min_area_km2: float
    warnings: tuple[Tally, ...]  # the commonest first
    flags: tuple[Flag, ...]

    @property
    def drawn_by(self) -> str:
        """The field that best shows the flow: the flood, else the module, else the area."""
        known = (name for name in ("q10", "qm_m3s") if any(reach.attributes[name] for reach in self.reaches))
        return next(known, "area_km2")

    @property
    def classes(self) -> list[float]:
        """Round bounds for that field, from 0 up: 1, 3, 10, 30… or powers of ten if those are too many."""
        name = self.drawn_by
        values = [float(value) for reach in self.reaches if (value := reach.attributes[name])]
        low, high = min(values), max(values)
        powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
        bounds = [step * 10.0**power for power in powers for step in ((1, 3) if high < 3000 * low else (1,))]
        return [0, *(each for each in bounds if low <= each < high), next(each for each in bounds if each >= high)]


def study_network(
    terrain: Terrain, inputs: Inputs, min_area_km2: float | None = None, progress: Progress = SILENT
) -> Network:
    """Study the reaches that drain at least an area, by default that of 200 cells."""
    if min_area_km2 is not None:
        positive(min_area_km2, tr("The least area (km²)"))
    routing = 0 if terrain.if_routed() else _ROUTING
    rest = progress.part(routing, 1)

    def work(drainage: Drainage) -> Network:
        least_km2 = min_area_km2 or 4 * drainage.channel_km2
        found = _reaches(drainage, least_km2, rest.part(0, 0.02))
        drawn = [place for place, reach in enumerate(found) if len(reach.cells) > 1]  # a lone cell makes no line
        if not drawn:
            raise ExutoireError(
                tr(
                    "No stream drains {least} km²: the largest basin of this DEM covers {most} km². Lower the least "
                    "area.",
                    least=least_km2,
                    most=float(drainage.area_km2.max()),
                )
            )
        numbers: dict[int | None, int] = {place: number for number, place in enumerate(drawn, 1)}
        orders = _orders(found)
        outlets = [found[place].cells[-1 if found[place].downstream is None else -2] for place in drawn]
        names = [str(number) for number in numbers.values()]
        lines = _lines(drainage, [found[place] for place in drawn], rest)
        studied = {}
        warnings: dict[int, list[Flag]] = {}
        for at, basin in basins_at(terrain, drainage, outlets, names, rest.part(0.02, 1)):
            values, raised = _values(basin, inputs)
            values.update(
                reach=at + 1, down_reach=numbers.get(found[drawn[at]].downstream), net_order=orders[drawn[at]]
            )
            line, values["reach_km"] = lines[at]
            studied[at] = StudiedReach({name: values.get(name) for name in _NAMES}, line, (basin.snap.x, basin.snap.y))
            warnings[at] = [flag for flag in raised if flag.warning]
        if all(each.attributes["error"] for each in studied.values()):
            raise ExutoireError(str(studied[0].attributes["error"]))
        ordered = tuple(studied[at] for at in range(len(drawn)))
        rising = sorted(studied, key=lambda at: found[drawn[at]].area_km2)  # each reach before the next one down
        for at, flag in _compare_with_upstream([each.attributes for each in ordered], rising):
            warnings[at].append(flag)
        counts = Counter(flag.code for at in rising for flag in warnings[at])
        largest = {flag.code: (names[at], flag) for at in rising for flag in warnings[at]}
        tallies = tuple(Tally(count, *largest[code]) for code, count in counts.most_common())
        return Network(ordered, terrain, least_km2, tallies, culvert_flags(terrain))

    return terrain.use(work, progress.part(0, routing))


def _compare_with_upstream(rows: Sequence[dict[str, Value]], rising: Sequence[int]) -> list[tuple[int, Flag]]:
    """Set ``q10_above``, and flag the reaches whose flood is well under it. Return their places and flags."""
    raised = []
    for at in rising:
        own = rows[at]
        flood, above = (float(own[name] or 0) for name in ("q10", "q10_above"))
        if 0 < flood < _WELL_UNDER * above:
            raised.append((at, flag := BELOW_UPSTREAM(q10=above)))
            own["flags"] = f"{flag.code};{own['flags']}".rstrip(";")
        if own["down_reach"] is not None:
            below = rows[int(own["down_reach"]) - 1]
            below["q10_above"] = max(flood, above, float(below["q10_above"] or 0)) or None
    return raised


def _reaches(drainage: Drainage, least_km2: float, progress: Progress) -> list[Reach]:
    cells = stream_cells(drainage, least_km2, None, progress.part(0, 0.5))
    if cells.size > _MOST_STREAM_CELLS or len(found := reaches(drainage, cells, progress.part(0.5, 1))) > MOST_REACHES:
        raise ExutoireError(
            tr("This network has over {most} reaches. Raise the least area, or give an extent.", most=MOST_REACHES)
        )
    return found


def _orders(found: Sequence[Reach]) -> dict[int, int]:
    """Strahler's, by place. The sea is the root of one tree."""
    above: dict[int | None, list[int]] = {}
    for place, reach in enumerate(found):
        above.setdefault(reach.downstream, []).append(place)
    walked, below = list(above[None]), [0] * (len(above[None]) + 1)
    for rank, place in enumerate(walked, 1):
        walked += above.get(place, [])
        below += [rank] * len(above.get(place, []))
    return dict(zip(walked, strahler_orders(below)[1:]))


def _values(basin: Basin, inputs: Inputs) -> tuple[dict[str, Value], tuple[Flag, ...]]:
    """Its fields, and the flags to show. A reach whose flows fail keeps its descriptors."""
    try:
        study = study_of(basin, inputs)
    except ExutoireError as error:
        raised = merged([BAD_INPUT(), *basin.flags])
        return {**basin.attributes, "error": str(error), "flags": ";".join(flag.code for flag in raised)}, raised
    return study.attributes, study.concerns


def _lines(drainage: Drainage, found: Sequence[Reach], progress: Progress) -> list[tuple[LineString, float]]:
    """Each reach's line, and its length in km."""
    lines: list[tuple[LineString, float]] = []
    for first in range(0, len(found), _BATCH):
        progress.check()
        paths = [reach.cells for reach in found[first : first + _BATCH]]
        cells, ends = np.concatenate(paths), np.cumsum([len(path) for path in paths])[:-1]
        rows, cols = np.divmod(cells, drainage.grid.cols)
        steps_km = np.linalg.norm(np.diff(drainage.grid.ground(rows + 0.5, cols + 0.5), axis=0), axis=1) / 1000
        steps_km[ends - 1] = 0
        lengths_km = np.add.reduceat(steps_km, np.r_[0, ends]).tolist()
        lines += zip(map(line_of, np.split(cell_centres(drainage, cells), ends)), lengths_km)
    return lines
