"""The culvert at a study's outlet."""

from __future__ import annotations

from ..works import fields
from ..works.bed import bed_slope
from ..works.brief import Options, brief_of
from ..works.culvert import Culvert, culvert_for
from .study import Study


def culvert_at(study: Study, options: Options, length_m: float | None = None) -> Culvert:
    """Size or check it on the study's floods. Its slope is the stream's, unless the options give one."""
    values = study.flows.attributes
    row = {name: values.get(name) for name in (*fields.FLOODS, "t_years", options.design_flood)}
    return culvert_for(brief_of({**row, "length_m": length_m}, options, lambda: bed_slope(study.basin)))
