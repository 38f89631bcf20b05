"""Keeps outputs from overwriting inputs, or each other."""

from __future__ import annotations

import os
import re
from functools import cached_property
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
)

from ....core.errors import GaussKruegerError
from ..parameters import Parameters

_TABLE = re.compile(r"""ogr:dbname='(.*)' table="(.*?)\"""")
#: A file, and the table in it if only that is meant.
_Place = tuple[str, str]


class Destinations:
    """The files that a run reads and writes."""

    def __init__(self, run: Parameters) -> None:
        self._run = run

    @cached_property
    def _used(self) -> list[tuple[_Place, str]]:
        used = []
        for parameter in self._run.algorithm.parameterDefinitions():
            if parameter.type() in ("source", "raster", "file", "extent"):
                value = self._value(parameter.name())
                if isinstance(value, str) and value and parameter.type() != "file":
                    load = parameter.type() != "extent"
                    value = (
                        QgsProcessingUtils.mapLayerFromString(value, self._run.context, load)
                        or value
                    )
                used.append((_place(value), "an input"))
        return used

    def claim(self, key: str) -> None:
        """Refuse an output that would replace something this run uses."""
        path, table = _place(self._value(key))
        if not os.path.splitext(path)[1]:
            return  # temporary, or in a database
        for (other, other_table), role in self._used:
            if _same_file(path, other) and (table == other_table or "" in (table, other_table)):
                raise GaussKruegerError(
                    f"The output {path} would overwrite {role}. Choose another file or layer name."
                )
        self._used.append(((path, table), "another output"))

    def _value(self, key: str) -> Any:
        value = self._run.parameters.get(key)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        elif isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(self._run.context.expressionContext())[0]
        return value


def _place(value: Any) -> _Place:
    if isinstance(value, QgsMapLayer):
        parts = QgsProviderRegistry.instance().decodeUri(value.providerType(), value.source())
        return parts.get("path") or "", (parts.get("layerName") or "").lower()
    if not isinstance(value, str) or value.startswith("memory:"):
        return "", ""
    table = _TABLE.match(value)
    return (table[1], table[2].lower()) if table else (value.partition("|")[0], "")


def _same_file(first: str, second: str) -> bool:
    if os.path.exists(first) and os.path.exists(second):
        return os.path.samefile(first, second)
    return bool(second) and os.path.abspath(first) == os.path.abspath(second)
