"""Chooses the datum step between two CRSs, and checks the route against QGIS's own transform."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

from qgis.core import QgsCoordinateTransform, QgsCoordinateTransformContext

from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.translation import tr
from .agreement import TOLERANCE, disagreement
from .extents import area_of
from .gdal_crs import can_run
from .operations import (
    DatumOperation,
    Details,
    WholeOperation,
    available_operations,
    datum_operation,
    default_details,
    described,
    epoch_between,
    named_like_its_twin,
)
from .pipelines import at_epoch, depends_on_time, missing_files, reversed_pipeline
from .proj import make_transform, pipeline_transform
from .shift import DatumStep
from .systems import Crs, definition_of, flat_crs, frame_of, geographic_crs, name_of


def route_between(source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> Route:
    """Return the route, with the datum operation that `context` chooses. Threads may share it."""
    pair = _Pair(source, target, context)
    route = pair.route()
    for end in pair.definitions:
        route = route.with_notes(warnings=end.warnings)
        if end.obstacle and end.frame is None:
            consequence = tr(
                "PROJ works it out instead, as for QGIS. That is not reliable beyond about 65° "
                "from the central meridian."
            )
            route = route.with_notes(warnings=[f"{end.obstacle} {consequence}"])
    return route


class _Pair:
    """Two CRSs, and the ways between them."""

    def __init__(self, source: Crs, target: Crs, context: QgsCoordinateTransformContext) -> None:
        self.source, self.target, self.context = Crs(source), Crs(target), context
        self.definitions = definition_of(source), definition_of(target)
        self.unshifted = Route(frame_of(source), frame_of(target))
        self.epoch = epoch_between(source, target)

    def route(self) -> Route:
        if self.chosen:
            return self._by_choice()
        if self.definitions[0].datum == self.definitions[1].datum:
            note = tr("Datum operation: none, since both CRSs are on one datum.")
            return self._checked(self.unshifted.with_notes([note], self._epoch_warnings("")))
        if self.geographic.chosen:
            note = tr(
                "The project's operation from {source} to {target} is used. QGIS itself uses it "
                "only between exactly those two CRSs.",
                source=name_of(self.geographic.source),
                target=name_of(self.geographic.target),
            )
            return self._by_way_of(self.geographic).with_notes([note])
        return self._by_default()

    @cached_property
    def chosen(self) -> str:
        """The pipeline that the project has for these two CRSs, if any."""
        pipeline = str(self.context.calculateCoordinateOperation(self.source, self.target))
        if pipeline and self.context.mustReverseCoordinateOperation(self.source, self.target):
            return reversed_pipeline(pipeline)
        return pipeline

    @cached_property
    def transform(self) -> QgsCoordinateTransform:
        """QGIS's own."""
        return make_transform(self.source, self.target, self.context)

    @cached_property
    def geographic(self) -> _Pair:
        """Longitude and latitude on the two datums."""
        return self._like(*(geographic_crs(end.datum) for end in self.definitions))

    def _like(self, source: Crs, target: Crs) -> _Pair:
        source.setCoordinateEpoch(self.source.coordinateEpoch())
        target.setCoordinateEpoch(self.target.coordinateEpoch())
        return _Pair(source, target, self.context)

    def _by_way_of(self, other: _Pair) -> Route:
        """Borrow the datum step of two other CRSs on the same datums."""
        return replace(other.route(), source=self.unshifted.source, target=self.unshifted.target)

    def _by_choice(self) -> Route:
        if not can_run(self.chosen):
            raise self._unusable(self.chosen)
        details = described(self.chosen, self.source, self.target)
        operation = datum_operation(details, self.source, self.target, self.epoch)
        if operation and operation.can_run:
            apart = self._disagreement(self._through(DatumStep(operation)), self.transform)
            if apart is not None and apart <= TOLERANCE:
                if details.name == self.chosen:
                    operation = named_like_its_twin(operation, self.source, self.target)
                return self._through(DatumStep(operation))
        # A pipeline of the user's own may do anything, such as work on grid coordinates.
        note = tr("The operation runs as a whole in PROJ, with any projections that it has.")
        return self._whole(details).with_notes([note])

    def _by_default(self) -> Route:
        details = default_details(self.transform)
        if (details is None or details.is_ballpark) and (route := self._for_flat_crss()):
            return route
        if details is None:
            if any(end.projection for end in self.definitions):  # PROJ may fail on that alone
                return self._by_way_of(self.geographic)
            raise self._unusable("")
        operation = datum_operation(details, self.source, self.target, self.epoch)
        if operation and operation.can_run:
            return self._checked(self._through(DatumStep(operation, self._available)))
        if can_run(details.pipeline):
            return self._whole(details)
        return self._for_flat_crss() or self._instead_of(details)

    def _for_flat_crss(self) -> Route | None:
        """Go without heights. For want of a geoid, PROJ may offer no real horizontal shift."""
        if not any(end.has_heights for end in self.definitions):
            return None
        ends = [
            flat_crs(crs) if end.has_heights else Crs(crs)
            for crs, end in zip((self.source, self.target), self.definitions)
        ]
        if any(definition_of(crs).has_heights for crs in ends):
            return None
        note = tr(
            "Heights are not transformed, so the operation is the one for the CRSs without them."
        )
        return self._by_way_of(self._like(*ends)).with_notes([note])

    def _instead_of(self, details: Details) -> Route:
        """Replace an operation whose file PROJ had hoped to download."""
        files = missing_files(details.pipeline)
        usable = (each for each in self._available() if each.can_run and not each.is_ballpark)
        if not files or (operation := next(usable, None)) is None:
            raise self._unusable(details.pipeline)
        warning = tr(
            "QGIS prefers the datum operation {name}, but PROJ cannot open its file {files}. "
            "The next best is used.",
            name=details.name,
            files=", ".join(files),
        )
        return self._through(DatumStep(operation, self._available)).with_notes(warnings=[warning])

    def _available(self) -> list[DatumOperation]:
        return available_operations(self.source, self.target, self.epoch)

    def _disagreement(self, route: Route, transform: QgsCoordinateTransform) -> float | None:
        areas = [area_of(crs.bounds()) for crs in (self.source, self.target)]
        if isinstance(route.shift, DatumStep):
            areas.append(route.shift.operation.area)
        return disagreement(route, transform, self.definitions, areas)

    def _checked(self, route: Route) -> Route:
        """Return the route if it agrees with QGIS, and otherwise QGIS's own way."""
        apart = self._disagreement(route, self.transform)
        if apart is None or apart <= TOLERANCE:
            return route
        if flat := self._for_flat_crss():
            return flat
        facts = {"source": name_of(self.source), "target": name_of(self.target), "metres": apart}
        details = default_details(self.transform) or Details("", tr("none needed"))
        if self._follows(route, details.pipeline):  # QGIS 3.22 swaps axes on +nadgrids=@null
            warning = tr(
                "From {source} to {target}, QGIS's own transform is {metres:.4g} m off the "
                "operation that it names. The plugin follows the operation, so QGIS may draw the "
                "result out of place.",
                **facts,
            )
            return route.with_notes(warnings=[warning])
        warning = tr(
            "The plugin's reading of the way from {source} to {target} is {metres:.4g} m off "
            "QGIS's own transform, so that is used instead. It is not reliable beyond about 65° "
            "from a central meridian.",
            **facts,
        )
        return self._whole(details).with_notes(warnings=[warning])

    def _follows(self, route: Route, pipeline: str) -> bool:
        if not (pipeline and can_run(pipeline)):
            return False
        apart = self._disagreement(route, pipeline_transform(at_epoch(pipeline, self.epoch)))
        return apart is not None and apart <= TOLERANCE

    def _whole(self, details: Details) -> Route:
        frames = self.unshifted.source, self.unshifted.target
        return self._through(DatumStep(WholeOperation(details, self.transform, *frames)))

    def _through(self, step: DatumStep) -> Route:
        """Return the route through a datum step, with what there is to say of its operation."""
        pipeline = step.operation.pipeline
        infos, warnings = [], self._epoch_warnings(pipeline)
        if depends_on_time(pipeline) and self.epoch is not None:
            infos.append(tr("Coordinate epoch: {epoch:.10g}", epoch=self.epoch))
        elif depends_on_time(pipeline) and not warnings:
            infos.append(
                tr(
                    "The datum operation depends on time. The CRS has no coordinate epoch, so the "
                    "operation's own reference epoch is used."
                )
            )
        if files := missing_files(pipeline, optional=True):
            warnings.append(
                tr(
                    "PROJ cannot open the optional grid file {files}, so its shift is left out. "
                    "Install the file.",
                    files=", ".join(files),
                )
            )
        return replace(self.unshifted, shift=step).with_notes(infos, warnings)

    def _epoch_warnings(self, pipeline: str) -> list[str]:
        epochs = {crs.coordinateEpoch() for crs in (self.source, self.target) if crs.isDynamic()}
        given = [epoch for epoch in epochs if not math.isnan(epoch)]
        if self.epoch is None and (len(given) > 1 or (given and depends_on_time(pipeline))):
            return [
                tr(
                    "Both CRSs are dynamic, and between two such QGIS applies no coordinate "
                    "epoch. Positions may be off by centimetres for each year."
                )
            ]
        return []

    def _unusable(self, pipeline: str) -> GaussKruegerError:
        names = {"source": name_of(self.source), "target": name_of(self.target)}
        if files := missing_files(pipeline):
            return GaussKruegerError(
                tr(
                    "The datum operation from {source} to {target} needs the file {files}, which "
                    "PROJ cannot open. Install it, or choose another operation under Project "
                    "Properties, Transformations.",
                    files=", ".join(files),
                    **names,
                )
            )
        return GaussKruegerError(
            tr(
                "QGIS has no working datum operation from {source} to {target}. Choose one under "
                "Project Properties, Transformations, and install the grid file it needs; or "
                "choose a CRS on the same planet.",
                **names,
            )
        )
