import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from shapely.geometry import box

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.flows.marsh.balance import Drain
from exutoire.algorithms.flows.marsh.storage import read_storage, storage_from_dem
from exutoire.algorithms.formats.tables import series_from_arrays
from exutoire.api.flows import coastal_marsh
from support.steps import check_steps

AREA = 2e6
PRISM = [(0, 0), (5, 5 * AREA)]
DRAIN = {"drain_length_m": 2500, "drain_width_m": 8, "drain_depth_m": 1, "manning_n": 0.03}
C = 8 * 0.8 ** (2 / 3) / (0.03 * 50)
HOURS = np.arange("2020-01-01", "2020-01-11", dtype="datetime64[h]")
DAYS = np.arange("2020-01-03", "2020-01-08", dtype="datetime64[D]")


def run(curve=PRISM, mean=1, amplitude=0, **options):
    return coastal_marsh(curve, **{**DRAIN, "tide_mean_m": mean, "tide_amplitude_m": amplitude, **options})


def codes(result):
    return {flag.code for flag in result.flags}


@pytest.mark.parametrize(("step_min", "tolerance_m"), [(15, 1e-5), (120, 3e-4)])
def test_emptying_follows_the_closed_form(step_min, tolerance_m):
    result = run(first_level_m=2, days=15, step_min=step_min)
    head = np.maximum(1 - C * result.hours * 3600 / (2 * AREA), 0) ** 2
    assert head[-1] == 0
    assert result.level_m == pytest.approx(1 + head, abs=tolerance_m)
    check_steps(result.steps)


@pytest.mark.parametrize(("step_min", "tolerance"), [(15, 5e-3), (3, 5e-4)])
def test_a_tidal_marsh_follows_an_independent_solver(step_min, tolerance):
    curve = [(0, 0), (1, 2e5), (3, 2e6)]

    def change(seconds, volume):
        head = np.interp(volume[0], [0, 2e5, 2e6], [0, 1, 3]) - (1.2 + np.sin(2 * np.pi * seconds / (12.42 * 3600)))
        return [0.5 - C * np.sign(head) * np.sqrt(abs(head))]

    result = run(curve, 1.2, 1, inflow_m3s=0.5, first_level_m=0.5, days=5, step_min=step_min)
    solved = solve_ivp(change, (0, 5 * 86_400), [1e5], t_eval=result.hours * 3600, rtol=1e-8, max_step=600)
    assert result.volume_m3 == pytest.approx(solved.y[0], rel=tolerance)


def test_the_steady_state_and_its_residence_time():
    level = 1 + (2 / C) ** 2
    result = run(inflow_m3s=2, first_level_m=level)
    assert result.level_m == pytest.approx(level)
    assert result.number("resid_days") == pytest.approx(AREA * level / 2 / 86_400)
    assert codes(result) == {"marsh_unvalidated"}


def test_a_closed_marsh_evaporates_until_it_is_dry():
    result = run(mean=-1, sill_m=2, first_level_m=0.04, evaporation_mm_day=6, rain_mm_day=2, days=20)
    assert result.level_m == pytest.approx(np.maximum(0.04 - 0.004 * result.hours / 24, 0), abs=1e-4)
    assert result.number("resid_days") is None
    assert {"marsh_dries", "marsh_no_outflow"} <= codes(result)


def test_the_drain_stops_at_its_sill():
    result = run(mean=-1, sill_m=0.8, first_level_m=1, step_min=120)
    assert result.level_m.min() == result.level_m[-1] == pytest.approx(0.8)


@given(st.floats(1, 7), st.floats(0, 3), st.floats(-2, 3), st.floats(0, 2), st.sampled_from([None, 5]), st.booleans())
def test_any_marsh_is_stable_and_its_balance_closes(log_area, log_width, mean, amplitude, high_flow, evaporates):
    area = 10**log_area
    options = {"drain_width_m": 10**log_width, "high_flow_m3s": high_flow, "evaporation_mm_day": 8 * evaporates}
    result = run(
        [(0, 0), (0.5, area / 20), (2, area)], mean, amplitude, first_level_m=1, days=3, step_min=120, **options
    )
    assert result.volume_m3.min() >= 0
    assert result.level_m.max() <= max(1, mean + amplitude) + 1e-6
    assert abs(result.number("close_pct")) < 1e-6
    if not evaporates:
        assert result.level_m.min() >= min(1, mean - amplitude) - 1e-6
        assert result.drain_m3s[1:].sum() * 7200 == pytest.approx(-np.diff(result.volume_m3).sum(), abs=1e-6 * area)


def test_n_grows_at_low_flow():
    drain = Drain(2500, 8, 1, 0.019, high_flow_m3s=5)
    n = [0.03 * C * np.sqrt(head) / drain.flow(head) for head in (1, 0.01, 1e-8)]
    assert n == pytest.approx([0.019, 0.019 * np.sqrt(5 / drain.flow(0.01)), 0.6])


def test_records_set_the_period_and_keep_their_totals():
    seconds = (HOURS - DAYS[0]).astype("timedelta64[s]").astype(float)
    tide = series_from_arrays(HOURS, 3 + np.sin(2 * np.pi * seconds / (12.42 * 3600)), "stage")
    inflow, rain = (
        series_from_arrays(DAYS, [1, 2, 3, 4, 5], "flow"),
        series_from_arrays(DAYS, [0, 50, 0, 0, 10], "rain"),
    )
    result = coastal_marsh(PRISM, **DRAIN, tide=tide, tide_offset_m=-2, inflow=inflow, rain=rain, first_level_m=1)
    totals = {step.symbol: step.value for step in result.steps}
    assert (totals["Vr"], totals["Vp"]) == pytest.approx((15 * 86_400, 0.06 * AREA))
    assert str(result.times[-1]) == "2020-01-08T00:00:00"
    assert result.level_m == pytest.approx(
        run(amplitude=1, inflow=inflow, rain=rain, first_level_m=1).level_m, abs=0.003
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"inflow": series_from_arrays(DAYS, [1, 2, -3, 4, 5], "flow")}, "negative value on 2020-01-05"),
        ({"inflow": series_from_arrays(DAYS, [1] * 5, "flow"), "inflow_m3s": 1}, "Keep one"),
        (
            {"inflow": series_from_arrays(DAYS, [1] * 5), "rain": series_from_arrays(DAYS + 9, [1] * 5)},
            "do not overlap",
        ),
        ({"tide": series_from_arrays(DAYS, [1] * 5), "mean": None, "amplitude": None}, "over three hours"),
        ({"amplitude": None}, "either a record of the tide"),
        ({"curve": None}, "either a level"),
        ({"curve": [(1, 10), (2, 20)]}, "start at the bottom"),
        ({"curve": [(0, 0), (1, 20), (2, 10)]}, "must rise"),
        ({"rain_mm_day": -1}, "rain_mm_day"),
        ({"days": 1e5}, "a million"),
        ({"drain_width_m": 0}, "drain_width_m"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(ExutoireError, match=message):
        run(**options)


def test_a_tide_above_the_curve_is_flagged():
    assert "marsh_overtopped" in codes(run(mean=6, days=1))


@pytest.mark.parametrize(
    "text",
    [
        "level (m),volume (m3)\n-1,0\n0,500000\n1,2000000\n",
        "Cote (m NGG);Volume (hm³)\n1;2\n0;0,5\n-1;0\n",
        "z_cm,area_ha\n-100,0\n0,100\n100,200\n",
    ],
)
def test_tables_are_read_in_their_units(tmp_path, text):
    (tmp_path / "curve.csv").write_text(text, encoding="utf-8")
    storage = read_storage(tmp_path / "curve.csv")
    assert (storage.levels_m, storage.volumes_m3) == ([-1, 0, 1], [0, 5e5, 2e6])


def test_an_unknown_unit_is_refused(tmp_path):
    (tmp_path / "curve.csv").write_text("level (m),volume (acre-ft)\n0,0\n1,5\n")
    with pytest.raises(ExutoireError, match="acre-ft"):
        read_storage(tmp_path / "curve.csv")


def test_a_dem_gives_the_volume_of_a_cone(tmp_path, each_backend):
    from osgeo import gdal, osr

    path, utm = str(tmp_path / "cone.tif"), osr.SpatialReference()
    utm.ImportFromEPSG(32622)
    file = gdal.GetDriverByName("GTiff").Create(path, 200, 200, 1, gdal.GDT_Float32)
    file.SetGeoTransform((499_000, 10, 0, 501_000, 0, -10))
    file.SetProjection(utm.ExportToWkt())
    file.GetRasterBand(1).WriteArray(np.hypot(*np.meshgrid(*[np.arange(-995, 1000, 10)] * 2)) / 500 - 0.5)
    file = None
    storage = storage_from_dem(path, box(499_100, 499_100, 500_000, 500_900))
    for depth in 0.5, 1.5:
        half_cone = np.pi * (500 * depth) ** 2 * depth / 6 / 0.9996**2
        assert storage.volume(depth - 0.5) == pytest.approx(half_cone, rel=1e-3)
    with pytest.raises(ExutoireError, match="beyond the DEM"):
        storage_from_dem(path, box(-51.1, 4.4, -51, 4.6), "EPSG:4326")


def test_an_estuary_damps_and_delays_the_tide_as_a_linear_reservoir_does():
    result = run([(0, 0), (5, 5)], 2, 1, estuary_km2=50, estuary_lag_h=2, days=3)
    turn, late = 2 * np.pi / 12.42, result.hours > 24
    expected = 2 + np.sin(turn * result.hours - np.arctan(2 * turn)) / np.hypot(1, 2 * turn)
    assert result.outside_m[late] == pytest.approx(expected[late], abs=1e-3)
    assert "marsh_estuary" in codes(result)


def test_an_estuary_delays_the_emptying_as_an_independent_solver_finds():
    def change(seconds, levels):
        head = levels[0] - levels[1]
        flow, sea = C * np.sign(head) * np.sqrt(abs(head)), 1 + 0.5 * np.sin(2 * np.pi * seconds / (12.42 * 3600))
        return [(0.5 - flow) / AREA, (sea - levels[1]) / (24 * 3600) + flow / 0.6e6]

    options = {"amplitude": 0.5, "inflow_m3s": 0.5, "first_level_m": 2, "days": 8}
    result = run(estuary_km2=0.6, estuary_lag_h=24, **options)
    start = [2, result.outside_m[0]]
    solved = solve_ivp(change, (0, 8 * 86_400), start, t_eval=result.hours * 3600, rtol=1e-7, max_step=1800)
    assert np.array([result.level_m, result.outside_m]) == pytest.approx(solved.y, abs=2e-3)
    assert result.level_m[-1] > run(**options).level_m[-1] + 0.05
    assert result.number("close_pct") == pytest.approx(0, abs=1e-6)


@given(st.floats(-3, 3), st.floats(0.25, 200), st.floats(0, 3))
def test_any_estuary_keeps_the_levels_between_the_tide_s_and_the_first(log_km2, lag_h, log_width):
    estuary = {"estuary_km2": 10**log_km2, "estuary_lag_h": lag_h, "drain_width_m": 10**log_width}
    result = run(mean=2, amplitude=1, first_level_m=4, days=1, **estuary)
    levels = np.array([result.level_m, result.outside_m])
    assert 1 - 0.01 < levels.min() <= levels.max() < 4 + 0.01


@pytest.mark.parametrize(
    ("given", "message"),
    [({"estuary_km2": 5}, "both its area"), ({"estuary_km2": 5, "estuary_lag_h": 0.1}, "one time step")],
)
def test_a_bad_estuary_is_named(given, message):
    with pytest.raises(ExutoireError, match=message):
        run(**given)
