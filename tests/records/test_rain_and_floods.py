"""Rain maxima, flood shapes and fitted regions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import exutoire
from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.core.hydrograph import FloodShape
from exutoire.algorithms.formats.tables import series_from_arrays
from exutoire.algorithms.regions.region_file import read_region
from exutoire.algorithms.regions.shipped import shipped
from exutoire.api.records import fit_region, flood_shape, rain_maxima, write_region
from support.data import shared
from support.steps import check_steps


def test_a_year_of_meteo_france(codes):
    result = rain_maxima(shared("data/series/meteofrance_hourly_gillot.csv.gz"))
    names, rows = result.table()
    assert (names, next(iter(rows))) == (("year", "duration_min", "depth_mm"), (2023, 60, 85.1))
    assert result.attributes["p10_mm"] is None
    assert {"too_few_years", "fixed_steps", "maxima_left_out"} <= codes(result)


@given(st.integers(0, 999), st.integers(1, 40))
def test_maxima_are_those_of_a_plain_convolution(seed, hours):
    rain = np.maximum(np.random.default_rng(seed).normal(-4, 3, 8760), 0)
    series = series_from_arrays(np.datetime64("2001-01-01T00") + np.arange(8760), rain, "rain")
    found = rain_maxima(series, durations_min=[60 * hours]).maxima.values[0]
    assert found == pytest.approx([np.convolve(rain, np.ones(hours)).max(), rain.reshape(-1, 24).sum(axis=1).max()])


def test_p10_is_gumbels_on_calendar_days(record):
    depths = np.array([60, 85, 72, 130, 95, 66, 110, 78, 90, 101.0])
    rain = np.zeros(24 * 3652)
    for year, depth in enumerate(depths):
        rain[24 * (365 * year + 180) + np.array([-1, 0])] = 10, depth
    result = rain_maxima(record("2001-01-01T00", rain, "rain"), durations_min="60 120", method="moments")
    assert result.maxima.values.T.tolist() == [depths.tolist(), (depths + 10).tolist(), depths.tolist()]
    assert result.attributes["p10_mm"] == pytest.approx(depths.mean() + 1.3046 * depths.std(ddof=1), rel=1e-4)
    assert result.attributes["pan_mm"] == pytest.approx(depths.mean() + 10)
    check_steps(result.steps)
    corrected = rain_maxima(record("2001-01-01T00", rain, "rain"), durations_min=[60], correct_steps=True)
    assert corrected.maxima.values[0] == pytest.approx([60 * 8 / 7, 60])


def test_tips_of_a_bucket():
    tips = [
        "2001-01-02 10:00:07",
        *(f"2001-06-01 12:0{m}:{s}0" for m in range(8) for s in (1, 4)),
        "2001-12-30 08:11:00",
    ]
    series = series_from_arrays([*tips, "2003-01-01 05:00:00", "2003-12-31 05:00:00"], [0.5] * 20, "rain")
    result = rain_maxima(series, durations_min=[5, 60], absent_is_dry=True)
    assert list(result.table()[1]) == [(2001, 5, 5), (2001, 60, 8), (2003, 5, 0.5), (2003, 60, 0.5)]
    with pytest.raises(ExutoireError, match="absent times are dry"):
        rain_maxima(series)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        (np.arange(8760.0), {}, "cumulative"),
        (np.ones(8760), {"durations_min": [90]}, "not a multiple"),
        (np.ones(4000), {}, "lacks more than 10 %"),
    ],
)
def test_rain_that_is_refused(record, values, options, message):
    with pytest.raises(ExutoireError, match=message):
        rain_maxima(record("2001-01-01T00", values, "rain"), **options)


def floods(shape, noise=0.0):
    """Twelve simple floods and a larger double one, at 5 minutes, on a base flow that each raises."""
    hours = np.arange(0, 14 * 72, 1 / 12)
    flows = np.full(len(hours), 2.0)
    for rank, peak in enumerate(np.linspace(30, 90, 12)):
        since = hours - 72 * rank - 20
        lift = np.interp(since - shape.rise_h, [0, shape.a_h, shape.a_h + 40], [0, 0.03 * peak, 0])
        flows += peak * shape.at(since) + lift
    flows += 120 * shape.at(hours - 900) + 100 * shape.at(hours - 900 - 1.8 * shape.rise_h)
    return flows * np.random.default_rng(1).normal(1, noise, len(hours))


# The Lézarde and Pont Soudon of Guiscafré and Moniod.
@pytest.mark.parametrize("shape", [FloodShape(0.5, 3.2, 8.0), FloodShape(1.0, 7.0, 2.48)])
@pytest.mark.parametrize(("noise", "tolerance"), [(0, 0.03), (0.02, 0.15)])
def test_a_known_flood_shape_is_recovered(record, shape, noise, tolerance):
    result = flood_shape(record("2001-01-01T00:00", floods(shape, noise), every=5), peak_m3s=50)
    found = result.shape
    assert result.attributes["n_floods"] == 12
    assert (found.rise_h, found.a_h, found.b) == pytest.approx((shape.rise_h, shape.a_h, shape.b), rel=tolerance)
    assert result.steps[-1].value == pytest.approx(found.hydrograph(50).volume_m3, rel=1e-3)
    check_steps(result.steps)


def test_floods_with_gaps_or_too_small_are_left_out(record, codes):
    flows = floods(FloodShape(1.0, 7.0, 2.48))
    flows[12 * (72 * 11 + 23)] = np.nan
    result = flood_shape(record("2001-01-01T00:00", flows, every=5), min_peak_m3s=75)
    assert [round(each.peak_m3s) for each in result.floods] == [87, 81, 76]
    assert "few_floods" in codes(result)
    with pytest.raises(ExutoireError, match="no single-peaked flood"):
        flood_shape(record("2001-01-01", np.ones(50)))


def test_daily_flows_are_too_coarse_for_the_taravos_floods(codes):
    assert "coarse_floods" in codes(flood_shape(shared("data/series/taravo_daily.csv")))


# Brochard and Monfort (2008), table 23: Q20, Q50 and Q100 over Q10.
RATIOS = {
    "Pierrette": (1.11, 1.26, 1.36),
    "Saut Bief": (1.10, 1.24, 1.34),
    "Saut Sabbat": (1.07, 1.19, 1.24),
    "Antecume Pata": (1.07, 1.14, 1.19),
    "Grand-Santi": (1.07, 1.14),
    "Langa Tabiki": (1.04, 1.09, 1.12),
    "Maripasoula": (1.06, 1.14, 1.18),
    "Dégrad Roche": (1.06, 1.12, 1.15),
    "Camopi": (1.06, 1.13),
    "Saut Maripa": (1.10, 1.22, 1.31),
    "Petit Saut amont": (1.06,),
    "Saut Tigre": (1.08, 1.18),
    "Adieu Vat": (1.07, 1.17),
    "Tonnégrande ONF": (1.06,),
}


def guiana():
    gauged = [each for each in shipped("guyane").stations.members if each.q10]
    rarer = [{f"q{t}": g * each.q10 for t, g in zip((20, 50, 100), RATIOS[each.name])} for each in gauged]
    return [{"name": at.name, "area_km2": at.area_km2, "q10": at.q10, **more} for at, more in zip(gauged, rarer)]


def test_french_guiana_fitted_again(tmp_path):
    stations = guiana()
    result = fit_region(stations, "Mine", based_on="guyane")
    assert [round(result.attributes[f"ratio_{years}"], 2) for years in (20, 50, 100)] == [1.07, 1.17, 1.24]
    x, y = np.log([[each["area_km2"], each["q10"]] for each in stations]).T
    for place, row in enumerate(result.stations):
        line = stats.linregress(np.delete(x, place), np.delete(y, place))
        assert row["q10_loo"] == pytest.approx(np.exp(line.intercept + line.slope * x[place]))
    check_steps(result.steps)
    write_region(result, tmp_path / "mine.json")
    assert read_region(tmp_path / "mine.json").p10_mm.value == 170
    line = stats.linregress(x, y)
    for each in stations:
        found = exutoire.envelope(each["area_km2"], region=tmp_path / "mine.json").attributes
        assert found["q10_env_lo"] * 0.9999 < each["q10"] < found["q10_env_hi"] * 1.0001
        assert found["q10_env"] == pytest.approx(np.exp(line.intercept) * each["area_km2"] ** line.slope)


def test_stations_from_a_file_and_bad_ones(saved, codes):
    rows = [(f"S{area}", area, f"{3000 * area**0.8:.1f}") for area in (10, 50, 200, 900)]
    result = fit_region(saved("Nom;AREA_KM2;Q10 (l/s)", [*rows, ("Total", 1160, 989_000)]), "Mine")
    assert (result.attributes["c"], result.attributes["n"]) == pytest.approx((3, 0.8), rel=1e-4)
    assert codes(result) == {"small_region", "region_no_ratios", "envelope_beside"}
    with pytest.raises(ExutoireError, match="there are 3"):
        fit_region(guiana()[:3], "Mine")
    with pytest.raises(ExutoireError, match="not ratios"):
        fit_region([{**each, "q100": 1.24} for each in guiana()], "Mine")
