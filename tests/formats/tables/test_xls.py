"""Old workbooks. LibreOffice wrote ``excel_97.xls``, and Gnumeric ``excel_95.xls``, from the values expected here."""

import contextlib
import gzip
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.tables import read_series, read_table

FILES = Path(__file__).parents[2] / "fixtures" / "agencies"
NEW, OLD = ((FILES / name).read_bytes() for name in ("excel_97.xls", "excel_95.xls"))


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_excel_97_needs_no_library(saved, monkeypatch, pack):
    monkeypatch.setitem(sys.modules, "osgeo", None)
    table = read_table(saved(pack(NEW), "b.xls"))
    flows = np.array([1500, 12.34, 0.123456789, -999] * 50 + [np.nan])
    assert table.titles == ("Débits de la Marahoué",)
    assert_array_equal(table.numbers("Q", keep_codes=True), flows)
    assert_array_equal(table.numbers("Double", keep_codes=True), 2 * flows)  # formulas
    # These fill more than one record, in letters of one byte and of two.
    notes = [f"relevé n° {n} " + ("à l’échelle amont" if n % 2 else "à l'échelle aval rive gauche") for n in range(200)]
    assert table.texts("Note")[:200] == notes
    assert (table.cells("Date")[::200], table.cells("Heure")[0]) == (["2001-01-13", "2001-08-01"], "06:30:00")
    assert read_series(table, "flow").values[0] == 1.5


def test_excel_95_and_its_sheets():
    with pytest.raises(ExutoireError, match="Amont, Aval"):
        read_table(FILES / "excel_95.xls")
    series = read_series(FILES / "excel_95.xls", "flow", sheet="aval")
    assert (str(series.times[1]), series.values.tolist()) == ("2001-01-13T07:30:00", [2.5005, 2.5015])
    assert read_table(FILES / "excel_95.xls", "Aval").texts("Note") == ["Crue à l’aval", "à sec"]


def test_the_1904_calendar_and_a_password(saved):
    calendar = b"\x22\x00\x02\x00\x00\x00"
    assert NEW.count(calendar) == 1
    assert read_table(saved(NEW.replace(calendar, calendar[:4] + b"\x01\x00"))).cells("Date")[0] == "2005-01-14"
    with pytest.raises(ExutoireError, match="password"):
        read_table(saved(NEW.replace(calendar, b"\x2f" + calendar[1:])))


def test_a_download_cut_short_is_refused(saved):
    with pytest.raises(ExutoireError, match="damaged"):
        read_table(saved(NEW[:20_000]))


@given(st.sampled_from([OLD, NEW]), st.lists(st.tuples(st.integers(8, 5119), st.integers(0, 255)), max_size=30))
def test_a_damaged_workbook_is_read_or_refused_with_a_message(saved, book, changes):
    data = bytearray(book)
    for place, byte in changes:
        data[place] = byte
    with contextlib.suppress(ExutoireError):
        read_table(saved(bytes(data)), "Aval" if book is OLD else None)


@pytest.mark.parametrize(
    "text",
    [
        "<html><table><tr><td colspan=3>Débits</td><tr><th>Station<th>Date<th>Q&nbsp;(l/s)"
        "<tr><td rowspan=2>Kaw</td><td>13/01/2001</td><td><b>1&nbsp;250,5</b></td><tr><td>14/01/2001<td>980</table>",
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Worksheet ss:Name="A">'
        "<Table><Row><Cell><Data>Date</Data></Cell><Cell><Data>x</Data></Cell><Cell><Data>Q (l/s)</Data></Cell></Row>"
        '<Row><Cell><Data>2001-01-13T00:00:00.000</Data></Cell><Cell ss:Index="3"><Data>1250.5</Data></Cell></Row>'
        "<Row><Cell><Data>2001-01-14T00:00:00.000</Data></Cell><Cell/><Cell><Data>980</Data></Cell></Row>"
        "</Table></Worksheet></Workbook>",
    ],
)
def test_a_web_page_or_xml_named_xls(saved, text):
    series = read_series(saved(text, "export.xls", "cp1252"), "flow")
    assert (str(series.times[1])[:10], series.values.tolist()) == ("2001-01-14", [1.2505, 0.98])


def test_a_web_page_with_no_table_is_refused(saved):
    with pytest.raises(ExutoireError, match="not a table"):
        read_table(saved("<!doctype html><html>Log in</html>", "export.xls"))
