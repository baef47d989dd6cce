"""Rows of gauges or basins, and the records that go with them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Union

from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.flags import merged
from ...core.progress import SILENT, Progress
from ...core.text import fold, tr
from ...core.values import to_number
from ...formats.tables import Series, read_several, read_table
from ...formats.tables.names import STATION_NAME, bare, quantity
from ...formats.tables.quantities import NoColumn
from ...formats.tables.stations import station_codes
from ...formats.tables.table import listed
from . import flags
from .areal import Gauges
from .geometry import Place, place_of
from .homogenise import homogenise
from .placed import network_of

Records = Union[PathLike, Series, Mapping[str, Union[PathLike, Series]]]
"""A file of one or several records, one record, or a file or a record for each name."""
Rows = Iterable[Mapping[str, Any]]
NAME_FIELDS = ("name", "nom", "id", "station", "code", "num_poste", "nom_usuel")
_COORDINATES = ("lon", "longitude"), ("lat", "latitude")


class Site(NamedTuple):
    """A gauge or a basin. `keys` are the names that its record may bear; `values` are keyed in lower case."""

    name: str
    keys: tuple[str, ...]
    place: Place
    values: dict[str, Any]


def site_of(given: Mapping[str, Any], unnamed: str) -> Site:
    """A row has a name, and a shapely ``geometry`` in longitude and latitude, or ``lon`` and ``lat``."""
    row = {key.strip().lower(): value for key, value in given.items()}
    keys, shape = keys_of(row) or (unnamed,), row.get("geometry")
    lon_lat = None if shape else [to_number(row.get(short, row.get(long)), short) for short, long in _COORDINATES]
    return Site(keys[0], keys, place_of(keys[0], shape, lon_lat), row)


def sites_from(rows: Rows) -> list[Site]:
    """Rows of distinct names."""
    sites: dict[str, Site] = {}
    for number, row in enumerate(rows, 1):
        site = site_of(row, str(number))
        if sites.setdefault(site.name, site) is not site:
            raise ExutoireError(tr("Several stations are called “{name}”. Rename all but one.", name=site.name))
    if not sites:
        raise ExutoireError(tr("The layer of gauges or basins is empty. Add features to it."))
    return list(sites.values())


def keys_of(row: Mapping[str, Any]) -> tuple[str, ...]:
    """The names and codes in a row."""
    texts = (str(row[field]).strip().removesuffix(".0") for field in NAME_FIELDS if row.get(field) is not None)
    return tuple(filter(None, texts))


def read_records(source: Records, kind: str, progress: Progress = SILENT, unit: str | None = None) -> dict[str, Series]:
    """Records of ``rain``, ``pet``, ``flow`` or ``temperature``, by name. Rain and PET are never swapped."""
    if isinstance(source, Series):
        return {source.name: source}
    if isinstance(source, Mapping):
        return {str(name): read_one(each, kind, unit) for name, each in source.items()}
    table = read_table(source, progress=progress, kind=kind)
    if kind not in ("rain", "pet"):
        return read_several(table, kind, unit=unit)
    try:
        found = read_several(table, kind)
    except NoColumn:
        raise ExutoireError(
            tr(
                "{file} has no column “{name}”. Its columns are: {names}.",
                file=table.reading.source,
                name=tr("rain") if kind == "rain" else tr("PET"),
                names=listed(table.names),
            )
        ) from None
    if (codes := station_codes(table)) and (titles := table.find(*STATION_NAME)):
        named = dict(zip(codes, table.texts(titles)))
        return {f"{code} ({named[code]})" if named.get(code) else code: each for code, each in found.items()}
    return found


def read_one(source: PathLike | Series, kind: str, unit: str | None = None) -> Series:
    """The only record of a file."""
    found = read_records(source, kind, unit=unit)
    if len(found) > 1:
        raise ExutoireError(tr("{file} holds several records: {names}. Keep one.", file=source, names=listed(found)))
    return next(iter(found.values()))


def record_named(records: Mapping[str, Series], keys: Sequence[str]) -> Series | None:
    """The record that bears one of some names, whatever its case, accents, unit, or quantity as in ``Q Kaw``."""

    def spellings(label: str) -> set[str]:
        head, _, rest = label.replace("_", " ").partition(" ")
        plain = {bare(label), fold(label.partition("(")[2]), bare(rest) if quantity(head) else ""}
        return {each.lstrip("0") for each in plain} - {""}

    for key in keys:
        exact = [each for label, each in records.items() if fold(label) == fold(key)]
        found = exact or [each for label, each in records.items() if fold(key).lstrip("0") in spellings(label)]
        if len(found) > 1:
            raise ExutoireError(tr("Several stations are called “{name}”. Rename all but one.", name=key))
        if found:
            return found[0]
    return None


def unmatched(names: Iterable[str], records: Mapping[str, Series]) -> ExutoireError:
    """The error for sites that have no record."""
    return ExutoireError(
        tr(
            "No record bears the name of {names}. The records are: {records}. Make the names agree.",
            names=listed(names),
            records=listed(records),
        )
    )


def records_of(
    sites: Sequence[Site], source: Records | None, kind: str, progress: Progress, unit: str | None = None
) -> dict[str, Series]:
    """The records of `source`, or with none, those in the file that each site's ``file`` field names."""
    if source is not None:
        return read_records(source, kind, progress, unit)
    found = {}
    for index, site in enumerate(sites):
        progress.at(index / len(sites))
        if not site.values.get("file"):
            raise ExutoireError(
                tr("“{name}” has no record. Give a file of records, or its own in a field named file.", name=site.name)
            )
        found[site.name] = read_one(site.values["file"], kind, unit)
    return found


def read_gauges(
    rows: Rows, rain: Records | None, step: str = "month", fill: bool = True, progress: Progress = SILENT
) -> Gauges:
    """Gauges with their records. One with no record is left out; a record with no gauge has no position."""
    sites = sites_from(rows)
    records = records_of(sites, rain, "rain", progress.part(0, 0.7))
    if len(sites) == len(records) == 1:
        records = {sites[0].name: next(iter(records.values()))}
    matched = {site.name: each for site in sites if (each := record_named(records, site.keys)) is not None}
    if not matched:
        raise unmatched((site.name for site in sites), records)
    table = homogenise(matched, step, fill, progress.part(0.7, 1))
    raised = list(table.flags)
    if left := [site.name for site in sites if site.name not in matched]:
        raised.append(flags.UNMATCHED(names=listed(left)))
    if unplaced := [name for name, each in records.items() if each not in matched.values()]:
        raised.append(flags.UNPLACED(names=listed(unplaced)))
    return Gauges(table, network_of(table, {site.name: site.place.centre for site in sites}), merged(raised))
