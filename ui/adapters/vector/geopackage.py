"""Reads the geometries of a GeoPackage in bulk, through GDAL's Arrow stream.

QGIS parses each geometry into objects, which we would only turn back into bytes. Going round that
saves a quarter of the time to reproject real layers. It is a shortcut and no more: at anything
that QGIS might read otherwise the stream ends, and QGIS reads the rest.
"""

from __future__ import annotations

import os
import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from osgeo import gdal, ogr
from qgis.core import QgsMapLayer, QgsProviderRegistry

from ....core.geometry.codec import decode
from ....core.geometry.columns import Geometries
from ....core.geometry.wkb import HEADER
from ..layer_files import table_in


class Table(NamedTuple):
    """A table of a GeoPackage, by name or number, and the type code that QGIS gives its layer."""

    path: str
    name: str | int
    code: int

    def batches(self, features: int, size: int) -> Iterator[tuple[list[int], Geometries]]:
        """Yield ids and geometries: at most so many `features`, and on average `size` bytes."""
        header = HEADER.pack(1, self.code)
        with suppress(RuntimeError, OSError, TypeError, ValueError, struct.error):
            for ids, wkbs in self._stream(features, size):
                if not all(data.startswith(header) for data in wkbs if data):
                    return
                yield ids, decode(wkbs)

    def _stream(self, features: int, size: int) -> Iterator[tuple[list[int], list[bytes]]]:
        file = gdal.OpenEx(self.path, gdal.OF_VECTOR)
        table = file.GetLayer(self.name) if file else None
        if table is None or not table.GetFIDColumn():
            return
        table.SetIgnoredFields([field.name for field in table.schema])
        count = max(min(features, size * table.GetFeatureCount() // os.path.getsize(self.path)), 1)
        with table.GetArrowStreamAsNumPy([f"MAX_FEATURES_IN_BATCH={count}"]) as stream:
            while batch := stream.GetNextRecordBatch():
                ids, column = batch[table.GetFIDColumn()], batch[table.GetGeometryColumn()]
                yield ids.tolist(), _as_bytes(column)


def _as_bytes(column: Any) -> list[bytes]:
    """Older GDAL gives an array of bytes for each geometry, and newer GDAL gives bytes."""
    return [b"" if data is None else bytes(data) for data in column.tolist()]


def table_of(layer: QgsMapLayer | None, count: int) -> Table | None:
    """Return a layer's table, if the `count` features in use are all of it, as they are stored."""
    if layer is None or layer.providerType() != "ogr" or layer.storageType() != "GPKG":
        return None
    if layer.isEditable() or layer.subsetString() or layer.featureCount() != count:
        return None
    if not (layer.isSpatial() and hasattr(ogr.Layer, "GetArrowStreamAsNumPy")):  # GDAL 3.6
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", layer.source())
    if parts.get("vsiPrefix") or parts.get("geometryType") or parts.get("openOptions"):
        return None
    return Table(parts["path"], table_in(parts), int(layer.wkbType()))
