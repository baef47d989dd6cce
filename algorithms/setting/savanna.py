"""What the user chooses for the ORSTOM and CIEH methods, checked."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ..basin.soils import check_percentage
from ..core.errors import ExutoireError
from ..core.text import Text, catalogue, fold, mark, tr
from ..core.values import to_number, within
from .checklist import checklist_from
from .infiltration import Mix, mix_from

# Scripts rely on this order: add new ones at the end.
COUNTRIES = {
    "senegal": mark("Senegal"),
    "mauritania": mark("Mauritania"),
    "cote_divoire": mark("Côte d'Ivoire"),
    "burkina_faso": mark("Burkina Faso"),
    "mali": mark("Mali"),
    "niger": mark("Niger"),
    "chad": mark("Chad"),
    "north_cameroon": mark("North Cameroon"),
}
FROM_FIELD = Text(mark("Field of the layer"))
_NUMBERS = {"side_m_km": (1, 2000), "alpha": (1.5, 4.5), "delayed_pct": (0, 30), "active_pct": (1, 100)}
_NUMBERS["p100_mm"] = (10, 3000)
_FIELDS = {"infil": "classes", "checklist": "checklist", **{name: name for name in _NUMBERS}}


@dataclass(frozen=True)
class Savanna:
    """None leaves a value to the method."""

    classes: Mix = ()
    checklist: tuple[str, ...] = ()  # keys of `CHECKLIST`
    side_m_km: float | None = None  # the side slope IT
    alpha: float | None = None
    delayed_pct: float | None = None
    active_pct: float | None = None  # the share of the area that makes the flood
    p100_mm: float | None = None
    country: str | None = None  # a key of `COUNTRIES`
    origins: Mapping[str, Text] = field(default_factory=dict)  # of the values that were not simply given

    def __post_init__(self) -> None:
        for name, (low, high) in _NUMBERS.items():
            if (value := getattr(self, name)) is not None:
                within(check_percentage(value, name) if value and name.endswith("_pct") else value, low, high, name)

    def overridden(self, values: Mapping[str, Any], origin: Text) -> Savanna:
        """The same choices with some values replaced."""
        return replace(self, **values, origins={**self.origins, **dict.fromkeys(values, origin)})

    def for_row(self, row: Mapping[str, object]) -> Savanna:
        """The choices, overridden by a feature's fields; the same object if it has none."""
        read = {_FIELDS[name]: _read(name, row[name]) for name in _FIELDS if row.get(name) is not None}
        given = {name: value for name, value in read.items() if value not in (None, ())}
        return self.overridden(given, FROM_FIELD) if given else self


def savanna_from(infiltration: object = None, country: object = None, **others: object) -> Savanna:
    """The choices, from plain values. `others` are named like the attributes."""
    read = {name: _read(name, value) for name, value in others.items()}
    return Savanna(mix_from(infiltration, "infiltration"), country=_country(country), **read)


def _read(name: str, value: object) -> Any:
    return {"infil": mix_from, "checklist": checklist_from}.get(name, to_number)(value, name)


def _country(given: object) -> str | None:
    if not given:
        return None
    for number, (key, title) in enumerate(COUNTRIES.items(), 1):
        if given == number or fold(str(given)) in (fold(title), fold(catalogue("fr").get(title, title))):
            return key
    raise ExutoireError(
        tr(
            "The CIEH has no regression for “{name}”. Leave the country out, or choose among: {names}.",
            name=str(given),
            names=", ".join(map(tr, COUNTRIES.values())),
        )
    )
