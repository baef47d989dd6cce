"""Agencies' layouts. The files are made up, in the agencies' forms."""

import datetime
import gzip
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import exutoire
from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.tables import read_series, read_several, source
from exutoire.algorithms.notes.flows.common import records_table
from exutoire.algorithms.rain.gauges.inputs import read_records
from exutoire.algorithms.records.sample import read_sample

FILES = Path(__file__).parents[2] / "fixtures" / "agencies"
NAN, FOOT = np.nan, 0.3048
MONTHS = "Jan;Fév;Mar;Avr;Mai;Juin;Juil;Août;Sep;Oct;Nov;Déc"
DAYS = ";".join(map(str, range(1, 32)))
TWELVE = ";".join(map(str, range(1, 13)))


def codes(result):
    return {flag.code for flag in result.reading.flags} - {"unit_assumed"}


def dated(series):
    known = ~np.isnan(series.values)
    return dict(zip(series.times[known].astype("datetime64[D]").astype(str).tolist(), series.values[known].tolist()))


def daily(first, *values):
    start = datetime.date.fromisoformat(first)
    return {str(start + datetime.timedelta(rank)): value for rank, value in enumerate(values) if value is not None}


MONTHLY = {f"{year}-{month:02}-01": month + 0.5 for year in (2001, 2002) for month in range(1, 13)}
PAGE = {f"2001-{month:02}-{day:02}": month + day / 10 for month in range(1, 13) for day in (1, 2)}
EXPECTED = {
    "grdc_original.day": ("flow", daily("2001-01-01", 12, 14, 13)),
    "grdc_one_corrected.day": ("flow", daily("2001-01-01", 12, 14, 13)),
    "code_999_9.csv": ("rain", daily("2001-01-13", 12.5, 0, 210, 4, 0, 31, None, 2), "suspect_code"),
    "power_doy.csv": ("rain", daily("2001-01-01", 0.5, 12.25, 3.1, 0)),
    "power_mo_dy.csv": ("rain", daily("2001-01-01", 0.5, 12.25, 3.1, 0)),
    "days_as_columns.csv": ("flow", daily("2001-01-01", *range(101, 132), *range(201, 229))),
    "hidroweb.csv": ("flow", daily("2001-01-01", *np.arange(11.5, 42), *[None] * 28, *np.arange(20.5, 51))),
    "months_as_rows.csv": ("flow", {day: value + (day > "2002") / 10 for day, value in MONTHLY.items()}),
    "months_four_letters.csv": ("flow", MONTHLY),
    "months_portuguese.csv": ("flow", MONTHLY),
    "months_spanish.csv": ("flow", MONTHLY),
    "yearbook_page.csv": ("flow", PAGE),
    "yearbook_merged_year.csv": ("flow", PAGE),
    "yearbook_blocks.csv": ("flow", {**PAGE, **{day.replace("2001", "2002"): value for day, value in PAGE.items()}}),
    "usgs_daily.txt": ("flow", daily("2001-01-01", 2.8317, 3.3980, 3.1149)),
    "banque_hydro_qjo.txt": ("flow", daily("2001-01-13", 12.5, 13.5, 11.2)),
    "hydraccess.csv": ("flow", daily("2001-01-13", 12.5, 13.5, 11.2)),
    "ehyd.dat": ("flow", daily("2001-01-13", 0.73, 0.75)),
    "m3_seg.csv": ("flow", daily("2001-01-13", 12.5, 13.5)),
    "portuguese_names.csv": ("rain", daily("2001-01-13", 0, 4.5)),
    "rain_marks.csv": ("rain", daily("2001-01-13", 12.5, 0, 0), "rain_traces", "dots_dry"),
    "station_spellings.csv": ("flow", daily("2001-01-01", 12.5, 13.5, 14.5), "spellings_merged"),
    "units_row_dash.csv": ("flow", daily("2001-01-01", 12.5, 13.5)),
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_gives_its_values(name):
    kind, values, *raised = EXPECTED[name]
    series = read_series(FILES / name, kind)
    assert (dated(series), codes(series)) == (pytest.approx(values, rel=2e-5), set(raised))
    facts = dict(series.reading.facts())
    assert {"Column", "Unit read", "Period"} <= set(facts)
    assert any("set aside" in label for label in facts)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ((FILES / "evaporation_as_rain.csv").read_text(encoding="utf-8"), "rain"),
        ((FILES / "stage_as_rain.csv").read_text(encoding="utf-8"), "rain"),
        *((f"Date;{name}¶2001-01-13;4", "rain") for name in ("ETP", "Humidité", "Viento", "Vazão", "T2M", "Cota")),
        ("Date;Pluie¶2001-01-13;4", "pet"),
        ("Date;Conductividad¶2001-01-13;4", "flow"),
        (f"Évaporation mensuelle (mm)¶Année;{MONTHS}¶2001;{TWELVE}", "rain"),
        ("Id_Station;Capteur;Table;Date;Valeur¶1;I-1;Cotes;13/01/2001;120", "flow"),
        ((FILES / "hidroweb.csv").read_text(encoding="utf-8"), "rain"),
        ((FILES / "usgs_daily.txt").read_text(encoding="utf-8"), "stage"),
    ],
)
def test_another_quantity_never_stands_in(saved, text, kind):
    with pytest.raises(ExutoireError, match=r"Name the|no usable value"):
        read_series(saved(text), kind)


def test_rain_and_evaporation_are_told_apart(saved):
    path = FILES / "evaporation_as_rain.csv"
    assert read_series(path, "rain", "Hauteur").values.tolist() == [0, 55.5]
    assert read_series(path, "pet").values.tolist() == [4.1, 4.3]
    for header in ("ETP;Chuva", "ET0;PRECTOTCORR", "Evaporación;Lámina"):
        assert read_series(saved(f"Date;{header}¶2001-01-13;4;55"), "rain").values.tolist() == [55]
    gauges = saved("Date;Kaw;Etoumbi;Sous le Vent;E;Roura;Sinnamary;Cayenne;ETP¶2001-01-13;1;2;3;4;5;6;7;8")
    assert [each.values[0] for each in read_several(gauges, "rain").values()] == [1, 2, 3, 4, 5, 6, 7]
    assert list(read_records(gauges, "pet")) == ["E", "ETP"]


@pytest.mark.parametrize(
    ("header", "cells", "values", "raised"),
    [
        ("Pluie", "250 999 9999 999,99", [250, NAN, NAN, NAN], {"suspect_code"}),
        ("Pluie (1/10 mm)", "2500 999 9999", [250, 99.9, NAN], {"suspect_code"}),
        ("PRCP (in)", "1,5 99,99", [38.1, NAN], {"suspect_code"}),
        ("Pluie", "1144 999,8", [1144, 999.8], set()),
        ("Pluie", "0 . T traza ***", [0, NAN, 0, 0, NAN], {"dots_missing", "rain_traces"}),
    ],
)
def test_codes_and_marks_in_daily_rain(saved, header, cells, values, raised):
    rows = "¶".join(f"2001-01-{day};{cell}" for day, cell in enumerate(cells.split(), 13))
    series = read_series(saved(f"Date;{header}¶{rows}"), "rain")
    assert_allclose(series.values, values)
    assert codes(series) == raised


def test_a_month_may_bring_999_mm_but_gets_a_warning(saved):
    series = read_series(saved("Mois;Pluie¶2001-01;650¶2001-02;999"), "rain")
    assert series.values.tolist() == [650, 999]
    assert "line 3" in str(*series.reading.flags)


def test_codes_do_not_move_the_ten_year_rain(saved):
    days = np.arange("1991-01-01", "2021-01-01", dtype="datetime64[D]")
    rain = np.random.default_rng(1).gamma(0.2, 25, len(days)).round(1).astype(str)
    rain[500], results = "210", []
    for gap in ("", "999.9"):
        rain[[1000, 4000, 9000]] = gap
        results.append(exutoire.rain_maxima(saved("date,rain¶" + "¶".join(map("{},{}".format, days, rain)))))
    assert results[0].attributes == results[1].attributes


@pytest.mark.parametrize("header", ["value", "Q (m3/s)"])
def test_gaps_coded_minus_one_are_not_maxima(saved, header):
    text = (FILES / "gap_minus_one.csv").read_text(encoding="utf-8").replace("value", header)
    sample, clean = read_sample(saved(text)), read_sample(saved(text.replace(",-1\n", ",\n")))
    assert (sample.values.tolist(), sample.labels) == (clean.values.tolist(), clean.labels)
    assert (sample.reading.set_aside, "negative_values" in codes(sample)) == ({"negative": 12}, True)
    assert read_sample(saved(f"an;{header}¶2001;5¶2002;-1¶2003;7")).values.tolist() == [5, 7]


@pytest.mark.parametrize(("header", "low"), [("Cote (m)", "-1"), ("Température", "-1"), ("x", "-0,4")])
def test_what_may_be_negative_stays_so(saved, header, low):
    assert read_series(saved(f"Date;{header}¶2001-01-13;2¶2001-01-14;{low}"), "any").values[1] < 0


def test_frequency_takes_the_maxima_of_a_daily_layout(saved):
    rows = "¶".join(f"{year},{day},{day % 90 + year % 10}" for year in range(2001, 2006) for day in range(1, 366))
    path = saved("-BEGIN HEADER-¶NASA/POWER¶-END HEADER-¶YEAR,DOY,PRECTOTCORR¶" + rows)
    assert read_sample(path, start_month=1).values.tolist() == [90, 91, 92, 93, 94]


def test_nasa_power_by_month_and_with_other_quantities(saved):
    head = (
        "-BEGIN HEADER-¶NASA/POWER Monthly¶Dates (month/day/year): 01/01/2001 through 12/31/2001¶Parameter(s):¶"
        "T2M     Temperature at 2 Meters (C)¶PRECTOTCORR     Precipitation Corrected (mm/day)¶-END HEADER-¶"
    )
    months = "JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC"
    path = saved(f"{head}PARAMETER,YEAR,{months},ANN¶T2M,2001{',25.0' * 13}¶PRECTOTCORR,2001{',2.0' * 13}")
    assert read_series(path, "rain").values[:2].tolist() == [62, 56]
    path = saved(f"{head}YEAR,MO,DY,T2M,RH2M,PRECTOTCORR¶2001,1,1,25.5,80,3.5¶2001,1,2,26.5,70,-999.0")
    assert dated(read_series(path, "rain")) == {"2001-01-01": 3.5}
    assert read_series(path, "temperature").values.tolist() == [25.5, 26.5]
    with pytest.raises(ExutoireError, match=r"line 3.*2001-366"):
        read_series(saved("YEAR,DOY,P¶2001,365,1¶2001,366,1"), "rain")


def test_usgs_peaks_gaps_and_sites(saved):
    sample = read_sample(FILES / "usgs_peaks.txt")
    assert (sample.values.tolist(), sample.unit) == ([900, 1200, 700, 1500, 1100, 800], "ft³/s")
    assert read_series(FILES / "usgs_peaks.txt", "flow").values[0] == pytest.approx(900 * FOOT**3)
    assert read_series(FILES / "usgs_peaks.txt", "stage").values[0] == pytest.approx(4.5 * FOOT)
    first = (FILES / "usgs_daily.txt").read_text(encoding="utf-8")
    second = "#\n" + first.replace("50000001", "50000002").replace("01_0", "77_0").replace("\t100", "\tEqp")
    found = read_several(saved(first + second), "flow")
    assert {code: each.reading.values for code, each in found.items()} == {"50000001": 3, "50000002": 2}
    with pytest.raises(ExutoireError, match="other columns"):
        read_series(saved(first + second.replace("_00060", "_00065")), "flow", station="50000002")


def test_hidroweb_stages_and_monthly_columns(saved):
    days = ";".join(f"Cota{day:02}" for day in range(1, 32))
    statuses = ";".join(f"Cota{day:02}Status" for day in range(1, 32))
    rows = [("1;01/02/2001;07:00;0", 110), ("1;01/02/2001;;1", 120), ("2;01/02/2001;;1", "")]
    body = "¶".join(f"17050101;{start}{f';{value}' * 28};{value and 0};;{';1' * 31};" for start, value in rows)
    head = "Sistema¶NivelConsistencia: 1 = Bruto, 2 = Consistido¶¶EstacaoCodigo;NivelConsistencia;Data;Hora;MediaDiaria"
    series = read_series(saved(f"{head};{days};{statuses}¶{body}", encoding="cp1252"), "stage")
    assert (dated(series), codes(series)) == (daily("2001-02-01", *[1.2] * 28), set())
    means = read_series(FILES / "hidroweb.csv", "flow", "Media", date_order="dmy")
    assert means.values.tolist() == [26.5, 35.5]
    with pytest.raises(ExutoireError, match="no column “Vazao01”"):
        read_series(FILES / "hidroweb.csv", "flow", "Vazao01")


def test_ceara_marks_gaps_and_days_that_do_not_exist(saved):
    days = ";".join(f"Dia{day}" for day in range(1, 32))
    row = f"Crato;CRATO;-7.2;-39.4;2001;2;210.0;210.0;999.0{';0.0' * 26}{';888.0' * 3}"
    series = read_series(saved(f"Municipios;Postos;Latitude;Longitude;Anos;Meses;Total;{days}¶{row}"), "rain")
    assert dated(series) == daily("2001-02-01", 210, None, *[0] * 26)


def test_hydraccess_sensors(saved):
    rows = "1;J-1;Debits;13/01/2001;12¶1;I-1;Debits;13/01/2001;15¶1;I-1;Cotes;13/01/2001;99"
    path = saved("Id_Station;Capteur;Table;Date;Valeur¶" + rows)
    with pytest.raises(ExutoireError, match="J-1, I-1"):
        read_series(path, "flow")
    assert read_series(path, "flow", "I-1").values.tolist() == [15]


def test_the_table_of_records_says_what_was_set_aside():
    (row,) = records_table([read_series(FILES / "code_999_9.csv", "rain")]).rows
    assert row[1:] == ("Pluie (mm)", "mm", "2001-01-13 – 2001-01-20", 7, 1, "Missing-value codes set aside: 1")


def test_a_sheet_may_be_named_for_its_year(saved):
    rows = "".join(
        f"<Row><Cell>{row.replace(';', '</Cell><Cell>')}</Cell></Row>" for row in (f"Jour;{MONTHS}", f"1;{TWELVE}")
    )
    path = saved(f'<?xml version="1.0"?><Worksheet ss:Name="1987"><Table>{rows}</Table></Worksheet>')
    assert dated(read_series(path, "rain"))["1987-03-01"] == 3


def page(title, value):
    return f"{title}¶Jour;{MONTHS}¶1{f';{value}' * 12}¶Moyenne mensuelle{';7' * 12}¶"


@pytest.mark.parametrize(
    "title",
    ["Année;{}", "{}", "Débits en {} (m3/s)", "Ouverte en 1954, 1850 km², éditée le 12/03/2020¶Année : {}", "AÑO {}"],
)
def test_each_page_takes_the_year_of_its_title(saved, title):
    series = read_series(saved(page(title.format(2001), 1) + page(title.format(2003), 3)), "flow")
    expected = {f"{year}-{month:02}-01": year % 10 for year in (2001, 2003) for month in range(1, 13)}
    assert (dated(series), codes(series)) == (expected, set())


@pytest.mark.parametrize(
    ("text", "expected", "raised"),
    [
        ("Mois;1990-91¶Nov;1¶Déc;2¶Jan;3¶Total;6", {"1990-11-01": 1, "1990-12-01": 2, "1991-01-01": 3}, set()),
        ("Mois;1990¶Déc;2¶Jan;3", {"1990-12-01": 2, "1991-01-01": 3}, {"water_year_assumed"}),
        ("Mes;Día;2003;2004¶Feb;28;1;2¶;29;;3", {"2003-02-28": 1, "2004-02-28": 2, "2004-02-29": 3}, set()),
        (f"Pluie 2001¶Mois;{DAYS}¶Mars;5{';' * 30}", {"2001-03-01": 5}, set()),
        (
            f"An;Mois;{DAYS}¶2001;12;5{';' * 30}¶2002;1;6{';' * 30}¶;2;7{';' * 30}",
            {"2001-12-01": 5, "2002-01-01": 6, "2002-02-01": 7},
            set(),
        ),
        (
            f"Année 1990-91¶Jour;Déc;{MONTHS[:-4]}¶9;1{';' * 11}¶31;;2{';' * 10}",
            {"1990-12-09": 1, "1991-01-31": 2},
            set(),
        ),
        (
            "Mois;2001;2002¶Jan;1;2¶Fevirer;3;4¶Mars;5;",
            {"2001-01-01": 1, "2001-03-01": 5, "2002-01-01": 2},
            {"text_rows"},
        ),
        (
            f"Jour;Année;{MONTHS.replace(';', ';code;')}¶9;2 001;1;E;2{';' * 20}¶10;;3{';' * 22}",
            {"2001-01-09": 1, "2001-02-09": 2, "2001-01-10": 3},
            set(),
        ),
        (f"{';'.join(MONTHS.split(';')[::-1])};Année¶1;2{';' * 10};2001", {"2001-11-01": 2, "2001-12-01": 1}, set()),
        ("Fecha;Lluvia¶13 de enero de 2001;1¶14 de Dezembro de 2001;2", {"2001-01-13": 1, "2001-12-14": 2}, set()),
    ],
)
def test_other_grids(saved, text, expected, raised):
    series = read_series(saved(text), "rain")
    assert (dated(series), codes(series)) == (expected, raised)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (page("Débits", 1), "no single year"),
        (page("Année 2001", 1) + page("Suite", 1), "line 7: no single year"),
        (page("De 2001 à 2005", 1), "no single year"),
        (f"Année 2001¶Jour;{MONTHS}¶30;{TWELVE}", "line 3, column “Fév”.*does not have"),
        (f"Année;Jour;{MONTHS}¶2001;32;{TWELVE}", "“32” is not a date"),
        (f"Année;{MONTHS}¶199O;{TWELVE}", "“199O” is not a year"),
    ],
)
def test_doubtful_grids(saved, text, message):
    with pytest.raises(ExutoireError, match=message):
        read_series(saved(text), "flow")


@pytest.mark.parametrize("dates", [("2001-01-01", "2001-01-02"), ("2001-01-01", "2001-02-01")])
def test_numbered_gauges_are_no_grid(saved, dates):
    header = ";".join(f"Poste{number}" for number in range(1, 32))
    assert len(read_several(saved(f"Date;{header}¶{dates[0]};{DAYS}¶{dates[1]};{DAYS}"), "rain")) == 31


@given(st.integers(1900, 2020), st.integers(0, 2**32), st.sampled_from(["days", "months", "years"]))
def test_any_record_comes_back_from_any_grid(saved, year, seed, across):
    days = np.arange(f"{year}-01-01", f"{year + 2}-01-01", dtype="datetime64[D]")
    values = np.random.default_rng(seed).integers(0, 900, len(days))
    cells = {day.timetuple()[:3]: str(value) for day, value in zip(days.tolist(), values)}
    parts = [(year, year + 1), range(1, 13), range(1, 32)]
    place = ["years", "months", "days"].index(across)
    labels, names = parts.pop(place), [name for rank, name in enumerate(("Ano", "Mês", "Dia")) if rank != place]
    rows = [[*names, *labels]]
    for key in ((first, second) for first in parts[0] for second in parts[1]):
        rows.append([*key, *(cells.get((*key[:place], label, *key[place:]), "") for label in labels)])
    series = read_series(saved("¶".join(";".join(map(str, row)) for row in rows)), "rain")
    assert_array_equal(series.times, days)
    assert_array_equal(series.values, values)


def test_spellings_of_a_station(saved):
    path = saved("date;station;Q¶2001-01-13;Bouaflé;1¶2001-01-14;Bouafle\u0301;2¶2001-01-13;1-12;3¶2001-01-13;11-2;4")
    assert list(read_several(path, "flow")) == ["Bouaflé", "1-12", "11-2"]
    assert read_series(path, "flow", station="BOUAFLE").values.tolist() == [1, 2]
    assert read_series(path, "flow", station="11-2").values.tolist() == [4]


@pytest.mark.parametrize("by_date", [False, True])
def test_a_department_counts_only_what_is_asked_for(saved, monkeypatch, by_date):
    rows = [
        (f"974000{post:02}", f"POSTE {post}", f"195001{day:02}", str(post))
        for post in range(20)
        for day in range(1, 32)
    ]
    lines = (";".join(row) + ";1" * 50 for row in sorted(rows, key=lambda row: row[2] * by_date))
    header = "NUM_POSTE;NOM_USUEL;AAAAMMJJ;RR;" + ";".join(f"X{rank}" for rank in range(50))
    path = saved(gzip.compress("\n".join([header, *lines]).encode()), "Q_974.csv.gz")
    monkeypatch.setattr(source, "MAX_BYTES", 10_000)
    monkeypatch.setattr(source, "MAX_CELLS", 3000)
    for station in ("97400003", "poste 3"):
        series = read_series(path, "rain", "RR", station=station)
        assert (series.values.tolist(), series.reading.rows) == ([3] * 31, 620)
        assert series.reading.set_aside == {"other_station": 589}
    assert len(read_several(path, "rain")) == 20
    with pytest.raises(ExutoireError, match=r"no single station.*97400000, 97400001"):
        read_series(path, "rain", station="Cilaos")
    with pytest.raises(ExutoireError, match=r"too large.*Name the station"):
        read_series(path, "rain", "RR")


def test_merged_cells_follow_their_station_when_one_is_asked_for(saved):
    rows = "B;2001-01-13;9¶A;2001-01-13;1¶B;2001-01-14;9¶;2001-01-15;9¶A;2001-01-14;2¶;2001-01-15;3"
    assert read_series(saved("Station;Date;Q¶" + rows), "flow", station="A").values.tolist() == [1, 2, 3]
