"""The schedule of crossings, as a table and as a note."""

from __future__ import annotations

from dataclasses import replace

from ...core.text import tr
from ...study.roads.crossings import Schedule
from ...study.roads.fields import CROSSING
from ..pages.blocks import Block, Document, Table, Warnings
from ..pages.warning_key import numbered_warnings
from ..works.audit import MOST_ROWS, culverts_blocks, filled_table, quantities_blocks
from ..works.culvert import scope
from .note import study_note
from .overview import crossings_map
from .summary import method_title

_COLUMNS = (
    *("id", "road", "chain_m", "cross_lon", "cross_lat", "down_id", "area_km2", "stream_km", "slope_m_m", "ig_m_km"),
    *("q10", "q10_lo", "q10_hi", "q10_method", "q20", "q50", "q100", "q100_lo", "q100_hi"),
    *("t_years", "qt", "qt_lo", "qt_hi", "qm_m3s", "qmna5_m3s", "p10_used", "pan_used", "kr_used"),
    *("work", "verdict", "shape_used", "barrels", "span_m", "rise_m", "len_used", "total_m", "slope_used", "q_used"),
    *(
        "hw_m",
        "hw_d",
        "v_out_m_s",
        "road_min_m",
        "t_over",
        "t_over_lo",
        "hw_q10_hi",
        "hw_q100",
        "next_work",
        "flags",
        "error",
    ),
)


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
        summary += [*_flood_blocks(schedule), *_culvert_blocks(schedule)]
    if len(schedule.crossings) > MOST_ROWS:
        summary.append(tr("Only the first {most} crossings are listed. The spreadsheet has them all.", most=MOST_ROWS))
    note = study_note(schedule.outcomes, impact_level, project, summary)
    return replace(note, title=tr("Calculation note: stream crossings ({count})", count=len(schedule.crossings)))


def _flood_blocks(schedule: Schedule) -> list[Block]:
    shown = schedule.crossings[:MOST_ROWS]
    numbers, key = numbered_warnings([each.flood_concerns for each in shown])
    rows = []
    for crossing, warnings in zip(shown, numbers):
        values = crossing.attributes
        bounds = tr("{low} to {high}", low=values["q10_lo"], high=values["q10_hi"]) if values["q10_lo"] else None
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
                tr("Warnings"): warnings,
            }
        )
    return [filled_table(rows, tr("Schedule of crossings. Flows are in m³/s."), ["Q10"]), *key]


def _culvert_blocks(schedule: Schedule) -> list[Block]:
    """The culverts, the quantities of the whole schedule, and why some crossings have none."""
    shown = [(str(each.attributes["id"]), each) for each in schedule.crossings[:MOST_ROWS]]
    blocks: list[Block] = []
    if culverts := [(name, each.culvert) for name, each in shown if each.culvert is not None]:
        blocks += [scope(), *culverts_blocks(culverts)]
    blocks += quantities_blocks(each.culvert for each in schedule.crossings)
    if failed := [(name, each.work_error) for name, each in shown if each.work_error]:
        blocks.append(Table((tr("Culvert"), tr("Why the row failed")), failed))
    return blocks
