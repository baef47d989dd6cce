"""The basins clicked so far, and the work behind them. It knows no widget but the form."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..algorithms.basin.basin import Basin, delineate
from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.results import Estimate
from ..algorithms.core.text import tr
from ..algorithms.study.composite.flood import composite
from ..algorithms.study.roads.embankments import cut_culverts
from ..algorithms.study.study import Study, study_of
from ..algorithms.terrain.snapping import off_dem_error
from ..algorithms.terrain.terrain import Terrain
from ..processing_provider.core.hydrology import inputs_from
from ..processing_provider.core.terrain import Z_UNITS, open_terrain
from ..processing_provider.study.embankments import arrays_in
from . import entries, result_layers
from .entries import Entry
from .form import FLOW_KEYS, OF_ONE_BASIN, Form
from .map_tool import Routed, moved
from .tasks import Latest, Outcome, Queue, attempt


class Session(QObject):
    """The form's inputs bear on the `current` basin, and on the next click."""

    changed = pyqtSignal()
    routed = pyqtSignal(object)  # a `Routed`, or None
    failed = pyqtSignal(str)

    def __init__(self, form: Form, parent: QObject) -> None:
        super().__init__(parent)
        self._form = form
        self.entries: list[Entry] = []
        self.current: Entry | None = None
        self.problem: str | None = None  # why the form's inputs give the current basin no result
        self.queue = Queue(self)
        self.queue.failed.connect(self.failed)
        self.computing = Latest(self, self._recomputed)
        self._terrain: Terrain | None = None
        self._reopened = 0  # how many of the entries came with the project

    @property
    def study(self) -> Study | None:
        """That of the current basin."""
        return self.current.study if self.current else None

    def guard(self, action: Callable[[], object]) -> None:
        """Run an action; an error becomes a message."""
        if message := attempt(lambda _: action(), SILENT).message:
            self.failed.emit(message)

    def _opener(self, values: dict[str, Any]) -> Callable[[Progress], Terrain]:
        """How another thread gets the DEM as it stands now."""
        file, rivers, known = values["dem"], values["rivers"], self._terrain
        if file is None:
            raise ExutoireError(tr("No DEM is chosen. Choose one in the Exutoire panel, or open the sample."))
        extent = tuple(values["extent"]) if values["view_only"] and values["extent"] else None

        def terrain(progress: Progress) -> Terrain:
            lines = [shape for shape, _ in rivers.shapes(file.crs)] if rivers else ()
            fresh = open_terrain(file, lines, extent=extent, cell_m=values["cell_m"], z_unit=Z_UNITS[values["z_unit"]])
            if culverts := values["culverts"]:
                fresh = cut_culverts(fresh, [arrays_in(each) for each in culverts.records(file.crs)], None, progress)
            return known if known is not None and (known.key == fresh.key or not known.on_disk) else fresh

        return terrain

    def forget_routing(self) -> None:
        """The DEM or its options have changed."""
        self.queue.stop()
        self._terrain = None
        self.routed.emit(None)

    def route(self) -> None:
        """Route the DEM, unless that is done or under way."""
        if self._terrain is not None or self.queue.is_busy or self._form.dem.layer() is None:
            return
        values = self._form.values()
        opened = self._opener(values)

        def work(progress: Progress) -> Terrain:
            terrain = opened(progress.part(0, 0))
            terrain.use(lambda drainage: None, progress)
            return terrain

        self.queue.add(tr("Routing the DEM"), work, lambda terrain: self._use(terrain, values["dem"].crs))

    def _use(self, terrain: Terrain, crs: QgsCoordinateReferenceSystem) -> None:
        if terrain is not self._terrain and (drainage := terrain.if_routed()) is not None:
            self._terrain = terrain
            self.routed.emit(Routed(drainage, crs))

    def click(self, point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> None:
        """Study the basin above a point."""
        values, state = self._form.values(), self._form.state()
        if self.current is not None:
            own = dict.fromkeys(key for key in OF_ONE_BASIN if key in FLOW_KEYS)
            values, state = {**values, **own}, {**state, **own}
        studier, dem_crs = self._studier(values), values["dem"].crs
        if (there := moved(point, crs, dem_crs)) is None:
            raise off_dem_error()
        at, state = (there.x(), there.y()), {**state, "extent": values["extent"]}
        self.queue.add(
            tr("Studying the basin"),
            lambda progress: studier(at, progress),
            lambda study: self._add(study, dem_crs, at, state),
        )

    def _studier(self, values: dict[str, Any]) -> Callable[[tuple[float, float], Progress], Study]:
        """How another thread studies a point in the DEM's CRS."""
        opened = self._opener(values)

        def study(at: tuple[float, float], progress: Progress) -> Study:
            inputs, terrain = inputs_from(values), opened(progress.part(0, 0))
            return study_of(delineate(terrain, *at, "", values["snap_m"], values["expected_km2"], progress), inputs)

        return study

    def _add(
        self, study: Study, crs: QgsCoordinateReferenceSystem, at: tuple[float, float], state: dict[str, Any]
    ) -> None:
        self._use(study.basin.terrain, crs)
        last = self.entries[-1] if self.entries else None
        if last and last.study and _same(last.study.basin, study.basin) and result_layers.saved(last.written):
            self.select(last)  # a double click
            return
        study = _named(study, result_layers.next_name())
        self.computing.stop()
        written = result_layers.append(study, crs)
        self.current = Entry(study.basin.name, at, study.flows.setting.site.area_km2, state, written, study, crs)
        self.problem = None
        self.entries.append(self.current)
        entries.save(self.entries)
        self._form.restore({**{key: state[key] for key in OF_ONE_BASIN}, "expected_km2": None})
        self.changed.emit()
        if _of_flows(self._form.state()) != _of_flows(state):
            self.recompute()  # an input was changed during the run

    def with_studies(self, wanted: Sequence[Entry], then: Callable[[list[Study]], object]) -> None:
        """Hand over the studies of some basins. Those of a reopened project are first made again from their inputs."""
        lacking = [(each, self._form.values_of(each.state)) for each in wanted if each.study is None]
        for entry, values in lacking:
            if values["dem"] is None:
                raise _terrain_changed(entry)
        replays = [(entry, self._studier(values), values["dem"].crs) for entry, values in lacking]

        def work(progress: Progress) -> list[Study]:
            return [
                studier(entry.point, progress.part(place / len(replays), (place + 1) / len(replays)))
                for place, (entry, studier, _) in enumerate(replays)
            ]

        def done(studies: list[Study]) -> None:
            for (entry, _, crs), study in zip(replays, studies):
                self._adopt(entry, _named(study, entry.name), crs)
            if left := [each.study for each in wanted if each.study and each in self.entries]:  # not undone meanwhile
                then(left)

        self.queue.add(tr("Studying the basin"), work, done) if replays else done([])

    def _adopt(self, entry: Entry, study: Study, crs: QgsCoordinateReferenceSystem) -> None:
        """The saved layers are left as they are, so the user is told wherever today's result parts from them."""
        if result_layers.differ({"area_km2": entry.area_km2}, study.attributes):
            raise _terrain_changed(entry)
        entry.study, entry.crs = study, crs
        if changed := result_layers.differ(result_layers.saved(entry.written), study.attributes):
            text = tr(
                "Basin {name} no longer gives the values in its layer ({fields}): a source or the plugin has changed. "
                "The panel and the note show today's values. Change an input to write them in the layers.",
                name=entry.name,
                fields=", ".join([*changed[:5], *["…"] * (len(changed) > 5)]),
            )
            self.failed.emit(text)

    def recompute(self) -> None:
        """Give the current basin the form's inputs, with no new delineation."""
        if self.study is not None:
            basin, values, state = self.study.basin, self._form.values(), self._form.state()
            self.computing.ask(lambda progress: (study_of(basin, inputs_from(values)), state))

    def _recomputed(self, outcome: Outcome) -> None:
        self.problem = outcome.message
        if self.current is not None and outcome.value is not None:
            study, state = outcome.value
            self.current.state.update(_of_flows(state))
            self._replace(self.current, study)
            entries.save(self.entries)
        self.changed.emit()

    def _replace(self, entry: Entry, study: Study) -> None:
        entry.study = named = _named(study, entry.name)
        self.guard(lambda: result_layers.update(entry.written, named, entry.crs))

    def route_flood(self) -> None:
        """Add the flood by sub-basins to the current basin, until an input changes."""
        entry, study = self.current, self.study
        if entry is None or study is None:
            return

        def done(routed: Estimate) -> None:
            if entry.study and entry.study.flows is study.flows:
                entry.study = replace(entry.study, routed=routed)
                self.changed.emit()

        self.queue.add(tr("Flood by sub-basins and routing"), lambda progress: composite(study, progress), done)

    def rename(self, name: str) -> None:
        if self.current is not None and self.study is not None and name and name != self.current.name:
            self.current.name = name
            self._replace(self.current, self.study)
            self.changed.emit()

    def select(self, entry: Entry | None) -> None:
        """Go back to a basin, and to its inputs."""
        self.computing.stop()
        self.current, self.problem = entry if entry and entry.study else None, None
        self._form.restore(_of_flows(self.current.state) if self.current else dict.fromkeys(OF_ONE_BASIN))
        self.changed.emit()
        if entry is not None and entry.study is None:
            self.with_studies([entry], lambda _: self.select(entry))

    @property
    def can_undo(self) -> bool:
        """The basins that came with the project are saved work, which a stray press must not delete."""
        return len(self.entries) > self._reopened

    def undo(self) -> None:
        """Take the last basin out."""
        if self.can_undo:
            result_layers.remove(self.entries.pop().written)
            entries.save(self.entries)
            self.select(self.entries[-1] if self.entries else None)

    def save_layers(self, path: Path) -> None:
        """Move the result layers into a GeoPackage."""
        result_layers.save(path, [entry.written for entry in self.entries])
        entries.save(self.entries)

    def close(self, wait: bool = False) -> None:
        """Stop all work, and forget the basins; their layers stay."""
        self.queue.stop(wait)
        self.computing.stop(wait)
        self.entries.clear()
        self.forget_routing()
        self.select(None)

    def open(self) -> None:
        """Start afresh, with the basins that the project holds."""
        self.close()
        self._form.load()
        self.entries = entries.load()
        self._reopened = len(self.entries)
        self.changed.emit()


def _of_flows(state: Mapping[str, Any]) -> dict[str, Any]:
    return {key: state.get(key) for key in FLOW_KEYS}


def _terrain_changed(entry: Entry) -> ExutoireError:
    return ExutoireError(
        tr(
            "The DEM that gave basin {name} has changed or is gone. The layers keep that basin; click its outlet "
            "to study it on today's DEM.",
            name=entry.name,
        )
    )


def _named(study: Study, name: str) -> Study:
    return replace(study, basin=replace(study.basin, name=name))


def _same(one: Basin, other: Basin) -> bool:
    return (one.terrain.key, one.snap.cell) == (other.terrain.key, other.snap.cell)
