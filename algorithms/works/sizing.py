"""The choice of a size from the catalogue. The rules are ours."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain, islice

from .brief import Brief
from .catalogue import rank
from .passage import Passage
from .sections import Section

CURE_AREA = 2  # a larger work is not worth its slower water
_OTHERS = 3


def is_large_concrete_pipe(brief: Brief, section: Section) -> bool:
    is_large = section.shape == "pipe" and section.rise > brief.catalogue.usual_concrete_pipe_m
    return is_large and not brief.inlet_of(section).is_metal


def holding(brief: Brief, flow: float) -> Iterator[Passage]:
    """The works that keep the headwater within the limits, and fit under the road, smallest first."""
    catalogue, tail_m = brief.catalogue, None
    sizes = catalogue.ranked if brief.count is None else rank([(each, brief.count) for each in catalogue.sections])
    for section, count in sizes:
        allowed_m = brief.allowed_m(section)
        if flow > count * section.full[0] * (20 * max(allowed_m, 0)) ** 0.5:  # its velocity head alone is too high
            continue
        if section.shape != brief.shape if brief.shape else is_large_concrete_pipe(brief, section):
            continue
        if brief.road is not None and section.rise + brief.freeboard_m > brief.road.height + 1e-9:
            continue
        work = brief.work(section, count)
        if work.barrel.inlet_head(flow / count) <= allowed_m:
            tail_m = work.tail_m(flow) if tail_m is None else tail_m
            if (passage := work.through(flow, tail_m)).hw_m <= allowed_m:
                yield passage


def choose(brief: Brief, flow: float) -> list[Passage]:
    """The best work, then the next best; none if no culvert holds the headwater.

    The slope sets the velocity far more than the size does. So where no work of up to twice the least area is slow
    enough, the headwater alone decides.
    """
    works = holding(brief, flow)
    fast: list[Passage] = []
    for passage in works:
        if fast and passage.work.area_m2 > CURE_AREA * fast[0].work.area_m2 + 1e-9:
            return list(islice(chain(fast, [passage], works), 1 + _OTHERS))
        if passage.velocity_m_s <= brief.max_v_m_s:
            return [passage, *islice((each for each in works if each.velocity_m_s <= brief.max_v_m_s), _OTHERS)]
        fast.append(passage)
    return fast[: 1 + _OTHERS]
