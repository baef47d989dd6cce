"""Roche's (1960) hinge method: a short flow record and a long rain record give the low flows of every year."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...core.errors import ExutoireError
from ...core.fields import FLOW, Value
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.results import Estimate, Step
from ...core.text import Text, mark, tr
from ...core.values import within
from ...formats.tables import Series
from ...formats.tables.table import listed
from ...rain.gauges.homogenise import RainTable
from ...rain.gauges.months import on_dates, regime
from ...records.laws.fitting import check_choice
from ...records.low_flows import dry_law, yearly_dc11, yearly_dce, yearly_lowest_months
from ...records.years import year_start, years_of
from . import flags
from .calibration import MISSING_DAYS
from .chain import Chain, Rebuilt, Years, fit_chain, namorona
from .fields import REGRESSIONS
from .recession import NEAR_DAYS, hinge_flows, spells_of
from .season import Season, quarters, season_of
from .simulation import Monthly, check_span

LOWS = ("qmna", "dce", "dc11")
RETURN_PERIODS = (2, 5, 10, 20, 50)
DRY_SEASON_SHARE = 0.4
_RESAMPLES = 200
_YEARS_PER_COEFFICIENT, _FULL_COEFFICIENTS = 3, 4


class Options(NamedTuple):
    """The user's choices; see `season_of`."""

    hinge_month: int | None = None
    hinge_day: int = 1
    wet_months: Sequence[float] | None = None
    months_before: int = 2
    dry_months: int = 6
    recession_per_day: float | None = None
    regressions: str = "auto"


class Skill(NamedTuple):
    """On years left out one at a time. `gain` is the share of the error of the other years' mean that is removed."""

    years: int
    rmse_m3s: float
    bias_m3s: float
    gain: float | None


class Half(NamedTuple):
    """Half of the gauged years, rebuilt by a chain fitted on the others: five-year dry flows, observed and rebuilt."""

    years: tuple[int, ...]
    dry_flows: dict[str, tuple[float, float]]


class Checks(NamedTuple):
    """The gauged years, and how the chain does on them. `observed` and `left_out` are keyed as `Rebuilt.lows`."""

    flows: Series
    data: Years
    observed: dict[str, np.ndarray]
    left_out: dict[str, np.ndarray]
    skill: dict[str, Skill]
    halves: tuple[Half, ...]


@dataclass(frozen=True, eq=False)
class Hinge(Estimate):
    """`retained` are each year's low flows: observed where they are, else from rain. `quantiles` are their rows."""

    chain: Chain
    rain: RainTable
    mean_rain_mm: np.ndarray
    years: np.ndarray
    rain_mm: np.ndarray  # as `Season.by_year` gives it
    rebuilt: Rebuilt
    retained: dict[str, np.ndarray]
    quantiles: tuple[dict[str, Value], ...]
    checks: Checks | None

    @property
    def rows(self) -> list[dict[str, Value]]:
        """The `HINGE_YEARS` fields of each year that has some. A year is named after its hinge."""
        columns = {f"{name}_rain": values for name, values in self.rebuilt.lows.items()}
        columns.update(
            {f"{name}_obs": values for name, values in (self.checks.observed if self.checks else {}).items()}
        )
        known = [
            {name: float(values[row]) for name, values in columns.items() if not np.isnan(values[row])}
            for row in range(len(self.years))
        ]
        return [
            {"year": int(year), **values, **({"beyond": _months(self.chain, beyond)} if beyond.any() else {})}
            for year, values, beyond in zip(self.years, known, self.rebuilt.beyond)
            if values
        ]


def _months(chain: Chain, marked: np.ndarray) -> str:
    """The calendar numbers of some months of the chain."""
    return "; ".join(str(chain.season.calendar_month(chain.months[each].offset)) for each in np.flatnonzero(marked))


def hinge(rain: RainTable, flows: Series | None, options: Options, progress: Progress = SILENT) -> Hinge:
    """The basin's rain is the mean of the gauges. With no `flows`, the coefficients are the Namorona's."""
    check_span(rain.times)
    counts = (~np.isnan(rain.mm)).sum(axis=1)
    series = Monthly(rain.times, np.where(counts > 0, np.nansum(rain.mm, axis=1) / np.maximum(counts, 1), np.nan))
    mean_rain = regime(*series)
    if np.isnan(mean_rain).any() or not mean_rain.any():
        raise ExutoireError(tr("The rain must cover every month of the year. Give a longer record."))
    raised = [*rain.flags, *([flags.AVERAGED(names=listed(rain.names))] if len(rain.names) > 1 else [])]
    if flows is None:
        chain, checks = namorona(), None
        years = np.unique(years_of(rain.times))
        raised.append(flags.PUBLISHED())
    else:
        chain, checks = _fitted(series, flows, options, progress.part(0, 0.7))
        years = checks.data.years
        raised += [*flows.reading.flags, *_fit_flags(chain, checks, options)]
    by_year = chain.season.by_year(years, series)
    rebuilt = chain.rebuild(by_year)
    if np.isnan(rebuilt.lows["dce"]).all():
        raise ExutoireError(tr("No year has rain for all the months of the method. Give a longer record."))
    retained = {name: rebuilt.lows[name] for name in LOWS}
    if checks:
        seen = checks.observed
        retained = {name: np.where(np.isnan(seen[name]), retained[name], seen[name]) for name in LOWS}
        if drier := int((retained["dce"] < 0.8 * np.nanmin(seen["dce"])).sum()):
            raised.append(flags.EXTRAPOLATED(count=drier))
    beyond = rebuilt.beyond & (np.isnan(checks.observed["dce"])[:, None] if checks else True)
    if beyond.any():
        named = listed([str(year) for year in years[beyond.any(axis=1)]])
        raised.append(flags.LINE_BEYOND(years=named, months=_months(chain, beyond.any(axis=0))))
    if (share := quarters(mean_rain).min() / quarters(mean_rain).max()) > DRY_SEASON_SHARE:
        raised.append(flags.NO_DRY_SEASON(share_pct=100 * share))
    raised += [flags.FLOORED(count=rebuilt.floored)] if rebuilt.floored else []
    values: dict[str, Value] = {"recession": chain.per_day}
    try:
        quantiles = _quantiles(retained, progress.part(0.7, 1))
        values.update(
            {name: value for name, value in quantiles[RETURN_PERIODS.index(5)].items() if name != "dry_years"}
        )
    except ExutoireError:
        quantiles = ()
        raised.append(flags.NO_QUANTILES(count=int((retained["dce"] > 0).sum())))
    steps = _steps(chain, rebuilt, years)
    return Hinge(
        values, steps, merged(raised), chain, rain, mean_rain, years, by_year, rebuilt, retained, quantiles, checks
    )


def _fitted(rain: Monthly, flows: Series, options: Options, progress: Progress) -> tuple[Chain, Checks]:
    check_choice(options.regressions, REGRESSIONS)
    daily = flows.daily()
    means = daily.monthly("mean", MISSING_DAYS)
    monthly = Monthly(means.times.astype("datetime64[M]"), means.values)
    if np.isnan(on_dates(rain.months, *monthly) + rain.values).all():
        raise ExutoireError(tr("The flows and the rain have no whole month in common. Check their dates."))
    if options.recession_per_day is not None:
        within(options.recession_per_day, 1e-4, 0.5, "recession_per_day")
    season = season_of(regime(*rain), regime(*monthly), *options[:5])
    data = _years(season, rain, monthly, daily)

    complete = ~np.isnan(data.lows["dce"] + data.rain[:, season.offsets].sum(axis=1))

    def fit(used: np.ndarray, record: np.ndarray, spare_years: int = 1) -> Chain:
        """On the years `used`, in the form that suits those of `record`."""
        short = (complete & record).sum() < _YEARS_PER_COEFFICIENT * _FULL_COEFFICIENTS
        simple = bool(short) if options.regressions == "auto" else options.regressions == "simple"
        return fit_chain(season, data, used, simple, options.recession_per_day, spare_years)

    chain = fit(np.ones(len(data.years), bool), complete, 2)
    observed = {"hinge": hinge_flows(data.near, chain.per_day), **data.lows}
    gauged = np.flatnonzero(~np.isnan(observed["dce"] + chain.rebuild(data.rain).lows["dce"]))
    left_out = {name: np.full(len(data.years), np.nan) for name in observed}
    for done, year in enumerate(gauged):
        progress.at(done / len(gauged))
        with suppress(ExutoireError):  # that year held most of the recessions
            for name, values in fit(data.years != data.years[year], complete).rebuild(data.rain).lows.items():
                left_out[name][year] = values[year]
    halves = []
    later = np.arange(len(data.years)) >= (gauged[len(gauged) // 2] if len(gauged) else 0)
    for held in (~later, later):
        with suppress(ExutoireError):  # half of the years are too few
            halves.append(_half(data, gauged[held[gauged]], fit(~held, ~held).rebuild(data.rain)))
    skill = {name: found for name in observed if (found := _skill(observed[name], left_out[name]))}
    return chain, Checks(flows, data, observed, left_out, skill, tuple(halves))


def _years(season: Season, rain: Monthly, monthly: Monthly, daily: Series) -> Years:
    ends = np.array([min(rain.months[0], monthly.months[0]), max(rain.months[-1], monthly.months[-1])])
    check_span(ends)
    first, last = years_of(ends)
    years = np.arange(first - 1, last + 2)
    days = np.arange(-NEAR_DAYS, max(round(season.dry * 30.4) - season.day, NEAR_DAYS) + 1) + season.day - 1
    starts = (year_start(year, season.month).astype("datetime64[D]") for year in years.tolist())
    flows = np.array([on_dates(start + days, daily.times, daily.values) for start in starts])
    near, dry = flows[:, : 2 * NEAR_DAYS + 1], flows[:, NEAR_DAYS:]
    start_month, shift = season.calendar_month(season.year_offset), (season.month - 1 + season.year_offset) // 12
    lows = {}
    for name, yearly in zip(LOWS, (yearly_lowest_months, yearly_dce, yearly_dc11)):
        found = yearly(daily, start_month, MISSING_DAYS)
        lows[name] = np.array([found.get(year + shift, np.nan) for year in years.tolist()])
    spells = [spells_of(each) for each in dry]
    return Years(years, season.by_year(years, rain), season.by_year(years, monthly), near, dry, spells, lows)


def _skill(observed: np.ndarray, left_out: np.ndarray) -> Skill | None:
    both = ~np.isnan(observed + left_out)
    count, errors = int(both.sum()), (left_out - observed)[both]
    if count < 2:
        return None
    of_mean = observed[both].var() * (count / (count - 1)) ** 2
    gain = float(1 - np.mean(errors**2) / of_mean) if of_mean else None
    return Skill(count, float(np.sqrt(np.mean(errors**2))), float(errors.mean()), gain)


def _half(data: Years, held: np.ndarray, rebuilt: Rebuilt) -> Half:
    def dry(lows: dict[str, np.ndarray], name: str) -> float:
        return float(dry_law(lows[name][held]).quantile(0.2))

    flows = {name: (dry(data.lows, name), dry(rebuilt.lows, name)) for name in LOWS}
    return Half(tuple(data.years[held].tolist()), flows)


def _fit_flags(chain: Chain, checks: Checks, options: Options) -> list[Flag]:
    raised = [] if options.hinge_month and options.wet_months else [flags.SEASON_ASSUMED()]
    lowest, of_season = checks.data.lows["qmna"], checks.data.flows[:, chain.season.offsets].min(axis=1)
    years, elsewhere = int((~np.isnan(lowest)).sum()), int((lowest < of_season * 0.999).sum())
    if elsewhere > years / 5:
        raised.append(flags.LOWS_ELSEWHERE(count=elsewhere, years=years))
    count = max(len(month.terms) + (month.offset > 0) for month in chain.months)
    if (fewest := min(month.line.years or 0 for month in chain.months)) < _YEARS_PER_COEFFICIENT * count:
        raised.append(flags.OVERFITTED(years=fewest, count=count))
    if (skill := checks.skill.get("dce")) and skill.gain is not None and skill.gain <= 0:
        raised.append(flags.NO_SKILL())
    return raised


def _quantiles(retained: dict[str, np.ndarray], progress: Progress) -> tuple[dict[str, Value], ...]:
    """With 90 % bounds from resampling the years, seeded."""
    rows: list[dict[str, Value]] = [{"dry_years": period} for period in RETURN_PERIODS]
    chances, generator = 1 / np.array(RETURN_PERIODS), np.random.default_rng(0)
    for done, (name, values) in enumerate(retained.items()):
        progress.at(done / len(retained))
        sample = values[~np.isnan(values)]
        found, drawn = np.asarray(dry_law(sample).quantile(chances)), []
        for draw in generator.choice(sample, (_RESAMPLES, len(sample))):
            try:
                drawn.append(dry_law(draw).quantile(chances))
            except ExutoireError:  # nearly every year drawn is dry
                drawn.append(np.zeros(len(chances)))
        low, high = np.percentile(drawn, [5, 95], axis=0)
        for row, *cells in zip(rows, found, np.minimum(low, found), np.maximum(high, found)):
            row.update(zip((f"{name}_dry", f"{name}_d_lo", f"{name}_d_hi"), map(float, cells)))
    return tuple(rows)


def _steps(chain: Chain, rebuilt: Rebuilt, years: np.ndarray) -> tuple[Step, ...]:
    """The end of the chain, worked on the driest year."""
    row = int(np.nanargmin(rebuilt.lows["dce"]))
    year, flows = str(years[row]), rebuilt.flows[row].tolist()
    hinge, dce, dc11 = (float(rebuilt.lows[name][row]) for name in ("hinge", "dce", "dc11"))
    before, (one, two) = float(np.mean(flows[: chain.season.before])), sorted(flows)[:2]
    known = {"a": chain.hinge.slopes[0], "x": before, "b": chain.hinge.constant}
    return (
        Step(mark("Recession constant, per day"), "k", chain.per_day),
        Step(Text(mark("Mean flow before the hinge, from the rain of {year}"), year=year), "x", before, FLOW),
        Step(mark("Hinge flow from rain"), "q0", hinge, FLOW, "max(0; {a} × {x} + {b})", **known),
        Step(mark("DCE from rain"), "DCE", dce, FLOW, "{c} × {Q1}", c=chain.dce.slopes[0], Q1=one),
        Step(
            mark("DC11 from rain"),
            "DC11",
            dc11,
            FLOW,
            "{d} × ({Q1} + {Q2}) / 2",
            d=chain.dc11.slopes[0],
            Q1=one,
            Q2=two,
        ),
    )
