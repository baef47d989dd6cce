"""Flags on what was read."""

from ...core.flags import remark, warning
from ...core.text import mark

UNIT_ASSUMED = warning(
    "unit_assumed", mark("Nothing gives the unit of “{column}”: {unit} was assumed. Give the unit if it is another.")
)
NEGATIVE_VALUES = warning(
    "negative_values",
    mark("Negative values were treated as missing ({count}; the first is {value}, on line {line}). Check them."),
)
SUSPECT_CODE = warning(
    "suspect_code",
    mark("{value} was taken for a missing-value code ({count} in all; the first is on line {line}). Check it."),
)
CODE_KEPT = warning(
    "code_kept",
    mark(
        "The highest value, {value}, looks like a missing-value code, but was kept ({count} in all; the first is on "
        "line {line}). If it is one, empty its cells."
    ),
)
DOTS_DRY = warning(
    "dots_dry",
    mark(
        "The rain is never written 0, so dots were read as no rain ({count}; the first is on line {line}). If they are "
        "gaps, empty them."
    ),
)
DOTS_MISSING = warning(
    "dots_missing", mark("Dots were read as gaps ({count}; the first is on line {line}). If they mean zero, write 0.")
)
TRACES = remark("rain_traces", mark("Traces of rain were read as 0 ({count})."))
SPELLINGS_MERGED = remark("spellings_merged", mark("These spellings were taken for one station: {names}."))
DATES_CONFLICT = warning(
    "dates_conflict",
    mark(
        "Dates with two different values were treated as missing ({count}; the first is {date}). Keep one value each."
    ),
)
UNDATED_ROWS = warning(
    "undated_rows", mark("Values with no date were set aside ({count}; the first is on line {line}). Give their dates.")
)
CENTURY_ASSUMED = warning(
    "century_assumed",
    mark("Years have two digits, and were read as {first} to {last}. Write four digits if that is wrong."),
)
WATER_YEAR_ASSUMED = warning(
    "water_year_assumed",
    mark(
        "Rows start in “{month}”: each row's year was taken as that of this month. Write years as 1990-91 to be sure."
    ),
)
LABELS_REPEATED = warning(
    "labels_repeated", mark("“{label}” appears on several rows, and all were kept. Check that none is a duplicate.")
)
LOCAL_MIDNIGHT = warning(
    "local_midnight",
    mark(
        "Values stamped at {time} UTC were taken to start at local midnight, and dated the next day. If that is wrong, "
        "write the dates without a time."
    ),
)
TEXT_ROWS = warning(
    "text_rows",
    mark("Rows of text among the figures were set aside ({count}; the first is “{text}”, on line {line}). Check them."),
)
DATES_SORTED = remark("dates_sorted", mark("The dates were out of order, and were sorted."))
