"""The daily flows of a French station, page by page. The caller brings the network. See docs/methods/hubeau.md."""

from __future__ import annotations

import json
import re
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from http.client import HTTPException
from typing import Any, NamedTuple
from urllib.error import HTTPError
from urllib.parse import urlencode, urlsplit
from urllib.request import build_opener

from ..core.errors import ExutoireError
from ..core.fields import FLOW, Value
from ..core.flags import merged
from ..core.progress import SILENT, Progress
from ..core.text import fold, tr
from ..formats.tables import Series, read_series, table_from_rows
from ..formats.tables.cells import BadCell
from ..formats.tables.dates import parse_dates
from ..formats.tables.steps import label
from . import flags
from .outcome import Outcome, Rows, stamps

PAGE_SIZE = 5000
TIMEOUT_S = 60
MOST_DAYS = 100_000
PAUSES_S = (1.0, 4.0)
_BUSY = (429, 500, 502, 503, 504)
_VALIDATED = 16
_COLUMNS = ("date_obs_elab", "resultat_obs_elab", "grandeur_hydro_elab")


class Reply(NamedTuple):
    """An HTTP reply. `status` is None, and `problem` says why, if none came whole."""

    status: int | None
    body: bytes = b""
    problem: str = ""


Fetch = Callable[[str], Reply]


def plain_fetch(url: str) -> Reply:
    """One request through Python's own library, for scripts."""
    try:
        with build_opener().open(url, timeout=TIMEOUT_S) as reply:
            return Reply(reply.status, reply.read())
    except HTTPError as refusal:
        with refusal, suppress(OSError, HTTPException):
            return Reply(refusal.code, refusal.read())
        return Reply(refusal.code)
    except (OSError, HTTPException) as error:
        return Reply(None, problem=str(error))


@dataclass(frozen=True)
class Download(Outcome):
    """`attributes` are ``n_days``, ``lon`` and ``lat``; `labels` give each date's status and quality."""

    series: Series
    labels: Mapping[str, tuple[object, object]]

    def table(self) -> Rows:
        days = zip(stamps(self.series), self.series.values.tolist())
        names = "date", f"Q ({FLOW})", "station", "status", "qualification"
        return names, ((day, flow, self.name, *self.labels.get(day, (None, None))) for day, flow in days)


def download(
    code: str,
    base_url: str,
    fetch: Fetch,
    start: str | None = None,
    end: str | None = None,
    progress: Progress = SILENT,
) -> Download:
    """Every page is asked of `base_url`: only the query of a ``next`` link is followed."""
    code = "".join(code.split()).upper()
    if not re.fullmatch(r"[0-9A-Z]{10}", code):
        raise ExutoireError(
            tr("“{code}” is not a station's code. Give its ten letters and figures, as in 5041000101.", code=code[:40])
        )
    if not re.fullmatch(r"https?://[^\s?#]+", base_url):
        raise ExutoireError(
            tr("The address of Hub'Eau, “{url}”, is not a web address. Correct the setting.", url=base_url)
        )
    period = {name: _day(day) for name, day in (("date_debut_obs_elab", start), ("date_fin_obs_elab", end)) if day}
    if list(period.values()) != sorted(period.values()):
        raise ExutoireError(tr("The first day comes after the last. Swap them."))
    query = urlencode({"code_entite": code, "grandeur_hydro_elab": "QmnJ", **period, "size": PAGE_SIZE})
    rows = _pages(f"{base_url.rstrip('/')}/obs_elab?", query, fetch, progress.part(0, 0.9))
    rows = [row for row in rows if (row.get("code_station"), row.get("grandeur_hydro_elab")) == (code, "QmnJ")]
    if not rows:
        raise ExutoireError(
            tr("Hub'Eau has no daily flows for station {code}. Check the code and the period.", code=code)
        )
    table = table_from_rows(_COLUMNS, ([row.get(name) for name in _COLUMNS] for row in rows), f"Hub'Eau {code}")
    series = replace(read_series(table, "flow", progress=progress.part(0.9, 1)), name=code)
    raised = list(series.reading.flags)
    for kind, count in (
        (flags.NOT_VALIDATED, sum(row.get("code_statut") != _VALIDATED for row in rows)),
        (flags.DOUBTFUL_DAYS, sum(fold(str(row.get("libelle_qualification"))) == "douteuse" for row in rows)),
    ):
        raised += [kind(count=count, total=len(rows))] if count else []
    place = {key: rows[-1].get(name) for key, name in (("lon", "longitude"), ("lat", "latitude"))}
    attributes: dict[str, Value] = {key: at if isinstance(at, (int, float)) else None for key, at in place.items()}
    attributes["n_days"] = series.reading.values
    labels = {
        str(row.get(_COLUMNS[0]))[:10]: (row.get("libelle_statut"), row.get("libelle_qualification")) for row in rows
    }
    return Download(attributes, (), merged(raised), code, (series.reading,), series, labels)


def _day(text: str) -> str:
    try:
        dates = parse_dates([str(text).strip()])
    except BadCell as bad:
        raise ExutoireError(bad.problem) from None
    if dates.precision != "day":
        raise ExutoireError(tr("“{value}” is not a date. Write dates as 2024-12-31 or 31/12/2024.", value=text))
    return label(dates.seconds.astype("datetime64[s]")[0], "day")


def _pages(address: str, query: str, fetch: Fetch, progress: Progress) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = []
    asked = set()
    while True:
        asked.add(query)
        page = _page(_answer(address + query, fetch, progress))
        rows += page["data"]
        if max(len(rows), page["count"]) > MOST_DAYS:
            raise ExutoireError(
                tr("Hub'Eau offers over {most} days, which no station has. Check the code.", most=MOST_DAYS)
            )
        progress.at(min(len(rows) / max(page["count"], 1), 1))
        query = urlsplit(str(page.get("next") or "")).query
        if not query or query in asked or not page["data"]:
            break
    if len(rows) < page["count"] or (page["data"] and query in asked):
        raise ExutoireError(
            tr(
                "Hub'Eau stopped after {count} of {total} days, so nothing was saved. Try again later.",
                count=len(rows),
                total=page["count"],
            )
        )
    return rows


def _answer(url: str, fetch: Fetch, progress: Progress) -> bytes:
    """206 is a page that others follow. A busy service is asked again, twice."""
    for pause_s in (*PAUSES_S, None):
        reply = fetch(url)
        progress.check()
        if reply.status not in _BUSY or pause_s is None:
            break
        deadline = time.monotonic() + pause_s
        while time.monotonic() < deadline:
            progress.check()
            time.sleep(0.05)
    if reply.status in (200, 206):
        return reply.body
    if reply.status is None:
        text = tr(
            "Hub'Eau did not answer ({reason}). Check the connection, and QGIS's proxy and timeout.",
            reason=reply.problem,
        )
    elif reply.status in _BUSY:
        text = tr("Hub'Eau is busy or out of order (HTTP {status}). Try again later.", status=reply.status)
    else:
        text = tr(
            "Hub'Eau refused the request (HTTP {reason}). Check the code, the dates and the address in the settings.",
            reason=" ".join([str(reply.status), *_messages(reply.body)]),
        )
    raise ExutoireError(text)


def _decoded(body: bytes) -> dict[str, Any]:
    try:
        data = json.loads(body)
    except (ValueError, RecursionError):
        return {}
    return data if isinstance(data, dict) else {}


def _messages(body: bytes) -> Sequence[str]:
    error = _decoded(body)
    details = error.get("field_errors")
    parts = [error, *(details if isinstance(details, list) else [])][:4]
    return [str(each["message"])[:200] for each in parts if isinstance(each, dict) and each.get("message")]


def _page(body: bytes) -> dict[str, Any]:
    page = _decoded(body)
    rows = page.get("data")
    if not (isinstance(page.get("count"), int) and isinstance(rows, list) and all(isinstance(r, dict) for r in rows)):
        raise ExutoireError(tr("The reply is not one of Hub'Eau's pages. Check the address, and the network's login."))
    return page
