"""One run of an algorithm: its parameters, its outputs and its log."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping, Sequence
from itertools import count, islice, takewhile
from typing import Any, Callable, TypeVar

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsWkbTypes,
)

from ...core.arrays import Array
from ...core.crs.route import Route
from ...core.errors import GaussKruegerError, finite
from ...core.maps.pixels import Pixels
from ..adapters.compat import is_null
from ..adapters.crs import Crs, definition_of, grid_frame_of, parse_crs
from ..adapters.datum_step import DatumStep, route_between
from .destinations import Destinations
from .sinks import Sink, with_fields
from .styles import style_on_load

T = TypeVar("T")
#: A batch ends at this many features, or once its geometries take this many bytes.
BATCH_FEATURES, BATCH_BYTES = 4096, 1 << 21
_LISTED_IDS = 10


class Job:
    """Reads parameters, checking them again because the batch dialog does not."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters = algorithm, parameters
        self.context, self.feedback = context, feedback
        self.results: dict[str, Any] = {}
        self._destinations = Destinations(algorithm, parameters, context)
        #: INPUT, once `source` has opened it.
        self.opened_source: QgsProcessingFeatureSource | None = None
        self._paused_collector = False
        self._sinks: list[Sink] = []
        self._said: set[str] = set()
        self._faults: dict[str, tuple[int, list[str]]] = {}

    def is_given(self, key: str) -> bool:
        """Tell whether an optional parameter has a value."""
        value = self.parameters.get(key)
        if isinstance(value, Crs):
            return bool(value.isValid())
        return not is_null(value) and value != ""

    def get(self, kind: str, key: str, *more: Any) -> Any:
        """Return a parameter through QGIS's `parameterAs<kind>`."""
        read = getattr(self.algorithm, f"parameterAs{kind}")
        return read(self.parameters, key, self.context, *more)

    def number(self, key: str) -> float:
        """Return a finite number."""
        label = self.algorithm.parameterDefinition(key).description().lower()
        if isinstance(text := self.parameters.get(key), str) and text:
            return finite(label, text)  # QGIS would take the default for a typing error
        return finite(label, self.get("Double", key))

    def optional_number(self, key: str) -> float | None:
        """Return a finite number, if one is given."""
        return self.number(key) if self.is_given(key) else None

    def choice(self, key: str, values: Sequence[T]) -> T:
        """Return the one of `values` at the chosen position."""
        given = self.parameters.get(key)
        if isinstance(given, int) and given not in range(len(values)):
            raise GaussKruegerError(f"{key} is {given}. Choose from 0 to {len(values) - 1}.")
        return values[int(self.get("Enum", key))]

    def crs(self, key: str) -> Crs | None:
        """Return a CRS, if one is given."""
        if not self.is_given(key):
            return None
        crs = self.get("Crs", key)
        return crs if crs.isValid() else parse_crs(str(self.parameters[key]))

    def source(self, needs_crs: bool = True) -> QgsProcessingFeatureSource:
        """Return INPUT."""
        source = self.get("Source", "INPUT")
        if source is None:
            raise GaussKruegerError("The input layer could not be opened. Check its path.")
        if source.wkbType() == QgsWkbTypes.Type.NoGeometry:
            raise GaussKruegerError(
                "The input is a table with no geometry. Use “Import point list” to make points."
            )
        if needs_crs:
            definition_of(source.sourceCrs())
        self.opened_source = source
        return source

    def field_index(self, key: str, source: Any, name: str = "") -> int:
        """Return the position of a chosen field."""
        name = name or self.get("String", key)
        if (index := int(source.fields().lookupField(name))) < 0:
            raise GaussKruegerError(f"The layer has no field “{name}”. Choose one of its fields.")
        return index

    def project_crs(self) -> Crs:
        """Return the project's CRS; an invalid one when there is no project."""
        project = self.context.project()
        return project.crs() if project else Crs()

    @property
    def transforms(self) -> QgsCoordinateTransformContext:
        """The project's choice of datum operations."""
        return self.context.transformContext()

    def route(self, source: Crs, target: Crs) -> Route:
        """Return the route between two CRSs."""
        return route_between(source, target, self.transforms)

    def batches(self, source: Any, progress: bool = True) -> Iterator[list[QgsFeature]]:
        """Yield the features in order, valid or not, until the user cancels.

        A batch of points is overwritten by the next.
        """
        skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = source.getFeatures(QgsFeatureRequest(), skip_checks)
        are_points = QgsWkbTypes.flatType(source.wkbType()) == QgsWkbTypes.Type.Point
        done, total = 0, source.featureCount()
        # A batch's wrappers would set off full collections, a third of the time for points.
        self._paused_collector |= gc.isenabled()
        gc.disable()
        # Points are read into the same features again and again, which is twice as fast.
        reused = [QgsFeature() for _ in range(BATCH_FEATURES * are_points)]
        for number in count(1):
            batch = list(takewhile(features.nextFeature, reused)) if reused else _by_size(features)
            if not batch or self.feedback.isCanceled():
                return
            done += len(batch)
            yield batch
            if number % 16 == 0:
                gc.collect(0)
            if progress and total > 0:
                self.feedback.setProgress(100 * done / total)

    def tiles(self, pixels: Pixels) -> Iterator[tuple[int, int, Pixels]]:
        """Yield the tiles of a raster, until the user cancels."""
        for column, row, tile in pixels.tiles():
            if self.feedback.isCanceled():
                return
            yield column, row, tile
            done = row + tile.rows * (column + tile.columns) / pixels.columns
            self.feedback.setProgress(100 * done / pixels.rows)

    def sink(
        self,
        key: str,
        fields: QgsFields,
        kind: Any,
        crs: Crs,
        style: Callable[[QgsMapLayer], None] | None = None,
    ) -> Sink:
        """Open a vector output. One that the user skipped takes features and drops them."""
        self._destinations.claim(key)
        target, name = self.get("Sink", key, fields, kind, crs)
        if target is None and key == "OUTPUT":
            raise GaussKruegerError("The output could not be created. Choose another destination.")
        frame = grid_frame_of(crs)
        if frame and frame.axes not in ("en", "ws") and name.lower().endswith((".shp", ".tab")):
            self.warn("This format cannot record the mirrored axis of the CRS. Save as GeoPackage.")
        self._sinks.append(Sink(target, fields, name))
        if target is not None:
            self.deliver(key, name, style)
        return self._sinks[-1]

    def extended_sink(self, source: Any, added: Mapping[str, type]) -> Sink:
        """Open OUTPUT for the input's features with more fields."""
        fields = with_fields(added, source.fields())
        for name, given in zip(added, fields.names()[-len(added) :]):
            if name != given:
                self.info(f"The layer already has {name}, so the new field is {given}.")
        return self.sink("OUTPUT", fields, source.wkbType(), source.sourceCrs())

    def file(self, key: str, kind: str = "FileOutput") -> str:
        """Return the path of a file output; nothing for one that the user skipped."""
        self._destinations.claim(key)
        return str(self.get(kind, key))

    def deliver(
        self, key: str, name: str, style: Callable[[QgsMapLayer], None] | None = None
    ) -> None:
        """Record an output, to be styled if QGIS loads it."""
        self.results[key] = name
        if style:
            style_on_load(self.context, name, style)

    def info(self, text: str) -> None:
        """Write to the log, once."""
        self._once(self.feedback.pushInfo, text)

    def warn(self, text: str) -> None:
        """Write a warning to the log, once."""
        self._once(self.feedback.pushWarning, text)

    def fault(self, text: str, which: object) -> None:
        """Count one more feature or row with this fault. Each kind ends as one warning."""
        number, listed = self._faults.get(text, (0, []))
        self._faults[text] = number + 1, listed + [str(which)] * (number < _LISTED_IDS)

    def unplaced(self, features: Sequence[QgsFeature], marked: Array) -> None:
        """Count the `marked` features, which get no values."""
        for at in marked.nonzero()[0].tolist():
            self.fault(
                "{count} feature(s) have no geometry or no place on the grid, so their new fields "
                "are empty (ids {ids}).",
                features[at].id(),
            )

    def log_datum_step(self, route: Route, x: Array, y: Array) -> None:
        """Name the datum operations that these source coordinates go through."""
        if not isinstance(route.shift, DatumStep):
            return
        sample = slice(None, None, max(len(x) // 512, 1))
        positions = route.source.to_degrees(x[sample], y[sample])
        for name, is_ballpark in route.shift.operations_at(*positions):
            self.info(f"Datum operation: {name}")
            if is_ballpark:
                self.warn(
                    "Only a ballpark datum operation is known for some or all of the data, so "
                    "positions may be hundreds of metres off. Choose a CRS with a known datum, or "
                    "an operation under Project Properties, Transformations."
                )

    def finish(self) -> dict[str, Any]:
        """Complete the outputs, report the faults and return the results."""
        for sink in self._sinks:
            sink.finish()
        for text, (number, listed) in self._faults.items():
            ids = ", ".join(listed) + (", …" if number > len(listed) else "")
            self.warn(text.replace("{count}", f"{number:,}", 1).replace("{ids}", ids))
        return self.results

    def close(self) -> None:
        """Let go of the files, whether or not the run succeeded."""
        if self._paused_collector:
            gc.enable()
        for sink in self._sinks:
            sink.close()

    def _once(self, write: Callable[[str], None], text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            write(text)


def _by_size(features: Iterator[QgsFeature]) -> list[QgsFeature]:
    batch, size = [], 0
    for feature in islice(features, BATCH_FEATURES):
        batch.append(feature)
        size += feature.geometry().wkbSize()
        if size > BATCH_BYTES:
            break
    return batch
