"""Where a layer's data really lies: in which files, or in which table of a file or a database."""

from __future__ import annotations

import html
import os
import re
from contextlib import suppress
from typing import NamedTuple

from osgeo import gdal
from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorFileWriter,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from ...adapters.layer_files import file_facts

#: Files that share the stem of a file with this extension, and belong to it.
_SIBLINGS = {
    ".shp": (".shx", ".dbf", ".prj", ".qpj", ".cpg", ".qix", ".sbn", ".sbx"),
    ".tab": (".dat", ".map", ".id", ".ind"),
    ".mif": (".mid",),
    ".gml": (".xsd", ".gfs"),
    ".csv": (".csvt",),
    ".tif": (".tfw",),
    ".png": (".pgw",),
    ".jpg": (".jgw",),
}
#: Files whose name is that of any file, and then this.
_SUFFIXES = (".aux.xml", ".ovr", ".msk", ".vat.dbf", "-wal", "-shm", "-journal")
#: How QGIS tells "postgres://…" and "ogr:…" from a path.
_PROVIDER = re.compile(r"(.{3,}?):(?://)?(.*)", re.DOTALL)
_FILE_PROVIDERS = ("ogr", "spatialite")


class Location(NamedTuple):
    """A file or a `database`, and the `table` in it if only that is meant."""

    path: str = ""
    table: str = ""
    database: str = ""

    def overlaps(self, other: Location) -> bool:
        """Tell whether writing to one would change the other."""
        if self.table and other.table and self.table.casefold() != other.table.casefold():
            return False
        if self.database or other.database:
            return self.database == other.database
        return same_file(_on_disk(self.path), _on_disk(other.path))


def same_file(first: str, second: str) -> bool:
    """See through links, and through other spellings of a path."""
    if not (first and second):
        return False
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def side_cars(path: str) -> list[str]:
    """Return the files that belong to a file if they exist."""
    stem, extension = os.path.splitext(path)
    siblings = _SIBLINGS.get(extension.lower(), ())
    if extension.isupper():
        siblings += tuple(each.upper() for each in siblings)
    return [stem + each for each in siblings] + [path + each for each in _SUFFIXES]


def of_sink(destination: str) -> Location:
    """Return what QGIS would write for a vector output that is not a memory layer."""
    if match := _PROVIDER.fullmatch(destination):
        provider, uri = match[1], QgsDataSourceUri(match[2])
        if provider not in _FILE_PROVIDERS:
            return _in_database(uri)
        return Location(uri.database() or match[2], uri.table())
    path, table = destination.partition("|")[0], destination.partition("|layername=")[2]
    if not QgsVectorFileWriter.driverForExtension(os.path.splitext(path)[1]):
        path += ".gpkg"
    return Location(path, table.partition("|")[0])


def of_layer(layer: QgsMapLayer) -> list[Location]:
    """Return all that a layer is read from. Call it in the main thread."""
    locations = _of_source(layer.providerType(), layer.source())
    for other in _layers_behind(layer):
        locations += of_layer(other)
    return locations


def _of_source(provider: str, source: str) -> list[Location]:
    if provider == "virtual":
        embedded = [each for each in _virtual_sources(source) if not each.isReferenced()]
        return [found for each in embedded for found in _of_source(each.provider(), each.source())]
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    if not (path := parts.get("path")):
        uri = QgsDataSourceUri(source)
        return [_in_database(uri)] if uri.table() else []
    table, is_folder = parts.get("layerName") or "", provider == "ogr" and os.path.isdir(path)
    if not table and (is_folder or path.lower().endswith((".gpkg", ".sqlite"))):
        table = file_facts(provider, source).table
    locations = of_file(path, table, provider == "gdal")
    if is_folder:  # such as one of shapefiles, of which the layer is one
        for extension in (".shp", ".SHP", ".tab", ".TAB", ".mif", ".csv", ".fgb"):
            if os.path.exists(member := os.path.join(path, table + extension)):
                locations += of_file(member)
    return locations


def of_file(path: str, table: str = "", is_raster: bool = False) -> list[Location]:
    """Return a file with its side-cars, and with the files that it refers to, as a VRT does."""
    listed = _all_referred_to(path) if is_raster or _is_vrt(path) else []
    others = [each for each in listed if not same_file(each, path)]
    for each in [path, *others]:
        others += [*side_cars(each), *filter(os.path.exists, _loose_side_cars(each))]
    return [Location(path, table), *map(Location, others)]


def _is_vrt(path: str) -> bool:
    return path.lower().endswith(".vrt")


def _all_referred_to(path: str) -> list[str]:
    """Follow VRTs of VRTs too."""
    found: dict[str, str] = {}
    waiting = [path]
    while waiting:
        for each in _referred_to(waiting.pop()):
            if (real := os.path.realpath(each)) not in found:
                found[real] = each
                if _is_vrt(each):
                    waiting.append(each)
    return list(found.values())


def _referred_to(path: str) -> list[str]:
    with suppress(RuntimeError, OSError):
        if dataset := gdal.OpenEx(path):
            listed = list(dataset.GetFileList() or ())
            if _is_vrt(path):  # GDAL does not list a table's sources
                with open(path, encoding="utf-8", errors="replace") as file:
                    named = re.findall(r"<SrcDataSource[^>]*>\s*([^<]*?)\s*<", file.read())
                for name in map(html.unescape, named):
                    listed += [name, os.path.join(os.path.dirname(path), name)]
            return listed
    return []


def _loose_side_cars(path: str) -> list[str]:
    """Return what describes files of many formats: CRS, header, world file, style and metadata."""
    stem = os.path.splitext(path)[0]
    return [stem + extension for extension in (".prj", ".hdr", ".wld", ".qml", ".qmd")]


def _on_disk(path: str) -> str:
    """Return the archive for a path that leads into one."""
    inner = re.sub(r"^(/vsi(zip|gzip|tar|7z|rar)/)+|[{}]", "", path)
    if inner == path or not path.startswith("/vsi"):
        return path
    while inner != os.path.dirname(inner) and not os.path.isfile(inner):
        inner = os.path.dirname(inner)
    return inner if os.path.isfile(inner) else path


def _layers_behind(layer: QgsMapLayer) -> list[QgsMapLayer]:
    """Return the layers that are joined to a layer, or that a virtual layer selects from."""
    found = [join.joinLayer() for join in getattr(layer, "vectorJoins", list)()]
    if layer.providerType() == "virtual":
        project = layer.project() or QgsProject.instance()
        ids = [each.layerId() for each in layer.dependencies()]
        ids += [each.reference() for each in _virtual_sources(layer.source())]
        found += map(project.mapLayer, ids)
    return [each for each in found if each is not None]


def _virtual_sources(source: str) -> list[QgsVirtualLayerDefinition.SourceLayer]:
    return list(QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(source.encode())).sourceLayers())


def _in_database(uri: QgsDataSourceUri) -> Location:
    """One server has many names, so only the names of database, schema and table count."""
    table = f"{uri.schema() or 'public'}.{uri.table()}"
    return Location("", table, uri.database() or uri.service() or "default")
