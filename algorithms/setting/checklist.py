"""The corrections of the check-list of FAO's bulletin 54 (annex 1), which the user picks after a site visit.

Where the bulletin says "up to", the slight grade is half of its figure (ours).
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from ..core.errors import ExutoireError
from ..core.text import mark, tr

USUAL_ALPHA = 2.6
_NONE = ("0", "-", "na", "n/a", "none", "null")


class Correction(NamedTuple):
    """Each number multiplies its quantity. Two corrections of one `kind` exclude each other."""

    kind: str
    title: str
    alpha: float = 1
    times: float = 1
    kr: float = 1
    peak: float = 1
    cieh: float = 1
    sahel_only: bool = False


# Scripts rely on this order: add new ones at the end.
CHECKLIST = {
    "one_side_slight": Correction(
        "network", mark("Tributaries mostly on one side: α 2.4"), alpha=2.4 / USUAL_ALPHA, sahel_only=True
    ),
    "one_side": Correction(
        "network", mark("Tributaries all on one side: α 1.9"), alpha=1.9 / USUAL_ALPHA, sahel_only=True
    ),
    "fan_slight": Correction(
        "network", mark("Somewhat fan-shaped network: times − 30 %, CIEH + 40 %"), times=0.7, cieh=1.4
    ),
    "fan": Correction("network", mark("Fan-shaped network: times − 55 %, CIEH + 120 %"), times=0.45, cieh=2.2),
    "fan_uneven": Correction("network", mark("Fan with one much longer tributary: α + 20 %"), alpha=1.2),
    "long": Correction("long", mark("Long basin: flood − 20 to 50 %, by Kc"), sahel_only=True),
    "floodplain_slight": Correction(
        "floodplain", mark("Floodplain in 30 % of the wet section: α 2.2"), alpha=2.2 / USUAL_ALPHA, sahel_only=True
    ),
    "floodplain": Correction(
        "floodplain",
        mark("Floodplain in over half of the wet section: α 1.8"),
        alpha=1.8 / USUAL_ALPHA,
        sahel_only=True,
    ),
    "marsh_slight": Correction(
        "marsh", mark("Small marsh or flat at the outlet: times + 25 %, CIEH − 15 %"), times=1.25, cieh=0.85
    ),
    "marsh": Correction(
        "marsh", mark("Large marsh or flat at the outlet: times + 50 %, CIEH − 30 %"), times=1.5, cieh=0.7
    ),
    "boulders_slight": Correction("boulders", mark("Boulders over part of the basin: times + 42 %"), times=1.42),
    "boulders": Correction("boulders", mark("Boulders over most of the basin: times + 85 %"), times=1.85),
    "crops_40": Correction("crops", mark("Crops on 40 % of a soil that crusts: Kr + 20 %"), kr=1.2),
    "crops_60": Correction("crops", mark("Crops on 60 % of a soil that crusts: Kr + 50 %"), kr=1.5),
    "thicket_slight": Correction("thicket", mark("Lasting thicket over part of the basin: flood − 25 %"), peak=0.75),
    "thicket": Correction("thicket", mark("Lasting thicket over most of the basin: flood − 50 %"), peak=0.5),
    "choked_slight": Correction("choked", mark("Floodplain partly choked by plants: flood − 35 %"), peak=0.65),
    "choked": Correction("choked", mark("Floodplain choked by plants: flood − 70 %"), peak=0.3),
    "undrained": Correction("undrained", mark("Undrained headwaters left out of the area: flood + 20 %"), peak=1.2),
    "side_slopes": Correction("side_slopes", mark("Correct Ig with the DEM's mean hillslope gradient")),
}


def checklist_from(given: object, name: str = "checklist") -> tuple[str, ...]:
    """Read keys of `CHECKLIST`, in a list or a text. A list may hold their places; a lone 0 in a field means none."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        places = dict(enumerate(CHECKLIST))
        given = ";".join(places.get(each, str(each)) for each in given)
    text = str(given or "").strip().lower()
    kinds: dict[str, str] = {}
    for key in [] if text in _NONE else re.findall(r"[^\s;,+]+", text):
        if key not in CHECKLIST:
            raise ExutoireError(
                tr(
                    "{name}: “{value}” is not on the check-list. Choose among: {names}.",
                    name=name,
                    value=key[:50],
                    names=", ".join(CHECKLIST),
                )
            )
        if (other := kinds.setdefault(CHECKLIST[key].kind, key)) != key:
            first, second = tr(CHECKLIST[other].title), tr(CHECKLIST[key].title)
            raise ExutoireError(
                tr("“{first}” and “{second}” exclude each other. Keep one.", first=first, second=second)
            )
    return tuple(key for key in CHECKLIST if key in kinds.values())
