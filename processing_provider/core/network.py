"""Requests that follow QGIS's network settings: its proxy, certificates and timeout."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsBlockingNetworkRequest, QgsFeedback
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkRequest

from ...algorithms.core.progress import Progress
from ...algorithms.formats.download.transfer import Reply

_WATCH_MS = 100


def qgis_fetch(url: str, headers: Mapping[str, str], progress: Progress) -> Reply:
    """One request. In a task, it stops as soon as the user cancels."""
    asked, request, feedback = QNetworkRequest(QUrl(url)), QgsBlockingNetworkRequest(), QgsFeedback()
    for name, value in {"Accept-Encoding": "identity", **headers}.items():
        asked.setRawHeader(name.encode(), value.encode())

    def watch() -> None:
        if progress.is_cancelled is not None and progress.is_cancelled():
            feedback.cancel()  # the request's own `abort` would leave it waiting for ever

    timer = QTimer(interval=_WATCH_MS, timeout=watch)
    timer.start()
    outcome = request.get(asked, True, feedback)
    timer.stop()
    reply = request.reply()
    status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
    if not status or (outcome != QgsBlockingNetworkRequest.ErrorCode.NoError and status < 400):
        return Reply(None, problem=request.errorMessage())
    received = {
        bytes(name).decode("latin-1").lower(): bytes(reply.rawHeader(name)).decode("latin-1")
        for name in reply.rawHeaderList()
    }
    return Reply(int(status), bytes(reply.content()), received)
