import contextlib
import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.formats.tables import (
    read_curve,
    read_series,
    read_several,
    read_table,
    read_values,
    write_table,
)
from exutoire.algorithms.formats.tables.cells import parse_numbers
from exutoire.algorithms.formats.tables.dates import parse_dates

MOMENTS = st.datetimes(datetime.datetime(1850, 1, 1), datetime.datetime(2100, 1, 1))
PIECES = ["Date", "Q", "Année", "Mois", "Heure", "t (min)", "Station", "l/s", "2020-01-13", "13/01/20", "1990", "06:00"]
PIECES += ["1", "1,5", "1.250", "-999", "NA", "#", "# a", '"', "", "", "²", "mars", "Total", "0", "+", "43831", "{"]
PIECES += ["QJO", "Werte:", "5s", "Tr", ".", "DOY", "Jour", "Année 1990", "Table", "Debits", "agency_cd", "site_no"]
WIDE = [" ".join(map(str, range(1, 32))), "Jan Fév Mar Avr Mai Juin Juil Août Sep Oct Nov Déc", "1 " * 12, "1990 1991"]


@given(st.lists(st.integers(-(10**10), 10**10), min_size=1), st.sampled_from([".,", ",.", ", ", ".", ",", ".'"]))
def test_numbers_in_any_style(cents, style):
    marks = str.maketrans({".": style[0], ",": style[1:]})
    cells = [f"{each / 100:,.2f}".translate(marks) for each in cents]
    assert parse_numbers(cells).tolist() == [each / 100 for each in cents]


@pytest.mark.parametrize("form", ["%Y-%m-%dT%H:%M:%SZ", "%d/%m/%Y %H:%M", "%m/%d/%Y %I:%M %p", "%Y%m%d%H%M"])
@given(moments=st.lists(MOMENTS))
def test_dates_in_any_style(form, moments):
    moments = [each.replace(second=0, microsecond=0) for each in (*moments, datetime.datetime(2000, 1, 31))]
    dates = parse_dates([each.strftime(form) for each in moments])
    assert dates.seconds.astype("datetime64[s]").tolist() == moments


@given(st.lists(st.floats(-900, 1e12), min_size=1), st.sampled_from(["en", "fr"]), st.integers(1, 2))
def test_written_numbers_read_back(tmp_path, values, language, width):
    set_language(language)
    path = write_table(tmp_path / "t.csv", ["x", "y"][:width], [[value] * width for value in values])
    np.testing.assert_array_equal(read_table(path).numbers("x"), values)


@settings(max_examples=150)
@given(
    st.lists(st.lists(st.sampled_from(PIECES), max_size=4), max_size=6),
    st.sampled_from(";, \t"),
    st.sampled_from(["", "", *WIDE]),
)
def test_any_text_is_read_or_refused_with_a_message(saved, rows, separator, wide):
    rows = [[*row, *(wide.split() if len(row) > 1 else ())] for row in rows]
    path = saved("¶".join(map(separator.join, rows)))
    for read in (read_series, read_several, read_values, read_curve):
        with contextlib.suppress(ExutoireError):
            read(path, kind="flow")
