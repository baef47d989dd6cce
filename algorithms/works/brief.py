"""What is asked of one culvert, settled from a row's fields and from the values given for every row."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from ..core.errors import ExutoireError
from ..core.flags import Flag
from ..core.text import fold, tr
from ..core.values import to_number, to_switch, within
from . import fields, flags
from .barrel import STEEPEST, Barrel
from .catalogue import LIMITS, Catalogue, barrel_count, shipped, size_m
from .inlets import CONCRETE_N, INLETS, METAL_N, USUAL, Inlet
from .passage import Channel, Weir, Work
from .sections import Box, Pipe, Section

Values = Mapping[str, Any]
_MOST_M3S = 1e6
_RANGES = {
    "q_m3s": (0, _MOST_M3S),
    "length_m": (1, 1000),
    "slope_m_m": (-0.49, 0.49),  # 0.5 or 2 is a percentage
    "manning_n": (0.005, 0.1),
    "tail_m": (0, 50),
    "chan_w_m": (0.1, 5000),
    "chan_side": (0, 100),
    "chan_m_m": (1e-6, 0.49),
    "chan_n": (0.005, 0.3),
    "road_m": (0.1, 50),
    "crest_m": (1, 10_000),
    **LIMITS,
}
_SIZES = ("span_m", "rise_m", "diam_m")
_SHAPES = {
    **dict.fromkeys(("pipe", "pipes", "buse", "buses", "circular", "circulaire", "round"), "pipe"),
    **dict.fromkeys(("box", "boxes", "dalot", "dalots", "cadre", "rectangular", "rectangulaire"), "box"),
}
_INLETS = {fold(key): inlet for key, inlet in INLETS.items()}
_READ = (*_RANGES, *_SIZES, "barrels", "shape", "inlet", "gravel")


@dataclass(frozen=True)
class Brief:
    """With a `section`, the work is checked; with none, it is sized. Heights are above the inlet's invert."""

    flow: float | None
    flood: str  # the field that gave the flow
    floods: Mapping[str, float]  # by field
    by_years: Mapping[float, float]
    shape: str | None
    inlet: Inlet | None
    section: Section | None
    count: int | None
    length: float
    slope: float
    bed_slope: float | None
    manning_n: float | None
    tail: float | Channel
    road: Weir | None
    catalogue: Catalogue
    max_hw_d: float
    max_v_m_s: float
    freeboard_m: float
    flags: tuple[Flag, ...]

    def inlet_of(self, section: Section) -> Inlet:
        return self.inlet if self.inlet is not None and self.inlet.shape == section.shape else USUAL[section.shape]

    def work(self, section: Section, count: int) -> Work:
        """A work of some size, laid here."""
        inlet = self.inlet_of(section)
        roughness = self.manning_n or (METAL_N if inlet.is_metal else CONCRETE_N)
        return Work(Barrel(section, inlet, self.length, self.slope, roughness), count, self.tail, self.road)

    def allowed_m(self, section: Section) -> float:
        """The highest headwater within the limits."""
        by_rise = self.max_hw_d * section.rise
        return by_rise if self.road is None else min(by_rise, self.road.height - self.freeboard_m)


@dataclass(frozen=True)
class Options:
    """The values for every row, checked. `design_flood` is the field that holds the flow."""

    values: Values
    design_flood: str
    catalogue: Catalogue


def options_from(given: Values, design_flood: str | None = None, catalogue: Catalogue | None = None) -> Options:
    """Check values keyed like the fields of a row."""
    return Options(_checked(given), (design_flood or "q10").strip().lower(), catalogue or shipped())


def _checked(row: Values) -> dict[str, Any]:
    """The inputs that a row holds, less the blanks."""
    found: dict[str, Any] = {}
    for name in _READ:
        if (given := row.get(name)) is not None and (value := _read(name, given)) is not None:
            found[name] = value
    if "inlet" in found and found.setdefault("shape", found["inlet"].shape) != found["inlet"].shape:
        raise ExutoireError(
            tr("The inlet {inlet} does not fit the shape {shape}. Change one.", inlet=row["inlet"], shape=row["shape"])
        )
    return found


def _read(name: str, given: object) -> object:
    if name in _SIZES:
        return size_m(given, name)
    if name in ("shape", "inlet"):
        known, names = (_SHAPES, fields.SHAPES) if name == "shape" else (_INLETS, INLETS)
        if (word := fold(str(given))) in ("", "na", "nan", "null", "none") or word in known:
            return known.get(word)
        raise ExutoireError(tr("“{name}” is unknown. Write one of: {names}.", name=str(given), names=", ".join(names)))
    if name in ("barrels", "gravel"):
        return (barrel_count if name == "barrels" else to_switch)(given, name)
    return _number(name, given, *_RANGES[name])


def _number(name: str, given: object, low: float, high: float) -> float | None:
    value = to_number(given, name)
    if value is None or low <= value <= high:
        return value
    if name in ("slope_m_m", "chan_m_m") and abs(value) > high:
        text = tr(
            "{name} is {value}: is that in per cent? Give it in m/m, such as {meant}.",
            name=name,
            value=value,
            meant=value / 100,
        )
    elif name in ("manning_n", "chan_n") and value > 1:
        text = tr(
            "{name} is {value}: is that Strickler's K? Give n = 1/K, such as {meant}.",
            name=name,
            value=value,
            meant=1 / value,
        )
    elif name in ("road_m", "tail_m") and value > high:
        text = tr("{name} is {value}: is that an altitude? Give the height above the invert.", name=name, value=value)
    else:
        return within(value, low, high, name)
    raise ExutoireError(text)


def length_from(given: object, name: str) -> float | None:
    """A culvert's length, held in a field of another name."""
    return _number(name, given, *_RANGES["length_m"])


def brief_of(row: Values, options: Options, bed_slope: Callable[[], float | None] | None = None) -> Brief:
    """A row's fields, keyed in lower case, come before the options. `bed_slope` reads the DEM, if need be."""
    own = _checked(_as_input(row))
    values = {**_compatible(options.values, own), **own}
    floods = {name: q for name in fields.FLOODS if (q := _number(name, row.get(name), 0, _MOST_M3S)) is not None}
    periods = {"q10": 10, "q20": 20, "q50": 50, "q100": 100, "qt": to_number(row.get("t_years"), "t_years")}
    flood = "q_m3s" if "q_m3s" in values else options.design_flood
    slope, bed, raised = _slope(row, values, bed_slope)
    if "length_m" not in values:
        raised.append(flags.LENGTH_ASSUMED(length=fields.LENGTH_M))
    if "tail_m" not in values and "chan_w_m" not in values:
        raised.append(flags.OUTLET_FREE())
    section = _section(values, row)
    road = None
    if "road_m" in values:
        road = Weir(values["road_m"], values.get("crest_m", fields.CREST_M), values.get("gravel", False))
        if section is not None and road.height < section.rise:
            raise ExutoireError(
                tr(
                    "road_m is {value}, below the culvert's top. Give the road's height above the invert.",
                    value=road.height,
                )
            )
    brief = Brief(
        flow=values["q_m3s"] if flood == "q_m3s" else _number(flood, row.get(flood), 0, _MOST_M3S),
        flood=flood,
        floods=floods,
        by_years={years: floods[name] for name, years in periods.items() if years and name in floods},
        shape=values.get("shape"),
        inlet=values.get("inlet"),
        section=section,
        count=values.get("barrels"),
        length=values.get("length_m", fields.LENGTH_M),
        slope=slope,
        bed_slope=bed,
        manning_n=values.get("manning_n"),
        tail=_tail(values, slope),
        road=road,
        catalogue=options.catalogue,
        flags=tuple(raised),
        **{name: values.get(name, getattr(options.catalogue, name)) for name in LIMITS},
    )
    return brief if section is None else replace(brief, count=brief.count or 1)


def _as_input(row: Values) -> dict[str, Any]:
    """A row less what earlier results wrote under the names of inputs."""
    own = dict(row)
    if _is_basin(row) and "chain_m" in row:  # a crossing, which carries the length and the slope of its road
        own.update(length_m=row.get("culv_len_m"), slope_m_m=row.get("culv_m_m"))
    elif _is_basin(row):  # `study` has renamed the culvert's own slope
        own["slope_m_m"] = row.get("slope_m_in")
    if to_number(row.get("sized"), "sized"):
        written = str(row.get("work") or "").replace(",", ".").replace("Ø", "").replace(" ", "").split("×")
        span, rise, count = (to_number(row.get(name), name) or 0 for name in ("span_m", "rise_m", "barrels"))
        if written in ([f"{count:g}", f"{span:.4g}", f"{rise:.4g}"], [f"{count:g}", *{f"{span:.4g}", f"{rise:.4g}"}]):
            own.update(span_m=None, rise_m=None, barrels=None)  # unedited, so it is sized again
    return own


def _is_basin(row: Values) -> bool:
    """Whether its ``slope_m_m`` is that of the longest path."""
    return "stream_km" in row and "outlet_lon" in row


def _compatible(general: Values, own: Values) -> dict[str, Any]:
    """The general values, less those that a row states in another way."""
    dropped = {*(_SIZES if own.keys() & _SIZES else ()), *(("tail_m",) if "chan_w_m" in own else ())}
    if own.get("shape", general.get("shape")) != general.get("shape"):
        dropped.add("inlet")
    return {name: value for name, value in general.items() if name not in dropped}


def _section(values: Values, row: Values) -> Section | None:
    span, rise, diameter = map(values.get, _SIZES)
    sizes = {each for each in (span, rise, diameter) if each is not None}
    if not sizes:
        return None
    shape, is_either = values.get("shape"), span == rise and not diameter
    if shape is None and is_either and (shape := _read("shape", row.get("shape_used"))) is None:
        raise ExutoireError(tr("Is this a pipe or a square box? Give the shape."))
    if (shape or ("box" if span and rise and not diameter else "pipe")) == "box":
        if span is None or rise is None:
            raise ExutoireError(tr("A box needs both span_m and rise_m. Give them, or neither to size it."))
        return Box(span, rise)
    if len(sizes) > 1:
        raise ExutoireError(tr("A pipe has one diameter, but its sizes differ. Correct them, or the shape."))
    return Pipe(sizes.pop())


def _slope(
    row: Values, values: Values, bed_slope: Callable[[], float | None] | None
) -> tuple[float, float | None, list[Flag]]:
    """The barrel's slope, the stream's if it is known, and the flags."""
    slope, bed, raised = values.get("slope_m_m"), _number("bed_m_m", row.get("bed_m_m"), 0, 100), []
    if slope is None:
        if bed_slope is not None and (measured := bed_slope()) is not None:
            bed = measured
        if (slope := bed) is not None:
            raised.append(flags.SLOPE_FROM_DEM(slope=slope))
        elif _is_basin(row) and (slope := _number("slope_m_m", row.get("slope_m_m"), 0, 100)) is not None:
            raised.append(flags.SLOPE_OF_BASIN(slope=slope))
        else:
            raise ExutoireError(tr("The culvert has no slope. Give slope_m_m, or a DEM and points on the streams."))
    if not 0 <= slope <= STEEPEST:
        raised.append(flags.BARREL_ADVERSE() if slope < 0 else flags.BARREL_STEEP())
    return slope, bed, raised


def _tail(values: Values, slope: float) -> float | Channel:
    if "tail_m" in values or "chan_w_m" not in values:
        return float(values.get("tail_m", 0.0))
    if (fall := values.get("chan_m_m", slope)) <= 0:
        raise ExutoireError(tr("A channel with no slope has no normal depth. Give chan_m_m, or the tailwater tail_m."))
    side = values.get("chan_side", fields.CHANNEL_SIDE)
    return Channel(values["chan_w_m"], side, fall, values.get("chan_n", fields.CHANNEL_N))
