"""How a method of the study is declared. `study.methods` finds each one in ``floods`` and ``flows``."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

from ..core.fields import Field
from ..core.flags import Flag, merged
from ..core.interval import Interval
from ..core.results import Estimate, Step
from . import flags
from .setting import Setting

AnyEstimate = TypeVar("AnyEstimate", bound=Estimate)

# The codes that go with each kind of input.
RUNOFF_CODES = frozenset({"soil_assumed", "kr_steep", "soil_steep", "not_forest", "region_assumed"})
STORM_CODES = frozenset({"pan_assumed", "pan_missing", "p10_assumed", "rain_from_grid", "ig_given"})
CURVE_CODES = frozenset(
    {
        *("curve_assumed", "curve_default", "curve_missing", "curve_range", "montana_high", "period_extended"),
        *("p10_assumed", "rain_from_grid"),
    }
)


@dataclass(frozen=True)
class Method:
    """Declare one as ``METHOD = Method(…)``, in a module that imports neither scipy nor shapely at its top."""

    key: str
    place: int  # among the methods, in tables and notes
    title: str
    about: str  # its principle and range, for the note
    references: tuple[str, ...]  # keys of `notes.pages.references`
    range_km2: tuple[float, float]
    needs: tuple[str, ...]  # the descriptors that it reads
    inputs: tuple[str, ...]  # the rows of the note's table of inputs
    adds: tuple[Field, ...]
    flood: str  # the field of its Q10; empty if it gives no flood
    codes: frozenset[str]  # the flags that it can raise
    run: Callable[[Setting], Estimate]  # it answers even out of its range, with its flag
    barred: Callable[[Setting], Flag | None]  # why a study leaves it out, if it does
    error: Callable[[Setting, Estimate], Interval | None] = lambda setting, estimate: None  # the rain's comes on top
    # Its part in the retained flood: see docs/methods/retained.md.
    rank: int = 100  # methods claim a basin in this order
    fit: Callable[[Setting], float] = lambda setting: 0  # how much it claims, from 0 to 1, with no step
    # What is left of that claim, given |ln| of its flood over that of the later methods, which it asks for if need be.
    lingers: Callable[[Setting, Callable[[], float]], float] | None = None
    sure: Callable[[Setting], float] = lambda setting: 1  # under 1, it shares its claim with the tropical model
    central: Callable[[Setting, Estimate], Step | None] = lambda setting, estimate: None  # if not its field's Q10
    growth: Callable[[Setting, Estimate], Mapping[float, float] | None] = lambda setting, estimate: None  # QT / Q10
    covers: Callable[[Estimate], tuple[float, float] | None] = lambda estimate: None  # floods to keep in the interval
    storm_min: Callable[[Estimate], float | None] = lambda estimate: None  # the duration whose rain makes its flood
    guide: Callable[[Setting], int] = lambda setting: 0  # the guide takes the method that claims the most


def resting_on(estimate: AnyEstimate, *inputs: Iterable[Flag]) -> AnyEstimate:
    """A result, with the flags of its inputs."""
    added = [flag for each in inputs for flag in each]
    return replace(estimate, flags=merged([*estimate.flags, *added])) if added else estimate


def forest_flags(setting: Setting) -> list[Flag]:
    """What goes with every flood computed from Kr and the areal reduction."""
    elsewhere = [] if setting.forest == 1 else [flags.NOT_FOREST()]
    return [*elsewhere, *setting.kr.flags, *setting.pan.flags, *setting.ig.flags, *setting.region_flags]
