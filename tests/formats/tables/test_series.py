import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.tables import overlap, series_from_arrays

NAN = np.nan
START = np.datetime64("2020-01-01")


def at_hours(hours, values):
    return series_from_arrays(START + np.array(hours, dtype="timedelta64[h]"), values, "flow", "x")


def test_an_incomplete_day_is_missing():
    series = at_hours([0, 12, 24, 48, 60], [1, 3, 5, 7, 9])
    assert_array_equal(series.daily("mean").values, [2, NAN, 8])
    assert_array_equal(series.daily("sum").values, [4, NAN, 16])


def test_irregular_readings_are_weighted_by_time():
    hours = [0, 1, 19, 30, 48, 80, 96]
    series = at_hours(hours, hours)  # a ramp, whose daily mean is its value at noon
    assert_allclose(series.daily("mean").values, [12, 36, NAN, NAN, NAN])
    with pytest.raises(ExutoireError, match="no regular time step"):
        series.daily("sum")


def test_an_incomplete_month_is_missing():
    series = series_from_arrays(START + np.arange(2, 61), np.full(59, 2.0), "rain", "x")
    assert_array_equal(series.monthly("sum").values, [NAN, 58, NAN])
    assert_array_equal(series.monthly("mean", max_missing_days=2).values, [2, 2, NAN])
    with pytest.raises(ExutoireError, match="too long"):
        series.monthly("sum").daily("sum")


def test_overlap():
    a = series_from_arrays(START + np.arange(4), [1, 2, NAN, 4], "flow", "a")
    b = series_from_arrays(["2020-01-02", "2020-01-03", "2020-01-04", "2020-01-05"], [5, 6, 7, 8], "flow", "b")
    assert [each.values.tolist() for each in overlap(a, b)] == [[2, 4], [5, 7]]
    with pytest.raises(ExutoireError, match="different time steps"):
        overlap(a, b.monthly())


def test_arrays_must_match():
    with pytest.raises(ExutoireError, match="one date for each value"):
        series_from_arrays([START], [1, 2], "flow", "x")
