"""Opens an output as QGIS will, to see that its features are there and in the right place."""

from __future__ import annotations

import os
import re
from contextlib import suppress

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsCoordinateTransformContext,
    QgsDataProvider,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ....core.ellipsoid import WGS84
from ....core.errors import GaussKruegerError
from ....core.methods.accuracy import ground_distance
from ....core.numerics.boxes import lattice
from ....core.translation import grouped, tr
from ...adapters.crs.datum_step import route_between
from ...adapters.crs.extents import box_of
from ...adapters.crs.systems import Crs, wgs84, wkt_of

#: These formats have one CRS, and GDAL takes the coordinates to it.
_OWN_CRS = ("KML", "LIBKML", "GPX", "GeoJSONSeq", "GeoRSS", "MBTiles", "PMTiles", "KMLSUPEROVERLAY")
_MILLIMETRE = 0.001


def count_in(path: str) -> int | None:
    """Return how many features a vector file holds; None for a format that GDAL only writes."""
    name = QgsVectorFileWriter.driverForExtension(os.path.splitext(path)[1])
    driver = gdal.GetDriverByName(name)
    if driver is None or driver.GetMetadataItem(gdal.DCAP_OPEN) != "YES":
        return None
    with suppress(RuntimeError):
        if dataset := gdal.OpenEx(path, gdal.OF_VECTOR):
            return sum(
                dataset.GetLayer(n).GetFeatureCount() for n in range(dataset.GetLayerCount())
            )
    return 0


def reopened(path: str, is_raster: bool) -> QgsDataProvider | None:
    """Open a file without a layer, which would load a style and work out statistics."""
    provider = QgsProviderRegistry.instance().createProvider(
        "gdal" if is_raster else "ogr", path, QgsDataProvider.ProviderOptions()
    )
    if provider is not None:
        sip.transferback(provider)  # QGIS 3.22 leaves it without an owner, and the file open
    return provider if provider is not None and provider.isValid() else None


def crs_warning(
    layer: QgsDataProvider, name: str, meant: Crs, context: QgsCoordinateTransformContext
) -> str:
    """Say how a reopened layer, whose file has this `name`, has lost the CRS that was `meant`."""
    if not meant.isValid() or _driver_of(layer.dataSourceUri()) in _OWN_CRS:
        return ""
    is_raster = layer.name() == "gdal"
    better = "GeoTIFF" if is_raster else "GeoPackage"
    found = layer.crs()
    if not is_raster and layer.wkbType() == QgsWkbTypes.Type.NoGeometry:
        text = tr("The format of {name} keeps no geometry. To keep it, save as {better}.")
    elif not found.isValid():
        text = tr(
            "The format of {name} cannot hold the CRS, so the layer reopens without one. "
            "Assign it then, or save as {better}."
        )
    elif (metres := _displacement(layer, meant, context)) <= _MILLIMETRE:
        return ""
    elif np.isfinite(metres):
        text = tr(
            "The format of {name} cannot hold the CRS, so the layer reopens {metres} m from its "
            "place. Save as {better}.",
            metres=grouped(metres, ",.0f") if metres >= 10 else f"{metres:.3f}",
        )
    else:
        text = tr(
            "The format of {name} cannot hold the CRS, so the layer reopens in another, where it "
            "can be millions of metres off or have no place at all. Save as {better}."
        )
    return text.format(name=name, better=better)


def _driver_of(path: str) -> str:
    if re.search(r"\.geojson[ls](\.json)?$", path, re.IGNORECASE):
        return "GeoJSONSeq"  # with one feature it passes for GeoJSON
    driver = gdal.IdentifyDriver(path)
    return str(driver.ShortName) if driver else ""


def _displacement(
    layer: QgsDataProvider, meant: Crs, context: QgsCoordinateTransformContext
) -> float:
    """Return the metres between the layer's places in the two CRSs; NaN if there is no telling."""
    found = layer.crs()
    epochs = np.nan_to_num([found.coordinateEpoch(), meant.coordinateEpoch()])
    if wkt_of(found) == wkt_of(meant) and epochs[0] == epochs[1]:
        return 0.0
    box = box_of(layer.extent())
    if not (np.isfinite(box).all() and box.width >= 0):
        return 0.0
    try:
        right, shown = (
            route_between(crs, wgs84(), context).locate(*lattice(box, 3)) for crs in (meant, found)
        )
    except GaussKruegerError:  # a local CRS, or one of another planet
        return 0.0 if found.toProj() == meant.toProj() else np.nan
    placed = np.isfinite(right[0])
    return float(ground_distance(WGS84, right, shown)[placed].max(initial=0))
