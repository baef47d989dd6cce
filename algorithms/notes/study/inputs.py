"""The inputs of a study, and where each came from."""

from __future__ import annotations

from collections.abc import Collection

from ...basin.basin import Basin
from ...core.text import show, tr
from ...setting.setting import Setting
from ...study.flows import Flows
from ...study.methods import METHODS
from ..basin.credit import credit_facts
from ..floods.savanna import savanna_inputs
from ..pages.blocks import Table
from .outline import outlet_origin
from .summary import worked_methods


def flow_inputs(flows: Flows, basin: Basin | None = None, only: Collection[str] = ()) -> Table:
    """The rains of a study, then `only` some other inputs, by default those of the methods that it shows."""
    setting = flows.setting
    used = {"p10", "pan", *(only or (name for key in worked_methods(flows) for name in METHODS[key].inputs))}
    table = inputs_table(setting, used - ({"kr"} if setting.soil_is_assumed else set()), basin is not None)
    rows = _terrain_rows(basin) if basin else [(tr("Area"), f"{show(setting.site.area_km2, 4)} km²", tr("Given"))]
    more: list[tuple[object, object, object]] = []
    if "kr" in used and setting.soil_is_assumed:
        more.append((tr("Soil category"), tr("Unknown"), ""))
    if not only and (stations := setting.stations):
        more.append((tr("Reference stations"), str(len(stations.members)), stations.source))
    return Table(table.headers, [*rows, *table.rows, *more])


def inputs_table(setting: Setting, only: Collection[str], from_dem: bool = False) -> Table:
    """`only` holds some of ``p10``, ``pan``, ``kr``, ``ig``, ``curve``, ``rodier`` and ``savanna``."""
    inputs = setting.inputs
    rows: list[tuple[object, object, object]] = [(tr("Region"), setting.region.title, setting.region_origin)]
    for key, label, unit, used in (
        ("p10", tr("Ten-year daily rain P10"), "mm", setting.p10),
        ("pan", tr("Mean annual rain Pan"), "mm", setting.pan),
        ("kr", tr("Runoff coefficient Kr"), "%", setting.kr),
        ("ig", tr("Global slope index Ig"), "m/km", setting.ig),
    ):
        if key in only:
            known = used.value is not None
            origin = used.origin if from_dem or key != "ig" else tr("Field of the layer")
            rows.append((label, f"{show(used.value, 4)} {unit}" if known else None, origin if known else tr("Missing")))
    if "savanna" in only:
        rows += savanna_inputs(setting)
    if setting.curve is not None and "curve" in only:
        rows.append((tr("Rain curve"), setting.curve.title, setting.curve.source))
    if "rodier" in only:
        if inputs.no_litter:
            rows.append((tr("Leaf litter"), tr("None"), inputs.origins.get("no_litter", tr("Given"))))
        if inputs.overbank:
            rows.append((tr("Overbank flow"), tr("Yes"), inputs.origins.get("overbank", tr("Given"))))
        if inputs.qbase_m3s:
            rows.append(
                (tr("Base flow"), f"{show(inputs.qbase_m3s)} m³/s", inputs.origins.get("qbase_m3s", tr("Given")))
            )
        if inputs.storm is not None:
            storm = tr("{depth} mm in steps of {step} min", depth=inputs.storm.total_mm, step=inputs.storm.step_min)
            rows.append((tr("Storm"), storm, tr("Given")))
    return Table((tr("Input"), tr("Value"), tr("Source")), rows)


def _terrain_rows(basin: Basin) -> list[tuple[object, object, object]]:
    dem = basin.terrain.dem
    crs = dem.grid.crs_wkt.split('"')[1]
    lon, lat = basin.lon_lat
    position = tr("longitude {lon}°, latitude {lat}°", lon=show(round(lon, 5), 9), lat=show(round(lat, 5), 9))
    rows: list[tuple[object, object, object]] = [
        (tr("DEM"), dem.name, tr("Cells of {size} m; {crs}", size=dem.grid.cell_m, crs=crs)),
        (tr("Outlet"), position, outlet_origin(basin)),
    ]
    rows[1:1] = [(label, "", text) for label, text in credit_facts(dem)]
    if dem.sea_m is not None:
        rows.append((tr("Sea level in the DEM (m)"), dem.sea_m, tr("Given")))
    if dem.z_unit_m != 1:
        rows.append((tr("Unit of the heights"), f"{show(dem.z_unit_m, 4)} m", ""))
    if rivers := basin.terrain.rivers:
        burn = tr("Lines: {count}, lowered by {depth} m", count=len(rivers), depth=basin.terrain.burn_m)
        rows.append((tr("Rivers burnt in"), burn, tr("Given")))
    return rows
