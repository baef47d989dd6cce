import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.flows.low_flows.recession import hinge_flows, recession_constant, spells_of
from exutoire.algorithms.formats.tables import series_from_arrays
from exutoire.api.flows import roche_hinge
from support.data import shared
from support.steps import check_steps

MEAN_RAIN = np.array([300, 280, 250, 90, 50, 40, 40, 35, 35, 55, 130, 250])
K = 0.015
SHARES = np.exp(-K * np.array([15, 46, 76.5, 107, 137.5, 168]))
BEFORE = {4: (0.0073, 0.0181, 0.0014, 0.0128), 5: (0.045, 0.0121, 0.0038, 0.0093)}
DRY = [(0, 0.06), (0.3, 0.05, 0.02), (0.2, 0.03, 0.02, 0.01), *[(0.1, 0.02, 0.01, 0.015)] * 3]


def codes(result):
    return {flag.code for flag in result.flags}


def river(gauged_years=14, seed=0, first_month=1):
    """Thirty years of rain, and the last years' daily flows, which follow known coefficients exactly."""
    rain = MEAN_RAIN * np.random.default_rng(seed).gamma(12, 1 / 12, (30, 12))
    months = np.arange("1981-01", "2011-01", dtype="datetime64[M]")
    flows = np.full((30, 12), 30.0)
    for month, slopes in BEFORE.items():
        flows[:, month] = rain[:, [month, 2, 1, 0]] @ slopes
    hinges = 0.765 * flows[:, 4:6].mean(axis=1) + 0.131
    for month, (share, (constant, *slopes)) in enumerate(zip(SHARES, DRY), 6):
        terms = rain[:, month], rain[:, month - 1], rain[:, 6 : max(month - 1, 7)].mean(axis=1)
        flows[:, month] = share * hinges + constant + sum(slope * term for slope, term in zip(slopes, terms))
    months += first_month - 1
    days = np.arange(months[0], months[-1] + 1, dtype="datetime64[D]")
    month_of_day = (days.astype("datetime64[M]") - months[0]).astype(int)
    daily = flows.ravel()[month_of_day]
    for year in range(30):  # the hinge's day is on the recession, and the month's other days make up its mean
        first, *others = np.flatnonzero(month_of_day == 12 * year + 6)
        daily[first] = hinges[year]
        daily[others[:5]] = hinges[year] * 1.01
        daily[others[5:]] += (flows[year, 6] * (len(others) + 1) - daily[[first, *others]].sum()) / len(others[5:])
    gauged = month_of_day >= 12 * (30 - gauged_years)
    rain_series = series_from_arrays(months, rain.ravel(), "rain")
    return rain_series, series_from_arrays(days[gauged], daily[gauged], "flow"), flows


def run(rain, flows, **options):
    return roche_hinge(rain, flows, **{"hinge_month": 7, "wet_months": "1 2 3", "recession_per_day": K, **options})


def test_known_coefficients_are_recovered():
    rain, flows, truth = river()
    result = run(rain, flows)
    chain = result.chain
    assert [month.line.slopes for month in chain.months[:2]] == [pytest.approx(each) for each in BEFORE.values()]
    assert (*chain.hinge.slopes, chain.hinge.constant) == pytest.approx((0.765, 0.131))
    for month, expected in zip(chain.months[2:], DRY):
        assert (month.line.constant, *month.line.slopes) == pytest.approx(expected, abs=1e-9)
    assert [row["qmna_rain"] for row in result.rows] == pytest.approx(truth.min(axis=1))
    assert (*chain.dce.slopes, result.checks.skill["dce"].gain) == pytest.approx((1, 1))
    logs = np.log(truth.min(axis=1))
    assert result.number("qmna_dry") == pytest.approx(np.exp(logs.mean() - 0.8416 * logs.std(ddof=1)), rel=0.01)
    assert result.number("dce_d_lo") < result.number("dce_dry") < result.number("dce_d_hi")
    assert codes(result) <= {"hinge_line_beyond"}  # some early years are drier than the gauged ones
    check_steps(result.steps)


@pytest.mark.parametrize("first_month", [3, 7, 10])
def test_a_season_may_straddle_the_new_year(first_month):
    rain, flows, truth = river(first_month=first_month)
    wet = [(first_month + n - 1) % 12 + 1 for n in range(3)]
    rows = run(rain, flows, hinge_month=(first_month + 5) % 12 + 1, wet_months=wet).rows
    assert [row["qmna_rain"] for row in rows] == pytest.approx(truth.min(axis=1), rel=0.01)
    assert [row["qmna_obs"] for row in rows[-14:]] == pytest.approx(truth.min(axis=1)[-14:])


def test_the_recession_and_the_hinge_are_found_under_floods():
    days = np.arange(180)
    flood = sum(np.where(days >= day, 5 * np.exp(-1.5 * np.abs(days - day)), 0) for day in (4, 40, 75, 130))
    flows = 8 * np.exp(-K * (days - 5)) + flood
    assert recession_constant(spells_of(flows)) == pytest.approx(K, rel=0.02)
    assert hinge_flows(flows[None, :11], K) == pytest.approx([8])


def test_the_namorona_by_hand():
    months = np.arange("1950-01", "1951-01", dtype="datetime64[M]")
    result = roche_hinge(series_from_arrays(months, MEAN_RAIN, "rain"), namorona=True)
    may, june = 0.365 + 4.525 + 0.392 + 3.84, 1.8 + 3.025 + 1.064 + 2.79
    hinge = 0.765 * (may + june) / 2 + 0.131
    october, september = 0.2 * hinge - 0.1 + 2.31 + 0.05 * 110 / 3, 0.29 * hinge - 0.55 + 1.085 + 2.695 + 0.48
    (row,) = result.rows
    assert (row["hinge_rain"], row["dce_rain"]) == pytest.approx((hinge, 0.72 * october))
    assert row["dc11_rain"] == pytest.approx(0.72 * (october + september) / 2)
    assert codes(result) == {"hinge_namorona", "hinge_no_quantiles"}


@settings(max_examples=10)
@given(st.integers(0, 999))
def test_no_flow_is_negative(seed):
    months = np.arange("1950-01", "1960-01", dtype="datetime64[M]")
    rain = np.random.default_rng(seed).gamma(0.5, 60, len(months))
    result = roche_hinge(series_from_arrays(months, rain, "rain"), namorona=True)
    assert result.rebuilt.flows.min() >= 0
    assert "hinge_floored" in codes(result)


def test_doubts_are_flagged():
    rain, flows, _ = river()
    even = series_from_arrays(rain.times, np.random.default_rng(1).gamma(12, 15, 360), "rain")
    assert {"no_dry_season", "hinge_no_skill"} <= codes(run(even, flows))
    assert "hinge_lows_elsewhere" in codes(run(rain, flows, dry_months=2))
    assert "hinge_few_years" in codes(run(*river(7)[:2], regressions="full"))
    assert "hinge_rain_averaged" in codes(run({"a": rain, "b": rain}, flows))


def test_a_short_record_gets_the_simple_regressions():
    assert [len(run(*river(years)[:2]).chain.months[0].terms) for years in (5, 11, 12)] == [2, 2, 4]


def test_bad_input_is_named():
    rain, flows, _ = river(5)
    with pytest.raises(ExutoireError, match="month 5 has 4 coefficients, and only 5 years"):
        run(rain, flows, regressions="full")
    with pytest.raises(ExutoireError, match="no whole month in common"):
        run(series_from_arrays(rain.times[:120], rain.values[:120], "rain"), flows)
    with pytest.raises(ExutoireError, match="Give the recession constant"):
        run(rain, series_from_arrays(flows.times, np.full(len(flows), 3.0), "flow"), recession_per_day=None)
    with pytest.raises(ExutoireError, match="time step"):
        run(rain, flows.monthly())
    with pytest.raises(ExutoireError, match="either a record"):
        run(rain, None)


def test_the_taravo_with_half_of_the_years_held_out():
    path = shared("data/series/taravo_daily.csv")
    result = roche_hinge(path, path)
    assert result.number("qmna_dry") == pytest.approx(0.95, rel=0.03)
    first, second = result.checks.halves
    assert max(first.years) < min(second.years)
    for half in first, second:
        assert all(made == pytest.approx(seen, rel=0.2) and made != seen for seen, made in half.dry_flows.values())


def namorona_year(**changed):
    rain = [changed.get(f"m{month}", mm) for month, mm in enumerate(MEAN_RAIN, 1)]
    months = np.arange("1950-01", "1951-01", dtype="datetime64[M]")
    return roche_hinge(series_from_arrays(months, np.array(rain, float), "rain"), namorona=True)


def test_a_dry_december_uses_the_namorona_s_line_where_roche_warns_against_it():
    usual, dry = namorona_year(), namorona_year(m12=100)
    assert "hinge_line_beyond" not in codes(usual)
    assert dry.rows[0]["dce_rain"] == pytest.approx(0.72 * (7.3 - 6.3))
    assert "hinge_line_beyond" in codes(dry)
    assert dry.rows[0]["beyond"] == "12"
    assert namorona_year(m10=5, m11=10).rows[0]["beyond"] == "11"


def test_a_year_far_outside_the_gauged_ones_is_named():
    rain, flows, _ = river()
    rain.values[24:27] *= 2.5  # January to March 1983
    result = run(rain, flows)
    (flag,) = (each for each in result.flags if each.code == "hinge_line_beyond")
    assert "1983" in flag.values["years"]
    assert next(row for row in result.rows if row["year"] == 1983)["beyond"].startswith("5; 6")
