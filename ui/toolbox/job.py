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
    QgsWkbTypes,
)

from ...core.errors import Canceled, GaussKruegerError
from ...core.maps.pixels import Pixels
from ...core.translation import tr
from ..adapters.crs.systems import Crs
from .outputs.guard import Guard
from .outputs.log import RunLog
from .outputs.sinks import Sink, with_fields
from .outputs.styles import style_on_load
from .parameters import Parameters


class Job(Parameters, RunLog):
    """Reads an algorithm's parameters, keeps its log, and opens and completes its outputs."""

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
        self._guard, self._is_finished = Guard(self), False
        self.last_actions: list[Callable[[], None]] = []
        self._styles: dict[str, Callable[[QgsMapLayer], None] | None] = {}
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
        sink, notes = self._guard.sink(self, key, fields, kind, crs)
        for note in notes if sink else ():
            self.info(note)
        if sink and QgsWkbTypes.flatType(kind) == QgsWkbTypes.Type.Unknown:
            self.info(
                tr(
                    "The output mixes kinds of geometry. QGIS draws one kind a layer: add the file "
                    "to the project to choose each."
                )
            )
        if sink:
            self.deliver(key, style)
        elif key == "OUTPUT":
            raise GaussKruegerError(tr("The output could not be created. Choose a destination."))
        if sink and QgsWkbTypes.hasZ(kind) and self.opened_source is not None:
            self.log_unit_of_z(self.opened_source, crs)
        return sink

    def extended_sink(self, source: Any, added: Mapping[str, type]) -> Sink:
        """Open OUTPUT for the input's features with more fields."""
        fields = with_fields(added, source.fields())
        for name, given in zip(added, fields.names()[-len(added) :]):
            if name != given:
                self.info(
                    tr(
                        "The layer already has {name}, so the new field is {new}.",
                        name=name,
                        new=given,
                    )
                )
        return self.sink("OUTPUT", fields, source.wkbType(), source.sourceCrs())

    def file(self, key: str, kind: str = "FileOutput", crs: Crs | None = None) -> str:
        """Return where to write a file output; nothing for one that the user skipped.

        A raster is of the `kind` "OutputLayer", and is checked for its `crs`.
        """
        return self._guard.file(self, key, kind, (crs or Crs()) if kind == "OutputLayer" else None)

    def protect(self, layer: QgsMapLayer) -> None:
        """Count a layer that is no parameter among the inputs. For the main thread."""
        self._guard.protect(layer)

    def scratch(self, name: str) -> str:
        """Return the path for a working file, which is deleted when the run ends."""
        self._scratch = self._scratch or tempfile.TemporaryDirectory(prefix="gauss_krueger_")
        return os.path.join(self._scratch.name, name)

    def deliver(self, key: str, style: Callable[[QgsMapLayer], None] | None = None) -> None:
        """Record an output, to be styled if QGIS loads it."""
        self.results[key], self._styles[key] = self._guard.name_of(key), style

    def at_end(self, action: Callable[[], None]) -> None:
        """Have the main thread do something once the run has succeeded."""
        self.last_actions.append(action)

    def finish(self) -> dict[str, Any]:
        """Complete the outputs, report the faults and return the results."""
        self.stop_if_canceled()
        self._guard.commit(self, self.warn)
        self._is_finished = True
        for key, style in self._styles.items():
            self.results[key] = self._guard.name_of(key)
            if style:
                style_on_load(self.context, self.results[key], style)
        self.report_faults()
        return self.results

    def close(self) -> None:
        """Let go of the files. A run that did not finish leaves none, and names none."""
        if not self._is_finished:
            self.last_actions.clear()
            for key in self._guard.withdraw(self.context):
                self.results.pop(key, None)
        self._guard.close()
        self.release()
        if self._scratch:
            self._scratch.cleanup()
