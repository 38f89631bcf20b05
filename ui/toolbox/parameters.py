"""The parameters of one run."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, TypeVar

from qgis.core import (
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsWkbTypes,
)

from ...core.crs.route import Route
from ...core.errors import GaussKruegerError, finite
from ...core.translation import tr
from ..adapters.compat import is_null
from ..adapters.crs.datum_step import route_between
from ..adapters.crs.systems import Crs, as_typed, definition_of, parse_crs
from ..adapters.raster.layers import RasterInput
from ..adapters.vector.layers import VectorInput

T = TypeVar("T")

#: How to read each type of parameter that may name a layer or the project.
_MAIN_THREAD = {
    "source": ("Source",),
    "raster": ("RasterLayer",),
    "crs": ("Crs",),
    "extent": ("Extent", "ExtentCrs"),
}


class Parameters:
    """Reads parameters, checking them again because the batch dialog does not.

    It is made in the main thread, and takes there all that it needs from layers and the project.
    """

    MAY_NAME_A_LAYER = tuple(_MAIN_THREAD)

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        project = context.project()
        #: Invalid when there is no project.
        self.project_crs: Crs = project.crs() if project else Crs()
        #: The project's choice of datum operations.
        self.transforms = context.transformContext()
        #: INPUT, once `source` has checked it.
        self.opened_source: VectorInput | None = None
        self._taken: dict[tuple[str, str], Any] = {}
        for parameter in algorithm.parameterDefinitions():
            for kind in _MAIN_THREAD.get(parameter.type(), ()):
                self._take(kind, parameter.name())

    def _take(self, kind: str, key: str) -> None:
        value = self.get(kind, key)
        if kind == "RasterLayer" and value is not None:
            value = RasterInput(value) if value.isValid() else None
        elif kind == "Source" and value is not None:
            value = VectorInput(value, self.layer(key))
        self._taken[kind, key] = value

    def plain(self, key: str) -> Any:
        """Return a parameter without the options and expressions that QGIS may wrap it in."""
        value = self.parameters.get(key)
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            value = value.source
        elif isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.value(self.context.expressionContext())[0]
        return value

    def layer(self, key: str) -> QgsMapLayer | None:
        """Return the layer that a parameter names, if any. For the main thread."""
        value = self.plain(key)
        if isinstance(value, str) and value:
            is_input = self.algorithm.parameterDefinition(key).type() in ("source", "raster")
            load = is_input or os.path.exists(value.partition("|")[0])
            value = QgsProcessingUtils.mapLayerFromString(value, self.context, load)
        return value if isinstance(value, QgsMapLayer) else None

    def release(self) -> None:
        """Let go of the inputs."""
        self._taken.clear()
        self.opened_source = None

    def is_given(self, key: str) -> bool:
        """Tell whether an optional parameter has a value."""
        value = self.parameters.get(key)
        if isinstance(value, Crs):
            return bool(value.isValid())
        return not is_null(value) and value != ""

    def get(self, kind: str, key: str, *more: Any) -> Any:
        """Return a parameter through QGIS's `parameterAs<kind>`."""
        if (kind, key) in self._taken:
            return self._taken[kind, key]
        read = getattr(self.algorithm, f"parameterAs{kind}")
        return read(self.parameters, key, self.context, *more)

    def label(self, key: str) -> str:
        """Return what the dialog calls a parameter."""
        return str(self.algorithm.parameterDefinition(key).description())

    def number(self, key: str) -> float:
        """Return a finite number."""
        label = f"“{self.label(key)}”"
        if isinstance(text := self.parameters.get(key), str) and text:
            return finite(label, text)  # QGIS would take the default for a typing error
        return finite(label, self.get("Double", key))

    def optional_number(self, key: str) -> float | None:
        """Return a finite number, if one is given."""
        return self.number(key) if self.is_given(key) else None

    def optional_whole(self, key: str) -> int | None:
        """Return a whole number, if one is given."""
        return int(self.number(key)) if self.is_given(key) else None

    def choice(self, key: str, values: Sequence[T]) -> T:
        """Return the one of `values` at the chosen position."""
        given = self.parameters.get(key)
        # QGIS would take the default for a choice that does not exist.
        if isinstance(given, (int, str)) and str(given) not in ["", *map(str, range(len(values)))]:
            raise GaussKruegerError(
                tr(
                    "{key} is {value}. Choose from 0 to {last}.",
                    key=key,
                    value=given,
                    last=len(values) - 1,
                )
            )
        return values[int(self.get("Enum", key))]

    def crs(self, key: str) -> Crs | None:
        """Return a CRS, if one is given."""
        if not self.is_given(key):
            return None
        crs = self.get("Crs", key)
        given = self.plain(key)
        if not crs.isValid():
            return parse_crs(str(given))
        return as_typed(crs, given) if isinstance(given, str) else crs

    def source(self, needs_crs: bool = True) -> VectorInput:
        """Return INPUT."""
        source: VectorInput | None = self.get("Source", "INPUT")
        if source is None:
            raise GaussKruegerError(tr("The input layer could not be opened. Check its path."))
        if source.wkbType() == QgsWkbTypes.Type.NoGeometry:
            raise GaussKruegerError(
                tr("The input is a table with no geometry. Use “Import point list” to make points.")
            )
        if needs_crs:
            definition_of(source.sourceCrs())
        self.opened_source = source
        return source

    def raster(self, key: str) -> RasterInput:
        """Return a raster that must be there."""
        raster: RasterInput | None = self.get("RasterLayer", key)
        if raster is None:
            raise GaussKruegerError(
                tr("“{label}” could not be opened. Check its path.", label=self.label(key))
            )
        return raster

    def field_index(self, key: str, source: Any, name: str = "") -> int:
        """Return the position of a chosen field."""
        name = name or self.get("String", key)
        if (index := int(source.fields().lookupField(name))) < 0:
            raise GaussKruegerError(
                tr("The layer has no field “{name}”. Choose one of its fields.", name=name)
            )
        return index

    def route(self, source: Crs, target: Crs) -> Route:
        """Return the route between two CRSs."""
        return route_between(source, target, self.transforms)
