"""The daily flows of a French station, page by page. The caller brings the network. See docs/methods/hubeau.md."""

from __future__ import annotations

import datetime
import json
import re
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, NamedTuple
from urllib.parse import urlencode, urlsplit

from ..core.errors import ExutoireError
from ..core.fields import FLOW, Value
from ..core.flags import merged
from ..core.progress import SILENT, Progress
from ..core.text import fold, tr
from ..formats.download.transfer import Fetch, Reply
from ..formats.tables import Series, read_series, table_from_rows
from ..formats.tables.cells import BadCell
from ..formats.tables.dates import not_a_date, parse_dates
from . import flags
from .outcome import Outcome, Rows, stamps

PAGE_SIZE = 5000
DEPTH = 20_000  # the rows that the service gives for one question, whatever the pages
MOST_DAYS = 100_000
PAUSES_S = (1.0, 4.0)
_EARLIEST = datetime.date(1800, 1, 1)
_BUSY = (429, 500, 502, 503, 504)
_VALIDATED = 16
_COLUMNS = ("date_obs_elab", "resultat_obs_elab", "grandeur_hydro_elab")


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
    first, last = (_day(day) if day else None for day in (start, end))
    if first and last and first > last:
        raise ExutoireError(tr("The first day comes after the last. Swap them."))
    question = _Question(f"{base_url.rstrip('/')}/obs_elab?", code, first, last)
    rows = _rows(question, fetch, progress.part(0, 0.9))
    rows = [row for row in rows if (row.get("code_station"), row.get("grandeur_hydro_elab")) == (code, "QmnJ")]
    if not rows:
        raise ExutoireError(
            tr(
                "Hub'Eau has no daily flows for station {code}. Check the code and the period. Some stations have "
                "their flows on HydroPortail only: export them there.",
                code=code,
            )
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


def _day(text: str) -> datetime.date:
    days = set()
    for order in ("dmy", "mdy"):
        with suppress(BadCell):
            dates = parse_dates([str(text).strip()], order)
            if dates.precision == "day":
                days.add(dates.seconds.astype("datetime64[s]")[0].item().date())
    if len(days) > 1:
        raise ExutoireError(tr("“{value}” may be day/month or month/day. Write it as 2024-12-31.", value=text))
    if not days:
        raise ExutoireError(not_a_date(str(text)).problem)
    return days.pop()  # type: ignore[no-any-return]


class _Question(NamedTuple):
    """The daily flows of a station over a period, whose ends may be open."""

    address: str
    code: str
    first: datetime.date | None
    last: datetime.date | None

    @property
    def query(self) -> str:
        period = {"date_debut_obs_elab": self.first, "date_fin_obs_elab": self.last}
        given = {name: day.isoformat() for name, day in period.items() if day}
        return urlencode({"code_entite": self.code, "grandeur_hydro_elab": "QmnJ", **given, "size": PAGE_SIZE})

    def parts(self) -> list[_Question]:
        """Two periods or more, each under the depth. Neighbours share a day, whichever way the service takes an end."""
        first, last = self.first or _EARLIEST, self.last or datetime.date.today()
        days = (last - first).days
        count = max(days // (DEPTH - 2) + 1, 2)
        cuts = [first + datetime.timedelta(days * rank // count) for rank in range(1, count)]
        ends = zip([self.first, *cuts], [*cuts, self.last]) if days >= 2 else ()
        return [self._replace(first=start, last=end) for start, end in ends]


def _rows(question: _Question, fetch: Fetch, progress: Progress) -> list[dict[str, Any]]:
    """Every row of a period, which is split if it holds too many."""
    page = _page(_answer(question.address + question.query, fetch, progress))
    total = page["count"]
    _check_size(total)
    rows: list[dict[str, Any]] = []
    if total >= DEPTH and (parts := question.parts()):
        for rank, part in enumerate(parts):
            known = {row.get(_COLUMNS[0]) for row in rows}
            found = _rows(part, fetch, progress.part(rank / len(parts), (rank + 1) / len(parts)))
            rows += [row for row in found if row.get(_COLUMNS[0]) not in known]
    else:
        rows, asked = page["data"], {question.query}
        while page["data"] and (query := urlsplit(str(page.get("next") or "")).query):
            if query in asked:
                raise _stopped(len(rows), total)
            asked.add(query)
            progress.at(min(len(rows) / max(total, 1), 1))
            page = _page(_answer(question.address + query, fetch, progress))
            rows += page["data"]
            _check_size(len(rows))
    if len(rows) < total:
        raise _stopped(len(rows), total)
    return rows


def _check_size(count: int) -> None:
    if count > MOST_DAYS:
        raise ExutoireError(
            tr("Hub'Eau offers over {most} days, which no station has. Check the code.", most=MOST_DAYS)
        )


def _stopped(count: int, total: int) -> ExutoireError:
    return ExutoireError(
        tr(
            "Hub'Eau stopped after {count} of {total} days, so nothing was saved. Try again later.",
            count=count,
            total=total,
        )
    )


def _unless_cut(reply: Reply) -> Reply:
    """A page that stops short counts as a broken connection."""
    is_cut = reply.status in (200, 206) and reply.body.lstrip()[:1] in (b"{", b"") and not _decoded(reply.body)
    return Reply(None, problem=tr("the reply was cut short")) if is_cut else reply


def _answer(url: str, fetch: Fetch, progress: Progress) -> bytes:
    """206 is a page that others follow. A busy service or a broken connection is tried again, twice."""
    for pause_s in (*PAUSES_S, None):
        reply = _unless_cut(fetch(url, {}, progress))
        progress.check()
        if pause_s is None or reply.status not in (None, *_BUSY):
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
