import csv
import gzip

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from exutoire.algorithms.core.errors import Cancelled, ExutoireError
from exutoire.algorithms.core.progress import Progress
from exutoire.algorithms.core.text import set_language
from exutoire.algorithms.formats.tables import (
    read_curve,
    read_series,
    read_several,
    read_values,
    table_from_rows,
    write_table,
)
from support.data import shared

NAN = np.nan
MONTHS = "Janv;Févr;Mars;Avr;Mai;Juin;Juil;Août;Sept;Oct;Nov;Déc"
TWELVE = ";".join(map(str, range(1, 13)))


def codes(result):
    return {flag.code for flag in result.reading.flags}


@pytest.mark.parametrize(
    ("text", "first", "step"),
    [
        ("Date;Q¶12/01/2020;1¶13/01/2020;2", "2020-01-12", "day"),
        ("Date;Q¶1/12/2020;1¶1/13/2020;2", "2020-01-12", "day"),
        ("Date (jj/mm/aaaa);Q¶01/02/2020;1¶02/02/2020;2", "2020-02-01", "day"),
        ("Date;Q¶31.12.99;1¶01.01.00;2", "1999-12-31", "day"),
        ("Date;Q¶1er août 2020;1¶2 août 2020;2", "2020-08-01", "day"),
        ("Date;Q¶43831;1¶43832;2", "2020-01-01", "day"),
        ("Date;Q¶43831,25;1¶43831,5;2", "2020-01-01T06", "subdaily"),
        ("AAAAMMJJHHMN;Q¶202001010006;1¶202001010012;2", "2020-01-01T00:06", "subdaily"),
        ("Date;Q¶2020-01-01T06:00+04:00;1¶2020-01-01T07:00+04:00;2", "2020-01-01T02", "subdaily"),
        ("Date;Q¶2020-01-01T00:00+04:00;1¶2020-01-02T00:00+04:00;2", "2020-01-01", "day"),
        ("Date;Q¶2019-12-31T20:00-04:00;1¶2020-01-01T20:00-04:00;2", "2020-01-01", "day"),
        ("Date;Q¶1/13/2020 12:00 AM;1¶1/13/2020 12:00 PM;2", "2020-01-13", "subdaily"),
        ("Date;Heure;Q¶31/01/2020;23h30;1¶31/01/2020;24:00;2", "2020-01-31T23:30", "subdaily"),
        ("Date;Heure;Minute;Q¶2020-01-31;6;10;1¶2020-01-31;6;20;2", "2020-01-31T06:10", "subdaily"),
        ("Jour;Mois;Année;Q¶1;2;2020;1¶2;2;2020;2", "2020-02-01", "day"),
        ("Année;Mois;Q¶2020;mars;1¶2020;avril;2", "2020-03", "month"),
        ("Mois;Q¶2020-11;1¶2020-12;2", "2020-11", "month"),
        ("Date;Q¶31/01/2020;1¶29/02/2020;2", "2020-01", "month"),
        ("Année;Q¶1999-00;1¶2000-01;2", "1999", "year"),
        ("Date;Q¶2019-03-04;1¶2020-11-20;2", "2019-03-04", "irregular"),
        ("2020 2 1 1¶2020 2 2 2", "2020-02-01", "day"),
        ("2020-01-01 06:00 1,0¶2020-01-01 07:00 2,0", "2020-01-01T06", "subdaily"),
        ("2020-01-01 06:00,1¶2020-01-01 07:00,2", "2020-01-01T06", "subdaily"),
        (",Date,Q¶0,2020-01-01,1¶1,2020-01-02,2", "2020-01-01", "day"),
    ],
)
def test_dates(saved, text, first, step):
    series = read_series(saved(text), "flow")
    assert (series.times[0], series.step, series.values.tolist()) == (np.datetime64(first, "s"), step, [1, 2])


@pytest.mark.parametrize(
    ("title", "header", "kind", "expected"),
    [
        *(("", name, "flow", 0.5) for name in ("Qls", "Q (l/s)", "Débit en L/s", "q_ls", "Q [l.s-1]", "Q l/s moyen")),
        *(("", name, "flow", 500) for name in ("debit_m3s", "Valeur (en m³/s)", "Q (m^3/s)")),
        ("Débits en l/s, surface 3 km²¶", "Valeur", "flow", 0.5),
        ("Unité;l/s¶", "Q", "flow", 0.5),
        ("", "Q (cfs)", "flow", 14.158423296),
        ("", "H (cm)", "stage", 5),
        ("Altitude (m) : 12¶Cotes en cm¶", "H", "stage", 5),
        ("", "Pluie (1/10 mm)", "rain", 50),
        ("", "ETP", "pet", 500),
        ("", "T (°F)", "temperature", 260),
    ],
)
def test_units(saved, title, header, kind, expected):
    series = read_series(saved(f"{title}Date;{header}¶2020-01-01;500¶2020-01-02;500"), kind)
    assert (series.values[0], codes(series)) == (pytest.approx(expected), set())


def test_options_settle_doubts(saved):
    path = saved("Date;Q¶01/02/2020;500¶01/03/2020;600")
    assert codes(read_series(path, "flow", date_order="dmy")) == {"unit_assumed"}
    series = read_series(path, "flow", unit="l/s", date_order="mdy")
    assert (str(series.times[0])[:10], series.values[0], codes(series)) == ("2020-01-02", 0.5, set())


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Date;Q¶01/02/2020;1¶02/02/2020;2", {}, "day/month or month/day"),
        ("Date;Q¶13/01/2020;1¶01/14/2020;2", {}, "line 3.*not a date"),
        ("Date;Q¶13/01/2020;1", {"date_order": "mdy"}, "not a date"),
        ("Date;Q¶2021-02-28;1¶2021-02-29;2", {}, "line 3.*not a date"),
        ("Date;Q¶2020-11-01;1¶2020-12-01;2¶13/01/2020;3", {}, "swapped"),
        ("Date;Qls¶2020-01-01;1", {"unit": "m3/s"}, "in l/s, not m³/s"),
        ("Date;Q (l/s/km²)¶2020-01-01;1", {}, "cannot be converted"),
        ("Date;Q (Ml/d)¶2020-01-01;1", {}, "cannot be converted"),
        ("Date;Q amont;Q aval¶2020-01-01;1;2", {}, "Q amont, Q aval"),
        ("Date;Pluie¶2020-01-01;1", {}, "no column that seems"),
        ("Date;Q;X¶2020-01-01;;1¶2020-01-02;;1", {}, "no usable value"),
        ("Date;Q;Unité¶2020-01-01;1;l/s¶2020-01-02;1;m3/s", {}, "several units"),
        ("Station;Date;Q¶A;2020-01-01;1¶B;2020-01-02;2", {}, "several stations.*A, B"),
        ("Date;Q¶2020-01-01;1¶2020-01-01;2", {}, "several different values"),
        ("Q¶1¶2", {}, "no column of dates"),
    ],
)
def test_doubts_are_named(saved, text, options, message):
    with pytest.raises(ExutoireError, match=message):
        read_series(saved(text), "flow", **options)


def test_the_account(saved):
    rows = "02;2 01;1 02;2 03;3 03;4 04;-999 05;-0,5 07;0 08;NA 08;8".replace(" ", "¶2020-01-")
    series = read_series(saved(f"Taravo¶Date;Q (m3/s)¶2020-01-{rows}¶;9"), "flow")
    assert_array_equal(series.regular().values, [1, 2, NAN, NAN, NAN, NAN, 0, 8])
    assert codes(series) == {"negative_values", "dates_conflict", "dates_sorted", "undated_rows"}
    assert series.reading.set_aside == {
        "title": 1,
        "undated": 1,
        "code": 1,
        "negative": 1,
        "duplicate": 2,
        "conflict": 2,
    }
    assert {("Values", "4"), ("Missing values", "4"), ("Gaps", "1")} < set(series.reading.facts())
    set_language("fr")
    assert ("Période", "2020-01-01 à 2020-01-08") in series.reading.facts()


def test_a_high_code_is_not_a_flood(saved):
    sample = read_values(saved("Q¶1¶2¶3¶9999¶4¶5"), kind="flow")
    assert (sample.values.max(), "suspect_code" in codes(sample)) == (5, True)
    assert read_values(saved("Q¶1¶2¶8000¶9999¶4¶5")).values.max() == 9999


@pytest.mark.parametrize(
    ("text", "first"),
    [
        (f"Année;{MONTHS};Total¶1990;{TWELVE};78¶Moyenne;{TWELVE};78", "1990-01"),
        (f"An;J;F;M;A;M;J;J;A;S;O;N;D¶1990;{TWELVE}", "1990-01"),
        (f"1990;{TWELVE}", "1990-01"),
        (f"Année;Nov;Déc;{MONTHS[:-8]}¶1990-91;{TWELVE}", "1990-11"),
    ],
)
def test_one_column_a_month(saved, text, first):
    series = read_series(saved(text), "rain")
    assert_array_equal(series.times, np.datetime64(first) + np.arange(12))
    assert series.values.tolist() == list(range(1, 13))


def test_several_stations(saved):
    wide = read_several(saved("Date;97401;97402¶2020-01-01;1;3¶2020-01-02;2;4"), "rain")
    path = saved("NUM_POSTE;NOM_USUEL;AAAAMMJJ;RR;QRR¶97401;A;20200101;1;9¶97402;B;20200101;3;9¶97402;B;20200102;4;9")
    assert {key: each.values.tolist() for key, each in wide.items()} == {"97401": [1, 2], "97402": [3, 4]}
    assert {key: each.values.tolist() for key, each in read_several(path, "rain").items()} == {
        "97401": [1],
        "97402": [3, 4],
    }
    assert read_series(path, "rain", station="b").values.tolist() == [3, 4]


def test_hubeau_levels_are_not_flows(saved):
    path = saved(
        "code_station;date_obs_elab;resultat_obs_elab;grandeur_hydro_elab¶"
        "K1;2020-01-01;1500.0;QmnJ¶K1;2020-01-01;800.0;HIXnJ¶K1;2020-01-01;9000.0;QIXnJ"
    )
    assert read_series(path, "flow").values.tolist() == [1.5]
    assert read_series(path, "flow", column="QIXnJ").values.tolist() == [9]
    assert read_series(path, "stage").values.tolist() == [0.8]


def test_grdc(saved):
    text = "# Title: GRDC STATION DATA FILE¶# Area (km²): 12¶# DATA¶YYYY-MM-DD;hh:mm; Value¶"
    series = read_series(
        saved(text + "1970-01-01;--:--;  12.000¶1970-01-02;--:--; -999.000", encoding="latin-1"), "flow"
    )
    assert_array_equal(series.values, [12, NAN])
    assert (series.reading.layout, codes(series)) == ("grdc", set())


def test_real_downloads():
    assert read_series(shared("data/series/hubeau_obs_elab_page.json"), "flow").values.tolist() == [155, 155]
    assert read_series(shared("data/series/hydroportail_daily_excerpt.csv"), "flow").values[0] == 1.71
    rain = read_series(shared("data/series/meteofrance_hourly_gillot.csv.gz"), "rain")
    assert (np.nansum(rain.values), np.nanmax(rain.values), rain.step_s) == (pytest.approx(1890.7), 85.1, 3600)


@pytest.mark.parametrize("form", ["as published", "french", "gz", "xlsx", "ods"])
def test_the_taravo_however_it_is_saved(saved, tmp_path, form):
    path = shared("data/series/taravo_daily.csv")
    header, *rows = csv.reader(path.read_text().splitlines())
    if form == "french":
        lines = (";".join(["/".join(row[0].split("-")[::-1]), *(c or "-999" for c in row[1:])]) for row in rows[::-1])
        path = saved(
            "Le Taravo à Zigliara¶¶" + "¶".join([";".join(header), *lines]).replace(".", ","), encoding="utf-16"
        )
    elif form == "gz":
        path = saved(gzip.compress(path.read_bytes()), "t.csv.gz")
    elif form != "as published":
        pytest.importorskip("osgeo.ogr")
        path = write_table(tmp_path / f"t.{form}", ["Date", "Qls"], [[r[0], float(r[4] or NAN)] for r in rows])
    series = read_series(path, "flow")
    assert_array_equal(series.values, [float(row[4] or NAN) / 1000 for row in rows])
    assert_array_equal(series.times, np.array([row[0] for row in rows], dtype="datetime64[s]"))
    assert np.nanmean(series.values) == pytest.approx(6.72, abs=0.005)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("1950¶2010", ("", "")),
        ("Qmax¶1950¶NA¶2010", ("", "")),
        ("Année;Q¶1968-69;1950¶1969-70;¶1970-71;2010¶Moyenne;1980", ("1968-69", "1970-71")),
        ("Année;Q¶1990.0;1950¶1 991;2010", ("1990", "1991")),
        ("1990 1950¶1991 2010", ("1990", "1991")),
        ("Rang;Date;Débit¶1;01/02/1990;1950¶2;03/04/1991;2010", ("01/02/1990", "03/04/1991")),
        ("Crue;Débit¶Hugo;1950¶Dean;2010¶Total;3960", ("Hugo", "Dean")),
    ],
)
def test_values(saved, text, labels):
    sample = read_values(saved(text))
    assert (sample.values.tolist(), sample.labels) == ([1950, 2010], labels)


@pytest.mark.parametrize(
    ("text", "kind", "minutes", "values"),
    [
        ("t (min);i (mm/h)¶10;60¶20;30", "rain", [10, 20], [10, 5]),
        ("t (min);i (mm/h)¶5;60¶15;30¶45;10", "rain", [5, 15, 45], [5, 5, 5]),
        ("minutes;Pluie cumulée (mm)¶0;0¶5;2¶10;7", "rain", [0, 5, 10], [0, 2, 5]),
        ("Heure;Pluie¶23:50;1¶00:00;2", "rain", [0, 10], [1, 2]),
        ("time_h;Q (l/s)¶0;0¶1,5;500", "flow", [0, 90], [0, 0.5]),
        ("Date;Q¶01/02/2020 06:00;1¶01/02/2020 06:30;2", "flow", [0, 30], [1, 2]),
    ],
)
def test_curves(saved, text, kind, minutes, values):
    curve = read_curve(saved(text), kind)
    assert_allclose([curve.minutes, curve.values], [minutes, values])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t;P¶0;1¶1;2", "minutes or in hours"),
        ("t (min);Intensité¶0;1¶1;2", "intensity with no unit"),
        ("t (min);P¶5;1¶5;2", "line 3.*later"),
        ("t (min);P¶0;1¶5;", "line 3.*missing"),
    ],
)
def test_doubtful_curves(saved, text, message):
    with pytest.raises(ExutoireError, match=message):
        read_curve(saved(text), "rain")


@pytest.mark.parametrize(
    ("stamps", "first", "shifted"),
    [
        (("2019-12-31T20:00Z", "2020-01-01T20:00Z"), "2020-01-01", True),
        (("2020-03-28T23:00Z", "2020-03-29T22:00Z"), "2020-03-29", True),
        (("2019-12-31T20:00:00.000Z", "2020-01-31T20:00:00.000Z"), "2020-01-01", True),
        (("2020-01-01T03:00Z", "2020-01-02T03:00Z"), "2020-01-01", False),
        (("2020-01-01T23:59:59Z", "2020-01-02T23:59:59Z"), "2020-01-01", False),
        (("2020-01-01T20:00Z", "2020-01-01T21:00Z"), "2020-01-01T20", False),
    ],
)
def test_local_midnights_written_in_utc(saved, stamps, first, shifted):
    series = read_series(saved("Date;Q (m3/s)¶{};1¶{};2".format(*stamps)), "flow")
    assert series.times[0] == np.datetime64(first)
    assert [flag.code for flag in series.reading.flags] == ["local_midnight"] * shifted


def test_text_among_the_figures_is_flagged_but_a_closing_note_is_not(saved):
    rows = "Date;Q (m3/s)¶2020-01-01;1¶2020-01-02;2¶{}2020-01-03;3¶2020-01-04;4¶Source DEAL;"
    assert not read_series(saved(rows.format("")), "flow").reading.flags
    (flag,) = read_series(saved(rows.format("Échelle déplacée;¶")), "flow").reading.flags
    assert "“Échelle déplacée”, on line 4" in str(flag)


def test_reading_dates_can_be_cancelled():
    days = np.arange("1900-01-01", "2000-01-01", dtype="datetime64[D]")
    table, seen = table_from_rows(["date", "Q"], ((day, 1) for day in days.astype(str))), []
    with pytest.raises(Cancelled):
        read_series(table, "flow", progress=Progress(seen.append, lambda: bool(seen)))
    assert seen == [70]
