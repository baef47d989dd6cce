"""Workbooks (.xlsx and .ods), through OGR."""

from __future__ import annotations

import datetime
import io
import re
import uuid
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from ...core.errors import ExutoireError
from ...core.progress import Progress
from ...core.text import fold, tr
from .cells import as_text, is_datum
from .preamble import Row
from .source import not_a_table

_DATE = re.compile(r"(\d{4})/(\d\d)/(\d\d)")
_PADDED = re.compile(r"-?\d+\.\d{16}")
_DAYS_TO_1904 = 1462


@contextmanager
def _gdal(name: str) -> Iterator[tuple[Any, Any]]:
    """GDAL and OGR, quiet, and giving every cell as text, header included."""
    try:
        from osgeo import gdal, ogr
    except ImportError as error:
        raise ExutoireError(
            tr("{file} is a workbook, which needs GDAL's Python bindings. Install them, or use CSV.", file=name)
        ) from error
    options = {
        f"OGR_{driver}_{key}": value
        for driver in ("XLSX", "ODS")
        for key, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
    }
    before = {key: gdal.GetThreadLocalConfigOption(key, None) for key in options}
    for key, value in options.items():
        gdal.SetThreadLocalConfigOption(key, value)
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.ErrorReset()
    try:
        yield gdal, ogr
    finally:
        gdal.PopErrorHandler()
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)


def sheet_rows(data: bytes, driver: str, name: str, sheet: str | None, progress: Progress) -> tuple[list[Row], str]:
    """The rows of a sheet, and its name."""
    with _gdal(name) as (gdal, _):
        virtual = f"/vsimem/{uuid.uuid4().hex}.{driver.lower()}"
        gdal.FileFromMemBuffer(virtual, data)
        try:
            book = gdal.OpenEx(virtual, gdal.OF_VECTOR, allowed_drivers=[driver])
            if book is None:
                raise not_a_table(name)
            layers = map(book.GetLayer, range(book.GetLayerCount()))
            rows, title = chosen_sheet({each.GetName(): partial(_rows, each, progress) for each in layers}, name, sheet)
            if gdal.GetLastErrorType() >= gdal.CE_Failure:
                raise not_a_table(name)
        except RuntimeError as error:
            raise not_a_table(name) from error
        finally:
            book = None
            gdal.Unlink(virtual)
    if driver == "XLSX" and _counts_from_1904(data):
        rows = [(line, [_DATE.sub(_from_1904, cell) for cell in cells]) for line, cells in rows]
    return rows, title


def _rows(layer: Any, progress: Progress) -> Iterator[Row]:
    count, width = layer.GetFeatureCount(), layer.GetLayerDefn().GetFieldCount()
    layer.ResetReading()
    for index, feature in enumerate(layer):
        if index % 2000 == 0:
            progress.at(index / count)
        yield feature.GetFID(), [_tidy(feature.GetFieldAsString(column)) for column in range(width)]


def _tidy(cell: str) -> str:
    """A number without the sixteen decimals that OGR pads it with in ODS."""
    return as_text(float(cell)) if _PADDED.fullmatch(cell) else cell


def chosen_sheet(
    sheets: Mapping[str, Callable[[], Iterable[Row]]], name: str, sheet: str | None
) -> tuple[list[Row], str]:
    """The rows and the name of the sheet asked for, or with none named, of the only one that holds figures."""
    names = ", ".join(sheets)
    if sheet:
        found = [sheet] if sheet in sheets else [title for title in sheets if fold(title) == fold(sheet)][:1]
        if not found:
            raise ExutoireError(
                tr("{file} has no sheet “{sheet}”. Choose among: {names}.", file=name, sheet=sheet, names=names)
            )
    elif len(found := list(sheets)) > 1:
        found = [title for title in sheets if any(any(map(is_datum, cells)) for _, cells in sheets[title]())]
        found = found or [title for title in sheets if any(any(cells) for _, cells in sheets[title]())]
    if len(found) > 1:
        raise ExutoireError(tr("{file} has several sheets with data. Choose among: {names}.", file=name, names=names))
    if not found:
        raise ExutoireError(tr("{file} is empty. Choose another file.", file=name))
    return list(sheets[found[0]]()), found[0]


def _counts_from_1904(data: bytes) -> bool:
    """Whether a workbook uses the old Mac calendar, which OGR ignores."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return re.search(rb"date1904=.(1|true)", archive.read("xl/workbook.xml")) is not None


def _from_1904(date: re.Match[str]) -> str:
    try:
        return str(datetime.date(*map(int, date.groups())) + datetime.timedelta(_DAYS_TO_1904))
    except (ValueError, OverflowError):
        return date[0]


def write_sheet(path: Path, name: str, names: Sequence[str], rows: Sequence[Sequence[str | float | None]]) -> None:
    """Write one sheet. A column is numeric if all its values are."""
    with _gdal(name) as (gdal, ogr):
        driver = ogr.GetDriverByName(path.suffix[1:].upper())
        virtual = f"/vsimem/{uuid.uuid4().hex}{path.suffix.lower()}"
        book = driver.CreateDataSource(virtual)
        layer = book.CreateLayer("Exutoire", geom_type=ogr.wkbNone)
        numeric = [not any(isinstance(row[index], str) for row in rows) for index in range(len(names))]
        for column, is_numeric in zip(names, numeric):
            layer.CreateField(ogr.FieldDefn(inert_in_sheet(column), ogr.OFTReal if is_numeric else ogr.OFTString))
        for row in rows:
            feature = ogr.Feature(layer.GetLayerDefn())
            for index, value in enumerate(row):
                if value is not None:
                    feature.SetField(index, float(value) if numeric[index] else inert_in_sheet(as_text(value)))
            layer.CreateFeature(feature)
        feature = layer = book = None
        file = gdal.VSIFOpenL(virtual, "rb")
        data = gdal.VSIFReadL(1, gdal.VSIStatL(virtual).size, file)
        gdal.VSIFCloseL(file)
        gdal.Unlink(virtual)
    path.write_bytes(data)


def inert_in_sheet(text: str) -> str:
    """Text that XML accepts, and that OGR does not take for an ODS formula."""
    text = re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f]", " ", text)
    return " " + text if text.startswith("of:=") else text
