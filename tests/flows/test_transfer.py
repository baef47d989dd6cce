import math

import numpy as np
import pytest

import exutoire
from exutoire import ExutoireError
from exutoire.algorithms.flows.transfer import Target, left_out, transfer
from exutoire.algorithms.records.stations import Station, stations_from
from exutoire.algorithms.regions.shipped import shipped
from support.flags import codes
from support.steps import check_steps

HERE = (10, 0)


def station(name, area, east_km=0, **flows):
    return {"name": name, "area_km2": area, "lon": 10 + east_km / 111.195, "lat": 0, "qm_m3s": area / 50, **flows}


def carried(area, *stations, **inputs):
    return exutoire.transfer(area, lon_lat=HERE, stations=stations, **inputs)


@pytest.mark.parametrize(("other", "area", "printed"), [("Langa Tabiki", 45_000, 1.02), ("Maripasoula", 30_000, 1.15)])
def test_the_guides_exponents_on_the_maroni(other, area, printed):
    result = exutoire.transfer(area, donor="grand-santi", donor_2=other)
    assert result.steps[0].value == pytest.approx(printed, abs=0.005)
    assert result.number("qm_m3s") == pytest.approx(34_485 * 0.0271 * (area / 34_485) ** printed, rel=2e-3)
    assert codes(result) - {"transfer_exponent"} == {"no_qmna5"}
    check_steps(result.steps)


def test_one_donor_gives_its_specific_discharge():
    result = exutoire.transfer(1000, lon_lat=(-52.55, 4.5))
    assert result.attributes["donor"] == result.attributes["donor_q10"] == "Saut Bief"
    assert (result.number("qm_m3s"), result.number("q10_trf")) == pytest.approx((57.4, 502 / 1.76))
    assert result.number("qm_lo") < 57.4 < result.number("qm_hi")
    assert (result.number("qmna5_m3s"), codes(result)) == (None, {"no_qmna5"})
    check_steps(result.steps)


def test_the_nearest_neighbour_errs_as_published_on_table_ten():
    members = shipped("guyane").stations.members
    errors = []
    for own in members:
        near = min((each for each in members if each is not own), key=lambda each: each.distance_km(own.lon_lat))
        errors.append(abs(exutoire.transfer(own.area_km2, donor=near.name).number("qm_m3s") / own.qm_m3s - 1))
    assert (len(members), sum(each.poor for each in members)) == (20, 3)
    assert (np.median(errors), max(errors)) == pytest.approx((0.11, 0.65), abs=0.01)


def test_leaving_out_is_what_a_user_would_get_without_the_station():
    stations = shipped("guyane").stations
    for own, donor, ratio in left_out(stations, "qm_m3s"):
        others = [vars(each) for each in stations.members if each is not own]
        result = exutoire.transfer(own.area_km2, lon_lat=own.lon_lat, stations=others)
        assert result.attributes["donor"] == donor.name
        assert ratio * result.number("qm_m3s") == pytest.approx(own.qm_m3s)


def test_distance_is_along_a_great_circle():
    assert Station("", 1, 179.5, 0).distance_km((-179.5, 0)) == pytest.approx(math.pi * 6371 / 180)


def test_the_donor_is_near_and_of_like_size():
    assert carried(100, station("far", 100, 40), station("near", 130, 5)).attributes["donor"] == "near"
    assert carried(100, station("alike", 100, 40), station("huge", 5000, 5)).attributes["donor"] == "alike"


def test_each_flow_has_its_own_donor():
    result = carried(100, station("a", 100), station("b", 200, 9, qmna5_m3s=0.5), station("c", 250, q10=90))
    assert [result.attributes[name] for name in ("donor", "donor_low", "qmna5_m3s")] == ["a", "b", 0.25]
    assert (result.number("q10_trf"), result.number("qm_lo")) == (None, None)
    assert codes(result) == {"no_donor_flood", "few_stations"}


@pytest.mark.parametrize(
    ("area", "donor", "module"), [(200, "up + down", 4), (350, "down + up", 2 * 3.5), (90, "up", 1.8), (9, "off", 0.9)]
)
def test_the_same_river_comes_first_within_ten_times_the_area(area, donor, module):
    stations = stations_from([station("up", 100, 80), station("down", 401, 80), station("off", 200, qm_m3s=20)])
    result = transfer(Target(area, HERE, lambda each: each.name != "off"), stations)
    assert (result.attributes["donor"], result.number("qm_m3s")) == (donor, pytest.approx(module))


@pytest.mark.parametrize(("power", "odd"), [(0.79, True), (0.81, False), (1.19, False), (1.21, True)])
def test_two_donors_give_back_a_power_law(power, odd):
    pair = [station(name, area, qm_m3s=0.02 * area**power) for name, area in (("a", 100), ("b", 400))]
    result = carried(150, *pair, donor="b", donor_2="a")
    assert result.number("qm_m3s") == pytest.approx(0.02 * 150**power)
    assert ("transfer_exponent" in codes(result)) == odd
    check_steps(result.steps)


def test_a_river_that_dries_up_gives_no_exponent():
    pair = station("a", 100, qmna5_m3s=0), station("b", 400, qmna5_m3s=1)
    assert [carried(area, *pair, donor="a", donor_2="b").number("qmna5_m3s") for area in (110, 300)] == [0, 0.75]


@pytest.mark.parametrize(
    ("donor", "raised"),
    [
        (station("a", 50), set()),
        (station("a", 200, 99), set()),
        (station("a", 49), {"transfer_range"}),
        (station("a", 201), {"transfer_range"}),
        (station("a", 100, 101), {"donor_far"}),
        (station("a", 100, poor="oui"), {"donor_poor"}),
        (station("a", 100, qm_m3s=None), {"no_module"}),
    ],
)
def test_doubtful_donors_are_flagged(donor, raised):
    assert codes(carried(100, donor)) - {"no_qmna5", "no_donor_flood", "few_stations"} == raised


def test_rain_weights_the_module_but_not_the_flood():
    donor = station("a", 100, pan_mm=2000, q10=50)
    result = carried(100, donor, rain_weight=True, pan_mm=3000)
    assert (result.number("qm_m3s"), result.number("q10_trf")) == (3, 50)
    assert "rain_weighted" in codes(result)
    check_steps(result.steps)
    for result in carried(100, donor, rain_weight=True), carried(100, station("a", 100), rain_weight=True, pan_mm=3000):
        assert result.number("qm_m3s") == 2
        assert "rain_weight_unused" in codes(result)


def test_a_region_without_stations_transfers_nothing():
    result = exutoire.transfer(100, lon_lat=HERE)
    assert (result.number("qm_m3s"), codes(result)) == (None, {"no_stations"})


@pytest.mark.parametrize(
    ("stations", "inputs", "message"),
    [
        ([], {}, "empty"),
        ([{"name": "a", "qm_m3s": 1}], {}, "no field area_km2"),
        ([station("a", 100, qm_m3s=2000)], {}, "“a”.*l/s"),
        ([station("a", 100, qm_m3s=-999)], {}, "above zero"),
        ([station("a", 100, lat=540_000)], {}, "lat must lie"),
        ([station("a", 100)], {"donor": "b"}, "Choose among: a"),
        ([station("é", 100), station("E", 50)], {"donor": "e"}, "Several"),
        ([station("a", 100), station("b", 100)], {"donor": "a", "donor_2": "b"}, "one area"),
        ([station("a", 400), station("b", 401, qm_m3s=20)], {"donor": "a", "donor_2": "b"}, "absurd"),
    ],
)
def test_bad_stations_and_donors(stations, inputs, message):
    with pytest.raises(ExutoireError, match=message):
        carried(100, *stations, **inputs)


def test_a_donor_cannot_be_chosen_without_a_position():
    with pytest.raises(ExutoireError, match="no position"):
        exutoire.transfer(100)
