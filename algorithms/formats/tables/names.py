"""What column names mean, in English and French."""

from __future__ import annotations

import re

from ...core.text import fold
from .units import BRACKETS, words

YEAR = ("year", "years", "annee", "annees", "an", "yr", "yyyy", "aaaa", "anneehydrologique", "wateryear", "ano")
MONTH = ("month", "mois", "mm", "mo", "mes")
DAY = ("day", "jour", "jj", "dd", "dia")
HOUR = ("heure", "heures", "hour", "hours", "time", "hhmm", "hhmmss", "hh", "hr", "hora")
MINUTE = ("minute", "minutes", "mn", "min")
STATION = ("numposte", "codestation", "stationid", "idstation", "stationcode", "station", "poste", "codesite", "site")
STATION_NAME = ("nomusuel", "libellestation", "nomstation", "stationname")
UNIT = ("unit", "units", "unite")
SUMMARY = {
    *("total", "totaux", "somme", "sum", "moyenne", "moyennes", "moy", "mean", "average", "mediane", "median"),
    *("min", "max", "mini", "maxi", "minimum", "maximum", "ecarttype", "std", "stdev", "sd", "count", "nombre"),
}
_DATE = re.compile(r"dates?|datetime|dateheure|datesr|timestamp|horodat\w+|fecha|(aaaa|yyyy)mm\w*")
_META = {
    *("code", "statut", "status", "qualification", "qualite", "quality", "flag", "methode", "continuite", "validite"),
    *("lat", "lon", "latitude", "longitude", "alti", "altitude", "id", "rang", "rank", "index", "numero", "unnamed"),
}
# The symbols that may open a name, then the words that may stand anywhere in it.
_QUANTITIES = {
    "flow": (
        r"q(m?n?j|i?x\w*|m|ma|max\w*|min|moy|mean|obs|sim|ls|m3s|mm[dj]?|p|\d+)?",
        r"debits?\w*|\w*flows?|discharges?|caudal",
    ),
    "pet": (r"e|et[p0o]\w*|pet?(mm)?", r"evap\w*|potevap|etp"),
    "rain": (
        r"p(j|tot|mm[dhj]?|j?max|24h?)?|rr\d*|prcp|pr|i",
        r"pluies?\w*|pluvio\w*|rain\w*|precip\w*|lluvia|intensit[ey]",
    ),
    "stage": (r"h(m|cm|mm|max|moy|j|obs)?", r"hauteurs?|cotes?|stages?|niveaux?|levels?|heights?"),
    "temperature": (r"t(m|moy|mean|air|avg)?", r"temp|temperatures?"),
}


def bare(name: str) -> str:
    """A name without its brackets, case, accents or punctuation."""
    return fold(re.sub(r" #\d+$", "", BRACKETS.sub("", name)))


def is_date(name: str) -> bool:
    """Whether a name says that its column holds dates."""
    return any(map(_DATE.fullmatch, [bare(name), *words(name)[:1]]))


def is_meta(name: str) -> bool:
    """Whether a column describes the measurements rather than holds them."""
    return bool(_META.intersection(words(BRACKETS.sub("", name)))) or bare(name) in ("n", "no", *STATION, *STATION_NAME)


def quantity(name: str) -> str | None:
    """The quantity that a name announces: flow, rain, pet, stage or temperature."""
    parts = words(BRACKETS.sub(" ", name))
    for kind, (_, word) in _QUANTITIES.items():
        if any(re.fullmatch(word, part) for part in parts):
            return kind
    return next((kind for kind, (symbol, _) in _QUANTITIES.items() if parts and re.fullmatch(symbol, parts[0])), None)


def is_label(name: str) -> bool:
    """Whether a text is the usual name of a column of labels."""
    return bare(name) in ("name", "nom", "id", "code", *STATION, *YEAR, *MONTH, *DAY, *HOUR) or is_date(name)
