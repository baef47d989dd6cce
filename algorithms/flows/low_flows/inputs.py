"""The basins, flows, rain and PET of the low-flow methods, from rows and files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Union

import numpy as np

from ...core.errors import ExutoireError
from ...core.files import PathLike
from ...core.flags import Flag, merged
from ...core.progress import SILENT, Progress
from ...core.text import tr
from ...core.values import positive, to_number, to_numbers, within
from ...formats.tables import Series, read_series
from ...formats.tables.names import quantity
from ...formats.tables.steps import later
from ...rain.gauges.homogenise import homogenise
from ...rain.gauges.inputs import (
    Records,
    Rows,
    Site,
    read_gauges,
    read_records,
    record_named,
    records_of,
    sites_from,
    unmatched,
)
from ...rain.gauges.months import MEAN_DAYS, on_dates
from ...rain.gauges.placed import Network, network_of
from . import flags
from .calibration import MISSING_DAYS, MOST_BASINS, Forcing, Gauged
from .pet import oudin
from .regional_model import ModelFlows, RegionalModel
from .simulation import Monthly

Depths = Union[float, str, Sequence[float]]
"""An annual depth in mm, or twelve monthly ones from January; as text, between spaces or semicolons."""

_ANY_YEAR = np.arange("2001-01", "2002-01", dtype="datetime64[M]")


def record_for(records: Mapping[str, Series], keys: Sequence[str], shared: bool = True) -> Series:
    """A basin's record. If `shared`, a lone record serves every basin."""
    found = next(iter(records.values())) if shared and len(records) == 1 else record_named(records, keys)
    if found is None:
        raise unmatched(keys[:1], records)
    return found


def monthly_sums(record: Series) -> Monthly:
    """A record of depths, by month."""
    sums = record.monthly("sum")
    return Monthly(sums.times.astype("datetime64[M]"), sums.values)


class Evaporation:
    """PET from one of: records of it, records of temperature, or means."""

    def __init__(self, pet: Records | None, temperature: Records | None, pet_mm: Depths | None) -> None:
        given = sum(each is not None for each in (pet, temperature, pet_mm))
        if given > 1:
            raise ExutoireError(tr("The PET is given in several ways. Keep its record, the temperature or its means."))
        self.is_given = bool(given)
        self._from_temperature = temperature is not None
        self._means = None if pet_mm is None else _twelve(pet_mm)
        source = pet if temperature is None else temperature
        kind = "temperature" if self._from_temperature else "pet"
        self.records = {} if source is None else read_records(source, kind)

    @property
    def flags(self) -> tuple[Flag, ...]:
        return merged(flag for each in self.records.values() for flag in each.reading.flags)

    def at(self, keys: Sequence[str], latitude: float) -> Monthly:
        """The PET of the basin that has these names."""
        if self._means is not None:
            return Monthly(_ANY_YEAR, self._means)
        record = record_for(self.records, keys)
        if not self._from_temperature:
            return monthly_sums(record)
        means = record.monthly("mean", MISSING_DAYS)
        within(float(np.nan_to_num(means.values).max()), -30, 45, tr("The monthly temperature (°C)"))
        months = means.times.astype("datetime64[M]")
        return Monthly(months, oudin(months, means.values, latitude))


def _twelve(pet_mm: Depths) -> np.ndarray:
    depths = np.array([within(depth, 0, 4000, "pet_mm") for depth in to_numbers(pet_mm, "pet_mm", "decimal")])
    if len(depths) not in (1, 12):
        raise ExutoireError(
            tr("The mean PET has {count} values. Give one for the year, or one for each month.", count=len(depths))
        )
    return depths if len(depths) == 12 else depths[0] * MEAN_DAYS / MEAN_DAYS.sum()


def read_region(
    basins: Rows,
    flows: Records | None,
    unit: str | None,
    rain: Records | None,
    gauges: Rows | None,
    evaporation: Evaporation,
    method: str = "kriging",
    progress: Progress = SILENT,
) -> tuple[list[Gauged], Forcing]:
    """The gauged basins and their climate. Rain and PET that are not given are looked for beside the flows."""
    sites = sites_from(basins)
    within(len(sites), 1, MOST_BASINS, tr("The number of basins"))
    records = records_of(sites, flows, "flow", progress.part(0, 0.4), unit)
    gauged = [
        Gauged(site.name, _area(site), site.place, record_for(records, site.keys, len(sites) == 1)) for site in sites
    ]

    def beside_flows(kind: str, missing: str) -> dict[str, Series]:
        """Only columns named for the quantity: any other may hold the flows themselves."""
        try:
            found = records_of(sites, flows, kind, progress.part(0.4, 0.4))
        except ExutoireError as error:
            raise ExutoireError(f"{missing} ({error})") from error
        if any(quantity(each.reading.column) != kind for each in found.values()):
            raise ExutoireError(missing)
        return found

    if gauges is None:
        missing = tr("GR2M needs the rain. Give the records of the basins, or gauges and their records.")
        records = beside_flows("rain", missing) if rain is None else read_records(rain, "rain", progress.part(0.4, 0.8))
        table = homogenise({site.name: record_for(records, site.keys) for site in sites})
        network, raised = network_of(table, {site.name: site.place.centre for site in sites}), table.flags
        if len(records) == 1 < len(sites):
            raised += (flags.ONE_RAIN(name=next(iter(records))),)
    else:
        placed = read_gauges(gauges, rain, progress=progress.part(0.4, 0.8))
        table, network, raised = placed.table, placed.network, placed.flags
    if not evaporation.is_given:
        missing = tr("GR2M needs the PET. Give its record, the temperature or its means.")
        evaporation = Evaporation(beside_flows("pet", missing), None, None)
    read = (*table.records, *evaporation.records.values())
    pet = _pet_network(sites, evaporation)
    return gauged, Forcing(network, pet, method, gauges is None, read, merged([*raised, *evaporation.flags]))


def _area(site: Site) -> float:
    name = tr("Basin {name}: {reason}", name=site.name, reason="area_km2")
    return positive(to_number(site.values.get("area_km2"), name), name)


def _pet_network(sites: Sequence[Site], evaporation: Evaporation) -> Network:
    """Each basin's PET, placed at its centre."""
    series = [evaporation.at(site.keys, site.place.centre[1]) for site in sites]
    months = np.arange(min(each.months[0] for each in series), later(max(each.months[-1] for each in series)))
    mm = np.column_stack([on_dates(months, *each) for each in series])
    return Network(tuple(site.name for site in sites), np.array([site.place.centre for site in sites]), months, mm)


def basin_flows(
    model: RegionalModel,
    site: Site,
    area_km2: float,
    pan_mm: float | None,
    rain: Mapping[str, Series],
    evaporation: Evaporation,
) -> ModelFlows:
    """A basin's flows, with its own rain and PET if there are some."""
    centre, outline = site.place.centre, site.values.get("geometry")
    record = record_for(rain, site.keys) if rain else None
    pet = evaporation.at(site.keys, centre[1]) if evaporation.is_given else None
    result = model.flows(area_km2, centre, outline, pan_mm, None if record is None else monthly_sums(record), pet)
    read = () if record is None else record.reading.flags
    return replace(result, flags=merged([*result.flags, *read, *evaporation.flags]))


def hinge_record(
    flows: PathLike | Series | None, namorona: bool, column: str | None, unit: str | None, progress: Progress
) -> Series | None:
    """The record on which Roche's chain is fitted; None for the published coefficients."""
    if namorona != (flows is None):
        raise ExutoireError(tr("Give either a record of daily flows, or choose the Namorona's coefficients."))
    if flows is None or isinstance(flows, Series):
        return flows
    return read_series(flows, "flow", column, unit, progress=progress)
