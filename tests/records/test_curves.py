"""Series extension and rating curves."""

import numpy as np
import pytest
from scipy import stats

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.tables import read_series, series_from_arrays
from exutoire.api.records import extend_series, rating_curve, write_record_note, write_record_table
from support.steps import check_steps

RANDOM = np.random.default_rng(3)
NEIGHBOUR = RANDOM.lognormal(2, 0.7, 600)
NOISE = RANDOM.normal(0, 0.2, 600)
TRUTH = 0.5 * NEIGHBOUR**1.2 * np.exp(NOISE)


def test_extension_agrees_with_scipy_and_its_bounds_hold_the_truth(record, tmp_path):
    result = extend_series(record("2001-01-01", TRUTH[:300]), record("2001-01-01", NEIGHBOUR))
    line = stats.linregress(np.log(NEIGHBOUR[:300]), np.log(TRUTH[:300]))
    known = result.attributes
    assert (known["slope"], known["intercept"], known["r2"]) == pytest.approx((*line[:2], line.rvalue**2))
    assert known["error_50"] == pytest.approx(100 * 0.2 * 0.6745, rel=0.15)
    assert result.series.values[:300].tolist() == TRUTH[:300].tolist()
    assert ((result.low < TRUTH) & (result.high > TRUTH))[300:].mean() == pytest.approx(0.9, abs=0.05)
    beyond = (NEIGHBOUR[:300].min() > NEIGHBOUR) | (NEIGHBOUR[:300].max() < NEIGHBOUR)
    assert ((result.status == "extrapolated") == beyond).all()
    check_steps(result.steps)
    write_record_table(result, tmp_path / "long.csv")
    assert read_series(tmp_path / "long.csv", "flow").values == pytest.approx(result.series.values)


def test_keeping_the_variance(record):
    result = extend_series(record("2001-01-01", TRUTH[:300]), record("2001-01-01", NEIGHBOUR), keep_variance=True)
    assert np.log(result.predicted(NEIGHBOUR[:300])).std() == pytest.approx(np.log(TRUTH[:300]).std())


def test_a_lag_is_applied_and_suggested(record):
    upstream = record("2001-01-01T00", NEIGHBOUR, "stage")
    downstream = record("2001-01-01T06", 2 * NEIGHBOUR[:300] - 1, "stage")
    result = extend_series(downstream, upstream, kind="stage", lag_h=6)
    assert result.series.values == pytest.approx(2 * NEIGHBOUR - 1)
    assert result.series.times[0] == np.datetime64("2001-01-01T06")
    smooth = np.convolve(NEIGHBOUR, np.ones(12), "valid")
    unlagged = extend_series(record("2001-01-01T06", smooth[:300]), record("2001-01-01T00", smooth))
    assert "A lag of 6 h gives a closer link. Try it." in map(str, unlagged.flags)


def test_outliers_are_shown_and_can_be_dropped(record, codes, tmp_path):
    flows = 3 * NEIGHBOUR[:100]
    flows[40] *= 10
    result = extend_series(record("2001-01-01", flows), record("2001-01-01", NEIGHBOUR), drop_outliers=True)
    assert result.outliers[40]
    assert result.attributes["slope"] == pytest.approx(1)
    assert "link_outliers" in codes(result)
    write_record_note(result, tmp_path / "note.html")
    assert "2001-02-10" in (tmp_path / "note.html").read_text(encoding="utf-8")


def test_other_steps_zeros_and_gaps(record):
    daily = record("2001-01-01", NEIGHBOUR)
    months = daily.monthly()
    result = extend_series(record("2001-01", 2 * months.values[:8]), daily)
    assert result.series.values[:19] == pytest.approx(2 * months.values[:19])
    days = [3, 40, 47, 95, 180, 260]
    spot = extend_series(series_from_arrays(daily.times[days], 2 * NEIGHBOUR[days], "flow"), daily)
    assert spot.series.values == pytest.approx(2 * NEIGHBOUR)
    dry = extend_series(record("2001-01-01", TRUTH[:50]), record("2001-01-01", [*NEIGHBOUR[:50], 0, np.nan, 5]))
    assert (dry.series.values[50], dry.status[50:].tolist()) == (0, ["extrapolated", "missing", "filled"])


def test_records_that_cannot_be_linked(record):
    with pytest.raises(ExutoireError, match="0 usable dates"):
        extend_series(record("1990-01-01", TRUTH), record("2001-01-01", NEIGHBOUR))
    with pytest.raises(ExutoireError, match="rise and fall together"):
        extend_series(record("2001-01-01", 1 / NEIGHBOUR), record("2001-01-01", NEIGHBOUR))
    with pytest.raises(ExutoireError, match="same record"):
        extend_series(record("2001-01-01", NEIGHBOUR))


STAGES = np.linspace(0.5, 4, 36)


def two_segments(stages):
    above = 12 * 1.8**1.6 * (np.maximum(stages - 1.2, 0) / 0.8) ** 1.4
    return np.where(stages <= 2, 12 * np.maximum(stages - 0.2, 0) ** 1.6, above)


def test_a_known_rating_is_recovered_and_applied(record, codes):
    stages = record("2001-01-01", [0.1, 1, np.nan, 3, 5], "stage")
    result = rating_curve(zip(STAGES, two_segments(STAGES)), stages, breaks_m=[2])
    assert result.curve.segments[0] == pytest.approx((0.5, 12, 0.2, 1.6), rel=1e-4)
    assert result.curve.segments[1][2:] == pytest.approx((1.2, 1.4), rel=1e-4)
    assert result.flows.values == pytest.approx(two_segments(stages.values), rel=1e-4, nan_ok=True)
    assert [row[-1] for row in result.table()[1]] == ["extrapolated", "rated", "missing", "rated", "extrapolated"]
    assert codes(result) == {"rating_extrapolated"}
    check_steps(result.steps)
    assert "rating_misfit" in codes(rating_curve(zip(STAGES, two_segments(STAGES))))


def test_with_a_known_zero_the_interval_is_that_of_a_regression():
    x, y = np.log(STAGES - 0.2), np.log(12 * (STAGES - 0.2) ** 1.6) + NOISE[:36] / 4
    result = rating_curve(zip(STAGES, np.exp(y)), zero_flow_m=0.2)
    line, at = stats.linregress(x, y), np.log(5.8)
    deviation = np.std(y - line.intercept - line.slope * x, ddof=2)
    half = stats.t.ppf(0.95, 34) * deviation * np.sqrt(1 + 1 / 36 + (at - x.mean()) ** 2 / (36 * x.var()))
    expected = np.exp(line.intercept + line.slope * at + np.array([-half, half]))
    assert np.ravel(result.bounds(np.array([6.0]))) == pytest.approx(expected)


def test_gaugings_in_other_units_and_bad_ones(saved, codes):
    rows = [("2001-01-01", round(100 * h), 1000 * 12 * (h - 0.2) ** 1.6) for h in STAGES] + [("2002-01-01", 10, 0)]
    result = rating_curve(saved("Date;Hauteur (cm);Débit (l/s)", rows))
    assert result.curve.segments[0] == pytest.approx((0.5, 12, 0.2, 1.6), rel=1e-4)
    assert codes(result) == {"gaugings_left_out"}
    for options, message in (({"breaks_m": "200"}, "segment 2 has 0"), ({"zero_flow_m": 0.5}, "below the lowest")):
        with pytest.raises(ExutoireError, match=message):
            rating_curve(zip(STAGES, two_segments(STAGES)), **options)
    with pytest.raises(ExutoireError, match="does not rise"):
        rating_curve(zip(STAGES, 1 / STAGES))
