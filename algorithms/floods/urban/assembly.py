"""Caquot's assembly of sub-basins: those that meet are in parallel, and in series with the one they enter."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ...core.errors import ExutoireError
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.results import Estimate, Step, withheld
from ...core.text import mark, tr
from ...core.values import to_number
from ...formats.tables.table import listed
from . import flags
from .caquot import UrbanBasin, UrbanRain, caquot, peak, urban_basin_from

Row = Mapping[str, object]
_NO_OUTLET = ("", "0", "-1")


class _Upstream(ExutoireError):
    """A row that only lacks the result of another."""


class _Part(NamedTuple):
    basin: UrbanBasin
    flow_m3s: float


@dataclass(frozen=True)
class Assembled(Estimate):
    """A sub-basin with everything upstream of it."""

    name: str
    upstream: tuple[str, ...]  # those that enter it


def assemble(
    rows: Sequence[Row], id_field: str, down_field: str, rain: UrbanRain, progress: Progress = SILENT
) -> list[Assembled | ExutoireError]:
    """For each row, its result or why it has none. A row of area 0 is a bare junction."""
    names = [_name(row.get(id_field)) for row in rows]
    order, entering = _network(names, [_name(row.get(down_field)) for row in rows])
    results: dict[int, Assembled | ExutoireError] = {}
    parts: dict[int, dict[str, _Part]] = {}
    for done, place in enumerate(order):
        progress.at(done / len(order))
        above = entering[place]
        try:
            if failed := [names[each] for each in above if each not in parts]:
                raise _Upstream(tr("Upstream, {names} could not be computed. Mend that.", names=listed(failed)))
            own = (
                None
                if above and to_number(rows[place].get("area_km2"), "area_km2") == 0
                else urban_basin_from(rows[place])
            )
            estimate, parts[place] = _node(own, [parts[each] for each in above], rain)
            upstream = tuple(names[each] for each in above)
            results[place] = Assembled(estimate.attributes, estimate.steps, estimate.flags, names[place], upstream)
        except ExutoireError as error:
            results[place] = error
    return [results[place] for place in range(len(rows))]


def by_name(results: Sequence[Assembled | ExutoireError]) -> dict[str, Assembled]:
    """The results, if every row has one. If not, the fault of a row's own is raised."""
    for number, each in enumerate(results, 1):
        if isinstance(each, ExutoireError) and not isinstance(each, _Upstream):
            raise ExutoireError(tr("Basin {name}: {reason}", name=number, reason=each))
    return {each.name: each for each in results if isinstance(each, Assembled)}


def _name(value: object) -> str:
    """3, 3.0 and “3” are one id."""
    return (
        "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value).strip()
    )


def _network(names: Sequence[str], below: Sequence[str]) -> tuple[list[int], list[list[int]]]:
    """The rows from the sources down, and for each the rows that enter it."""
    places: dict[str, int] = {}
    for place, name in enumerate(names):
        if not name:
            raise ExutoireError(tr("Sub-basin number {number} has no id. Give it one.", number=place + 1))
        if places.setdefault(name, place) != place:
            raise ExutoireError(tr("Two sub-basins have the id “{name}”. Rename one.", name=name))
    entering: list[list[int]] = [[] for _ in names]
    order = []
    for place, down in enumerate(below):
        if down in places:
            entering[places[down]].append(place)
        elif down in _NO_OUTLET:
            order.append(place)
        else:
            raise ExutoireError(
                tr(
                    "“{name}” drains to “{down}”, which is not in the layer. Correct it, or leave it empty at an "
                    "outlet.",
                    name=names[place],
                    down=down,
                )
            )
    for place in order:  # grows as it is read
        order += entering[place]
    if stranded := set(range(len(names))).difference(order):
        walk: dict[str, int] = {}
        name = names[min(stranded)]
        while name not in walk:
            walk[name], name = len(walk), below[places[name]]
        loop = " → ".join([*list(walk)[walk[name] :][:30], name])
        raise ExutoireError(tr("The downstream ids form a loop: {loop}. Correct one of them.", loop=loop))
    return order[::-1], entering


def _node(
    own: UrbanBasin | None, above: Sequence[Mapping[str, _Part]], rain: UrbanRain
) -> tuple[Estimate, dict[str, _Part]]:
    alone = caquot(own, rain) if own else withheld(*rain.flags)
    attributes, steps, raised = dict(alone.attributes), list(alone.steps), list(alone.flags)
    whole = {}
    for key, years in rain.periods.items():
        parts = [each[key] for each in above]
        if len(parts) > 1:
            parts = [_joined(parts, True, rain, years, steps, raised)]
        if own:
            parts.append(_Part(own, alone.number(f"{key}_caq") or 0))
        whole[key] = _joined(parts, False, rain, years, steps, raised) if len(parts) > 1 else parts[0]
        attributes[f"{key}_asm"] = whole[key].flow_m3s
    area, length, slope, impervious = whole["q10"].basin
    attributes.update(asm_km2=area / 100, asm_km=length / 1000, asm_m_m=slope, asm_pct=100 * impervious)
    return Estimate(attributes, tuple(steps), merged(raised)), whole


def _joined(
    parts: Sequence[_Part], parallel: bool, rain: UrbanRain, years: float, steps: list[Step], raised: list[Flag]
) -> _Part:
    """The equivalent basin and its flood. Its working is added to `steps`, and its flags to `raised`."""
    known = {
        f"{symbol}{number}": value
        for number, part in enumerate(parts, 1)
        for symbol, value in zip("ALICQ", (*part.basin, part.flow_m3s))
    }

    def each(term: str, between: str = " + ") -> str:
        return between.join(term.replace("#", str(number)) for number in range(1, len(parts) + 1))

    flows = [part.flow_m3s for part in parts]
    area = sum(basin.area_ha for basin, _ in parts)
    impervious = sum(basin.impervious * basin.area_ha for basin, _ in parts) / area
    if parallel:
        largest = max(range(len(parts)), key=lambda place: (flows[place], -parts[place].basin.length_m))
        length, of_length = parts[largest].basin.length_m, f"{{L{largest + 1}}}"
        slope = sum(basin.slope * flow for basin, flow in parts) / sum(flows)
        of_slope = f"({each('{I#} × {Q#}')}) / ({each('{Q#}')})"
    else:
        length, of_length = sum(basin.length_m for basin, _ in parts), each("{L#}")
        slope = (length / sum(basin.length_m / math.sqrt(basin.slope) for basin, _ in parts)) ** 2
        of_slope = f"(({of_length}) / ({each('{L#} / √({I#})')}))^2"
    joined = UrbanBasin(area, length, slope, impervious)
    found = peak(joined, rain, years)
    flow = min(max(found.flow_m3s, *flows), sum(flows))
    label = mark("Area of the basins in parallel") if parallel else mark("Area of the basins in series")
    bounds = f"min(max({{Q}}; {each('{Q#}', '; ')}); {each('{Q#}')})"
    steps += [
        Step(label, "A", area, "ha", each("{A#}"), **known),
        Step(
            mark("Assembled imperviousness"), "C", impervious, "", f"({each('{C#} × {A#}')}) / {{A}}", A=area, **known
        ),
        Step(mark("Assembled length"), "L", length, "m", of_length, **known),
        Step(mark("Assembled slope"), "I", slope, "m/m", of_slope, **known),
        *found.steps,
        Step(
            mark("Assembled flood, within its bounds"), f"Q{years:g}", flow, "m³/s", bounds, Q=found.flow_m3s, **known
        ),
    ]
    raised += [*found.flags, *([flags.CAQUOT_BOUNDED()] if flow != found.flow_m3s else [])]
    return _Part(joined, flow)
