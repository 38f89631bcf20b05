"""What a layer's file says that QGIS does not pass on."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from osgeo import gdal, ogr, osr
from qgis.core import QgsProviderRegistry


class FileFacts(NamedTuple):
    """`table` is the layer's name within the file. `wkt` has the vertical part of the CRS too."""

    table: str = ""
    wkt: str = ""
    takes_any_geometry: bool = False


def file_facts(provider: str, source: str) -> FileFacts:
    """Ask GDAL. There are no facts for a layer that is no file."""
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    with suppress(RuntimeError):
        if provider == "gdal" and (file := gdal.Open(source.partition("|")[0])):
            return FileFacts(wkt=_wkt(file.GetSpatialRef()))
        if provider == "ogr" and (file := gdal.OpenEx(_path(parts), gdal.OF_VECTOR)):
            table = file.GetLayer(table_in(parts))
            if table is not None:
                is_generic = ogr.GT_Flatten(table.GetGeomType()) == ogr.wkbUnknown
                return FileFacts(table.GetName(), _wkt(table.GetSpatialRef()), is_generic)
    return FileFacts()


def table_in(parts: dict[str, str]) -> str | int:
    """Return the name, or else the number, of the table that a decoded source means."""
    return parts.get("layerName") or int(parts.get("layerId") or 0)


def _path(parts: dict[str, str]) -> str:
    return "".join(parts.get(key) or "" for key in ("vsiPrefix", "path", "vsiSuffix"))


def _wkt(reference: osr.SpatialReference | None) -> str:
    return str(reference.ExportToWkt(["FORMAT=WKT2_2018"])) if reference else ""
