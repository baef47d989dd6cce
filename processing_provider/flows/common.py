"""The parameters and the layers that these algorithms share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...algorithms.core.errors import ExutoireError
from ...algorithms.core.flags import FlagType
from ...algorithms.core.text import mark, tr
from ...algorithms.rain.gauges.fields import METHODS
from ..core.job import Job
from ..core.parameters import Choice, File, Layer, Words
from ..core.row_by_row import Computed
from ..core.sources import Record, lon_lat_crs, shape_of

GAUGES_HELP = mark(
    "Points with a field name or code, which the record of each must bear. A field named file can give each gauge a "
    "file of its own."
)
METHOD = Choice("METHOD", mark("Interpolation of the rain"), options=tuple(METHODS.values()))
EVAPORATION = (
    File("PET", mark("PET record"), mark("Daily or monthly, in mm: one record for all basins, or one for each.")),
    File("TEMPERATURE", mark("Temperature record"), mark("In place of the PET, which Oudin's formula then gives.")),
    Words(
        "PET_MM",
        mark("Mean PET (mm)"),
        mark("In place of a record: the annual total, or twelve monthly totals from January with spaces between."),
    ),
)


def rows_of(job: Job, parameter: Layer) -> list[dict[str, Any]]:
    """Each feature's values and its ``geometry`` in longitude and latitude. A ``file`` may lie beside the layer."""
    features = job[parameter]
    if features.has_geometry and not features.crs.isValid():
        raise ExutoireError(tr("The layer “{layer}” has no CRS. Assign it one.", layer=features.name))
    folder = Path(job.file_behind(parameter)).parent
    rows = []
    for record in features.records(lon_lat_crs()):
        row = row_of(record)
        if row.get("file"):
            row["file"] = job.reads(str(folder / str(row["file"]).strip()))
        rows.append(row)
    return rows


def row_of(record: Record) -> dict[str, Any]:
    """A feature's values, with its shapely ``geometry``."""
    return {**record.values, "geometry": None if record.geometry is None else shape_of(record.geometry)}


def named_cases(done: Sequence[Computed]) -> list[tuple[str, Any]]:
    """Each result under its basin's name, as records are matched. A name that repeats gets its rank."""
    from ...algorithms.rain.gauges.inputs import keys_of

    names = [(*keys_of(each.record.values), each.name)[0] for each in done]
    counts = Counter(names)
    return [
        (name if counts[name] == 1 else f"{name} {rank}", each.estimate)
        for rank, (name, each) in enumerate(zip(names, done), 1)
    ]


def reading_codes() -> set[str]:
    """The codes of the flags that reading a record can raise."""
    from ...algorithms.formats.tables import flags

    return {each.code for each in vars(flags).values() if isinstance(each, FlagType)}
