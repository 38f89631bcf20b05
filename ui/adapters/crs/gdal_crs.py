"""CRS syntax and PROJ pipelines, through GDAL."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

from osgeo import gdal, osr

from ....core.crs.projjson import Document
from ....core.errors import GaussKruegerError
from ....core.translation import tr

_WKT2 = ["FORMAT=WKT2_2019", "MULTILINE=NO"]


@contextmanager
def _quietly() -> Iterator[None]:
    """Keep GDAL's errors quiet, and where it can, have it not raise those that it gets over."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        with osr.ExceptionMgr(False) if hasattr(osr, "ExceptionMgr") else nullcontext():
            yield
    finally:
        gdal.PopErrorHandler()


@contextmanager
def _reference(text: str) -> Iterator[Any]:
    """Open WKT, PROJJSON or a PROJ string. Nothing is taken for a path or an address."""
    try:
        with _quietly():
            reference = osr.SpatialReference()
            if text.startswith("{"):
                status = reference.SetFromUserInput(text)
            elif text.startswith("+"):
                status = reference.ImportFromProj4(text)
            else:
                status = reference.ImportFromWkt(text)
            if status:
                raise RuntimeError(gdal.GetLastErrorMsg())
            yield reference
    except (RuntimeError, ValueError) as error:
        raise GaussKruegerError(
            tr(
                "The CRS has no readable definition ({reason}). Choose a CRS from the list.",
                reason=error,
            )
        ) from error


def projjson_of(text: str) -> Document:
    """Return the PROJJSON of WKT or of a PROJ string."""
    with _reference(text) as reference:
        return json.loads(reference.ExportToPROJJSON() or "")


def write_wkt(document: Document) -> str:
    """Return the WKT of PROJJSON."""
    with _reference(json.dumps(document)) as reference:
        return str(reference.ExportToWkt(_WKT2))


def without_heights(wkt: str) -> str:
    """Return the horizontal part of a compound or three-dimensional CRS."""
    with _reference(wkt) as reference:
        reference.DemoteTo2D()
        return str(reference.ExportToWkt(_WKT2))


def to_wgs84(proj_string: str, x: float, y: float) -> tuple[float, float]:
    """Return the longitude and latitude of a point, by the string's own shift to WGS 84."""
    with _reference(proj_string) as source, _reference("+proj=longlat +datum=WGS84") as target:
        source.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        lon, lat, _ = osr.CoordinateTransformation(source, target).TransformPoint(x, y)
    return lon, lat


def can_run(pipeline: str) -> bool:
    """Tell whether PROJ can set a pipeline up. Given one that it cannot, QGIS takes another."""
    with _quietly():
        options = osr.CoordinateTransformationOptions()
        options.SetOperation(pipeline)
        try:
            return osr.CreateCoordinateTransformation(None, None, options) is not None
        except RuntimeError:
            return False
