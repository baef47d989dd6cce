"""Design storms from the daily rain alone."""

import pytest

import exutoire
from support.steps import check_steps

TOWN = {"area_km2": 0.24, "stream_km": 0.8, "slope_m_m": 0.0041, "imperv_pct": 40}
BOUAFLE = (-5.74, 6.99)


def codes(result):
    return {flag.code for flag in result.flags}


def test_a_daily_rain_alone_gives_the_storm_of_the_default_curve_and_not_cayenne_s():
    storm = exutoire.desbordes(p10_mm=100, intense_min=60, duration_min=360)
    assert (storm.number("intense_mm"), storm.number("storm_mm")) == pytest.approx((68, 91), rel=1e-6)
    assert codes(storm) == {"curve_default"}
    check_steps(storm.steps)
    assert exutoire.desbordes(rain_station="Bouaflé").attributes == exutoire.desbordes(p10_mm=121).attributes


def test_a_position_alone_takes_the_map_s_rain():
    storm = exutoire.desbordes(lon_lat=BOUAFLE, return_period=100)
    assert codes(storm) == {"curve_default", "rain_from_grid"}
    gauged = exutoire.desbordes(p10_mm=121, return_period=100)  # Rodier's table II
    assert storm.number("storm_mm") == pytest.approx(gauged.number("storm_mm"), rel=0.2)
    assert "rain_grid_coarse" in codes(exutoire.desbordes(lon_lat=(6.6, 0.25)))
    with pytest.raises(exutoire.ExutoireError, match="No rain is known"):
        exutoire.desbordes(lon_lat=(2.3, 48.8))


def test_a_daily_rain_is_used_or_said_to_be_unused():
    depths = [exutoire.desbordes(region="guyane", p10_mm=each).number("storm_mm") for each in (170, 250)]
    assert depths[1] > 1.2 * depths[0]
    assert "storm_p10_unused" in codes(exutoire.desbordes(p10_mm=121, montana_a=5.95, montana_b=0.5))
    with pytest.raises(exutoire.ExutoireError, match="P10_MM would not be used"):
        exutoire.reservoirs(**TOWN, p10_mm=121, storm=exutoire.make_storm(10, [5, 20]))


def test_the_toolbox_gives_what_python_gives(qgis_app):
    from support.qgis_tools import layer, rows, run

    place, town = "{},{} [EPSG:4326]".format(*BOUAFLE), {name.upper(): value for name, value in TOWN.items()}
    assert run("desbordes", LOCATION=place)["DEPTH_MM"] == exutoire.desbordes(lon_lat=BOUAFLE).number("storm_mm")
    fitted, typed = (exutoire.reservoirs(**TOWN, p10_mm=121, **more).hydrograph for more in ({}, {"intense_min": 30}))
    for given, flood in (
        ({}, fitted),
        ({"INTENSE_MIN": 30, "FIT_STORM": True}, fitted),  # what the dialog sends
        ({"INTENSE_MIN": 30}, typed),
        ({"FIT_STORM": False}, typed),
    ):
        assert run("reservoirs", **town, P10_MM=121, **given)["PEAK_M3S"] == flood.peak_m3s
    point = {**TOWN, "wkt": "POINT({} {})".format(*BOUAFLE)}
    basins = layer([point, {**point, "p10_mm": 200}], "Point")
    for given in ({}, {"P10_MM": 121}):
        found = [row["q10_caq"] for row in rows(run("caquot", INPUT=basins, **given)["OUTPUT"])]
        rains = given.get("P10_MM"), 200
        assert found == [exutoire.caquot(**TOWN, lon_lat=BOUAFLE, p10_mm=each).number("q10_caq") for each in rains]
