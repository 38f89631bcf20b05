"""What differs between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsField, QgsPalLayerSettings
from qgis.PyQt import QtCore

VERSION: int = Qgis.QGIS_VERSION_INT

#: How `parameterAs…` ends for a list of field names.
FIELD_LIST = "Strings" if VERSION >= 33200 else "Fields"

_FIELD_TYPES = {float: ("Double", "Double"), int: ("Int", "Int"), str: ("String", "QString")}


def _field_type(old: str, new: str) -> Any:
    return (
        getattr(QtCore.QMetaType.Type, new) if VERSION >= 33800 else getattr(QtCore.QVariant, old)
    )


def make_field(name: str, kind: type) -> QgsField:
    """Return a field for Python's float, int or str."""
    return QgsField(name, _field_type(*_FIELD_TYPES[kind]))


def is_map(field: QgsField) -> bool:
    """Tell whether a field holds JSON objects."""
    return bool(field.type() == _field_type("Map", "QVariantMap"))


def is_whole_number(field: QgsField) -> bool:
    """Tell whether a field holds integers. A shapefile has long ones as reals of 20 digits."""
    if field.type() == _field_type(*_FIELD_TYPES[float]):
        return bool(field.length() == 20 and field.precision() == 0)
    return field.type() in (_field_type(*_FIELD_TYPES[int]), _field_type("LongLong", "LongLong"))


def is_null(value: Any) -> bool:
    """Tell whether an attribute is NULL, which is None or a null QVariant by version."""
    return value is None or (isinstance(value, QtCore.QVariant) and value.isNull())


def label_placement(name: str) -> Any:
    """Return a way of placing labels. The enum moved in 3.26."""
    return getattr(Qgis.LabelPlacement if VERSION >= 32600 else QgsPalLayerSettings.Placement, name)
