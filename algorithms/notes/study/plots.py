"""The plots of a study, for the dock and the note."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...basin.descriptors import Descriptors
from ...core.hydrograph import Hydrograph
from ...core.text import tr
from ...floods import martinique, reference
from ...floods.rodier import on_reference
from ...regions import tropical
from ...study.flows import Flows
from ...study.retained import FROM_KR
from ..pages.blocks import Axis, Plot, Trace

_MOST_GAUGES = 100


def hydrograph_plot(title: str, hydrographs: dict[str, Hydrograph]) -> Plot:
    """Hydrographs by their label."""
    traces = [Trace(label, each.times_h, each.flows_m3s) for label, each in hydrographs.items()]
    return Plot(title, Axis(tr("Time (h)"), from_zero=True), Axis(tr("Flow (m³/s)"), from_zero=True), traces)


def hypsometry_plot(descriptors: Descriptors) -> Plot:
    """With the two heights that give Ig."""
    curve = descriptors.hypsometry_m
    traces = [Trace("", np.arange(101), curve), Trace("", (5, 95), curve[[5, 95]], "points", names=("z5", "z95"))]
    return Plot(tr("Hypsometric curve"), Axis(tr("Share of the area above (%)")), Axis(tr("Height (m)")), traces)


def profile_plot(descriptors: Descriptors) -> Plot:
    """The DEM's raw heights along the longest path."""
    km, heights = descriptors.path_km, descriptors.path_m
    traces = [Trace(tr("DEM"), km, heights), Trace(tr("Mean slope"), km[[0, -1]], heights[[0, -1]], "dashed")]
    return Plot(tr("Long profile"), Axis(tr("Distance from the source (km)")), Axis(tr("Height (m)")), traces)


def comparison_plot(flows: Flows) -> Plot:
    """Q10 against area: the basin among the reference basins and stations."""
    setting = flows.setting
    area, region = setting.site.area_km2, setting.region
    traces = []
    if flows.method is None or not flows.weights.keys().isdisjoint(FROM_KR):
        measured = [(basin, pair[0]) for basin in reference.basins() if (pair := on_reference(basin))]
        groups = ((1,), tr("Rodier, category 1")), ((2, 3), tr("Rodier, 2 and 3")), ((4, 5, 6), tr("Rodier, 4 to 6"))
        for colour, (categories, label) in enumerate(groups, 2):
            points = [(basin.area_km2, peak) for basin, peak in measured if basin.category in categories]
            traces.append(_points(label, points, colour))
    stations = setting.stations
    gauged = [(each.area_km2, each.q10) for each in stations.members if each.q10] if stations else []
    if not flows.weights.keys().isdisjoint(("martinique", "island")):
        traces.append(_points(tr("Martinique's rivers"), [point[1:] for point in martinique.stations()], 6))
    elif not traces and not gauged and (pan := setting.pan.value):
        alike = [each for each in tropical.gauges() if each.q10_day > 0 and 0.8 < each.climate.pan_mm / pan < 1.25]
        nearest = sorted(alike, key=lambda each: abs(np.log(each.area_km2 / area)))[:_MOST_GAUGES]
        peaks = [(each.area_km2, each.q10_day * tropical.peak_factor(each.area_km2)) for each in nearest]
        traces += [_points(tr("Brazilian rivers under a like rain"), peaks, 5)] if peaks else []
    if gauged:
        traces.append(_points(tr("Stations"), gauged, 0))
    if region.envelope is not None:
        ends = np.array(region.envelope.range_km2)
        for label, (c, n) in ((tr("Envelope curves"), region.envelope.lower), ("", region.envelope.upper)):
            traces.append(Trace(label, ends, c * ends**n, "dashed", 5))
    q10, low, high = map(flows.retained.number, ("q10", "q10_lo", "q10_hi"))
    if q10 is not None:
        traces.append(Trace(tr("This basin"), [area], [q10], "marker", 1, low, high))
    title = tr("Ten-year flood against area")
    return Plot(title, Axis(tr("Area (km²)"), log=True), Axis("Q10 (m³/s)", log=True), traces)


def _points(label: str, points: Sequence[tuple[float, float | None]], colour: int) -> Trace:
    return Trace(label, [x for x, _ in points], [y for _, y in points], "points", colour)
