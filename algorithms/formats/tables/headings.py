"""Our input fields under the headings that spreadsheets give them, such as ``P10 mm`` or ``ig_m_km (m/km)``."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...core.errors import ExutoireError
from ...core.text import fold, tr

_UNITLESS = ("kc", "soil_cat", "no_litter", "overbank", "manning_n")
_INPUTS = {
    fold(name): name
    for name in (
        *("area_km2", "ig_m_km", "stream_km", "slope_m_m", "hill_m_m", "z_max_m", "imperv_pct"),
        *("p10_mm", "pan_mm", "p100_mm", "kr_pct", "qbase_m3s", "side_m_km"),
        *("q_m3s", "length_m", "span_m", "rise_m", "tail_m", *_UNITLESS),
    )
}
_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]$")


def aliases(names: Sequence[str]) -> dict[str, str]:
    """Each input that only another spelling gives, and that spelling. Ignored, it would leave a default in silence."""
    found: dict[str, str] = {}
    for name in names:
        unit = _UNIT.search(name)
        ours = _INPUTS.get(fold(name)) or _INPUTS.get(fold(_UNIT.sub("", name)))
        if ours is None or ours in names:
            continue
        if unit and ours not in _UNITLESS and fold(unit[1]) not in ("", fold(ours.partition("_")[2])):
            raise ExutoireError(
                tr("“{name}” is not in the unit of {field}. Convert it, and rename it.", name=name, field=ours)
            )
        found.setdefault(ours, name)
    return found
