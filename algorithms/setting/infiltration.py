"""ORSTOM's five infiltration classes, and mixes of them as people type them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple, Union

from ..core.errors import ExutoireError
from ..core.text import catalogue, fold, mark, show, tr
from ..core.values import to_number


class InfiltrationClass(NamedTuple):
    """The name is the bulletin's, and the description ours."""

    title: str
    description: str
    permeability: float  # f: 0 on the lines drawn for class I, and 1 on those for class P


CLASSES = {
    "PI": InfiltrationClass(
        mark("Particularly impermeable"),
        mark("Nearly all bare rock, clay or sealed glacis. Even light rain runs off."),
        0,
    ),
    "I": InfiltrationClass(
        mark("Impermeable"), mark("Clay or crusted soil over some nine tenths of the basin, with a thin cover."), 0
    ),
    "RI": InfiltrationClass(
        mark("Relatively impermeable"),
        mark("Sealed and absorbent ground in like shares, or sandy soil under a thin crust."),
        0.5,
    ),
    "P": InfiltrationClass(mark("Permeable"), mark("Mostly sand with no crust, or cracked ironstone. Few gullies."), 1),
    "TP": InfiltrationClass(mark("Very permeable"), mark("Dunes, scree or broken ironstone. Hardly a channel."), 1),
}

Mix = tuple[tuple[str, float], ...]
"""Classes, in the order of `CLASSES`, with their shares of the area, which add up to 1."""
MixLike = Union[int, str, Mapping[str, float], None]

_LETTERS, _SHARE = r"(PI|RI|TP|I|P)(?![A-Z\d])", r"(\d+(?:[.,]\d+)?|\.\d+)\s*%?"
_SEPARATOR = r"\s*(?:[+;,/&]|ET\b|AND\b)?\s*"
_ORDERS = rf"(?P<share>{_SHARE})[\s*×:=]*(?P<name>{_LETTERS})", rf"(?P<name>{_LETTERS})[\s:=]*(?P<share>{_SHARE})"
_ROUNDING = 0.015  # as in 33 + 33 + 33
_LONGEST = 200


def mix_from(given: object, name: str = "infil") -> Mix:
    """Read a class's number, letters or name, a text such as ``80 I + 20 RI``, or a mapping. Unknown gives ``()``."""
    if isinstance(given, Mapping):
        shares = [(str(key).strip().upper(), to_number(share, name) or 0) for key, share in given.items()]
        if not all(key in CLASSES and share >= 0 for key, share in shares):
            raise _unreadable(name, given)
        return _scaled(shares, name)
    text = "" if given is None else str(given).strip().upper()
    if alone := text if text in CLASSES else _names().get(fold(text)):
        return ((alone, 1.0),)
    for part in _ORDERS if len(text) <= _LONGEST else ():
        if text and not re.sub(part + _SEPARATOR, "", text):
            found = re.finditer(part, text)
            return _scaled([(each["name"], float(each["share"].strip("% ").replace(",", "."))) for each in found], name)
    try:
        number = to_number(given, name) or 0
    except ExutoireError:
        raise _unreadable(name, given) from None
    if number not in range(len(CLASSES) + 1):
        raise _unreadable(name, given)
    return ((list(CLASSES)[int(number) - 1], 1.0),) if number else ()


def mix_text(mix: Mix) -> str:
    """As users read it, and as `mix_from` reads it back."""
    return mix[0][0] if len(mix) == 1 else " + ".join(f"{show(100 * share)} % {key}" for key, share in mix)


def mix_of(shares: Iterable[tuple[str, float]]) -> Mix:
    """From weights of any sum above zero."""
    totals = dict.fromkeys(CLASSES, 0.0)
    for key, share in shares:
        totals[key] += share
    whole = sum(totals.values())
    return tuple((key, share / whole) for key, share in totals.items() if share)


@cache
def _names() -> dict[str, str]:
    french = catalogue("fr")
    return {
        fold(name): key for key, each in CLASSES.items() for name in (each.title, french.get(each.title, each.title))
    }


def _scaled(shares: list[tuple[str, float]], name: str) -> Mix:
    total = sum(share for _, share in shares)
    if min(abs(total - 1), abs(total / 100 - 1)) > _ROUNDING:
        raise ExutoireError(
            tr("{name}: the shares of the classes add up to {total}. Make them 100 %, or 1.", name=name, total=total)
        )
    return mix_of(shares)


def _unreadable(name: str, given: object) -> ExutoireError:
    return ExutoireError(
        tr(
            "{name}: “{value}” is no infiltration class. Write PI, I, RI, P or TP, or a mix such as 80 I + 20 RI.",
            name=name,
            value=str(given)[:_LONGEST],
        )
    )
