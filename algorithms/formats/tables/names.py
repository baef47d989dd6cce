"""What column names mean, in English, French, Spanish and Portuguese."""

from __future__ import annotations

import re

from ...core.text import fold
from .units import BRACKETS, words

YEAR = (
    *("year", "years", "annee", "annees", "an", "yr", "yyyy", "aaaa", "ano", "anos", "anio"),
    *("anneehydrologique", "wateryear", "anohidrologico"),
)
MONTH = ("month", "mois", "mm", "mo", "mes", "meses")
DAY = ("day", "jour", "jj", "dd", "dy", "dia")
DAY_OF_YEAR = ("doy", "dayofyear", "yday", "jday", "julianday", "jourjulien", "jourdelannee", "diajuliano", "diadoano")
HOUR = ("heure", "heures", "hour", "hours", "time", "hhmm", "hhmmss", "hh", "hr", "hora")
MINUTE = ("minute", "minutes", "mn", "min", "minuto")
STATION = (
    *("numposte", "codestation", "stationid", "idstation", "stationcode", "estacaocodigo", "codigoestacao"),
    *("codigoestacion", "siteno", "station", "estacao", "estacion", "poste", "posto", "postos", "codesite", "site"),
)
STATION_NAME = ("nomusuel", "libellestation", "nomstation", "stationname", "nomeestacao", "nombreestacion")
UNIT = ("unit", "units", "unite", "unidad", "unidade", "einheit")
VARIABLE = (
    *("grandeurhydroelab", "grandeurhydro", "grandeur", "table", "element"),
    *("parameter", "parametre", "parametro", "variable", "variavel"),
)
SUMMARY = {
    *("total", "totaux", "somme", "sum", "moyenne", "moyennes", "moy", "mean", "average", "mediane", "median"),
    *("min", "max", "mini", "maxi", "minimum", "maximum", "ecarttype", "std", "stdev", "sd", "count", "nombre"),
    *("suma", "soma", "media", "promedio", "minima", "minimo", "maxima", "maximo"),
}
_DATE = re.compile(
    r"dates?|datetime|dateheure|datesr|timestamp|horodat\w+|fecha(hora)?|datahora|peakdt|(aaaa|yyyy)mm\w*"
)
_META = {
    *("code", "statut", "status", "qualification", "qualite", "quality", "flag", "methode", "continuite", "validite"),
    *("lat", "lon", "latitude", "longitude", "alti", "altitude", "id", "rang", "rank", "index", "numero", "unnamed"),
    *("origine", "origin", "origen", "origem", "codigo", "calidad", "qualidade", "consistencia", "aprobacion"),
    *("latitud", "longitud", "altitud"),
}
# The symbols that may open a name, then the words that may stand anywhere in it.
_QUANTITIES = {
    "flow": (
        r"q(m?n?j|i?x\w*|m|ma|max\w*|min|moy|mean|obs|sim|ls|m3s|mm[dj]?|p|\d+)?",
        r"debits?\w*|\w*flows?|discharges?|caudal(es)?|caudais|vaz(ao|oes)|descargas?|gastos?",
    ),
    "pet": (r"e|et[p0]\w*|eto|pet?(mm)?|evptrns", r"evap\w*|potevap|et[p0o]"),
    "rain": (
        r"p(j|p|pt|tot|mm[dhj]?|j?max|24h?)?|rr\d*|prcp|pr|prec|i",
        r"pluies?\w*|pluvio\w*|rain\w*|precip\w*|prectot\w*|lluvias?|chuvas?|intensi(t[ey]|dade?)",
    ),
    "stage": (
        r"h(m|cm|mm|max|moy|j|obs)?",
        r"hauteurs?|cot[ae]s?|stages?|niveaux?|nivel(es)?|niveis|alturas?|levels?|heights?",
    ),
    "temperature": (r"t(m|moy|mean|med|air|avg|2m)?", r"temp|temperatur[ae]s?"),
    "other": (
        r"rh(2m)?|ws\d+m|tmin|tmax|tn|tx|ph",
        r"humidit[ey]|humedad|umidade|vent|wind|viento|vento|pression|pressure|presion|pressao|radiation|radiacion"
        r"|radiacao|rayonnement|insolation|insolacion|insolacao|sunshine|vitesse|velocity|velocidade?|volumen?"
        r"|(conductiv|condutiv|turbid|salin)(it[ey]|idade?|ez)|concentra(tion|cion|cao)|batter(y|ie)|bateria|voltage",
    ),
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
    """The quantity that a name announces: flow, rain, pet, stage, temperature, or some other one."""
    first = words(BRACKETS.sub(" ", name))[:1]
    symbols = [kind for kind, (symbol, _) in _QUANTITIES.items() if first and re.fullmatch(symbol, first[0])]
    said = quantities_in(BRACKETS.sub(" ", name))
    return next(iter(symbols + said if said == ["other"] else said + symbols), None)


def quantities_in(text: str) -> list[str]:
    """The quantities that a text names in full words."""
    parts = words(text)
    return [kind for kind, (_, word) in _QUANTITIES.items() if any(re.fullmatch(word, part) for part in parts)]


def is_label(name: str) -> bool:
    """Whether a text is the usual name of a column of labels."""
    return bare(name) in ("name", "nom", "nome", "id", "code", *STATION, *YEAR, *MONTH, *DAY, *HOUR) or is_date(name)
