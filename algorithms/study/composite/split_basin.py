"""A basin split into sub-basins, each with its inputs and its flood."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from shapely.geometry import MultiPolygon

from ...basin.site import Site
from ...core.progress import Progress
from ...core.results import Step
from ...floods.rodier import DEFAULT_STORM, ForestBasin, Rodier, rodier
from ...floods.routing.channel import Channel
from ...setting.setting import Setting, settle
from ...terrain.catchment import catchment
from ...terrain.drainage import Drainage
from ..study import Study
from .reach_routing import Routing, route_network
from .split import Split, split

_LEAST_IG = 0.01
_STEPS_MIN, _STEPS_PER_RISE = (1, 2, 3, 5, 6, 10, 15), 50


class SplitBasin(NamedTuple):
    """A split basin, with the inputs of each sub-basin."""

    parts: Split
    outlines: Sequence[MultiPolygon]
    settings: Sequence[Setting]
    reduction: Step

    def floods(self, growth: float = 1, most_kc: float = 10) -> list[Rodier]:
        """Without the base flow, which is added once, at the outlet."""
        return [
            rodier(
                ForestBasin(
                    own.site.area_km2,
                    own.site.ig_m_km or _LEAST_IG,
                    min(each.kc, most_kc),
                    own.inputs.no_litter,
                    own.inputs.overbank,
                ),
                growth * (own.p10.value or 0),
                self.reduction,
                own.kr.value or 0,
                storm=own.inputs.storm,
            )
            for each, own in zip(self.parts.sub_basins, self.settings)
        ]

    def routed(self, floods: Sequence[Rodier], channel: Channel, x: float | None, progress: Progress) -> Routing:
        """Ours: a flood that takes the storm as one block starts at the centre of the others' blocks."""
        centre_h = float(DEFAULT_STORM.starts_min @ DEFAULT_STORM.depths_mm) / DEFAULT_STORM.total_mm / 60
        late_h = centre_h if any(each.runoff.storm is not None for each in floods) else 0
        curves = [
            replace(each.hydrograph, times_h=each.hydrograph.times_h + (late_h if each.runoff.storm is None else 0))
            for each in floods
        ]
        finest_min = 60 * min(each.runoff.rise_h for each in floods) / _STEPS_PER_RISE
        step_min = max(step for step in _STEPS_MIN if step <= max(finest_min, _STEPS_MIN[0]))
        routing = route_network(self.parts, curves, step_min / 60, channel, x, progress)
        base = self.settings[0].inputs.qbase_m3s
        return routing._replace(hydrograph=replace(routing.hydrograph, flows_m3s=routing.hydrograph.flows_m3s + base))


def split_basins(study: Study, sizes_km2: Sequence[float], progress: Progress, drainage: Drainage) -> list[SplitBasin]:
    """The basin split once for each largest size of sub-basin."""
    cells, models = catchment(drainage, study.basin.snap.cell, progress), []
    for place, size in enumerate(sizes_km2):
        parts = split(drainage, cells, size, progress.part(place / len(sizes_km2), (place + 1) / len(sizes_km2)))
        outlines, settings = [], []
        for each in parts.sub_basins:
            progress.check()
            outlines.append(each.outline.polygon(drainage.grid))
            settings.append(_setting(study, Site(each.area_km2, each.ig_m_km, each.kc), outlines[-1]))
        models.append(SplitBasin(parts, outlines, settings, study.flows.setting.reduction))
    return models


def _setting(study: Study, site: Site, outline: MultiPolygon) -> Setting:
    """Maps are read anew on each sub-basin. A given Ig scales the sub-basins' as it does the basin's."""
    whole = study.flows.setting
    inputs = replace(whole.inputs, region=whole.region, ig_m_km=None).over(replace(study.basin, draw=lambda: outline))
    scale = whole.ig.value / whole.site.ig_m_km if whole.ig.value and whole.site.ig_m_km else 1
    position: dict[str, Any] = {"lon_lat": whole.site.lon_lat, "samples": whole.site.samples}  # one rain on the grids
    return settle(replace(site, ig_m_km=scale * (site.ig_m_km or 0) or None, **position), inputs)
