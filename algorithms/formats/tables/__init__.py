"""The one reader of tables and time series, and the table writer."""

from .curves import Curve, read_curve
from .loading import read_table
from .reading import Reading
from .records import read_series, read_several
from .samples import Values, read_values
from .series import Series, overlap, series_from_arrays
from .table import Table, table_from_rows
from .writing import write_table

__all__ = [
    "Curve",
    "Reading",
    "Series",
    "Table",
    "Values",
    "overlap",
    "read_curve",
    "read_series",
    "read_several",
    "read_table",
    "read_values",
    "series_from_arrays",
    "table_from_rows",
    "write_table",
]
