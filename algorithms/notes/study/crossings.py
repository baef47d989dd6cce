"""The schedule of crossings, as a table and as a note."""

from __future__ import annotations

from dataclasses import replace

from ...core.text import tr
from ...study.roads.crossings import Schedule
from ...study.roads.fields import CROSSING
from ..pages.blocks import Block, Document, Table, Warnings
from .note import study_note
from .overview import crossings_map
from .summary import method_title

_COLUMNS = (
    *("id", "road", "chain_m", "cross_lon", "cross_lat", "down_id", "area_km2", "stream_km", "slope_m_m", "ig_m_km"),
    *("q10", "q10_lo", "q10_hi", "q10_method", "q20", "q50", "q100", "q100_lo", "q100_hi"),
    *("t_years", "qt", "qt_lo", "qt_hi", "qm_m3s", "qmna5_m3s", "p10_used", "pan_used", "kr_used", "flags", "error"),
)
_MOST_ROWS = 2000


def schedule_rows(schedule: Schedule) -> tuple[list[str], list[list[object]]]:
    """The column names, and one row per crossing. The fields of its road come last."""
    carried = list(dict.fromkeys(name for road in schedule.roads for name in road.row))
    ours = {field.name for field in CROSSING}
    rows = []
    for crossing in schedule.crossings:
        values, road = crossing.attributes, schedule.roads[crossing.feature].row
        rows.append([*(values[name] for name in _COLUMNS), *map(road.get, carried)])
    return [*_COLUMNS, *(f"{name}_in" if name in ours else name for name in carried)], rows


def chainage_text(chain_m: float) -> str:
    """Kilometres and metres, as in 12+040."""
    return "{}+{:03}".format(*divmod(round(chain_m), 1000))


def crossings_note(schedule: Schedule, impact_level: int = 0, project: str = "") -> Document:
    """The overview map and the schedule, then the study of each crossing."""
    summary: list[Block] = [
        tr(
            "Every stream that drains at least {area} km² and passes under a road was studied just upstream of it. "
            "Where a road and a stream stay within {distance} m of each other between two meetings, only the lower "
            "one is kept (our rule). Chainage is in km+m, measured on the ground from the start of each road.",
            area=schedule.min_area_km2,
            distance=round(schedule.merge_m),
        ),
        *([Warnings(schedule.flags)] if schedule.flags else []),
        crossings_map(schedule),
    ]
    if schedule.crossings:
        summary.append(_table(schedule))
    if len(schedule.crossings) > _MOST_ROWS:
        summary.append(tr("Only the first {most} crossings are listed. The spreadsheet has them all.", most=_MOST_ROWS))
    note = study_note(schedule.outcomes, impact_level, project, summary)
    return replace(note, title=tr("Calculation note: stream crossings ({count})", count=len(schedule.crossings)))


def _table(schedule: Schedule) -> Table:
    shown = schedule.crossings[:_MOST_ROWS]
    everywhere = set.intersection(*({flag.code for flag in each.outcome.flags if flag.warning} for each in shown))
    rows = []
    for crossing in shown:
        values = crossing.attributes
        bounds = tr("{low} to {high}", low=values["q10_lo"], high=values["q10_hi"]) if values["q10_lo"] else None
        codes = [flag.code for flag in crossing.outcome.flags if flag.warning and flag.code not in everywhere]
        rows.append(
            {
                tr("Crossing"): values["id"],
                tr("Road"): None if schedule.roads[crossing.feature].name else values["road"],
                tr("Chainage"): chainage_text(float(values["chain_m"] or 0)),
                "S (km²)": values["area_km2"],
                "Q10": values["q10"],
                tr("80 % interval"): bounds,
                "Q100": values["q100"],
                tr("Method"): method_title(values["q10_method"]),
                tr("Upstream of"): values["down_id"],
                tr("Warnings"): ", ".join(codes) or None,
            }
        )
    headers = [key for key in rows[0] if key == "Q10" or any(row[key] is not None for row in rows)]
    caption = tr("Schedule of crossings. Flows are in m³/s.")
    if everywhere:
        caption += " " + tr("Warnings on every crossing: {codes}.", codes=", ".join(sorted(everywhere)))
    return Table(headers, [[row[key] for key in headers] for row in rows], caption)
