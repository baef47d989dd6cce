import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import LSQUnivariateSpline

from exutoire import ExutoireError
from exutoire.algorithms.formats.tables import series_from_arrays, write_table
from exutoire.algorithms.records.extension import extend
from exutoire.algorithms.records.link import fit_link

DAYS = np.arange("2001-01-01", "2013-01-01", dtype="datetime64[D]")
RANDOM = np.random.default_rng(0)
STAGES = RANDOM.uniform(1, 5, len(DAYS))


def stages(values, times=DAYS):
    return series_from_arrays(times[: len(values)], np.array(values, float), "stage")


def codes(result):
    return {flag.code for flag in result.flags}


@pytest.mark.parametrize(("days", "years"), [(365, 1), (1060, 35 / 12), (1095, 3)])
def test_three_common_years_are_asked_for(days, years):
    result = extend(stages(2 * STAGES[:days]), stages(STAGES), False)
    assert result.number("n_years") == pytest.approx(years)
    assert codes(result) & {"short_overlap", "short_neighbour"} == ({"short_overlap"} if years < 3 else set())


def test_three_seasons_are_not_three_years_but_three_years_of_spot_gaugings_are():
    seasons = np.where(DAYS.astype("datetime64[M]").astype(int) % 12 < 3, 2 * STAGES, np.nan)[:1186]
    assert extend(stages(seasons), stages(STAGES), False).number("n_years") == 1
    spots = [3, 100, 260, 420, 530, 700, 810, 990, 1120]
    result = extend(stages(2 * STAGES[spots], DAYS[spots] + np.timedelta64(0, "s")), stages(STAGES[:2000]), False)
    assert codes(result) & {"short_overlap", "short_neighbour"} == {"short_neighbour"}


def test_a_curve_is_the_least_squares_spline_and_goes_on_along_its_tangents():
    x = np.sort(STAGES[:400])
    y = np.sqrt(x) + 0.2 * x**2 + np.random.default_rng(1).normal(0, 0.05, 400)
    link = fit_link(x, y, True, False)
    spline = LSQUnivariateSpline(x, y, np.linspace(x[0], x[-1], 4)[1:-1], k=2)
    assert link.at(x) == pytest.approx(spline(x))
    assert link.at(x[[0, -1]] + [-1, 2]) == pytest.approx(spline(x[[0, -1]]) + [-1, 2] * spline(x[[0, -1]], 1))
    assert fit_link(x, y, True, True).at(x).std() == pytest.approx(y.std())


def test_a_line_through_a_bend_is_flagged_and_the_curve_fills_it_right():
    truth = 0.3 * STAGES**2 + 1
    line, curve = (extend(stages(truth[:1500]), stages(STAGES), False, curved=each) for each in (False, True))
    assert "link_bends" in codes(line)
    assert curve.series.values == pytest.approx(truth, abs=1e-4)
    assert curve.number("slope") is None
    assert "link_bends" not in codes(extend(stages(STAGES[:1500] + truth[-1500:] / 50), stages(STAGES), False))


@given(st.lists(st.floats(-3, 3), min_size=8, max_size=60))
def test_a_curve_never_falls(noise):
    x = np.linspace(0, 10, len(noise))
    link = fit_link(x, 2 * np.minimum(x, 7) + noise, True, False)
    assert np.diff(link.at(np.linspace(-5, 15, 200))).min() > -1e-9


def test_a_curve_needs_eight_pairs():
    with pytest.raises(ExutoireError, match="8 are needed"):
        fit_link(STAGES[:7], STAGES[:7], True, False)


def test_the_toolbox_fits_the_curve_and_its_note_lists_the_knots(qgis_app, tmp_path):
    from support.qgis_tools import run

    own = [*(0.3 * STAGES[:730] ** 2 + 1), *[None] * 70]
    pair = write_table(tmp_path / "pair.csv", ["date", "Ours (m)", "Theirs (m)"], zip(DAYS, own, STAGES))
    given = {"INPUT": str(pair), "COLUMN": "Ours", "NEIGHBOUR_COLUMN": "Theirs", "KIND": 1}
    result = run("extend_series", **given, CURVED=True, REPORT=str(tmp_path / "note.html"))
    assert (result["R2"], result["COMMON_YEARS"], result["SLOPE"]) == (pytest.approx(1), 2, None)
    assert "short_overlap" in result["FLAGS"]
    assert "The knots of the curve" in (tmp_path / "note.html").read_text(encoding="utf-8")
