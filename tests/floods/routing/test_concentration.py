import pytest

from exutoire import ExutoireError
from exutoire.api.floods import concentration
from support.steps import check_steps


def warnings(result):
    return {flag.code for flag in result.flags if flag.warning}


def test_the_check_values():
    assert concentration(0.24, 0.8, 0.0041).attributes["tc_kirpich"] == pytest.approx(27.8, abs=0.05)
    result = concentration(50, 20, 0.01, 5)
    assert result.attributes["tc_ibiza"] == pytest.approx(735, abs=0.5)
    assert result.attributes["tc_passini"] / 60 == pytest.approx(0.108 * 10 / 0.1)  # their usual forms, in hours
    assert result.attributes["tc_ventura"] / 60 == pytest.approx(0.127 * 5000**0.5)
    check_steps(result.steps)


@pytest.mark.parametrize(
    ("slope", "woods", "pasture"), [(0.03, 0.3, 0.45), (0.04, 0.6, 0.9), (0.11, 0.9, 1.3), (0.12, 1.05, 1.3)]
)
def test_the_velocities_are_those_of_table_30(slope, woods, pasture):
    times = [concentration(0.2, 0.6, slope, pasture=each).attributes["tc_veloc"] for each in (False, True)]
    assert times == pytest.approx([10 / woods, 10 / pasture])


def test_a_pipe_carries_the_last_part_of_the_path():
    result = concentration(0.2, 0.9, 0.02, velocity_m_s=0.5, pipe_km=0.6, pipe_d_m=0.5, pipe_m_m=0.01, strickler=80)
    assert result.attributes["tc_pipe"] == pytest.approx(10 + 5)  # the pipe runs at 80 × 0.25 × 0.1 = 2 m/s
    check_steps(result.steps)


@pytest.mark.parametrize(
    ("area", "slope", "outside"),
    [
        (1, 0.01, {"passini_range", "ventura_range", "theta_range"}),
        (1, 0.2, {"passini_range", "ventura_range", "theta_range", "velocity_range"}),
        (20, 0.01, {"passini_range", "kirpich_range", "velocity_range"}),
        (3000, 0.01, {"theta_range", "kirpich_range", "velocity_range"}),
    ],
)
def test_each_time_has_its_range(area, slope, outside):
    assert warnings(concentration(area, 2, slope, 10)) == outside


def test_a_time_that_cannot_be_had_is_absent_and_explained():
    result = concentration(1, 2, 0.01)
    assert (result.number("tc_ibiza"), result.number("tc_pipe")) == (None, None)
    assert {flag.code for flag in result.flags} >= {"theta_missing", "no_pipe"}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"strickler": 0.0125}, "Manning's n\\? Give 80"),
        ({"pipe_km": 300, "pipe_d_m": 0.5}, "longer than"),
        ({"pipe_km": 0.3, "pipe_d_m": 500}, "pipe_d_m .* unit"),
    ],
)
def test_wrong_units_are_named(given, message):
    with pytest.raises(ExutoireError, match=message):
        concentration(1, 2, 0.01, **given)
