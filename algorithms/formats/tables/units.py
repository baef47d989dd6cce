"""Units, as headers and title rows spell them."""

from __future__ import annotations

import re
import unicodedata

from ...core.text import fold

TARGETS = {"flow": "m³/s", "rain": "mm", "pet": "mm", "stage": "m", "temperature": "°C", "any": ""}
_SPELLINGS = {
    "m³/s": "m3s m3s1 m3sec m3seg m3sg m3segundo m3porsegundo m3parseconde m3persecond cumec cumecs cms mcs",
    "l/s": "ls ls1 lsec lps litress literss litres litresparseconde litrespersecond dm3s "
    "lseg lts ltsseg litross litrosseg litrosporsegundo",
    "m³/h": "m3h m3h1",
    "m³/d": "m3d m3j m3day m3jour m3dia",
    "l/min": "lmin",
    "ft³/s": "cfs ft3s cubicfeetpersecond",
    "l/s/km²": "lskm2 ls1km2",
    "m³/s/km²": "m3skm2 m3s1km2",
    "m³": "m3",
    "hm³": "hm3 mm3",
    "mm": "mm mmmois mmmonth mman mmyear mmmes mmano millimetres milimetros",
    "0.1 mm": "01mm 110mm 110demm 110emm dixiemesdemm dixiemedemm tenthsofmm",
    "mm/h": "mmh mmh1 mmhr mmheure mmhour mmhora",
    "mm/min": "mmmin mmmn",
    "mm/d": "mmd mmj mmday mmjour mmdia mmd1 mmj1",
    "cm": "cm centimetres centimetros",
    "m": "m metres meters metros mngf msnm",
    "in": "in inch inches pouces",
    "ft": "ft feet",
    "°C": "c degc celsius",
    "°F": "f degf",
    "K": "k kelvin",
    "s": "s sec secondes seconds",
    "min": "min mn minute minutes minutos",
    "h": "h hr heure heures hour hours horas",
    "d": "d j jours days dias",
    "km²": "km2",
    "m²": "m2",
    "ha": "ha",
    "km": "km",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
FACTORS: dict[str, dict[str, float]] = {
    "flow": {"m³/s": 1, "l/s": 1e-3, "m³/h": 1 / 3600, "m³/d": 1 / 86400, "l/min": 1e-3 / 60, "ft³/s": 0.3048**3},
    "rain": {"mm": 1, "0.1 mm": 0.1, "cm": 10, "in": 25.4, "mm/h": 1, "mm/min": 1, "mm/d": 1},
    "stage": {"m": 1, "cm": 0.01, "mm": 1e-3, "ft": 0.3048},
    "temperature": {"°C": 1, "°F": 5 / 9, "K": 1},
}
FACTORS["pet"] = FACTORS["rain"]
ZEROS = {"°F": 32.0, "K": 273.15}
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
INTENSITIES = {"mm/min": 60, "mm/h": 3600, "mm/d": 86400}
# Outside brackets these are as often words: "Q min", "Q m", "Station C".
LOOSE = {"m", "in", "°C", "°F", "K", *SECONDS}

BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_GLUED = re.compile(r"(?:q|debit)(m3s|ls|mm[dj]?)|(?:h|cote)(m|cm|mm)|(?:p|pluie|rain|etp|pet)(mm[dhj]?)")


def words(text: str) -> list[str]:
    """The words of a text, without case or accents."""
    plain = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", plain.casefold())


def unit_named(text: str) -> str | None:
    """The unit that a whole text names."""
    return _UNITS.get(fold(re.sub(r"(?i)^\s*(en|in|em) ", "", text)))


def _last_unit(parts: list[str]) -> str | None:
    return next(filter(None, (_UNITS.get("".join(parts[start:])) for start in range(len(parts)))), None)


def bracketed_unit(header: str) -> str | None:
    """A unit in brackets; one that is not known, but has the look of a unit, comes as written."""
    for text in reversed(BRACKETS.findall(header)):
        unit = unit_named(text) or unit_named(re.split("[,;]", text)[-1])
        if unit:
            return unit
        if re.search(r"[^\W\d]\d?/[^\W\d]|[%²³]|m3", text) or (_last_unit(words(text)) or "m") not in LOOSE:
            return text.strip()
    return None


def unit_in(header: str) -> str | None:
    """The unit of a header such as ``Q (l/s)``, ``debit_m3s`` or ``Qls``."""
    bracketed = bracketed_unit(header)
    if bracketed:
        return bracketed
    header = re.sub(r" #\d+$", "", BRACKETS.sub(" ", header))
    parts = words(header)
    glued = _GLUED.fullmatch(parts[0]) if parts else None
    if glued:
        return _UNITS[next(filter(None, glued.groups()))]
    whole = unit_named(header)
    if whole and whole not in LOOSE:
        return whole
    last = _last_unit(parts[1:])
    inner = [] if last and last not in LOOSE else sorted(units_within(header) - LOOSE)
    return inner[0] if len(inner) == 1 else last


def units_within(text: str) -> set[str]:
    """The units found anywhere in a sentence, the longest spelling first."""
    parts, found, start = words(text), set(), 0
    while start < len(parts):
        size = next((n for n in (4, 3, 2, 1) if "".join(parts[start : start + n]) in _UNITS), 0)
        if size:
            found.add(_UNITS["".join(parts[start : start + size])])
        start += size or 1
    return found
