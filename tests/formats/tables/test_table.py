import datetime
import gzip
import io
import sys
import zipfile

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from exutoire.algorithms.core.errors import Cancelled, ExutoireError
from exutoire.algorithms.core.progress import Progress
from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.formats.tables import read_series, read_table, source, table_from_rows, write_table

NAN = np.nan


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "cp1252", "cp850", "mac_roman", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_encodings(saved, encoding):
    table = read_table(saved("Rivière;Débit\r\nLézarde;1,5\r\n", encoding=encoding))
    assert (table.names, table.texts("riviere")) == (("Rivière", "Débit"), ["Lézarde"])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("n;x¶a;1,5¶b;1,250", [1.5, 1.25]),
        ("n;x¶a;1.250,5¶b;22.000", [1250.5, 22000]),
        ('n,x¶a,"1,250"¶b,3.5', [1250, 3.5]),
        ("n,x¶a,1.250¶b,22.000", [1.25, 22]),
        ("n;x¶a;1 250¶b;−3e2", [1250, -300]),
        ("n\tx\ty¶a\t1,250\t0,5¶b\t2\t1", [1.25, 2]),
        ("n;x¶a;NA¶b;¶c;-999¶d;#N/A¶e;-99", [NAN, NAN, NAN, NAN, -99]),
        ("x¶12,5¶13,25", [12.5, 13.25]),
        ("x¶1 250¶980", [1250, 980]),
        ('"n,x"¶"a,1.5"¶"b,""2,5"""', [1.5, 2.5]),
        ('x¶"12,5"¶"13,5"¶"14,5"¶"15,5"¶"16,5"', [12.5, 13.5, 14.5, 15.5, 16.5]),
        ("sep=|¶n|x¶a|1", [1]),
        ("Titre¶¶Surface;332¶;¶an;x¶1990;1¶¶1991;2¶an;x¶1992;3¶Moyenne;2¶Source : DEAL", [1, 2, 3]),
        ("# an x¶1990   1,5¶1991  12,5", [1.5, 12.5]),
        ("an;x;y¶1990;;4¶1991;2;5", [NAN, 2]),
        ("an;x¶1990;¶1991;2", [NAN, 2]),
        ("n,x,flags¶a,1.5,snap;soil;range¶b,2,snap;soil", [1.5, 2]),
        ("n\tx\tflags¶a\t1,5\tsnap;soil¶b\t2\tsnap;soil", [1.5, 2]),
        ("n, x, flags¶a, 1.5, snap;soil¶b, 2, snap;soil", [1.5, 2]),
        ("n,x,flags¶1,1.5,snap;soil", [1.5]),
        ("Kaw,Roura¶an;x¶1990;1,5¶1991;2,5", [1.5, 2.5]),
        ("Kaw,Roura¶n;x¶a;1,5¶b;2,5", [1.5, 2.5]),
    ],
)
def test_numbers(saved, text, expected):
    assert_array_equal(read_table(saved(text)).numbers("x"), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("n;x¶a;22.000¶b;980", "line 2.*“22.000” can be read two ways"),
        ("n;x¶a;1,250¶b;980", "two ways"),
        ('n,x¶a,"1,250"¶b,12', "two ways"),
        ("n;x¶a;1,5¶b;2.5¶c;1,250", "line 4.*two ways"),
        ("n;x¶a;1¶b;<0,1¶c;2", "line 3.*not a number"),
        ("nom;x¶a;abc¶b;1¶c;2", "line 2.*not a number"),
        ("n;x¶a;1e999", "not a number"),
        ("n,x¶a,1,5¶b,2,5", "3 cells for 2 columns"),
        ("an y x¶1990 1 2¶1991 3¶1992 4 5", "line 3: 2 cells"),
        ('n,x¶"a,1¶b,2', "line 2: a quotation mark"),
        ("n;x;x¶a;1;2", "several columns"),
        ("n;y¶a;1", "no column “x”.*n, y"),
        ("0,0¶5,12¶10,3", "one number or two columns"),
        (" ¶¶", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a table"),
        (gzip.compress(b"n;x\n" * 99)[:-9], "damaged"),
    ],
)
def test_doubts_are_named(saved, text, message):
    with pytest.raises(ExutoireError, match=message):
        read_table(saved(text)).numbers("x")


@pytest.mark.parametrize(
    ("text", "names", "rows"),
    [
        ("1990;12¶1991;13", ("Column 1", "Column 2"), 2),
        ("1990,125¶1991,130", ("Column 1", "Column 2"), 2),
        ("Taravo;1;2¶Rizzanese;3;4", ("Column 1", "Column 2", "Column 3"), 2),
        ("Station;2;5;10¶A;3;4;5¶B;5;6;7", ("Station", "2", "5", "10"), 2),
        ("Durée (min);2;5¶6;3;4¶15;5;6", ("Durée (min)", "2", "5"), 2),
        ("Date;Q¶;l/s¶2020-01-01;3", ("Date", "Q (l/s)"), 1),
        ("nom;pays¶a;b¶c;d", ("nom", "pays"), 2),
        ("a;b;¶1;2;¶", ("a", "b"), 1),
        ("a;b", ("a", "b"), 0),
    ],
)
def test_headers(saved, text, names, rows):
    table = read_table(saved(text))
    assert (table.names, len(table)) == (names, rows)


def test_names_and_python_values():
    rows = [[np.float32(0.1), "1,5", datetime.date(2020, 1, 31)], [None, 2, None]]
    table = table_from_rows(["AREA_KM2", "Débit (l/s)", "Date"], rows, "layer")
    assert (table.find("surface", "area km2"), table.find("debit"), table.find("q")) == (*table.names[:2], None)
    assert list(map(table.unit, table.names)) == ["km²", "l/s", None]
    assert_array_equal(table.numbers("area_km2"), [0.1, NAN])
    assert (table.numbers("debit").tolist(), table.texts("date")) == ([1.5, 2], ["2020-01-31", ""])


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_limit(saved, monkeypatch, pack):
    path = saved(pack(b"a;b\n" + b"1;2\n" * 500))
    assert len(read_table(path)) == 500
    monkeypatch.setattr(source, "MAX_BYTES", 1000)
    with pytest.raises(ExutoireError, match="too large"):
        read_table(path)


def test_missing_file(tmp_path):
    with pytest.raises(ExutoireError, match="cannot be opened"):
        read_table(tmp_path / "absent.csv")


def test_progress_and_cancellation(saved):
    path, seen = saved("a;b¶" + "123456;234567¶" * 60_000), []
    with pytest.raises(Cancelled):
        read_table(path, progress=Progress(seen.append, lambda: len(seen) == 2))
    assert 0 < seen[0] < seen[1] < 100


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx", "ods"])
def test_written_tables_read_back(tmp_path, suffix, language):
    if suffix != "csv":
        pytest.importorskip("osgeo.ogr")
    set_language(language)
    texts = ["=1+1", "of:=1", '<b>é</b>; "x", y', "007", "@a"]
    values, years = [1.234, 980, NAN, -2.5, 123456.789], [1990, 1991, 1992, 1993, 1994]
    table = read_table(write_table(tmp_path / f"é t.{suffix}", ["=nom", "Q (m³/s)", "an"], zip(texts, values, years)))
    assert (table.names, table.texts("=nom")) == (("=nom", "Q (m³/s)", "an"), texts)
    assert table.texts("an") == list(map(str, years))
    assert_array_equal(table.numbers("Q"), values)
    if suffix != "csv":
        with zipfile.ZipFile(tmp_path / f"é t.{suffix}") as book:
            xml = book.read("content.xml" if suffix == "ods" else "xl/worksheets/sheet1.xml")
        assert b"table:formula" not in xml
        assert b"<f>" not in xml


def test_french_csv(tmp_path):
    set_language("fr")
    path = write_table(tmp_path / "t.csv", ["nom", "q"], [["=1+1", -1.5], ["St. Paul", None]])
    assert path.read_bytes() == b"\xef\xbb\xbfnom;q\r\n'=1+1;-1,5\r\nSt. Paul;\r\n"


def test_a_failed_write_leaves_the_old_file(saved):
    path = saved("old")
    with pytest.raises(ExutoireError, match="line 3"):
        write_table(path, ["a"], [[1], [1, 2]])
    assert [each.read_text() for each in path.parent.iterdir()] == ["old"]
    with pytest.raises(ExutoireError, match="cannot be written"):
        write_table(path.parent / "absent" / "t.csv", ["a"], [[1]])
    with pytest.raises(ExutoireError, match="extension"):
        write_table(path.with_suffix(".xls"), ["a"], [[1]])


def workbook(path, driver, sheets):
    """Sheets of true dates and numbers, written by OGR."""
    ogr = pytest.importorskip("osgeo.ogr")
    book = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    for name, flow in sheets.items():
        layer = book.CreateLayer(name)
        layer.CreateField(ogr.FieldDefn("Date", ogr.OFTDateTime))
        layer.CreateField(ogr.FieldDefn("Q (l/s)", ogr.OFTReal))
        for hour in (0, 1, 2):
            feature = ogr.Feature(layer.GetLayerDefn())
            feature.SetField(0, 2020, 2, 1, hour, 0, 0, 0)
            feature.SetField(1, flow)
            layer.CreateFeature(feature)
    return path


@pytest.mark.parametrize("driver", ["XLSX", "ODS"])
def test_sheets(tmp_path, driver):
    path = workbook(tmp_path / f"b.{driver.lower()}", driver, {"Amont": 1.0, "Aval": 2500.0})
    with pytest.raises(ExutoireError, match="Amont, Aval"):
        read_table(path)
    series = read_series(path, "flow", sheet="aval")
    assert (str(series.times[1]), series.values[1], series.step_s) == ("2020-02-01T01:00:00", 2.5, 3600)


def test_the_1904_calendar(tmp_path, saved):
    changed = io.BytesIO()
    with (
        zipfile.ZipFile(workbook(tmp_path / "b.xlsx", "XLSX", {"A": 1.0})) as old,
        zipfile.ZipFile(changed, "w") as new,
    ):
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"<sheets>", b'<workbookPr date1904="1"/><sheets>'))
    assert str(read_series(saved(changed.getvalue(), "mac.xlsx"), "flow").times[0]) == "2024-02-02T00:00:00"


def test_workbooks_need_gdal(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "osgeo", None)
    with pytest.raises(ExutoireError, match="GDAL"):
        write_table(tmp_path / "t.xlsx", ["a"], [[1]])
