"""Values and units in PROJJSON, the form in which GDAL hands us a CRS."""

from __future__ import annotations

import math
import re
from typing import Any

Document = dict[str, Any]

_NAMED_UNITS = {"metre": 1.0, "unity": 1.0, "degree": math.pi / 180}


def plain(name: str) -> str:
    """Reduce a name to what its spellings share: "False_Easting" is "falseeasting"."""
    return re.sub("[^a-z0-9]", "", name.lower())


def code_of(node: Document) -> str:
    """Return a node's identifier, such as "EPSG:8801", or nothing."""
    identifier = node.get("id") or next(iter(node.get("ids", ())), None)
    return f"{identifier['authority']}:{identifier['code']}" if identifier else ""


def unit_size(unit: str | Document) -> float:
    """Return the size of a unit in metres or radians."""
    return _NAMED_UNITS[unit] if isinstance(unit, str) else float(unit["conversion_factor"])


def unit_in_degrees(unit: str | Document) -> float:
    """Return the size of an angular unit. The text rounds the grad; this gives 0.9 back."""
    return float(f"{math.degrees(unit_size(unit)):.13g}")


def measure(node: float | Document) -> float:
    """Return a length in metres, or a scale."""
    if isinstance(node, dict):
        return float(node["value"]) * unit_size(node.get("unit", "unity"))
    return float(node)


def angle(node: float | Document) -> float:
    """Return an angle in degrees."""
    if isinstance(node, dict):
        return float(node["value"]) * unit_in_degrees(node.get("unit", "degree"))
    return float(node)


def axis_unit(crs: Document) -> str | Document:
    """Return the unit of the first axis."""
    return crs["coordinate_system"]["axis"][0]["unit"]


def axis_letters(crs: Document) -> str:
    """Return where the two stored coordinates point, as e, w, n or s; ? for any other way."""
    letters = {"east": "e", "west": "w", "north": "n", "south": "s"}
    axes = crs["coordinate_system"]["axis"][:2]
    found = "".join(letters.get(axis["direction"], "?") for axis in axes)
    # QGIS puts the easting first where the CRS has northing, easting. It keeps other orders.
    return "en" if found == "ne" else found


def proj_options(proj_string: str) -> dict[str, str]:
    """Return the options of a PROJ string.

    >>> proj_options("+proj=utm +zone=33 +south")
    {'proj': 'utm', 'zone': '33', 'south': ''}
    """
    words = (word.lstrip("+").partition("=") for word in proj_string.split())
    return {key: value for key, _, value in words}
