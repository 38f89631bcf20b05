"""The one way out: no output touches an input, and none takes its place until all are whole."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Callable

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsFeatureStore,
    QgsFields,
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsWkbTypes,
)

from ....core.errors import GaussKruegerError
from ....core.translation import tr
from ...adapters.crs.systems import Crs
from ..parameters import Parameters
from . import locations, read_back
from .locations import Location
from .sinks import Sink
from .staging import StagedFile
from .storable import Storable, storable


@dataclass
class _Output:
    """`name` is what the run returns. `sink` is None for a file that the algorithm writes."""

    key: str
    name: str
    staged: StagedFile | None = None
    sink: Sink | None = None
    crs: Crs | None = None
    #: For a destination that cannot be staged: writes the features that were held back.
    send: Callable[[], str] | None = None


class Guard:
    """Opens the outputs of a run. Make it in the main thread, where it finds the inputs' files."""

    def __init__(self, run: Parameters) -> None:
        self._outputs: dict[str, _Output] = {}
        self._claimed: list[Location] = []
        self._inputs: list[Location] = []
        for parameter in run.algorithm.parameterDefinitions():
            key = parameter.name()
            if parameter.type() == "file" and run.is_given(key):
                self._inputs += locations.of_file(run.get("File", key))
            elif parameter.type() in Parameters.MAY_NAME_A_LAYER:
                self.protect(run.layer(key))

    def protect(self, layer: QgsMapLayer | None) -> None:
        """Keep the outputs off a layer's data."""
        if layer is not None:
            self._inputs += locations.of_layer(layer)

    def name_of(self, key: str) -> str:
        """Return the path or id under which an output will be found."""
        return self._outputs[key].name

    def sink(
        self, run: Parameters, key: str, fields: QgsFields, kind: Any, crs: Crs
    ) -> tuple[Sink, list[str]]:
        """Open a vector output. Return it with what the log should say about its fields."""
        given = run.parameters.get(key)
        destination = str(run.plain(key) or "") if run.is_given(key) else ""
        if destination == QgsProcessing.TEMPORARY_OUTPUT or destination.startswith("memory:"):
            # A memory layer holds one kind of geometry.
            is_mixed = QgsWkbTypes.flatType(kind) == QgsWkbTypes.Type.Unknown
            destination = QgsProcessingUtils.generateTempFilename(f"{key}.gpkg") if is_mixed else ""
        location = locations.of_sink(destination) if destination else Location()
        self._claim(location)
        appends = isinstance(given, QgsProcessingOutputLayerDefinition) and given.useRemapping()
        fitted = Storable(fields, {}, [])
        if not (appends or location.database):
            fitted = storable(fields, location.path, run.opened_source)
        fields, converters, notes = fitted
        output = self._outputs[key] = _Output(key, destination, crs=crs)
        if appends or location.database or destination.startswith("spatialite:"):
            target = QgsFeatureStore(fields, crs)  # QGIS would empty or extend the table at once
            output.send = lambda: _send(run, key, target, kind)
        elif not location.path or location.path.startswith("/vsi"):
            target, output.name = run.get("Sink", key, fields, kind, crs)
        else:
            output.staged = StagedFile(location)
            target = _open_staged(run, key, output.staged, (fields, kind, crs))
            path, table, _ = output.staged.location
            output.name = f"{path}|layername={table}" if table else path
            _load_when_done(run, key, output.name)
        output.sink = Sink(target, fields, output.name, converters)
        return output.sink, notes

    def file(self, run: Parameters, key: str, kind: str, crs: Crs | None) -> str:
        """Return the path at which to write a file. A raster comes with its `crs`."""
        path = str(run.get(kind, key))
        self._claim(Location(path))
        staged = StagedFile(Location(path)) if path and not path.startswith("/vsi") else None
        self._outputs[key] = _Output(key, path, staged, crs=crs)
        return staged.path if staged else path

    def commit(self, run: Parameters, warn: Callable[[str], None]) -> None:
        """Check all outputs, and then put them in their places."""
        for output in self._outputs.values():
            if output.sink is not None:
                _complete(output.sink, output.name)
        written: list[Location] = []
        for output in self._outputs.values():
            if output.staged:
                table = output.staged.location.table
                files = [Location(path, table) for path in output.staged.destinations()]
                self._refuse_overlap(files, written)
                written += files
                _check(run, output, output.staged, warn)
        for output in self._outputs.values():
            if output.staged:
                stale = filter(os.path.lexists, locations.side_cars(output.staged.location.path))
                used = self._inputs + written
                output.staged.replace([p for p in stale if any(map(Location(p).overlaps, used))])
            elif output.send:
                output.name = output.send()
            elif (layer := run.context.temporaryLayerStore().mapLayer(output.name)) is not None:
                layer.setCrs(output.crs)  # QGIS gives a memory layer its CRS as text, with no epoch

    def withdraw(self, context: QgsProcessingContext) -> list[str]:
        """Keep QGIS from loading the outputs that were not put in place. Return their keys."""
        withdrawn = [each for each in self._outputs.values() if each.staged or each.send]
        to_load = context.layersToLoadOnCompletion()
        for output in withdrawn:
            to_load.pop(output.name, None)
        if withdrawn:
            context.setLayersToLoadOnCompletion(to_load)
        return [output.key for output in withdrawn]

    def close(self) -> None:
        """Let go of the files, and delete what is still staged."""
        for output in self._outputs.values():
            if output.sink is not None:
                output.sink.close()
            if output.staged:
                output.staged.discard()
        self._outputs.clear()

    def _claim(self, location: Location) -> None:
        """Refuse early. `commit` looks again, at the files that were really written."""
        self._refuse_overlap([location], self._claimed)
        self._claimed.append(location)

    def _refuse_overlap(self, files: list[Location], other_outputs: list[Location]) -> None:
        for location in files:
            name = location.path or location.table
            if any(map(location.overlaps, self._inputs)):
                raise GaussKruegerError(
                    tr(
                        "The output {name} would overwrite an input. "
                        "Choose another file or layer name.",
                        name=name,
                    )
                )
            if any(map(location.overlaps, other_outputs)):
                raise GaussKruegerError(
                    tr(
                        "The output {name} would overwrite another output: both are the same file. "
                        "Choose another file or layer name.",
                        name=name,
                    )
                )


def _open_staged(run: Parameters, key: str, staged: StagedFile, layout: tuple[Any, ...]) -> Any:
    """Have QGIS open the sink, with the user's options, at the staged path."""
    destination, given = staged.path, run.parameters[key]
    if staged.location.table:
        uri = QgsDataSourceUri()
        uri.setDatabase(staged.path)
        uri.setDataSource("", staged.location.table, "geom")
        destination = f"ogr:{uri.uri()}"
    definition = QgsProcessingOutputLayerDefinition(destination)
    if isinstance(given, QgsProcessingOutputLayerDefinition):
        definition.createOptions = given.createOptions
    try:
        target, name = run.algorithm.parameterAsSink({key: definition}, key, run.context, *layout)
    except QgsProcessingException as error:
        raise GaussKruegerError(str(error).replace(staged.path, staged.location.path)) from None
    if not staged.location.table:
        staged.rename(os.path.basename(name.partition("|")[0]))  # QGIS may add an extension
    return target


def _complete(sink: Sink, name: str) -> None:
    """Close a sink. QGIS does not pass on what goes wrong then, so listen to GDAL."""
    failures = []

    def note(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            failures.append(message)

    gdal.PushErrorHandler(note)
    try:
        sink.finish()
        sink.close()
    finally:
        gdal.PopErrorHandler()
    if failures:
        raise GaussKruegerError(
            tr(
                "{name} could not be completed: {reason}. Check that the disk has room.",
                name=name,
                reason=failures[0],
            )
        )


def _load_when_done(run: Parameters, key: str, name: str) -> None:
    given = run.parameters[key]
    if isinstance(given, QgsProcessingOutputLayerDefinition) and given.destinationProject:
        details = QgsProcessingContext.LayerDetails(
            given.destinationName or run.label(key),
            given.destinationProject,
            key,
            QgsProcessingUtils.LayerHint.Vector,
        )
        run.context.addLayerToLoadOnCompletion(name, details)


def _send(run: Parameters, key: str, held: QgsFeatureStore, kind: Any) -> str:
    target, name = run.get("Sink", key, held.fields(), kind, held.crs())
    sink = Sink(target, held.fields(), name)
    sink.write(held.features())
    sink.finish()
    return str(name)


def _check(
    run: Parameters, output: _Output, staged: StagedFile, warn: Callable[[str], None]
) -> None:
    """Read a staged file back."""
    name = os.path.basename(staged.path)
    staged.check_room()
    if output.sink is not None:
        found = read_back.count_in(staged.path)
        if found is not None and found < output.sink.count:
            raise GaussKruegerError(
                tr(
                    "Only {found:,} of {count:,} features arrived in {name}. Choose a format "
                    "that holds them all, such as GeoPackage, on a disk with room.",
                    found=found,
                    count=output.sink.count,
                    name=name,
                )
            )
    if output.crs is None or (output.sink is not None and not output.sink.count):
        return
    layer = read_back.reopened(staged.path, is_raster=output.sink is None)
    if layer is None and output.sink is None:
        raise GaussKruegerError(
            tr("{name} cannot be opened again. Save as GeoTIFF, on a disk with room.", name=name)
        )
    if layer is not None and (
        warning := read_back.crs_warning(layer, name, output.crs, run.transforms)
    ):
        warn(warning)
