"""One run of an algorithm."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator, Mapping
from typing import Any, Callable

from qgis.core import (
    QgsFields,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
)

from ...core.errors import Canceled, GaussKruegerError
from ...core.maps.pixels import Pixels
from ..adapters.crs.systems import Crs, is_mirrored
from .outputs.guard import Destinations
from .outputs.log import RunLog
from .outputs.sinks import Sink, with_fields
from .outputs.styles import style_on_load
from .parameters import Parameters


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
        self._destinations = Destinations(self)
        self._sinks: list[Sink] = []
        self.last_actions: list[Callable[[], None]] = []
        self._files: dict[str, str] = {}
        self._scratch: tempfile.TemporaryDirectory[str] | None = None

    def stop_if_canceled(self) -> None:
        """End the run if the user has asked for that. Call it at least every second."""
        if self.feedback.isCanceled():
            raise Canceled

    def tiles(self, pixels: Pixels) -> Iterator[tuple[int, int, Pixels]]:
        """Yield the tiles of a raster, until the user cancels."""
        for column, row, tile in pixels.tiles():
            self.stop_if_canceled()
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
            self._files[key] = name
            self.deliver(key, style)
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
        self._files[key] = str(self.get(kind, key))
        return self._files[key]

    def scratch(self, name: str) -> str:
        """Return the path for a working file, which is deleted when the run ends."""
        self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix="gauss_krueger_")
        return os.path.join(self._scratch.name, name)

    def deliver(self, key: str, style: Callable[[QgsMapLayer], None] | None = None) -> None:
        """Record an output, to be styled if QGIS loads it."""
        self.results[key] = name = self._files[key]
        if style:
            style_on_load(self.context, name, style)

    def at_end(self, action: Callable[[], None]) -> None:
        """Have the main thread do something once the run has succeeded."""
        self.last_actions.append(action)

    def finish(self) -> dict[str, Any]:
        """Complete the outputs, report the faults and return the results."""
        for sink in self._sinks:
            sink.finish()
        self.report_faults()
        return self.results

    def close(self) -> None:
        """Let go of the files, whether or not the run succeeded."""
        self.release()
        if self._scratch:
            self._scratch.cleanup()
        for sink in self._sinks:
            sink.close()
