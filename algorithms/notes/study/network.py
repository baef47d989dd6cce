"""The note of a river network."""

from __future__ import annotations

from ...core.text import show, tr
from ...study.fields import FIELDS
from ...study.methods import METHODS
from ...study.network.reaches import Network
from ..basin.credit import credit_facts
from ..pages.blocks import Axis, Block, Document, Facts, Plot, Section, Table, Trace, Warnings
from .overview import network_map
from .summary import method_title

_MOST_RIVERS = 20


def network_note(network: Network, project: str = "") -> Document:
    """The map, the largest rivers, the floods against area, and every warning with its count."""
    dem = network.terrain.dem
    facts = [
        (tr("DEM"), dem.name),
        *credit_facts(dem),
        (tr("Least area of a stream (km²)"), network.min_area_km2),
        (tr("Reaches"), len(network.reaches)),
        (tr("Total length (km)"), sum(_column(network, "reach_km"))),
    ]
    for name in ("p10_used", "pan_used", "kr_used"):
        values = _column(network, name)
        low, high = show(min(values, default=None)), show(max(values, default=None))
        facts.append((FIELDS[name].alias, low if low == high else tr("{low} to {high}", low=low, high=high)))
    summary: list[Block] = [
        tr(
            "Each reach runs from a source or a confluence to the next confluence, and has the values of a basin "
            "study on its last cell above that confluence. For the calculation of a reach, line by line, run "
            "“Basin study” at its outlet_lon and outlet_lat with the same inputs, and a search radius of 0."
        ),
        Facts(facts),
        network_map(network),
    ]
    sections = [
        Section(tr("Summary"), summary),
        Section(tr("The largest rivers"), [_rivers(network), *_flood_plot(network)]),
        Section(tr("Warnings"), _warnings(network)),
    ]
    return Document(tr("Calculation note: river network"), project, sections, _cited(network))


def _cited(network: Network) -> list[str]:
    """The sources of the methods that have a weight in some flood, and of the rain's maps."""
    mixes = {str(reach.attributes["q10_mix"]) for reach in network.reaches}
    used = {part.split()[0] for mix in mixes for part in mix.split("; ")}
    cited = ["brochard", "rodier", *(key for name in METHODS if name in used for key in METHODS[name].references)]
    from_grid = any(tally.flag.code == "rain_from_grid" for tally in network.warnings)
    return list(dict.fromkeys(cited + ["era5"] * from_grid))


def _column(network: Network, name: str) -> list[float]:
    return [float(value) for reach in network.reaches if (value := reach.attributes[name]) is not None]


def _rivers(network: Network) -> Table:
    mouths = [reach.attributes for reach in network.reaches if reach.attributes["down_reach"] is None]
    mouths.sort(key=lambda values: -float(values["area_km2"] or 0))
    names = "id", "area_km2", "stream_km", "q10", "qm_m3s", "qmna5_m3s"
    rows = [[*(values[name] for name in names), method_title(values["q10_method"])] for values in mouths[:_MOST_RIVERS]]
    headers = tr("Reach"), "S (km²)", FIELDS["stream_km"].alias, "Q10", tr("Module"), "QMNA5", tr("Method")
    return Table(headers, rows, tr("Where they reach the sea or leave the DEM. Flows are in m³/s."))


def _flood_plot(network: Network) -> list[Block]:
    traces = []
    for key, method in METHODS.items():
        if own := [reach.attributes for reach in network.reaches if reach.attributes["q10_method"] == key]:
            areas, floods = ([values[name] for values in own] for name in ("area_km2", "q10"))
            traces.append(Trace(tr(method.title), areas, floods, "points"))
    x, y = (Axis(FIELDS[name].alias, log=True) for name in ("area_km2", "q10"))
    return [Plot(tr("The ten-year flood of each reach, against its area"), x, y, traces)] if traces else []


def _warnings(network: Network) -> list[Block]:
    rows = [(count, largest, str(flag)) for count, largest, flag in network.warnings]
    if not rows:
        return [Warnings(network.flags)]
    headers = tr("Reaches"), tr("Largest"), tr("What it says of the largest")
    return [*([Warnings(network.flags)] if network.flags else []), Table(headers, rows)]
