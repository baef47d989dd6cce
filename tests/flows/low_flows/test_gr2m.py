import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import minimize
from shapely.geometry import Point

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.flows.low_flows.criterion import score
from exutoire.algorithms.flows.low_flows.fields import GR2M
from exutoire.algorithms.flows.low_flows.gr2m import gr2m, runoff
from exutoire.algorithms.flows.low_flows.inputs import Evaporation, read_region
from exutoire.algorithms.flows.low_flows.pet import oudin
from exutoire.algorithms.flows.low_flows.regional_model import read_model
from exutoire.algorithms.formats.tables import series_from_arrays
from exutoire.api.flows import calibrate_gr2m, regional_flows
from support.data import shared
from support.steps import check_steps

MONTHS = np.arange("1990-01", "2010-01", dtype="datetime64[M]")
DAYS = np.diff(np.append(MONTHS, MONTHS[-1] + 1).astype("datetime64[D]")).astype(float)
RAIN = np.tile([380, 320, 350, 400, 520, 400, 220, 130, 60, 70, 140, 300], 20) * np.random.default_rng(0).gamma(
    9, 1 / 9, 240
)
PET = np.full(240, 120.0)
TARAVO = [{"name": "Taravo", "area_km2": 332.2, "lon": 9.1, "lat": 41.9}]


def codes(result):
    return {flag.code for flag in result.flags}


def flows_of(area_km2, x1=600, x2=0.9, rain=RAIN):
    """After a warm-up of twenty years."""
    return gr2m(np.tile(rain, 2), np.tile(PET, 2), x1, x2)[240:] * area_km2 * 1000 / (DAYS * 86_400)


def region(parameters, **options):
    basins = [
        {"name": f"b{n}", "area_km2": 100 * (n + 1), "lon": -53 + n / 10, "lat": 5} for n in range(len(parameters))
    ]
    flows = {
        basin["name"]: series_from_arrays(MONTHS, flows_of(basin["area_km2"], *pair), "flow")
        for basin, pair in zip(basins, parameters)
    }
    return calibrate_gr2m(basins, flows, series_from_arrays(MONTHS, RAIN, "rain"), pet_mm=[120] * 12, **options)


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("model") / "région.json"
    return region([(500, 0.85), (700, 0.95), (600, 0.9), (550, 0.93), (650, 0.87)], output=path), path


def test_gr2m_matches_airgr():
    inputs, outputs = (
        np.genfromtxt(shared(f"data/series/gr2m_{name}.csv"), delimiter=",", names=True, dtype=None, encoding="utf-8")
        for name in ("input_monthly", "airgr_output")
    )
    years = inputs[(inputs["Date"] >= "1993") & (inputs["Date"] < "2000")]
    assert gr2m(years["P"], years["E"], 265.072, 1.007)[12:] == pytest.approx(outputs["Qsim"], abs=1e-5)


@given(st.lists(st.floats(0, 3000), min_size=1, max_size=30), st.floats(10, 8000), st.floats(0.2, 2))
def test_runoff_is_never_negative_and_arrays_agree(rain, x1, x2):
    rain, pet = np.array(rain), np.full(len(rain), 100.0)
    alone = gr2m(rain, pet, x1, x2)
    assert (alone >= 0).all()
    assert np.ravel(list(runoff(rain, pet, np.array([[x1]]), np.array([x2])))) == pytest.approx(alone)
    assert gr2m(rain, pet, x1, 1).sum() <= rain.sum() + 0.3 * x1 + 30 + 1e-6


@pytest.mark.parametrize(
    ("latitude", "expected"),
    [
        (5, [134.8, 128.3, 147.6, 142.7, 142.8, 134.7, 140.4, 144.6, 141.8, 142.8, 131.4, 131.9]),
        (-21, [165.2, 142.4, 142.5, 117.7, 102.6, 90.2, 97.3, 113.3, 129.8, 151.9, 157.4, 166.6]),
    ],
)
def test_oudin_matches_pyet(latitude, expected):
    """pyet 1.5.0 at 26 °C, summed from days; its latent heat varies with temperature."""
    assert oudin(MONTHS[:12], np.full(12, 26.0), latitude) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("criterion", ["mixed", "log", "sqrt"])
@pytest.mark.parametrize("truth", [(600, 0.9), (150, 0.6), (1500, 1.1)])
def test_known_parameters_are_recovered(criterion, truth):
    result = region([truth], criterion=criterion)
    assert (result.model.x1_mm, result.model.x2) == pytest.approx(truth, rel=0.01)
    assert abs(result.fits[0].number("low_half2")) < 1


def test_a_basin_left_out_gets_the_parameters_of_the_others():
    odd = region([(600, 0.9), (600, 0.9), (600, 0.7)]).fits[2]
    assert odd.number("qm_out") == pytest.approx(100 * (flows_of(1).mean() / flows_of(1, x2=0.7).mean() - 1), abs=0.5)
    assert abs(odd.number("qm_own")) < 0.5


def test_a_basin_left_out_loses_its_own_rain_too():
    basins = [{"name": name, "area_km2": 100, "lon": lon, "lat": 5} for name, lon in (("a", 0), ("b", 1))]
    rain = {"a": RAIN, "b": 1.3 * RAIN}
    result = calibrate_gr2m(
        basins,
        {name: series_from_arrays(MONTHS, flows_of(100, rain=mm), "flow") for name, mm in rain.items()},
        {name: series_from_arrays(MONTHS, mm, "rain") for name, mm in rain.items()},
        pet_mm=[120] * 12,
    )
    expected = 100 * (flows_of(1, rain=rain["b"]).mean() / flows_of(1).mean() - 1)
    assert result.fits[0].number("qm_out") == pytest.approx(expected, abs=1)


def test_an_ungauged_basin_gets_the_flows_of_the_region():
    result = region([(600, 0.9)]).model.flows(150, (-53, 5))
    truth = flows_of(150)
    lowest = np.log(truth[4:-8].reshape(-1, 12).min(axis=1)[1:])  # years from May
    assert result.number("qm_gr2m") == pytest.approx(np.average(truth[6:], weights=DAYS[6:]), rel=0.015)
    assert result.number("qmna5_gr2m") == pytest.approx(np.exp(lowest.mean() - 0.8416 * lowest.std(ddof=1)), rel=0.02)
    assert result.number("qm_gr_lo") is None
    assert codes(result) == {"gr2m_no_bounds"}


def test_the_saved_model_gives_the_same_flows_with_bounds(saved):
    calibration, path = saved
    outline = Point(-52.8, 5).buffer(0.08)
    result = regional_flows(path, 250, outline=outline)
    assert result.attributes == pytest.approx(calibration.model.flows(250, None, outline).attributes, rel=1e-5)
    assert set(result.attributes) == {field.name for field in GR2M}
    assert not result.flags
    for x1, x2 in (550, 0.88), (650, 0.92):
        assert result.number("qm_gr_lo") < flows_of(250, x1, x2).mean() < result.number("qm_gr_hi")
    check_steps(result.steps)


def test_a_basins_own_climate_replaces_the_regions(saved):
    path, at = saved[1], (-53, 5)
    scaled = regional_flows(path, 250, at, pan_mm=1.1 * regional_flows(path, 250, at).number("pan_gr2m"))
    own = regional_flows(path, 250, at, rain=series_from_arrays(MONTHS, 1.1 * RAIN, "rain"))
    assert scaled.attributes == pytest.approx(own.attributes, rel=1e-5)
    warm = regional_flows(path, 250, at, temperature=series_from_arrays(MONTHS[:60], np.full(60, 26), "temperature"))
    assert warm.number("pet_gr2m") == pytest.approx(1664, rel=0.01)
    assert "pet_means" in codes(warm)


@pytest.mark.parametrize(
    ("area", "lon", "pan", "expected"),
    [
        (10, -53, None, {"gr2m_range"}),
        (250, -54, None, {"rain_gauge_far"}),
        (250, -55, None, {"rain_gauge_far", "gr2m_far"}),
        (250, -53, 1500, {"gr2m_rain_scaled", "gr2m_rain_range"}),
    ],
)
def test_basins_out_of_range_are_flagged(saved, area, lon, pan, expected):
    assert codes(read_model(saved[1]).flows(area, (lon, 5), pan_mm=pan)) == expected


def test_months_after_a_gap_in_the_rain_have_no_flow(saved):
    holed = series_from_arrays(MONTHS, np.where(np.arange(240) == 100, np.nan, RAIN), "rain")
    flows = regional_flows(saved[1], 250, (-53, 5), rain=holed).flows_m3s
    assert np.flatnonzero(np.isnan(flows)).tolist() == [*range(6), *range(100, 107)]


@pytest.mark.parametrize(
    "damage", [{"x2": -1}, {"rain": {}}, {"basins": []}, {"method": 3}, {"x1_mm": "a"}, {"kind": 1}]
)
def test_a_damaged_model_is_refused(saved, tmp_path, damage):
    (tmp_path / "bad.json").write_text(json.dumps({**json.loads(saved[1].read_text("utf-8")), **damage}))
    with pytest.raises(ExutoireError, match=r"damaged|not a regional model"):
        read_model(tmp_path / "bad.json")


@pytest.mark.parametrize(
    ("months", "factor", "options", "message"),
    [
        (MONTHS + 300, 1, {}, "Basin Taravo: The flows and the rain overlap on 0"),
        (MONTHS, 1000, {}, "in l/s"),
        (MONTHS, 0, {}, "never changes"),
        (MONTHS, 1, {"pet_mm": None}, "needs the PET"),
        (MONTHS, 1, {"rain": None}, "needs the rain"),
        (MONTHS, 1, {"pet_mm": "4"}, "annual PET"),
        (MONTHS, 1, {"pet_mm": "100 120"}, "has 2 values"),
    ],
)
def test_bad_input_is_named(months, factor, options, message):
    given = {"rain": series_from_arrays(MONTHS, RAIN, "rain"), "pet_mm": 1440, **options}
    with pytest.raises(ExutoireError, match=message):
        calibrate_gr2m(TARAVO, series_from_arrays(months, factor * flows_of(332), "flow"), **given)


def test_the_search_finds_the_optimum_on_the_taravo():
    path = shared("data/series/taravo_daily.csv")
    result = calibrate_gr2m(TARAVO, path)
    (basin,), forcing = read_region(TARAVO, path, None, None, None, Evaporation(None, None, None))
    climate, fit = forcing.climate(0, basin.place), result.fits[0]
    observed = fit.observed / climate.m3s_per_mm(332.2)
    simplex = minimize(lambda x: -score(observed, climate.runoff_mm(*x), "mixed"), (400, 1), method="Nelder-Mead")
    assert (result.model.x1_mm, result.model.x2) == pytest.approx(simplex.x, rel=0.002)
    assert (fit.number("qm_obs"), fit.number("qmna5_obs")) == pytest.approx((6.72, 0.95), rel=0.04)
    assert min(fit.number("nse_half1"), fit.number("nse_half2")) > 0.8
