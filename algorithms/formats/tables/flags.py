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
    mark(
        "{value} stands far above every other value and was taken for a missing-value code ({count} in all). Check it."
    ),
)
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
