"""The parameters that the algorithms on gauged records share, and how each hands over its result."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ...algorithms.core.text import mark
from ...algorithms.records.months import MONTHS
from ..core.job import Job
from ..core.outputs import REPORT, FileOut, ValueOut
from ..core.parameters import Choice, File, Number, Words

if TYPE_CHECKING:
    from ...algorithms.records.outcome import Outcome, Rows

FLOWS = File("INPUT", mark("Record of flows"), mark("CSV, text, .xls, .xlsx or .ods, with dates."), required=True)
COLUMN = Words("COLUMN", mark("Column of the values"), mark("Needed only if several could be meant."))
UNIT = Choice("UNIT", mark("Unit of the flows"), options=(mark("From the file"), "m³/s", "l/s"))
STATION = Words("STATION", mark("Station to read"), mark("Its code or name, in a file of several."), advanced=True)
SHEET = Words("SHEET", mark("Sheet of the workbook"), advanced=True)
DATE_ORDER = Choice(
    "DATE_ORDER",
    mark("Order of the dates"),
    options=(mark("From the file"), mark("Day, then month"), mark("Month, then day")),
    advanced=True,
)
READING = (STATION, SHEET, DATE_ORDER)
METHOD = Choice("METHOD", mark("Fitting method"), options=(mark("L-moments"), mark("Moments")), advanced=True)
CONFIDENCE_PCT = Number(
    "CONFIDENCE_PCT", mark("Confidence of the intervals (%)"), default=90, least=50, most=99, decimals=1, advanced=True
)
YEAR_STARTS = (mark("To suit the seasons"), *MONTHS)
START_MONTH = Choice("START_MONTH", mark("First month of the year"), options=YEAR_STARTS, advanced=True)
WORK_SHARE = 0.8


def reading(job: Job) -> dict[str, Any]:
    """The keywords that say how to read a file, and the share of the progress bar that the work takes."""
    order = (None, "dmy", "mdy")[job[DATE_ORDER]]
    return {**job.keywords((STATION, SHEET)), "date_order": order, "progress": job.progress.part(0, WORK_SHARE)}


def flow_unit(job: Job) -> str | None:
    """The unit of `UNIT`."""
    return (None, "m³/s", "l/s")[job[UNIT]]


def method(job: Job) -> str:
    """The method of `METHOD`."""
    return ("lmoments", "moments")[job[METHOD]]


def put_file(job: Job, output: FileOut, table: Callable[[], Rows]) -> None:
    """A table that other tools will read as a file."""
    from ...algorithms.formats.tables import write_table

    output.put(job, lambda path: write_table(path, *table()))


def conclude(job: Job, result: Outcome, **numbers: ValueOut) -> None:
    """Log what was read, then give the attributes named in `numbers`, the flags and the note."""
    from ...algorithms.notes.records.note import record_note

    for each in result.readings:
        job.say("; ".join(f"{label} = {value}" for label, value in each.facts()))
    for name, output in numbers.items():
        output.put(job, result.attributes.get(name))
    job.warn(result.flags)
    REPORT.put_note(job, lambda: record_note(result), 1 - WORK_SHARE)
