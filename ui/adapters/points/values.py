"""Turns the attributes of any field into cells that a spreadsheet can show."""

from __future__ import annotations

import json
import math
from typing import Any

from qgis.core import QgsGeometry
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from ....core.points.writer import Cell
from ..compat import is_null


def cell_of(value: Any) -> Cell:
    """Return a number, a text or nothing. Lists become their items, and maps become JSON."""
    plain = _plain(value)
    if isinstance(plain, list) and not any(isinstance(item, (list, dict)) for item in plain):
        return ", ".join("" if item is None else str(cell_of(item)) for item in plain)
    if isinstance(plain, (bool, list, dict)):
        return json.dumps(plain, ensure_ascii=False)
    return plain


def _plain(value: Any) -> Any:
    """Return the value in the types that JSON has. Binary data becomes hexadecimal."""
    if isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if is_null(value):
        return None
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    if isinstance(value, dict):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, (QByteArray, bytes, bytearray)):
        return bytes(value).hex()
    if isinstance(value, (QDate, QDateTime, QTime)):
        time = value.time() if isinstance(value, QDateTime) else value
        has_fraction = isinstance(time, QTime) and time.msec() > 0
        form = Qt.DateFormat.ISODateWithMs if has_fraction else Qt.DateFormat.ISODate
        return value.toString(form) or None
    if isinstance(value, QgsGeometry):
        return value.asWkt() or None
    if hasattr(value, "seconds") and callable(value.seconds):  # an interval
        return value.seconds()
    for method in ("toString", "name"):  # such as a URL or a colour
        if callable(getattr(value, method, None)):
            return str(getattr(value, method)())
    return str(value)
