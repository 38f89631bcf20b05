"""Layer factories, and a way to run an algorithm and read its log."""

import csv
from pathlib import Path

import numpy as np
from osgeo import gdal, gdal_array, ogr
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
    QgsVectorLayer,
    QgsWkbTypes,
)

from gauss_krueger.ui.adapters.compat import is_null

ROOT = Path(__file__).parent.parent
DATA = ROOT / "tests" / "data"


def table(name):
    with open(DATA / name, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def crs(text):
    if not isinstance(text, str):
        return text
    return QgsCoordinateReferenceSystem(f"PROJ:{text}" if text.startswith("+") else text)


def tmerc(meridian=0, more="+datum=WGS84"):
    return crs(f"+proj=tmerc +lon_0={meridian} {more}")


def from_wkt(wkt):
    """A geometry; a null one for no text."""
    geometry = QgsGeometry.fromWkt(wkt or "")
    if wkt and "(" in wkt and "EMPTY" in wkt:  # QGIS 3.22 reads that as empty altogether
        geometry.fromWkb(bytes(ogr.CreateGeometryFromWkt(wkt).ExportToIsoWkb()))
    assert geometry.isNull() == (not wkt)
    return geometry


def layer(wkts, on="EPSG:4326", kind=None, **columns):
    """A memory layer with the field `name`, and one for each list of values in `columns`."""
    geometries = list(map(from_wkt, wkts))
    kind = kind or QgsWkbTypes.displayString(geometries[0].wkbType())
    columns = {"name": [f"f{n}" for n in range(len(wkts))], **columns}
    types = {k: "string" if isinstance(v[0], str) else "double" for k, v in columns.items()}
    fields = "&".join(f"field={name}:{kind}" for name, kind in types.items())
    result = QgsVectorLayer(f"{kind}?{fields}", "input", "memory")
    result.setCrs(crs(on))
    features = [QgsFeature(result.fields()) for _ in wkts]
    for feature, geometry, *values in zip(features, geometries, *columns.values()):
        feature.setGeometry(geometry)
        feature.setAttributes(values)
    assert result.dataProvider().addFeatures(features)[0]
    result.updateExtents()
    return result


def box(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return f"({', '.join(f'{x!r} {y!r}' for x, y in corners)})"


def world():
    path = f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg|layername=countries"
    return QgsVectorLayer(path, "world")


def vertices(geometry):
    return np.array([(point.x(), point.y()) for point in geometry.vertices()])


def parts(geometry):
    return [vertices(part) for part in geometry.asGeometryCollection()]


def rows(source):
    names = source.fields().names()
    return [
        {name: None if is_null(value) else value for name, value in zip(names, f.attributes())}
        for f in source.getFeatures()
    ]


def geometries(source):
    return [feature.geometry() for feature in source.getFeatures()]


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.infos, self.warnings = "", ""

    def pushInfo(self, text):
        self.infos += text + "\n"

    def pushWarning(self, text):
        self.warnings += text + "\n"


class Run:
    """Runs an algorithm as the batch dialog does: with no check of the parameters first."""

    def __init__(self, name, project=None, log=None, **parameters):
        self.project = project or QgsProject()
        self.context, self.log = QgsProcessingContext(), log or Log()
        self.context.setProject(self.project)
        name = name if ":" in name else f"gausskrueger:{name}"
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(name)
        parameters = {"OUTPUT": "TEMPORARY_OUTPUT", **parameters}
        self.results, ok = algorithm.run(parameters, self.context, self.log, {}, False)
        assert ok
        self._layers = {}

    def __getitem__(self, key):
        if key not in self._layers:
            found = QgsProcessingUtils.mapLayerFromString(self.results[key], self.context)
            self._layers[key] = self.context.takeResultLayer(found.id())
        return self._layers[key]

    def loaded(self):
        """The output as the desktop loads it, after our post-processor."""
        styler = self.context.layerToLoadOnCompletionDetails(self.results["OUTPUT"]).postProcessor()
        styler.postProcessLayer(self.output, self.context, self.log)
        return self.output

    @property
    def output(self):
        return self["OUTPUT"]

    @property
    def rows(self):
        return rows(self.output)

    @property
    def geometries(self):
        return geometries(self.output)

    @property
    def geometry(self):
        (only,) = self.geometries
        return only


def raster(path, on, geotransform, bands, nodata=None, palette=None):
    """Write arrays as a GeoTIFF, and return its path."""
    bands = np.array(bands)
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(bands.dtype)
    file = gdal.GetDriverByName("GTiff").Create(str(path), *bands.shape[::-1], kind)
    file.SetGeoTransform(geotransform)
    file.SetProjection(crs(on).toWkt())
    for number, values in enumerate(bands, 1):
        if palette:
            file.GetRasterBand(number).SetColorTable(palette)
        if nodata is not None:
            file.GetRasterBand(number).SetNoDataValue(nodata)
        file.GetRasterBand(number).WriteArray(values)
    return str(path)


def pixels(path):
    """Return a raster's bands, and the x and y of its pixels' centres."""
    file = gdal.Open(path)
    west, width, _, north, _, height = file.GetGeoTransform()
    column, row = np.meshgrid(np.arange(file.RasterXSize), np.arange(file.RasterYSize))
    bands = file.ReadAsArray().reshape(-1, *row.shape)
    return bands, west + (column + 0.5) * width, north + (row + 0.5) * height
