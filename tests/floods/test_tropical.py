import json

import numpy as np
import pytest
from shapely.geometry import box
from validation_parts import accuracy, cases

import exutoire
import fit_tropical
from exutoire import ExutoireError
from exutoire.algorithms.notes.study.summary import headline, shown_flags
from exutoire.algorithms.regions import tropical
from support.data import SAMPLE_DEM, SAMPLE_OUTLET, shared
from support.flags import codes
from support.steps import check_steps

GUADELOUPE = (-61.65, 16.1)


def test_the_shipped_model_is_that_of_its_script():
    shipped = json.loads((tropical.FOLDER / "model.json").read_text(encoding="utf-8"))
    fitted = fit_tropical.fitted()
    for name in ("flood", "growth", "fu", "low"):
        assert shipped[name] == pytest.approx(fitted[name], abs=0.002)
    for name, error in fitted["errors"].items():
        assert shipped["errors"][name] == pytest.approx(error, abs=0.011)


def test_the_sample_agrees_with_an_independent_fit():
    result = exutoire.flows(47.2, lon_lat=SAMPLE_OUTLET, p10_mm=122, pan_mm=1064)
    assert [result.number(name) for name in ("q10_day", "q10_trop", "qm_trop")] == pytest.approx(
        [12.7, 23.4, 0.31], rel=0.11
    )
    assert result.number("q10") == result.number("q10_trop")
    for key in ("tropical", "tropical_flows"):
        check_steps(result.flows.estimates[key].steps)


def test_a_dem_and_a_point_give_every_flow():
    study = exutoire.study(SAMPLE_DEM, SAMPLE_OUTLET)
    found = study.attributes
    for stem, name in ("q10", "q10"), ("q100", "q100"), ("qm", "qm_m3s"):
        assert 0 < found[f"{stem}_lo"] < found[name] < found[f"{stem}_hi"]
    assert found["qmna5_m3s"] is None
    assert 0 == found["qmna5_lo"] < found["qmna5_hi"] < found["qm_m3s"]
    assert {"rain_from_grid", "first_estimate", "low_flow_bounds", "may_run_dry"} <= codes(study)


def test_the_grids_error_is_in_the_interval():
    basin = {"area_km2": 50, "ig_m_km": 10, "kc": 1.2, "lon_lat": (11.2, 3.2), "soil_category": 3}
    mapped = exutoire.flows(**basin).attributes
    typed = exutoire.flows(**basin, p10_mm=mapped["p10_used"], pan_mm=mapped["pan_used"]).attributes
    assert typed["q10"] == mapped["q10"]
    assert mapped["q10_lo"] < typed["q10_lo"] < typed["q10_hi"] < mapped["q10_hi"]


@pytest.mark.parametrize(("field", "first_fit"), [("q10_day", 0.39), ("qm_m3s", 0.22), ("qmna5_m3s", 0.55)])
def test_on_blocks_left_out_it_beats_the_first_fit_and_holds_eight_gauges_in_ten(field, first_fit):
    found = cases.tropical_left_out()[field]
    assert len(found) > 500
    assert accuracy.median_error(found) < first_fit
    assert 0.75 < sum(case.low <= case.reference <= case.high for case in found) / len(found) < 0.9


def test_users_stations_join_the_gauges_and_a_typed_rain_is_not_counted_twice():
    alone = exutoire.flows(500, lon_lat=(78, 20)).number("q10_trop")
    stations = [{"name": "a", "lon": 78.05, "lat": 20, "area_km2": 500, "q10": 3 * alone}]
    for rain in ({}, {"p10_mm": 400, "pan_mm": 2500}):
        found = exutoire.flows(500, lon_lat=(78, 20), stations=stations, **rain)
        assert found.number("q10_trop") == pytest.approx(3 * alone, rel=0.03)


def test_beyond_the_grids_there_is_a_flag_and_no_flow():
    result = exutoire.flows(500, 10, 1.2, lon_lat=(2, 48))
    assert [result.number(name) for name in ("q10", "q100", "qm_m3s", "qmna5_hi")] == [None] * 4
    assert {"outside_grids", "no_flood"} <= codes(result)


def test_a_deserts_rain_is_no_error_and_its_flood_does_not_vanish():
    result = exutoire.flows(500, lon_lat=(25, 24))
    assert result.number("pan_used") < 50
    assert result.number("q10") > 2
    assert {"tropical_range", "may_run_dry"} <= codes(result)


def test_a_steep_island_takes_martiniques_flood_scaled_by_the_rain():
    result = exutoire.flows(20, 80, 1.2, lon_lat=GUADELOUPE, z_max_m=1100)
    expected = exutoire.martinique(20).number("q10_mq") * result.number("p10_used") / 234
    assert result.number("q10") == pytest.approx(expected)
    assert result.number("q10") > 4 * result.number("q10_trop")
    assert {"rain_grid_coarse", "island_analogy"} <= {flag.code for flag in result.flags if flag.warning}
    assert "rain_from_grid" in codes(result) - {flag.code for flag in shown_flags(result.flows.concerns)}
    wetter = exutoire.flows(20, 80, lon_lat=GUADELOUPE, pan_mm=3 * result.number("pan_used"), p10_mm=300)
    assert result.number("qm_hi") >= wetter.number("qm_m3s") * (1 - 1e-9)
    assert "rain_grid_coarse" not in codes(wetter)
    check_steps(result.flows.estimates["island"].steps)


def test_the_analogy_takes_over_with_the_summit_and_only_by_a_humid_sea():
    def weight(lon_lat, ig=80, **known):
        return exutoire.flows(20, ig, 1.2, lon_lat=lon_lat, **known).flows.weights.get("island", 0)

    assert [weight(GUADELOUPE, z_max_m=z) for z in (300, (300 * 700) ** 0.5, 700)] == pytest.approx([0, 0.5, 1])
    assert (weight(GUADELOUPE), weight(GUADELOUPE, ig=10)) == (1, 0)
    assert weight((30, -2), z_max_m=2500) == weight((-70.2, -20), z_max_m=2500) == 0  # Rwanda; the Atacama's coast
    assert "rain_grid_coarse" in codes(exutoire.flows(20, lon_lat=GUADELOUPE))


def test_a_polygon_takes_the_mean_rain_and_the_users_maps():
    north, south, whole = (
        exutoire.flows(9000, outline=box(0, *span)) for span in ((12, 1, 13), (9, 1, 10), (9, 1, 13))
    )
    assert north.number("pan_used") < whole.number("pan_used") < south.number("pan_used")
    soils = [(box(10, 2, 11.1, 4), {"kr_pct": 10}), (box(11.1, 2, 13, 4), {"kr_pct": 50})]
    found = exutoire.flows(100, 10, 1.2, outline=box(11, 3, 11.4, 3.1), soils=soils)
    assert found.number("kr_used") == pytest.approx(40, abs=0.2)
    with pytest.raises(ExutoireError, match="needs the basin's outline"):
        exutoire.flows(100, lon_lat=(11, 3), soils=soils)


def test_a_point_takes_the_users_rain_map():
    result = exutoire.flows(47, lon_lat=SAMPLE_OUTLET, pan_raster=shared("data/climate/annual_rain_mm.tif"), p10_mm=121)
    assert result.number("pan_used") == pytest.approx(1064, rel=0.03)
    assert "rain_from_grid" not in codes(result)


@pytest.mark.parametrize(
    "name",
    [
        *("cote_divoire/n07_w006_3arc_v2.tif", "cameroon/N03E010.hgt", "togo_benin/N07E001.hgt", "ghana/N05W001.hgt"),
        *("sao_tome/N00E006.hgt", "niger_delta/N05E005.hgt", "guadeloupe/altitude.tif", "madagascar/madElev.tif"),
        *("ethiopia/dem.tif", "guyane_lidar/DTMParacou.asc"),
    ],
)
def test_any_stream_of_a_real_dem_gets_every_flow(name):
    dem = exutoire.prepare(shared(f"data/dem/{name}"))
    areas = dem.use(lambda drainage: np.array(drainage.area_km2))
    largest = float(np.nanmax(areas))
    for wanted in largest / 1000, largest / 30, largest:
        row, col = np.unravel_index(np.nanargmin(np.abs(areas - wanted)), areas.shape)
        study = exutoire.study(dem, dem.dem.grid.to_map(row + 0.5, col + 0.5), snap_m=0)
        found = study.attributes
        for stem, field in ("q10", "q10"), ("q100", "q100"), ("qm", "qm_m3s"):
            assert 0 < found[f"{stem}_lo"] < found[field] < found[f"{stem}_hi"]
        assert 0 <= found["qmna5_lo"] < found["qmna5_hi"]
        assert "First estimate." in headline(study.flows).detail
