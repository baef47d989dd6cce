"""Culverts: size, check and audit them. The keywords are the parameters of ``exutoire:culvert`` in lower case."""

from __future__ import annotations

import inspect
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..algorithms.core.files import PathLike
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.notes.pages.title_block import TitleBlock
from ..algorithms.notes.pages.writing import write_document
from ..algorithms.notes.works.audit import culverts_note
from ..algorithms.study.study import Study
from ..algorithms.study.work import culvert_at
from ..algorithms.works import audit
from ..algorithms.works.brief import Options, brief_of, options_from
from ..algorithms.works.catalogue import read_catalogue
from ..algorithms.works.culvert import Culvert, culvert_for
from ..algorithms.works.fields import FLOODS

__all__ = ["audit_culverts", "culvert", "with_culvert", "write_culvert_note"]


def culvert(
    q_m3s: float | Study | None = None,
    shape: str | None = None,
    inlet: str | None = None,
    length_m: float | None = None,
    slope_m_m: float | None = None,
    *,
    span_m: float | None = None,
    rise_m: float | None = None,
    barrels: int | None = None,
    manning_n: float | None = None,
    tail_m: float | None = None,
    chan_w_m: float | None = None,
    chan_side: float | None = None,
    chan_m_m: float | None = None,
    chan_n: float | None = None,
    road_m: float | None = None,
    crest_m: float | None = None,
    gravel: bool = False,
    q10: float | None = None,
    q10_hi: float | None = None,
    q20: float | None = None,
    q50: float | None = None,
    q100: float | None = None,
    design_flood: str = "q10",
    max_hw_d: float | None = None,
    max_v_m_s: float | None = None,
    freeboard_m: float | None = None,
    catalogue: PathLike | None = None,
) -> Culvert:
    """Check a culvert of a given size, or size one, by HDS-5.

    In place of the flow, a study gives its floods, and the slope of its stream by default.
    """
    given = dict(locals())
    if isinstance(q_m3s, Study):
        return culvert_at(q_m3s, culvert_options({**given, "q_m3s": None}))
    return audit.required(culvert_for(brief_of(given, culvert_options(given))))


def culvert_options(keywords: Mapping[str, Any]) -> Options:
    """Check some keywords of `culvert`."""
    inspect.signature(culvert).bind(**keywords)  # a misspelt one is a TypeError
    path = keywords.get("catalogue")
    return options_from(keywords, keywords.get("design_flood"), None if path is None else read_catalogue(path))


def with_culvert(study: Study, **keywords: Any) -> Study:
    """The study with its culvert as `work`, which its note then shows. The keywords are those of `culvert`."""
    return replace(study, work=culvert(study, **keywords))


def audit_culverts(
    rows: Iterable[Mapping[str, Any]], *, progress: Progress = SILENT, **keywords: Any
) -> list[audit.Audited]:
    """Check or size the culvert of each row, and list them worst first. A row's fields override the keywords.

    A bad row has an `error` in place of its `culvert`.
    """
    floods = {name: keywords[name] for name in FLOODS if name in keywords}
    asked = [audit.Asked({**floods, **{name.strip().lower(): value for name, value in row.items()}}) for row in rows]
    return audit.worst_first(audit.audit(asked, culvert_options(keywords), progress))


def write_culvert_note(
    culverts: Culvert | Sequence[audit.Audited], path: PathLike, *, title_block: TitleBlock | None = None
) -> None:
    """Write the note of a culvert or of an audit, as HTML or ``.docx``."""
    rows = [audit.Audited("1", culverts)] if isinstance(culverts, Culvert) else culverts
    write_document(culverts_note(rows), path, title_block)
