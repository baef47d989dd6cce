"""Example inputs for every algorithm. They are made up here, on the sample DEM, and need no other data."""

import json

import numpy as np
from scipy.signal import lfilter

from exutoire.algorithms.core.hydrograph import FloodShape
from exutoire.algorithms.flows.low_flows.gr2m import gr2m
from exutoire.algorithms.formats.tables import write_table
from exutoire.api.flows import calibrate_gr2m, write_model
from support.data import SAMPLE_DEM, SAMPLE_INPUTS, SAMPLE_OUTLET
from support.hubeau import CODE

OUTLET = "{},{} [EPSG:4326]".format(*SAMPLE_OUTLET)
GAUGES = {"Nord": (-5.8, 7.3), "Sud": (-5.85, 7.0), "Est": (-5.6, 7.15), "Ouest": (-6.0, 7.2)}


class Examples(dict):
    """The parameters of each algorithm, by the id after ``exutoire:``. Layers are the ``.geojson`` files."""

    def __missing__(self, name):
        raise AssertionError(f"exutoire:{name} has no example. Add one to tests/support/examples.py.")


def examples(folder):
    """Write the input files in a folder. ``hubeau`` also needs `support.hubeau.Service`, and its address set."""
    files = {**_tables(folder), **_layers(folder), "model": str(folder / "model.json")}
    gauged = [{"name": "Amont", "area_km2": 47, "lon": -5.85, "lat": 7.1}]
    write_model(calibrate_gr2m(gauged, flows=files["monthly"], pet_mm="1440").model, files["model"])
    dem, basins, urban = {"DEM": str(SAMPLE_DEM)}, {"INPUT": files["basins"]}, {"INPUT": files["urban"]}
    rain = {name.upper(): value for name, value in SAMPLE_INPUTS.items()}
    pair, town = {"MONTANA_A": 5.95, "MONTANA_B": 0.5}, {"AREA_KM2": 0.24, "STREAM_KM": 0.8, "SLOPE_M_M": 0.0041}
    drain = {"DRAIN_LENGTH_M": 2000, "DRAIN_WIDTH_M": 8, "DRAIN_DEPTH_M": 1.5}
    station = {"NAME": "Pont", "AREA_KM2": 60, "LOCATION": "-5.8,7.15 [EPSG:4326]"}
    return Examples(
        study={**dem, "OUTLET": OUTLET, **rain},
        delineate={**dem, "OUTLET": OUTLET},
        crossings={**dem, "ROADS": files["road"], "ID_FIELD": "name", "MIN_AREA_KM2": 3, **rain},
        network={**dem, "MIN_AREA_KM2": 30, **rain},
        prepare=dem,
        rodier={**basins, **rain},
        ibiza={**basins, **rain, **pair},
        flows={"INPUT": files["stations"]},
        culvert={"Q_M3S": 6, "LENGTH_M": 15, "SLOPE_M_M": 0.005},
        download_dem={"EXTENT": "-5.9,-5.7,7.1,7.3 [EPSG:4326]", "SOURCE": 1},
        orstom={**basins, "P10_MM": 90, "PAN_MM": 600, "INFILTRATION": 3},
        cieh={**basins, "P10_MM": 90, "PAN_MM": 600, "INFILTRATION": 3},
        envelope={"INPUT": files["stations"], "REGION": 1},
        martinique=basins,
        rational={**urban, "KR_PCT": 50, **pair},
        caquot={**urban, **pair},
        caquot_network={**urban, **pair},
        concentration=basins,
        reservoirs={**town, "IMPERV_PCT": 40, **pair},
        muskingum={"INPUT": files["hydrograph"], "LENGTH_KM": 8, "SLOPE_M_M": 0.002},
        composite={**dem, "OUTLET": OUTLET, **rain, "MAX_KM2": 20, "REGION": 1, "RETURN_PERIOD": 30},
        desbordes=pair,
        idf={"INPUT": files["rain_maxima"]},
        martinique_rain={"PAN_MM": 4000},
        net_rain={"STORM": files["storm"], "KR_PCT": 40},
        rain_maxima={"INPUT": files["daily_rain"]},
        flow_statistics={"INPUT": files["flows"], **station},
        frequency={"INPUT": files["maxima"], **station},
        extend_series={"INPUT": files["short"], "NEIGHBOUR": files["flows"]},
        rating_curve={"INPUT": files["gaugings"], "STAGES": files["stages"]},
        flood_shape={"INPUT": files["floods"]},
        fit_region={"INPUT": files["stations"]},
        hubeau={"CODE": CODE},
        transfer={**basins, "STATIONS": files["stations"]},
        basin_rain={**basins, "GAUGES": files["gauges"], "RAIN": files["rain"]},
        calibrate_gr2m={**basins, "FLOWS": files["monthly"], "PET_MM": "1440"},
        regional_flows={**basins, "MODEL": files["model"]},
        roche_hinge={"RAIN": files["rain"], "FLOWS": files["flows"]},
        coastal_marsh={"CURVE": files["marsh"], **drain, "TIDE_MEAN_M": 1.3, "TIDE_AMPLITUDE_M": 1.2, "DAYS": 5},
        water_law={**basins, "WITHDRAWAL_M3S": 0.01},
        clear_cache={},
    )


def _tables(folder):
    random = np.random.default_rng(0)
    months = np.arange("1998-01", "2010-01", dtype="datetime64[M]")
    days = np.arange("1998-01-01", "2010-01-01", dtype="datetime64[D]")
    rain = np.tile([380, 320, 350, 400, 520, 400, 220, 130, 60, 70, 140, 300], 12) * random.gamma(9, 1 / 9, 144)
    storms = np.where(np.arange(len(days)) % 15 == 0, rain[(days.astype("datetime64[M]") - months[0]).astype(int)], 0)
    flows = lfilter([0.002], [1, -np.exp(-0.02)], storms + 10)
    short = 2 * flows[:900] * random.lognormal(0, 0.05, 900)
    monthly = gr2m(rain, np.full(144, 120.0), 500, 0.9) * 47 / 2630
    at_gauges = rain * random.gamma(90, 1 / 90, (len(GAUGES), 144))
    shape, hours = FloodShape(1, 5, 4), np.arange(0, 400, 0.25)
    floods = 1 + sum((20 + 5 * n) * shape.at(hours - 60 * n - 10) for n in range(6))
    stages = np.linspace(0.4, 3, 14)
    depths = [(1980 + n, t, a * t**0.45) for n, a in enumerate(random.gumbel(6, 1.5, 30)) for t in (6, 30, 60, 360)]
    tables = {
        "flows": (["date", "Q (m3/s)"], zip(days, flows)),
        "short": (["date", "Q (m3/s)"], zip(days, short)),
        "monthly": (["date", "P (mm)", "Q (m3/s)"], zip(map(str, months), rain, monthly)),
        "rain": (["date", *GAUGES], zip(map(str, months), *at_gauges)),
        "daily_rain": (["date", "P (mm)"], zip(days, storms / 4)),
        "rain_maxima": (["year", "duration_min", "depth_mm"], depths),
        "maxima": (["year", "Q (m3/s)"], zip(range(1980, 2010), random.gumbel(30, 9, 30))),
        "floods": (["date", "Q (m3/s)"], zip(np.datetime64("2001-01-01T00:00") + 15 * np.arange(1600), floods)),
        "hydrograph": (["t (h)", "Q (m3/s)"], zip(hours[:30], 1 + 40 * shape.at(hours[:30]))),
        "storm": (["t (min)", "P (mm)"], zip(range(10, 70, 10), (2, 6, 18, 11, 4, 1))),
        "gaugings": (["H (m)", "Q (m3/s)"], zip(stages, 8 * (stages - 0.1) ** 1.7 * random.lognormal(0, 0.03, 14))),
        "stages": (["date", "H (m)"], zip(days[:400], 0.5 + flows / 2)),
        "marsh": (["level (m)", "area (ha)"], [(0, 20), (1, 150), (3, 250)]),
    }
    return {name: str(write_table(folder / f"{name}.csv", *table)) for name, table in tables.items()}


def _layers(folder):
    square = [[[-5.88, 7.07], [-5.82, 7.07], [-5.82, 7.13], [-5.88, 7.13], [-5.88, 7.07]]]
    forest = {"id": "Amont", "area_km2": 47, "kc": 1.2, "ig_m_km": 8, "stream_km": 12, "slope_m_m": 0.006}
    town = {"area_km2": 0.24, "stream_km": 0.8, "slope_m_m": 0.0041, "imperv_pct": 40}
    stations = [
        {"name": f"S{area}", "area_km2": area, "q10": ratio * area**0.75, "qm_m3s": area / 40, "qmna5_m3s": area / 400}
        for area, ratio in ((12, 3.2), (30, 2.6), (55, 3), (140, 3.5), (400, 2.8), (1300, 3.1))
    ]
    layers = {
        "basins": [("Polygon", square, {**forest, "qm_m3s": 1.2, "qmna5_m3s": 0.15})],
        "urban": [("Point", [-5.74, 6.99], {"id": name, "down_id": to, **town}) for name, to in ("ab", ("b", None))],
        "road": [("LineString", [[-5.88, 7.115], [-5.76, 7.13]], {"name": "A6"})],
        "gauges": [("Point", place, {"name": name}) for name, place in GAUGES.items()],
        "stations": [("Point", [-5.7, 7 + rank / 20], values) for rank, values in enumerate(stations)],
    }
    for name, rows in layers.items():
        features = [
            {"type": "Feature", "geometry": {"type": kind, "coordinates": points}, "properties": values}
            for kind, points, values in rows
        ]
        (folder / f"{name}.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return {name: str(folder / f"{name}.geojson") for name in layers}
