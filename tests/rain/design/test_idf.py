import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.rain.design.gauge import read_gauge
from exutoire.algorithms.rain.files import read_rain_curve
from exutoire.algorithms.setting.storms import numbers
from exutoire.api import rain
from support.steps import check_steps

# Brochard and Monfort (2008), table 33.
CAYENNE = {
    12: (19.1, 27.8, 33.6, 42.7),
    30: (32.3, 41.8, 48.3, 58.6),
    60: (44.7, 58.6, 67.9, 82.6),
    120: (57.5, 75.7, 87.9, 107.1),
    180: (66.5, 92.6, 110.7, 138.9),
    360: (81.3, 123.6, 151.7, 197.1),
    720: (85, 127.5, 160.7, 210.1),
}
PERIODS = (2, 5, 10, 30)
MINUTES = (15, 60, 90, 1440)
MAXIMA = (np.random.default_rng(3).gumbel(10, 3, (25, 1)) * np.array(MINUTES) ** 0.4).round(1)


@pytest.fixture
def table(tmp_path):
    def write(header, rows, between=","):
        path = tmp_path / "gauge.csv"
        path.write_text("\n".join([header, *(between.join(map(str, row)) for row in rows)]), encoding="utf-8")
        return path

    return write


def wide(values=MAXIMA):
    return [(1990 + place, *row) for place, row in enumerate(values)]


def long():
    return [(year, minutes, depth) for year, *depths in wide() for minutes, depth in zip(MINUTES, depths)]


def cayenne(table):
    return table("Durée;2 ans;5 ans;10 ans;30 ans", [(f"Seuil {t} mn", *row) for t, row in CAYENNE.items()], ";")


def codes(result):
    return {flag.code for flag in result.flags}


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("year,duration_min,depth_mm", long()),
        ("year,duration_min,depth_mm", long()[::-1] + long()[:1]),
        ("Année,Durée (h),Hauteur (mm)", [(y, t / 60, h) for y, t, h in long()]),
        ("year,duration,intensity (mm/h)", [(y, f"{t} min", h * 60 / t) for y, t, h in long()]),
        ("year,15 min,1 h,1h30,1 day", wide()),
        ("Année,P15mn (mm),H_60_min,90',24 heures", wide()),
        ("year,15,60,90,1440", wide()),
        ("24 h,1h30,1 h,15 min,année", [row[::-1] for row in wide()]),
        ("year,15 min (mm/h),1 h (mm/h),1.5 h (mm/h),1 j (mm/h)", wide(MAXIMA * 60 / MINUTES)),
    ],
)
def test_every_form_of_maxima_reads_alike(table, header, rows):
    gauge = read_gauge(table(header, rows))
    assert gauge.minutes.tolist() == list(MINUTES)
    assert gauge.depths_mm == pytest.approx(MAXIMA)
    assert gauge.years[0] == "1990"
    assert ("minutes_assumed" in codes(gauge.reading)) == (header == "year,15,60,90,1440")


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("duration_min,t_years,depth_mm", [(t, y, h) for t, row in CAYENNE.items() for y, h in zip(PERIODS, row)]),
        ("duration_min,T2,T5,T=10,30 years (mm)", [(t, *row) for t, row in CAYENNE.items()]),
        (",2 ans,5 ans,10 ans,30 ans", [(f"Seuil {t} mn", *row) for t, row in CAYENNE.items()]),
        ("Période de retour,12 min,30 min,1 h,2 h,3 h,6 h,12 h", list(zip(PERIODS, *CAYENNE.values()))),
        ("T,12 min,30 min,1 h,2 h,3 h,6 h,12 h", list(zip([f"{y} ans" for y in PERIODS], *CAYENNE.values()))),
    ],
)
def test_every_form_of_depths_reads_alike(table, header, rows):
    gauge = read_gauge(table(header, rows))
    assert (gauge.periods, gauge.minutes.tolist()) == (PERIODS, list(CAYENNE))
    assert gauge.depths_mm.T.tolist() == [list(row) for row in CAYENNE.values()]


@given(
    st.integers(1, 99), st.sampled_from([("min", 1), ("mn", 1), ("h", 60), ("heures", 60), ("j", 1440)]), st.booleans()
)
def test_a_duration_is_read_in_its_unit(count, unit, spaced):
    from exutoire.algorithms.formats.tables import table_from_rows

    name = f"{count}{' ' * spaced}{unit[0]}"
    gauge = read_gauge(table_from_rows(["year", name, "200 days"], [(2000, 5.0, 9.0), (2001, 6.0, 9.0)]))
    assert gauge.minutes.tolist() == [count * unit[1], 288_000]


def test_moments_give_the_textbook_gumbel_quantile(table):
    result = rain.idf(table("year,duration_min,depth_mm", long()), method="moments")
    for years, factor in ((10, 1.3046), (100, 3.1367)):  # Chow's frequency factors
        assert result.curve.depths_mm[years] == pytest.approx(MAXIMA.mean(0) + factor * MAXIMA.std(0, ddof=1), rel=1e-4)
    check_steps(result.steps)


def test_l_moments_agree_with_ginis_mean_difference(table):
    result = rain.idf(table("year,duration_min,depth_mm", long()))
    sample = MAXIMA[:, 1]
    scale = np.abs(sample - sample[:, None]).sum() / (25 * 24) / 2 / math.log(2)
    expected = stats.gumbel_r.ppf(0.9, sample.mean() - np.euler_gamma * scale, scale)
    assert result.curve.depth(60).value == pytest.approx(expected)
    assert result.attributes["montana_b"] == pytest.approx(0.6, abs=1e-3)
    assert codes(result) == {"idf_short"}


def test_the_interval_has_the_width_of_gumbels_standard_error(table):
    result = rain.idf(table("year,duration_min,depth_mm", long()), method="moments")
    error = MAXIMA.std(0, ddof=1) * math.sqrt((1 + 1.1396 * 1.3046 + 1.1 * 1.3046**2) / 25)  # Kite's formula
    assert np.diff(result.bounds_mm[10], axis=0)[0] == pytest.approx(2 * 1.645 * error, rel=0.08)


def test_one_pair_misses_cayenne_by_13_per_cent_and_two_do_better(table):
    result = rain.idf(cayenne(table))
    whole, short, longer = (pair for pair in result.pairs if pair.t_years == 10)
    assert (whole.from_min, whole.to_min, round(whole.error_pct)) == (12, 720, 13)
    assert (short.from_min, short.to_min, longer.to_min) == (12, longer.from_min, 720)
    assert max(short.error_pct, longer.error_pct) < whole.error_pct
    assert codes(result) == {"montana_poor"}


def test_a_pair_on_two_durations_passes_through_both(table):
    pair = rain.idf(cayenne(table), from_min=30, to_min=100).attributes
    assert [pair["montana_a"] * t ** (1 - pair["montana_b"]) for t in (30, 60)] == pytest.approx([48.3, 67.9])
    with pytest.raises(ExutoireError, match="two durations between"):
        rain.idf(cayenne(table), from_min=40, to_min=100)


def test_a_table_is_extended_with_a_flag_and_no_further(table):
    assert "period_extended" in codes(rain.idf(cayenne(table), return_periods="20; 100"))
    with pytest.raises(ExutoireError, match="1000 years"):
        rain.idf(cayenne(table), return_periods=[1000])
    only = rain.idf(table("duration_min,100 years", [(30, 70), (60, 99)]))
    assert codes(only) == {"idf_no_ten"}
    assert only.attributes["montana_a"] is None


@pytest.mark.parametrize("language", ["en", "fr"])
@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_the_result_reads_back_as_a_rain_curve(table, tmp_path, language, suffix):
    exutoire.set_language(language)
    result = rain.idf(table("year,duration_min,depth_mm", long()))
    rain.write_idf(result, path := tmp_path / f"idf.{suffix}")
    for curve in (read_rain_curve(path), rain.idf(path).curve):
        assert curve.depths_mm == {years: pytest.approx(row, abs=1e-4) for years, row in result.curve.depths_mm.items()}


def test_crossing_fits_short_columns_and_falling_years_are_flagged(table):
    rows = [(2000 + n, 10 + 8 * n, 44 + n, 90 + n, 200 if n < 2 else "") for n in range(6)]
    result = rain.idf(table("year,30 min,1 h,6 h,1 day", rows))
    assert codes(result) >= {"idf_crossed", "duration_dropped", "maxima_fall"}
    assert result.curve.minutes == (30, 60, 360)
    assert result.curve.depths_mm[100][0] == result.curve.depths_mm[100][1]


@pytest.mark.parametrize(
    ("header", "rows", "message"),
    [
        ("year,1,3,6,24", wide(), "durations are unclear"),
        ("year,15 min,1 h,1h30,1 day", wide(MAXIMA * 60 / MINUTES), "mm/h"),
        ("year,15 min,1 h,1h30,1 day", wide(MAXIMA * 10), "world's record"),
        ("year,15 min,1 h,1h30,1 day", wide()[:4], "5 different years"),
        ("year,15 min (l/s),1 h,1h30,1 day", wide(), "not one of rain"),
        ("year,duration_min,intensity", long(), "depths or intensities"),
        ("year,duration_min,depth_mm", [*long(), (1990, 15, 1)], "two depths for 1990 and 15 min"),
        ("year,duration_min,depth_mm", [*long(), (1990, "", 1)], "line 102"),
        ("year,duration_min,depth_mm", long()[::4], "2 to 200 durations"),
        ("date,rain", [("2020-01-01", 3), ("2020-01-02", 4)], "not a table of rain maxima"),
        ("duration_min,2 ans,10 ans", [(30, 30, 40), (60, 40, "")], "one depth for each"),
    ],
)
def test_bad_tables_are_named(table, header, rows, message):
    with pytest.raises(ExutoireError, match=message):
        rain.idf(table(header, rows))


def test_intensities_with_no_unit_need_the_switch(table):
    path = table("year,15 min,1 h,1h30,1 day", wide(MAXIMA * 60 / MINUTES))
    assert read_gauge(path, intensities=True).depths_mm == pytest.approx(MAXIMA)


@pytest.mark.parametrize("text", ["2.5;10;100", "2,5; 10; 100", "2.5, 10, 100", "2.5,10,100", "2,5 10 100"])
def test_lists_of_numbers_as_people_type_them(text):
    assert numbers(text, "LIST") == (2.5, 10, 100)


@pytest.mark.parametrize("text", ["20,90", "ten", "10; -2"])
def test_a_doubtful_list_is_refused(text):
    with pytest.raises(ExutoireError, match="LIST"):
        numbers(text, "LIST")


@pytest.mark.parametrize(
    ("pan_mm", "leeward", "h11", "a"),
    [(4000, False, 55, 0.35), (4000, True, 50, 0.3), (3000, False, 50, 0.3), (2000, True, 45, 0.27)],
)
def test_martinique_has_the_published_formulas(pan_mm, leeward, h11, a):
    result = rain.martinique_rain(pan_mm=pan_mm, leeward=leeward)
    assert result.curve.depth(480, 50).value == pytest.approx(h11 * 8**a * 50**0.25)
    assert result.curve.depth(6, 10).value == pytest.approx(55 * 0.1**0.62 * 10**0.15)
    assert not result.flags
    check_steps(result.steps)


def test_martinique_without_annual_rain_takes_the_wettest_and_stops_at_100_years():
    assert codes(rain.martinique_rain()) == {"wettest_assumed"}
    with pytest.raises(ExutoireError, match="100"):
        rain.martinique_rain(return_periods=[500])


def test_the_fit_recovers_the_constants_of_sainte_cecile(table):
    short, longer = (55, 0.62, 0.209, 0.07), (55, 0.35, 0.209, -0.007)  # with one b, so that both meet at an hour

    def depth(t, years):
        h11, a, b, c = short if t < 1 else longer
        return h11 * t**a * years ** (b + c * math.log10(t))

    rows = [(t, years, depth(t / 60, years)) for t in (5, 15, 30, 60, 180, 1440) for years in (2, 10, 50)]
    result = rain.martinique_rain(table("duration_min,t_years,depth_mm", rows))
    assert (*result.law.short, *result.law.long) == pytest.approx((*short, *longer))
    assert result.attributes["error_pct"] < 1e-6


def test_the_fit_to_maxima_follows_their_quantiles(table):
    path = table("year,1 h,90 min,1 day", wide(MAXIMA[:, 1:]))
    result = rain.martinique_rain(path)
    assert result.law.long[1] == pytest.approx(0.4, abs=0.005)
    assert result.law.depth(90).value == pytest.approx(rain.idf(path).curve.depth(90).value, rel=0.03)
    assert "power_law_one_side" in codes(result)
