"""The credit that a DEM carries in its file, which its licence wants on every work derived from it."""

from __future__ import annotations

from ...core.text import tr
from ...formats.download.flags import SURFACE_MODEL
from ...terrain.dem import Dem


def credit_facts(dem: Dem) -> list[tuple[str, str]]:
    """Labels and texts; none for a file that names no source."""
    credit = dem.header.credit
    facts = [(tr("Source of the DEM"), credit)] if credit else []
    return [*facts, (tr("Surface model"), str(SURFACE_MODEL()))] if "WorldDEM" in credit else facts
