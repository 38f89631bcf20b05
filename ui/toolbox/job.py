"""One run of an algorithm."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Mapping
from itertools import count, islice, takewhile
from typing import Any, Callable

from qgis.core import (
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

from ...core.errors import GaussKruegerError
from ...core.maps.pixels import Pixels
from ..adapters.crs import Crs, is_mirrored
from .destinations import Destinations
from .parameters import Parameters
from .run_log import RunLog
from .sinks import Sink, with_fields
from .styles import style_on_load

#: A batch ends at this many features, or once its geometries take this many bytes.
BATCH_FEATURES, BATCH_BYTES = 8192, 3_000_000


class Job(Parameters, RunLog):
    """Feeds an algorithm its input in batches, and opens and completes its outputs."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        Parameters.__init__(self, algorithm, parameters, context)
        RunLog.__init__(self, feedback)
        self.results: dict[str, Any] = {}
        self._destinations = Destinations(Parameters(algorithm, parameters, context))
        self._sinks: list[Sink] = []
        self._paused_collector = False

    def batches(self, source: Any, progress: bool = True) -> Iterator[list[QgsFeature]]:
        """Yield the features in order, valid or not, until the user cancels.

        A batch of points is overwritten by the next.
        """
        skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        features = source.getFeatures(QgsFeatureRequest(), skip_checks)
        done, total = 0, source.featureCount()
        # A batch's wrappers would set off full collections, a third of the time for points.
        self._paused_collector |= gc.isenabled()
        gc.disable()
        # Points are read into the same features again and again, which is twice as fast.
        reused = [QgsFeature() for _ in range(BATCH_FEATURES * holds_points(source))]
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
        if name.lower().endswith((".shp", ".tab")) and is_mirrored(crs):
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

    def finish(self) -> dict[str, Any]:
        """Complete the outputs, report the faults and return the results."""
        for sink in self._sinks:
            sink.finish()
        self.report_faults()
        return self.results

    def close(self) -> None:
        """Let go of the files, whether or not the run succeeded."""
        if self._paused_collector:
            gc.enable()
        for sink in self._sinks:
            sink.close()


def holds_points(source: Any) -> bool:
    """Tell whether a layer's type is that of single points."""
    return bool(QgsWkbTypes.flatType(source.wkbType()) == QgsWkbTypes.Type.Point)


def _by_size(features: Iterator[QgsFeature]) -> list[QgsFeature]:
    batch, size = [], 0
    for feature in islice(features, BATCH_FEATURES):
        batch.append(feature)
        size += feature.geometry().wkbSize()
        if size > BATCH_BYTES:
            break
    return batch
