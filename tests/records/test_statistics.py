import csv
import datetime
import gzip

import numpy as np
import pytest
from scipy import stats

from exutoire.algorithms.core.errors import ExutoireError
from exutoire.algorithms.formats.tables import read_series, write_table
from exutoire.algorithms.records import low_flows
from exutoire.algorithms.records.maxima import yearly_maxima
from exutoire.api.records import add_station, flow_statistics, write_record_note
from support.data import shared
from support.steps import check_steps

DAYS = np.arange("2001-01-01", "2013-01-01", dtype="datetime64[D]")
MONTH = DAYS.astype("datetime64[M]").astype(int) % 12 + 1
YEAR = DAYS.astype("datetime64[Y]").astype(int) - 31
WETNESS = np.array([1.0, 0.7, 1.3, 0.9, 1.6, 0.6, 1.1, 0.8, 1.4, 1.2, 0.5, 1.0])


def seasonal(driest=8):
    """Constant within each month, and 2 m³/s times the year's wetness in the driest."""
    return (2.0 + np.abs((MONTH - driest + 6) % 12 - 6)) * WETNESS[YEAR]


@pytest.fixture(scope="module")
def taravo():
    return shared("data/series/taravo_daily.csv")


def test_the_taravo(taravo):
    by_moments, default = flow_statistics(taravo, "Qls", method="moments"), flow_statistics(taravo, "Qls")
    assert by_moments.attributes["n_years"] == 18
    assert round(by_moments.attributes["qmna5_m3s"], 2) == 0.95
    assert round(default.attributes["qm_m3s"], 2) == 6.72
    assert default.attributes["qmna5_m3s"] == pytest.approx(0.95, rel=0.01)
    assert all(row["lo"] < row["value"] < row["hi"] for row in default.statistics)
    assert default.value("vcn3", 5) < default.value("vcn10", 5) < default.value("vcn30", 5) < default.value("qmna", 5)
    check_steps(default.steps)


@pytest.mark.parametrize("form", ["french", "utf16", "american", "grdc", "gz", "xlsx", "ods", "hubeau", "utc"])
def test_the_taravo_however_it_is_saved(taravo, tmp_path, form):
    with taravo.open() as file:
        days = [(datetime.date.fromisoformat(row["Date"]), row["Qls"]) for row in csv.DictReader(file)]
    days = [(day, int(flow) if flow.isdigit() else None) for day, flow in days]
    known = [(day, flow) for day, flow in days if flow is not None]
    path = tmp_path / f"débits.{form if form in ('gz', 'xlsx', 'ods') else 'csv'}"
    header, lines, encoding = {
        "french": (
            "Le Taravo à Zigliara\n\nDate;Débit (m3/s)",
            (f"{day:%d/%m/%Y};{'lacune' if q is None else q / 1000}".replace(".", ",") for day, q in days),
            "cp1252",
        ),
        "utf16": ("DATE\tQ (l/s)", (f"{day}\t{q or -999}" for day, q in days[::-1] + days[:9]), "utf-16"),
        "american": ("Date,Flow (l/s)", (f'{day:%m/%d/%Y},"{q:,}.0"' for day, q in known), "utf-8-sig"),
        "grdc": (
            "# GRDC STATION DATA FILE\n# DATA\nYYYY-MM-DD;hh:mm; Value",
            (f"{day};--:--;{q / 1000 if q else -999:10.3f}" for day, q in days),
            "latin-1",
        ),
        "hubeau": ("date_obs_elab;resultat_obs_elab;grandeur_hydro_elab", (f"{d};{q};QmnJ" for d, q in known), "utf-8"),
        "utc": ("Date,Q (l/s)", (f"{day - datetime.timedelta(1)}T23:00:00Z,{q}" for day, q in known), "utf-8"),
    }.get(form, ("", (), ""))
    if form == "gz":
        path.write_bytes(gzip.compress(taravo.read_bytes()))
    elif header:
        path.write_text("\n".join([header, *lines]), encoding=encoding)
    else:
        pytest.importorskip("osgeo.ogr")
        write_table(path, ["Date", "Q (l/s)"], days)
    assert flow_statistics(path).attributes == pytest.approx(flow_statistics(taravo, "Qls").attributes, rel=1e-12)


def test_a_known_regime(record):
    result = flow_statistics(record("2001-01-01", seasonal()), method="moments")
    logs = np.log(2 * WETNESS)
    assert list(result.yearly["qmna"].values()) == pytest.approx(2 * WETNESS)
    assert result.value("qmna", 5) == pytest.approx(np.exp(logs.mean() - 0.8416 * logs.std(ddof=1)), rel=1e-4)
    assert result.regime[7]["qmonth_m3s"] == pytest.approx(2 * WETNESS.mean())
    assert (result.regime[7]["qmonth_min"], result.regime[7]["qmonth_max"]) == pytest.approx((1, 3.2))
    means = [seasonal()[year == YEAR].mean() for year in range(12)]
    expected = stats.t.interval(0.9, 11, seasonal().mean(), stats.sem(means))
    assert (result.attributes["qm_lo"], result.attributes["qm_hi"]) == pytest.approx(expected)


def test_low_flows_and_durations_of_a_ramp(record):
    ramp = record("2001-01-01", np.arange(365, 0, -1.0))
    assert low_flows.yearly_dce(ramp) == {2001: 11}  # 355 days have 11 or more
    assert low_flows.yearly_dc11(ramp) == {2001: 31}
    assert low_flows.yearly_vcn(ramp, 10) == {2001: 5.5}
    assert low_flows.yearly_lowest_months(ramp) == {2001: 16}
    assert {"exceed_pct": 50, "qexc_m3s": 183} in flow_statistics(ramp).duration


def test_a_dry_season_across_the_new_year_is_left_whole(record):
    result = flow_statistics(record("2001-01-01", seasonal(driest=12)))
    assert (result.start_month, result.maxima.start_month, result.attributes["n_years"]) == (6, 1, 11)
    assert flow_statistics(record("2001-01-01", seasonal(driest=12)), start_month=1).attributes["n_years"] == 12


def test_zeros_have_their_own_probability(record, codes):
    flows = np.where((MONTH == 8) & (YEAR == 10), 0, seasonal())
    result = flow_statistics(record("2001-01-01", flows), method="moments")
    logs = np.log(2 * np.delete(WETNESS, 10))
    expected = np.exp(stats.norm.ppf((0.2 - 1 / 12) / (11 / 12), logs.mean(), logs.std(ddof=1)))
    assert result.value("qmna", 5) == pytest.approx(expected)
    assert result.attributes["qmna5_lo"] == 0
    assert "dry_years" in codes(result)
    check_steps(result.steps)
    assert low_flows.dry_quantile([0, 1, 2, 3, 4]) == low_flows.dry_quantile([0, 0, 0]) == 0


def test_gaps_in_one_season_do_not_bias_the_module(record, codes):
    whole = (2.0 + np.abs((MONTH - 2) % 12 - 6)).astype(float)
    result = flow_statistics(record("2001-01-01", np.where((MONTH <= 3) & (YEAR > 3), np.nan, whole)))
    assert result.attributes["qm_m3s"] == pytest.approx(whole.mean(), rel=1e-3)
    assert {"seasons_balanced", "years_left_out", "short_record"} <= codes(result)


def test_a_month_may_be_allowed_to_lack_days(record):
    flows = record("2001-01-01", np.where(np.arange(len(DAYS)) == 400, np.nan, seasonal()))
    assert [flow_statistics(flows, max_missing_days=days).attributes["n_years"] for days in (0, 1)] == [11, 12]


@pytest.mark.parametrize(
    ("first", "values", "module", "qmna5", "flag"),
    [
        ("2001-01-01", [1.0, 2.0] * 50, None, None, "season_missing"),
        ("2001-01-01", [3.0] * 730, 3, None, "too_few_years"),
        ("2001-01-01", [3.0] * 1500, 3, 3, "short_record"),
        ("2001-01-01", [0.0] * 1500, 0, 0, "dry_years"),
        ("2001-01", [3.0] * 48, 3, 3, "monthly_record"),
    ],
)
def test_what_cannot_be_had_is_null_with_a_flag(record, codes, tmp_path, first, values, module, qmna5, flag):
    result = flow_statistics(record(first, values))
    assert (result.attributes["qm_m3s"], result.attributes["qmna5_m3s"]) == (module, qmna5)
    assert flag in codes(result)
    write_record_note(result, tmp_path / "note.html")


def test_a_drift_is_flagged(record, codes):
    assert "record_trend" not in codes(flow_statistics(record("2001-01-01", seasonal())))
    assert "record_trend" in codes(flow_statistics(record("2001-01-01", seasonal() / WETNESS[YEAR] * (20 - YEAR))))


def test_an_incomplete_year_keeps_a_high_maximum_only(record):
    flows = np.where((MONTH > 6) & np.isin(YEAR, (4, 5)), np.nan, seasonal())
    assert yearly_maxima(record("2001-01-01", flows), 1).years.tolist() == [*range(2001, 2006), *range(2007, 2013)]


def test_maxima_come_from_the_finest_step(record, codes):
    flows = np.ones(24 * 1095)
    flows[[4000, 13_000, 22_000]] = 25, 49, 73
    result = flow_statistics(record("2001-01-01T00", flows))
    assert result.maxima.values[:, 0].tolist() == [25, 49, 73]
    assert "daily_maxima" not in codes(result)


def test_a_station_is_added_then_updated(taravo):
    result = flow_statistics(read_series(taravo, "flow"))
    given = [{"name": "ZIGLIARA", "area_km2": 300, "q10": 120}, {"name": "Other", "area_km2": 9, "qm_m3s": 0.2}]
    updated = add_station(result, "Zigliara", 332.2, (8.99, 41.82), given)
    assert (updated[0]["q10"], updated[0]["area_km2"], round(updated[0]["qm_m3s"], 2)) == (120, 332.2, 6.72)
    assert given[0]["area_km2"] == 300
    assert len(add_station(result, "New", 332.2, stations=given)) == 3
    with pytest.raises(ExutoireError, match="l/s"):
        add_station(result, "Tiny", 1)
