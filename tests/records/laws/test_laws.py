import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.records.laws import LAWS, METHODS, fit
from exutoire.algorithms.records.laws.bootstrap import bootstrap
from exutoire.algorithms.records.laws.steps import parameter_steps, quantile_step
from support.steps import check_steps

# Billon (1969), table 2.
FLOWS = [100 * q for q in (62, 62, 152, 174, 65, 123, 63, 41, 98, 46, 86, 60, 91, 91, 60, 27, 77, 42, 220)]
STAGES = [528, 528, 676, 708, 534, 628, 530, 490, 588, 500, 568, 524, 576, 576, 524, 442, 554, 491, 770]
LEFT_SKEWED = [12.1, 15.3, 17.7, 18.2, 19.9, 20.4, 21.0, 21.8, 22.5, 23.9, 24.1, 26.0]
P = [0.5, 0.9, 0.99]


@pytest.mark.parametrize(
    ("law", "values", "expected"),
    [
        ("normal", FLOWS, [8631.5789, 14603.8734, 19472.8396]),
        ("gumbel", FLOWS, [7832.3432, 14978.1631, 23891.335]),
        ("galton", FLOWS, [7101.8004, 14995.3779, 29578.0544]),
        ("gev", FLOWS, [7171.3192, 14648.5409, 30457.5053]),
        ("pearson3", FLOWS, [6990.8838, 15492.2467, 27750.4174]),
        ("weibull", FLOWS, [6992.9547, 15484.2297, 27784.7285]),
        ("gev", LEFT_SKEWED, [20.8759, 25.0814, 26.6776]),
        ("pearson3", LEFT_SKEWED, [20.8706, 25.0251, 27.1363]),
        ("weibull", LEFT_SKEWED, [20.8663, 24.9865, 27.4352]),
    ],
)
def test_l_moments_agree_with_lmoments3_1_0_8(law, values, expected):
    assert fit(law, values).quantile(P) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("law", "values", "bound", "printed"),
    [
        ("galton", FLOWS, 1800, [7200, 15_600, 32_000]),
        ("frechet", FLOWS, None, [6900, 15_000, 40_000]),
        ("galton", STAGES, 470, [550, 680, 935]),
        ("frechet", STAGES, 370, [540, 680, 1010]),
    ],
)
def test_moments_give_billons_values(law, values, bound, printed):
    assert fit(law, values, "moments", bound).quantile(P) == pytest.approx(printed, rel=0.02 if bound is None else 0.01)


@pytest.mark.parametrize(
    ("law", "family"),
    [
        ("galton", stats.lognorm),
        ("gev", stats.genextreme),
        ("pearson3", stats.pearson3),
        ("weibull", stats.weibull_min),
    ],
)
def test_scipys_law_of_the_fitted_parameters_has_the_samples_moments(law, family):
    fitted = fit(law, FLOWS, "moments")
    theirs = family(fitted.shape, fitted.location, fitted.scale)
    expected = np.mean(FLOWS), np.var(FLOWS, ddof=1), stats.skew(FLOWS, bias=False)
    assert theirs.stats("mvs") == pytest.approx(expected, rel=1e-5)
    assert fitted.quantile(P) == pytest.approx(theirs.ppf(P))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("law", LAWS)
def test_steps_can_be_redone(law, method):
    fitted = fit(law, FLOWS, method, 1000 if law == "frechet" else None)
    check_steps([*parameter_steps(fitted), quantile_step(fitted, 0.9, "Value", "x", "")])


@given(st.sampled_from(list(LAWS)), st.sampled_from(list(METHODS)), st.integers(0, 999), st.floats(1e-3, 1e3))
def test_quantiles_rise_invert_and_follow_the_unit(law, method, seed, factor):
    values = np.r_[np.random.default_rng(seed).lognormal(3, 0.5, 25), 150]
    fitted = fit(law, values, method)
    assert (np.diff(fitted.quantile(P)) > 0).all()
    assert fitted.probability(fitted.quantile(P)) == pytest.approx(P)
    assert fit(law, factor * values, method).quantile(P) == pytest.approx(factor * fitted.quantile(P), rel=1e-5)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("galton", LEFT_SKEWED), "asymmetry"),
        (("galton", FLOWS, "moments", 9000), "12 of the 19 values"),
        (("gumbel", [1, 2, np.nan]), "at least 3"),
        (("gumbel", [4, 4, 4]), "Every value is 4"),
        (("cauchy", FLOWS), "unknown"),
    ],
)
def test_a_law_that_cannot_be_fitted_says_why(arguments, message):
    with pytest.raises(ExutoireError, match=message):
        fit(*arguments)


def test_the_interval_of_a_normal_median_is_that_of_the_mean():
    half = 1.645 * np.std(STAGES, ddof=1) / np.sqrt(19)
    low, high = bootstrap(fit("normal", STAGES, "moments")).bounds(0.5, 90)[:, 0]
    assert (np.mean(STAGES) - low, high - np.mean(STAGES)) == pytest.approx((half, half), rel=0.08)


def test_anderson_darling_agrees_with_scipy_and_with_stephens_critical_values():
    statistic, p_value = bootstrap(fit("normal", FLOWS, "moments")).goodness()
    assert statistic == pytest.approx(stats.anderson(FLOWS).statistic)
    assert statistic > stats.anderson(FLOWS).critical_values[-1]
    assert p_value < 0.01
    assert bootstrap(fit("normal", LEFT_SKEWED, "moments")).goodness()[1] > 0.5


def test_intervals_hold_the_true_ten_year_value_nearly_nine_times_in_ten():
    samples = np.random.default_rng(0).gumbel(100, 30, (400, 30))
    bounds = np.array([bootstrap(fit("gumbel", each), 300).bounds(0.9, 90)[:, 0] for each in samples])
    truth = stats.gumbel_r.ppf(0.9, 100, 30)
    assert 0.84 < ((bounds[:, 0] < truth) & (truth < bounds[:, 1])).mean() < 0.93
