"""An imitation of Hub'Eau, on 127.0.0.1: ``with Service() as service``."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlencode, urlsplit

import numpy as np

CODE = "5041000101"
DAYS = [
    {
        "code_station": CODE,
        "date_obs_elab": day,
        "resultat_obs_elab": 1250.0 + place,
        "code_statut": 16,
        "grandeur_hydro_elab": "QmnJ",
        "longitude": -54.43,
        "latitude": 4.98,
        "libelle_qualification": "Bonne",
    }
    for place, day in enumerate(np.arange("2001-01-01", "2001-01-26", dtype="datetime64[D]").astype(str))
]


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        query = {key: values[0] for key, values in parse_qs(urlsplit(self.path).query).items()}
        reply = self.server.script.pop(0) if self.server.script else None
        if reply == "slow":
            self.server.released.wait(20)
            self.server.released.set()
        if isinstance(reply, str) and reply != "cut":
            return
        status, body = reply if isinstance(reply, tuple) else self.server.page(query)
        body = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if reply == "cut" else body)

    def log_message(self, *arguments):
        pass


class Service(ThreadingHTTPServer):
    """Pages of ten days. `script` replaces the first replies. No question gets more than `depth` rows."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.asked, self.script, self.days, self.released = [], [], DAYS, threading.Event()
        self.size, self.depth = 10, 20_000

    def page(self, query):
        first, last = query.get("date_debut_obs_elab", "0"), query.get("date_fin_obs_elab", "9")
        days = [each for each in self.days if first <= each["date_obs_elab"] <= last]
        start = int(query.get("cursor", "0/+=")[:-3])
        end = min(start + self.size, self.depth)
        more = end < min(len(days), self.depth)
        link = f"{self.url}/elsewhere?{urlencode({**query, 'cursor': f'{end}/+='})}" if more else None
        return 206 if more else 200, {"count": len(days), "next": link, "data": days[start:end]}

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.released.set()
        self.shutdown()
        self.server_close()
