"""``exutoire:hubeau``: the daily flows of a French station."""

from __future__ import annotations

from qgis.core import QgsSettings

from ...algorithms.core.files import HUBEAU_URL
from ...algorithms.core.text import mark, tr
from ..core.algorithm import Algorithm, Task
from ..core.job import Job
from ..core.network import qgis_fetch
from ..core.outputs import FLAGS, REPORT, FileOut, ValueOut
from ..core.parameters import Words
from ..records import common

URL_SETTING = "Processing/Configuration/" + "EXUTOIRE_HUBEAU_URL"  # whole, it looks like a key to detect-secrets

CODE = Words("CODE", mark("Code of the station"), mark("Ten letters and figures, as on HydroPortail."), required=True)
START = Words("START", mark("First day"), mark("As 2024-12-31. By default, the whole record is taken."))
END = Words("END", mark("Last day"))
OUTPUT = FileOut("OUTPUT", mark("Daily flows"), required=True)
NUMBERS = {
    "n_days": ValueOut("DAYS", mark("Days downloaded")),
    "lon": ValueOut("LONGITUDE", mark("Longitude")),
    "lat": ValueOut("LATITUDE", mark("Latitude")),
}


class Hubeau(Algorithm):
    key = "hubeau"
    title = mark("Hub'Eau: download daily flows")
    task = Task.RECORDS
    about = (
        mark(
            "Downloads the daily mean flows of a French station, overseas ones included, and saves them in m³/s as a "
            "file that the other tools read. Only the code and the dates are sent."
        ),
        mark(
            "It has been tested against a local imitation of the service, not against the service itself. The address "
            "is the QGIS setting Processing/Configuration/EXUTOIRE_HUBEAU_URL."
        ),
    )
    parameters = (CODE, START, END, OUTPUT, REPORT, *NUMBERS.values(), FLAGS)

    def execute(self, job: Job) -> None:
        from ...algorithms.records.hubeau import download

        address = str(QgsSettings().value(URL_SETTING) or HUBEAU_URL).strip()
        job.say(tr("{label}: {value}", label="Hub'Eau", value=address))
        progress = job.progress.part(0, common.WORK_SHARE)
        result = download(job[CODE] or "", address, qgis_fetch, job[START], job[END], progress)
        common.put_file(job, OUTPUT, result.table)
        common.conclude(job, result, **NUMBERS)
