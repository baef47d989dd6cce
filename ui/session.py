"""The basins clicked so far, and the work behind them. It knows no widget but the form."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateReferenceSystem, QgsPointXY
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ..algorithms.core.errors import ExutoireError
from ..algorithms.core.progress import SILENT, Progress
from ..algorithms.core.results import Estimate
from ..algorithms.core.text import tr
from ..algorithms.study.composite.flood import composite
from ..algorithms.study.study import Study, study_of
from ..algorithms.terrain.snapping import off_dem_error
from ..algorithms.terrain.terrain import Terrain
from ..processing_provider.core.hydrology import inputs_from
from ..processing_provider.core.sources import shape_of
from . import entries, result_layers
from .entries import Entry
from .form import FLOW_KEYS, OF_ONE_BASIN, ROUTING_KEYS, Form
from .map_tool import Routed, moved
from .studier import Studier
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
        self.shown: Routed | None = None
        self._reopened = 0  # how many of the entries came with the project

    @property
    def study(self) -> Study | None:
        """That of the current basin."""
        return self.current.study if self.current else None

    def guard(self, action: Callable[[], object]) -> None:
        """Run an action; an error becomes a message."""
        if message := attempt(lambda _: action(), SILENT).message:
            self.failed.emit(message)

    def forget_routing(self) -> None:
        """The DEM or its options have changed."""
        self.queue.stop()
        self._terrain = self.shown = None
        self.routed.emit(None)

    def route(self) -> None:
        """Route the DEM, unless that is done or under way."""
        if self._terrain is not None or self.queue.is_busy or self._form.dem.layer() is None:
            return
        studier = Studier(self._form.values(), None)

        def work(progress: Progress) -> Terrain:
            terrain = studier.terrain(progress.part(0, 0))
            if not terrain.by_windows:
                terrain.use(lambda drainage: None, progress)
            return terrain

        self.queue.add(tr("Routing the DEM"), work, lambda terrain: self._use(terrain, studier.crs))

    def _use(self, terrain: Terrain, crs: QgsCoordinateReferenceSystem) -> None:
        if terrain is self._terrain:
            return
        drainage = None if terrain.by_windows else terrain.if_routed()
        if terrain.by_windows or drainage is not None:
            self._terrain, self.shown = terrain, Routed(terrain, drainage, crs)
            self.routed.emit(self.shown)

    def click(self, point: QgsPointXY, crs: QgsCoordinateReferenceSystem) -> None:
        """Study the basin above a point."""
        values, state = self._form.values(), self._form.state()
        if self.current is not None:
            own = dict.fromkeys(key for key in OF_ONE_BASIN if key in FLOW_KEYS)
            values, state = {**values, **own}, {**state, **own}
        studier = Studier(values, self._terrain)
        if (there := moved(point, crs, studier.crs)) is None:
            raise off_dem_error()
        at, state = (there.x(), there.y()), {**state, "extent": values["extent"]}
        self.queue.add(
            tr("Studying the basin"),
            lambda progress: studier.study(at, None, progress),
            lambda study: self._add(study, studier.crs, at, state),
        )

    def _add(
        self, study: Study, crs: QgsCoordinateReferenceSystem, at: tuple[float, float], state: dict[str, Any]
    ) -> None:
        self._use(study.basin.terrain.whole, crs)
        last = self.entries[-1] if self.entries else None
        if last and last.study and _same(last.study, study) and result_layers.saved(last.written):
            self.select(last)  # a double click
            return
        study = _named(study, result_layers.next_name())
        self.computing.stop()
        written = result_layers.append(study, crs)
        area_km2 = study.flows.setting.site.area_km2
        self.current = Entry(study.basin.name, at, area_km2, state, written, study=study, crs=crs)
        self.entries.append(self.current)
        self._form.restore({**{key: state[key] for key in OF_ONE_BASIN}, "expected_km2": None})
        self._settled(state)

    def _settled(self, state: Mapping[str, Any]) -> None:
        """The current basin has a new outline, studied with the form in that state."""
        self.problem = None
        entries.save(self.entries)
        self.changed.emit()
        if _of_flows(self._form.state()) != _of_flows(state):
            self.recompute()  # an input was changed during the run

    def again(self, at: tuple[float, float] | None = None, expected_km2: float | None = None) -> None:
        """Put in the current basin's place what the form's DEM now gives, at its own outlet or at another."""
        if (entry := self.current) is not None:
            own = {key: entry.state.get(key) for key in ("snap_m", "expected_km2")}
            if at is None:
                self._redo(entry, entry.point, entry.outline, own)
            else:
                self._redo(entry, at, None, {**own, "expected_km2": expected_km2})

    def take_outline(self) -> None:
        """Study the current basin within its outline as it stands in the layer."""
        entry, study = self.current, self.study
        if entry and study and (outline := result_layers.edited_outline(entry.written, study, entry.crs)):
            routing = {key: entry.state.get(key) for key in (*ROUTING_KEYS, "extent")}
            self._redo(entry, entry.point, shape_of(outline).wkt, routing)

    def _redo(self, entry: Entry, at: tuple[float, float], outline: str | None, changes: Mapping[str, Any]) -> None:
        state = {**self._form.state(), "extent": self._form.extent, **changes}
        studier = Studier(self._form.values_of(state), self._terrain)

        def done(study: Study) -> None:
            if entry not in self.entries:  # undone meanwhile
                return
            study = _named(study, entry.name)
            result_layers.end_editing()
            result_layers.update(entry.written, study, studier.crs, with_shapes=True)
            entry.point, entry.outline, entry.state, entry.crs = at, outline, state, studier.crs
            entry.study, entry.area_km2 = study, study.flows.setting.site.area_km2
            if outline is None:
                self._use(study.basin.terrain.whole, studier.crs)
            if entry is not self.current:
                self.select(entry)
            self.computing.stop()
            self._settled(state)

        self.queue.add(tr("Studying the basin"), lambda progress: studier.study(at, outline, progress), done)

    def keep_culvert(self, state: dict[str, Any]) -> None:
        """The inputs of the current basin's culvert."""
        if self.current is not None:
            self.current.culvert = state
            entries.save(self.entries)

    def with_studies(self, wanted: Sequence[Entry], then: Callable[[list[Entry]], object]) -> None:
        """Hand over some basins, each with its study. Those of a reopened project are first studied again."""
        lacking = [(each, self._form.values_of(each.state)) for each in wanted if each.study is None]
        for entry, values in lacking:
            if values["dem"] is None:
                raise _terrain_changed(entry)
        replays = [(entry, Studier(values, self._terrain)) for entry, values in lacking]

        def work(progress: Progress) -> list[Study]:
            return [
                studier.study(
                    entry.point, entry.outline, progress.part(place / len(replays), (place + 1) / len(replays))
                )
                for place, (entry, studier) in enumerate(replays)
            ]

        def done(studies: list[Study]) -> None:
            for (entry, studier), study in zip(replays, studies):
                self._adopt(entry, _named(study, entry.name), studier.crs)
            if left := [each for each in wanted if each.study and each in self.entries]:  # not undone meanwhile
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
        if entries.is_from_later_release():
            self.failed.emit(
                tr("This project comes from a later Exutoire. Update the plugin to go on with its basins.")
            )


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


def _same(one: Study, other: Study) -> bool:
    """Whether they are one basin, though a large DEM may have given each its own window."""
    basins = one.basin, other.basin
    places = {(each.terrain.whole.key, *(round(degrees, 7) for degrees in each.lon_lat)) for each in basins}
    return len(places) == 1 and math.isclose(*(each.flows.setting.site.area_km2 for each in (one, other)))
