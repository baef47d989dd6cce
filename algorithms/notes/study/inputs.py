"""The inputs of a study, and where each came from."""

from __future__ import annotations

from ...basin.basin import Basin
from ...core.text import show, tr
from ...setting.setting import Setting
from ..pages.blocks import Table
from .outline import outlet_origin


def inputs_table(setting: Setting, basin: Basin | None = None, only: tuple[str, ...] | None = None) -> Table:
    """`only` keeps some of ``p10``, ``pan``, ``kr``, ``ig``, ``curve`` and ``rodier``."""
    inputs = setting.inputs
    rows: list[tuple[object, object, object]] = _terrain_rows(basin) if basin else []
    rows.append((tr("Region"), setting.region.title, setting.region_origin))
    if basin is None and only is None:
        rows.insert(0, (tr("Area"), f"{show(setting.site.area_km2, 4)} km²", tr("Given")))
    for key, label, unit, used in (
        ("p10", tr("Ten-year daily rain P10"), "mm", setting.p10),
        ("pan", tr("Mean annual rain Pan"), "mm", setting.pan),
        ("kr", tr("Runoff coefficient Kr"), "%", setting.kr),
        ("ig", tr("Global slope index Ig"), "m/km", setting.ig),
    ):
        if only is None or key in only:
            known = used.value is not None
            origin = used.origin if basin or key != "ig" else tr("Field of the layer")
            rows.append((label, f"{show(used.value, 4)} {unit}" if known else None, origin if known else tr("Missing")))
    if setting.curve is not None and (only is None or "curve" in only):
        rows.append((tr("Rain curve"), setting.curve.title, setting.curve.source))
    if only is None or "rodier" in only:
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
    if only is None and (stations := setting.stations):
        rows.append((tr("Reference stations"), str(len(stations.members)), stations.source))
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
    if dem.sea_m is not None:
        rows.append((tr("Sea level in the DEM (m)"), dem.sea_m, tr("Given")))
    if dem.z_unit_m != 1:
        rows.append((tr("Unit of the heights"), f"{show(dem.z_unit_m, 4)} m", ""))
    if rivers := basin.terrain.rivers:
        burn = tr("Lines: {count}, lowered by {depth} m", count=len(rivers), depth=basin.terrain.burn_m)
        rows.append((tr("Rivers burnt in"), burn, tr("Given")))
    return rows
