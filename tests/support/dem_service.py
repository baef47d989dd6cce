"""An imitation of Copernicus's bucket and of IGN's WMS, on 127.0.0.1: ``with DemService() as service``.

It follows the contracts in docs/download.md, and shares no code with the client.
"""

import re
import threading
import uuid
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from osgeo import gdal, osr

from support.data import SAMPLE_DEM

LAYERS = {
    "RGEALTI-MNT_PYR-ZIP_GLP_WGS84UTM20_WMS": "EPSG:32620",
    "RGEALTI-MNT_PYR-ZIP_MTQ_WGS84UTM20_WMS": "EPSG:32620",
    "RGEALTI-MNT_PYR-ZIP_GUF_UTM22RGFG95_WMS": "EPSG:2972",
    "RGEALTI-MNT_PYR-ZIP_REU_RGR92UTM40S_WMS": "EPSG:2975",
    "RGEALTI-MNT_PYR-ZIP_MYT_RGM04UTM38S_WMS": "EPSG:4471",
}
WMS_ERROR = (
    b'<ServiceExceptionReport><ServiceException code="X">Layer unknown</ServiceException></ServiceExceptionReport>'
)
NO_KEY = b"<Error><Code>NoSuchKey</Code><Message>The specified key does not exist.</Message></Error>"
_TILE = re.compile(r"/(Copernicus_DSM_COG_([13])0_([NS])(\d\d)_00_([EW])(\d{3})_00_DEM)/\1\.tif")


def heights_of(dem, east=0.0, north=0.0):
    """A DEM in degrees, moved by whole cells, on a plateau: a function of longitude and latitude."""
    source = gdal.Open(str(dem))
    (x0, step, _, y0, _, _), z = source.GetGeoTransform(), np.pad(source.ReadAsArray(), 1, constant_values=150)

    def heights(lon, lat):
        col = np.floor(((lon - east - x0 + 180) % 360 - 180) / step + 1).astype(int).clip(0, z.shape[1] - 1)
        return z[np.floor((y0 - lat + north) / step + 1).astype(int).clip(0, z.shape[0] - 1), col]

    return heights


def valley(lon, lat):
    """A straight valley along 5.5° W, 61 cells of 3″ wide, that falls southward from 8.3° N."""
    across = np.abs(lon + 5.5) * 1200
    return 900 + 5 * np.where(across <= 30.4, across, 60.8 - across).clip(-40) - 300 * np.abs(lat - 8.3)


def geotiff(values, affine, epsg, nodata=None):
    name = f"/vsimem/{uuid.uuid4().hex}.tif"
    options = ["COMPRESS=DEFLATE", "ZLEVEL=1", "PREDICTOR=3", "TILED=YES"]
    made = gdal.GetDriverByName("GTiff").Create(name, values.shape[1], values.shape[0], 1, gdal.GDT_Float32, options)
    made.SetGeoTransform(affine)
    reference = osr.SpatialReference()
    reference.ImportFromEPSG(epsg)
    made.SetSpatialRef(reference)
    if nodata is not None:
        made.GetRasterBand(1).SetNoDataValue(nodata)
    made.WriteRaster(0, 0, *values.shape[::-1], values.astype(np.float32).tobytes())
    del made
    file = gdal.VSIFOpenL(name, "rb")
    body = bytes(gdal.VSIFReadL(1, gdal.VSIStatL(name).size, file))
    gdal.VSIFCloseL(file)
    gdal.Unlink(name)
    return body


@cache
def tile(heights, seconds, south, west):
    side = 3600 // seconds
    lon, lat = west + np.arange(side) / side, south + 1 - np.arange(side)[:, None] / side
    affine = west - 0.5 / side, 1 / side, 0, south + 1 + 0.5 / side, 0, -1 / side
    return geotiff(np.broadcast_to(heights(lon, lat), (side, side)), affine, 4326)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.asked.append((self.path, self.headers.get("Range")))
        twist = server.script.pop(0) if server.script else None
        if twist == "stall":
            server.released.wait(20)
        if twist in ("stall", "drop"):
            return
        status, body, headers = twist if isinstance(twist, tuple) else self.answer()
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if twist == "cut" else body)

    def answer(self):
        server, address = self.server, urlsplit(self.path)
        if address.query:
            return server.wms(dict(parse_qsl(address.query, keep_blank_values=True)))
        if (body := server.file(address.path)) is None:
            return 404, NO_KEY, {}
        wanted = server.takes_ranges and re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
        if not wanted:
            return 200, body, {"ETag": server.etag}
        start, last = int(wanted[1]), min(int(wanted[2]), len(body) - 1)
        return 206, body[start : last + 1], {"ETag": server.etag, "Content-Range": f"bytes {start}-{last}/{len(body)}"}

    def log_message(self, *arguments):
        pass


class DemService(ThreadingHTTPServer):
    """`heights` takes x and y in the service's CRS. `land` holds the (south, west) of the tiles that are listed.

    `script` replaces the next replies: None, ``cut``, ``drop``, ``stall``, or (status, body, headers).
    """

    def __init__(self, heights=None, land=((7, -6), (7, -7), (6, -6), (6, -7))):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.heights, self.land, self.lost = heights or SAMPLE, land, ()
        self.takes_ranges, self.etag = True, '"1"'
        self.asked, self.script, self.released = [], [], threading.Event()

    @property
    def tiles(self):
        """The places of the tiles that were asked for, as ``N07_00_W006``."""
        return {found[1][22:33] for path, _ in self.asked if (found := _TILE.search(path))}

    def file(self, path):
        if path == "/tileList.txt":
            places = [f"{'NS'[s < 0]}{abs(s):02}_00_{'EW'[w < 0]}{abs(w):03}_00" for s, w in self.land]
            return "".join(f"Copernicus_DSM_COG_{n}_{each}_DEM\r\n" for n in (10, 30) for each in places).encode()
        if found := _TILE.fullmatch(path):
            place = int(found[4]) * {"N": 1, "S": -1}[found[3]], int(found[6]) * {"E": 1, "W": -1}[found[5]]
            if place in self.land and place not in self.lost:
                return tile(self.heights, int(found[2]), *place)
        return None

    def wms(self, query):
        fixed = {"SERVICE": "WMS", "VERSION": "1.3.0", "REQUEST": "GetMap", "STYLES": "", "FORMAT": "image/geotiff"}
        cols, rows = int(query["WIDTH"]), int(query["HEIGHT"])
        if not fixed.items() <= query.items() or LAYERS.get(query["LAYERS"]) != query["CRS"] or max(rows, cols) > 5010:
            return 400, WMS_ERROR, {}
        west, south, east, north = map(float, query["BBOX"].split(","))
        dx, dy = (east - west) / cols, (south - north) / rows
        z = self.heights(west + dx * (np.arange(cols) + 0.5), north + dy * (np.arange(rows)[:, None] + 0.5))
        wrong_crs = 32740
        return 200, geotiff(np.broadcast_to(z, (rows, cols)), (west, dx, 0, north, 0, dy), wrong_crs, -99999), {}

    def handle_error(self, request, address):
        """A client that has cancelled is no fault."""

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.released.set()
        self.shutdown()
        self.server_close()


SAMPLE = heights_of(SAMPLE_DEM)
