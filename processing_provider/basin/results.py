"""Basins as three layers, a log and a note."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem, QgsWkbTypes

from ...algorithms.core.fields import Field, Value
from ...algorithms.core.text import mark, tr
from ...algorithms.study.fields import FIELDS
from ..core import styles
from ..core.job import Job
from ..core.layers import LINES, POINTS, POLYGONS, Content, Row
from ..core.outputs import LayerOut
from ..core.parameters import Choice

if TYPE_CHECKING:
    from ...algorithms.study.batch import Outcome

OUTPUT = LayerOut("OUTPUT", mark("Basins"), kind="polygon", required=True)
OUTPUT_OUTLETS = LayerOut("OUTPUT_OUTLETS", mark("Outlets"), kind="point", usual=True)
OUTPUT_PATHS = LayerOut("OUTPUT_PATHS", mark("Longest flow paths"), kind="line")
OUTPUT_TRUNCATED = LayerOut(
    "OUTPUT_TRUNCATED",
    mark("Where basins are truncated"),
    mark("The lines beyond which a truncated basin may go on."),
    kind="line",
)
LAYERS = (OUTPUT, OUTPUT_OUTLETS, OUTPUT_PATHS)
IMPACT_LEVEL = Choice(
    "IMPACT_LEVEL",
    mark("Impact level, for the note"),
    mark("The note says what the French Guiana guide expects at this level."),
    options=(mark("Not set"), mark("1. Low impact"), mark("2. Medium impact"), mark("3. High impact")),
    advanced=True,
)
_PATH_FIELDS = ("id", "area_km2", "stream_km", "slope_m_m", "flags", "error")
_MOST_LOGGED = 20


def basin_layers(
    columns: Sequence[Field],
    rows: Sequence[Mapping[str, Value]],
    outcomes: Sequence[Outcome],
    crs: QgsCoordinateReferenceSystem,
) -> dict[str, Content]:
    """The basins, outlets and longest paths, keyed on their output's name. A failure has no geometry."""
    from ...algorithms.study.batch import basin_of

    basins = [basin_of(outcome) for outcome in outcomes]
    of_paths = [column for column in columns if column.name in _PATH_FIELDS]
    return {
        output.name: Content(
            own, [Row(values, basin and getattr(basin, part)) for values, basin in zip(rows, basins)], kind, crs, style
        )
        for output, own, part, kind, style in (
            (OUTPUT, columns, "geometry", POLYGONS, styles.basins),
            (OUTPUT_OUTLETS, columns, "outlet", POINTS, styles.outlets),
            (OUTPUT_PATHS, of_paths, "longest_path", LINES, styles.paths),
        )
    }


def put_basin_layers(job: Job, contents: Mapping[str, Content]) -> None:
    """Hand the three layers to the job."""
    for output in LAYERS:
        output.put(job, contents[output.name])


def put_truncated(job: Job, outcomes: Sequence[Outcome], crs: QgsCoordinateReferenceSystem) -> None:
    """One row for each truncated basin."""
    from ...algorithms.study.batch import basin_of

    if job[OUTPUT_TRUNCATED]:
        basins = filter(None, map(basin_of, outcomes))
        rows = [Row({"id": basin.name}, lines) for basin in basins if (lines := basin.truncated_at) is not None]
        kind = QgsWkbTypes.Type.MultiLineString
        OUTPUT_TRUNCATED.put(job, Content([FIELDS["id"]], rows, kind, crs, styles.truncations))


def log_outcomes(job: Job, outcomes: Sequence[Outcome]) -> None:
    """The first results with their warnings, and the failures."""
    from ...algorithms.notes.study.summary import one_line
    from ...algorithms.study.batch import Failure

    failures = [each for each in outcomes if isinstance(each, Failure)]
    for outcome in [each for each in outcomes if not isinstance(each, Failure)][:_MOST_LOGGED]:
        job.say(one_line(outcome.attributes))
        job.warn(flag for flag in outcome.flags if flag.warning)
    for failure in failures[:_MOST_LOGGED]:
        job.feedback.pushWarning(tr("Basin {name}: {reason}", name=failure.name, reason=failure.error))
    if len(outcomes) > 1:
        job.say(tr("Basins computed: {done} of {all}.", done=len(outcomes) - len(failures), all=len(outcomes)))
