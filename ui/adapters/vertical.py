"""What a layer's CRS says about heights."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import unquote

from osgeo import osr
from qgis.core import QgsMapLayer

from ...core.heights import METRES, HeightUnit, unit_of_size
from ...core.translation import tr
from .crs.systems import Crs, definition_of, wkt_of
from .layer_files import file_facts


class HeightAxis(NamedTuple):
    """Heights that are not `is_ellipsoidal` are above the geoid."""

    unit: HeightUnit
    is_ellipsoidal: bool


def height_axis(layer: QgsMapLayer) -> HeightAxis | None:
    """Return the axis that points up or down, if the layer has one.

    QGIS 3.22 drops the vertical part of a CRS, so the registry and the file are asked too.
    """
    crs = layer.crs3D() if hasattr(layer, "crs3D") else layer.crs()
    if not crs.isValid():
        return None
    if axis := _declared_axis(crs):
        return axis
    stored = file_facts(layer.providerType(), layer.source()).wkt or _wkt_in_uri(layer.source())
    axis = _axis_of(stored)
    return axis if axis and Crs.fromWkt(stored) == layer.crs() else None  # unless reassigned


def z_unit(crs: Crs, axis: HeightAxis | None = None) -> HeightUnit:
    """Return the unit of Z: that of a layer's `axis` or of the CRS's, or else that of its grid."""
    if axis := axis or _declared_axis(crs):
        return axis.unit
    if crs.isGeographic():
        return METRES
    return unit_of_size(definition_of(crs).metres, tr("the unit of the CRS"))


def _declared_axis(crs: Crs) -> HeightAxis | None:
    code = crs.authid() if crs.authid().startswith(("EPSG:", "ESRI:", "IGNF:")) else ""
    return _axis_of(code or wkt_of(crs))


def _wkt_in_uri(source: str) -> str:
    """Return the WKT that a memory layer or a text file was given as its CRS."""
    found = re.search(r"[?&]crs=(?i:wkt:)?(\w+\[.*\])(&|$)", unquote(source), re.DOTALL)
    return found[1] if found else ""


def _axis_of(definition: str) -> HeightAxis | None:
    reference = osr.SpatialReference()
    with suppress(RuntimeError):
        if definition and reference.SetFromUserInput(definition) == 0:
            return _find(json.loads(reference.ExportToPROJJSON()))
    return None


def _find(crs: dict[str, Any]) -> HeightAxis | None:
    for axis in crs.get("coordinate_system", {}).get("axis", ()):
        if axis["direction"] in ("up", "down"):
            unit = axis.get("unit", "metre")
            name, size = (unit, 1) if unit == "metre" else (unit["name"], unit["conversion_factor"])
            sign = 1 if axis["direction"] == "up" else -1
            return HeightAxis(unit_of_size(sign * size, name), "Vertical" not in crs["type"])
    parts = [crs["source_crs"]] if "source_crs" in crs else crs.get("components", [])
    return next(filter(None, map(_find, parts)), None)
