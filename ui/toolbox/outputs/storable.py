"""Fits an input's fields to an output's format, where QGIS would refuse to write them."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from qgis.core import QgsField, QgsFields

from ....core.translation import tr
from ...adapters.compat import VERSION, is_map, is_whole_number, make_field
from ...adapters.points.values import cell_of
from ...adapters.vector.layers import VectorInput
from .sinks import Converters, free_name

#: These formats do not tell names apart by case.
_CASELESS = (".gpkg", ".sqlite", ".csv")


class Storable(NamedTuple):
    """The `fields` to create, `converters` for their values, and `notes` for the log."""

    fields: QgsFields
    converters: Converters
    notes: list[str]


def storable(fields: QgsFields, path: str, source: VectorInput | None) -> Storable:
    """Fit fields to the file at `path`, or with none to a memory layer."""
    extension = os.path.splitext(path)[1].lower()
    holds_maps = VERSION >= 33400 and extension in ("", ".gpkg")
    taken = _reserved(fields, source) if extension == ".gpkg" else []
    result = Storable(QgsFields(), {}, [])
    for at, given in enumerate(fields):
        field, name = QgsField(given), given.name()
        if is_map(field) and not holds_maps:
            field = make_field(name, str)
            result.converters[at] = cell_of
            result.notes.append(tr("The field {name} is written as text.", name=name))
        if source is not None and at in source.open_keys and field.isNumeric():
            result.converters[at] = _number_or_null
        if extension in _CASELESS and name.lower() in map(str.lower, taken):
            field.setName(free_name(name, taken + fields.names()))
            result.notes.append(
                tr(
                    "The format cannot hold the field {name} under that name, so it is now {new}.",
                    name=name,
                    new=field.name(),
                )
            )
        taken.append(field.name())
        result.fields.append(field)
    return result


def _number_or_null(value: Any) -> Any:
    """Until a feature is saved, QGIS 3.22 has the word “Autogenerate” for its key."""
    return value if isinstance(value, (int, float)) else None


def _reserved(fields: QgsFields, source: VectorInput | None) -> list[str]:
    """Return a GeoPackage's own columns. A field of distinct whole numbers may be its fid."""
    at = fields.lookupField("fid")
    if at < 0 or (is_whole_number(fields[at]) and (source is None or source.is_key("fid"))):
        return ["geom"]
    return ["geom", "fid"]
