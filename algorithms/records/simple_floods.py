"""Pick the single-peaked floods of a record, and take their base flow off.

The source leaves each choice to the hydrologist's eye; every threshold here is ours.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import signal

from ..core.progress import SILENT, Progress
from ..formats.tables import Series

_BUMP = 0.1  # of a flood's height: a lesser bump is not a second peak
_TROUGH = 0.2  # of its height: the flow must come down to this on both sides
_SMALLEST = 0.1  # of the largest flood's height
_REACH_WIDTHS = 15
_MOST_TRIED = 1000
_FEWEST_FALLING = 4
_SHAPES = np.expm1(np.linspace(-0.3, 3.5, 96))


@dataclass(frozen=True, eq=False)
class Flood:
    """`shares` are the runoff over its peak, `hours` after that peak."""

    time: np.datetime64
    peak_m3s: float
    base_m3s: float
    hours: np.ndarray
    shares: np.ndarray

    @property
    def rise_h(self) -> float:
        """The length of the straight rise that holds the same volume."""
        rising = self.hours <= 0
        return float((self.shares[rising][1:] + self.shares[rising][:-1]) @ np.diff(self.hours[rising]))


def simple_floods(record: Series, most: int, min_peak_m3s: float | None, progress: Progress = SILENT) -> list[Flood]:
    """Up to `most` floods, the largest first."""
    record = record if record.step == "irregular" else record.regular()
    hours = (record.times - record.times[0]).astype(float) / 3600
    known = ~np.isnan(record.values)
    if not known.any():
        return []
    flows = np.interp(hours, hours[known], record.values[known])
    peaks, found = signal.find_peaks(flows, prominence=1e-6 * np.ptp(flows))
    heights = found["prominences"]
    large = flows[peaks] >= min_peak_m3s if min_peak_m3s else heights >= _SMALLEST * heights.max(initial=0)
    floods: list[Flood] = []
    for rank in np.flatnonzero(large)[np.argsort(-heights[large], kind="stable")][:_MOST_TRIED]:
        progress.at(len(floods) / most)
        peak = int(peaks[rank])
        troughs = _troughs(hours, flows, peak, heights[rank], peaks[heights >= _BUMP * heights[rank]])
        if troughs is None:
            continue
        start, base = _start(hours, flows, peak, troughs[0])
        if troughs[1] - peak < _FEWEST_FALLING:
            continue
        end = peak + _runoff_end(hours[peak : troughs[1] + 1] - hours[peak], flows[peak : troughs[1] + 1] - base)
        after = hours[start : end + 1] - hours[peak]
        if known[start : end + 1].all() and np.diff(after).max() < np.ptp(after) / 2:
            runoff = flows[start : end + 1] - np.interp(after, [0, after[-1]], [base, flows[end]])
            floods.append(Flood(record.times[peak], float(flows[peak]), base, after, runoff / (flows[peak] - base)))
        if len(floods) == most:
            break
    return floods


def _troughs(
    hours: np.ndarray, flows: np.ndarray, peak: int, height: float, peaks: np.ndarray
) -> tuple[int, int] | None:
    """The lowest points between a peak and its neighbours, or None if the flow stays high on one side."""
    half = flows[peak] - height / 2
    width = hours[peak + np.argmax(flows[peak:] <= half)] - hours[peak - np.argmax(flows[peak::-1] <= half)]
    first, last = np.searchsorted(hours, hours[peak] + _REACH_WIDTHS * width * np.array([-1, 1]))
    floor = flows[first : last + 1].min()
    first, last = (
        int(peaks[peaks < peak].max(initial=first)),
        int(peaks[peaks > peak].min(initial=min(last, len(flows) - 1))),
    )
    before, after = first + int(flows[first:peak].argmin()), peak + int(flows[peak : last + 1].argmin())
    if max(flows[before], flows[after]) > floor + _TROUGH * (flows[peak] - floor):
        return None
    return before, last if flows[last] == flows[after] else after


def _start(hours: np.ndarray, flows: np.ndarray, peak: int, trough: int) -> tuple[int, float]:
    """Where the rise begins, and the flow there: the lowest, over the rise's own length before it."""
    low = flows[trough] + _TROUGH * (flows[peak] - flows[trough])
    foot = peak - int(np.argmax(flows[peak::-1] <= low))
    first = max(int(np.searchsorted(hours, 2 * hours[foot] - hours[peak])), trough)
    start = foot - int(flows[first : foot + 1][::-1].argmin())
    return start, float(flows[start])


def _runoff_end(hours: np.ndarray, flows: np.ndarray) -> int:
    """The end that best splits a fall into a hyperbola above a straight base flow, then a straight line."""
    rows = np.unique(np.linspace(0, len(hours) - 1, 300).round().astype(int))
    t, q = hours[rows], flows[rows]
    errors = {}
    for end in range(max(int(np.argmax(q <= _TROUGH * q[0])), _FEWEST_FALLING), len(t)):
        a, early, late = t[end], t[: end + 1], t[end:] - t[end]
        fall = q[0] * (a - early) / (a + _SHAPES[:, None] * early) + q[end] * early / a
        tail = q[end:] - q[end]
        left = tail @ tail - (tail @ late) ** 2 / max(late @ late, 1e-12)
        errors[int(rows[end])] = ((fall - q[: end + 1]) ** 2).sum(axis=1).min() + left
    return min(errors, key=errors.__getitem__)
