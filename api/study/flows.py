"""Every flow of a study, for a basin whose area is known."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from shapely.geometry.base import BaseGeometry

from ...algorithms.core.files import PathLike
from ...algorithms.notes.pages.title_block import TitleBlock
from ...algorithms.notes.pages.writing import write_document
from ...algorithms.notes.study.note import flows_note
from ...algorithms.study.given_basin import GivenBasin, flows_of
from ..setting import MethodKeywords, make_inputs, shows_keywords

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["flows", "write_flows_note"]


@shows_keywords()
def flows(
    area_km2: float,
    ig_m_km: float | None = None,
    kc: float | None = None,
    stream_km: float | None = None,
    slope_m_m: float | None = None,
    *,
    lon_lat: tuple[float, float] | None = None,
    outline: BaseGeometry | None = None,
    z_max_m: float | None = None,
    river: str | None = None,
    **inputs: Unpack[MethodKeywords],
) -> GivenBasin:
    """Every flow of `study`, with no DEM, from an area and the outlet's `lon_lat` or the `outline` in degrees.

    Each other descriptor lets more methods run. The stations of the `river` that it names pull the flood.
    """
    row = {"area_km2": area_km2, "ig_m_km": ig_m_km, "kc": kc, "stream_km": stream_km, "slope_m_m": slope_m_m}
    return flows_of({**row, "z_max_m": z_max_m, "river": river}, lon_lat, outline, make_inputs(**inputs))


def write_flows_note(
    results: GivenBasin | Sequence[GivenBasin],
    path: PathLike,
    *,
    project: str = "",
    title_block: TitleBlock | None = None,
) -> None:
    """Write the calculation note of some results of `flows`, as HTML or ``.docx``."""
    listed = [results] if isinstance(results, GivenBasin) else results
    write_document(
        flows_note([(str(place), each.flows) for place, each in enumerate(listed, 1)], project), path, title_block
    )
