"""The parameters of one run."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, TypeVar

from qgis.core import (
    QgsCoordinateTransformContext,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsWkbTypes,
)

from ...core.crs.route import Route
from ...core.errors import GaussKruegerError, finite
from ..adapters.compat import is_null
from ..adapters.crs import Crs, definition_of, parse_crs
from ..adapters.datum_step import route_between

T = TypeVar("T")


class Parameters:
    """Reads parameters, checking them again because the batch dialog does not."""

    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        #: INPUT, once `source` has opened it.
        self.opened_source: QgsProcessingFeatureSource | None = None

    def is_given(self, key: str) -> bool:
        """Tell whether an optional parameter has a value."""
        value = self.parameters.get(key)
        if isinstance(value, Crs):
            return bool(value.isValid())
        return not is_null(value) and value != ""

    def get(self, kind: str, key: str, *more: Any) -> Any:
        """Return a parameter through QGIS's `parameterAs<kind>`."""
        read = getattr(self.algorithm, f"parameterAs{kind}")
        return read(self.parameters, key, self.context, *more)

    def number(self, key: str) -> float:
        """Return a finite number."""
        label = self.algorithm.parameterDefinition(key).description().lower()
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
            raise GaussKruegerError(f"{key} is {given}. Choose from 0 to {len(values) - 1}.")
        return values[int(self.get("Enum", key))]

    def crs(self, key: str) -> Crs | None:
        """Return a CRS, if one is given."""
        if not self.is_given(key):
            return None
        crs = self.get("Crs", key)
        return crs if crs.isValid() else parse_crs(str(self.parameters[key]))

    def source(self, needs_crs: bool = True) -> QgsProcessingFeatureSource:
        """Return INPUT."""
        source = self.get("Source", "INPUT")
        if source is None:
            raise GaussKruegerError("The input layer could not be opened. Check its path.")
        if source.wkbType() == QgsWkbTypes.Type.NoGeometry:
            raise GaussKruegerError(
                "The input is a table with no geometry. Use “Import point list” to make points."
            )
        if needs_crs:
            definition_of(source.sourceCrs())
        self.opened_source = source
        return source

    def field_index(self, key: str, source: Any, name: str = "") -> int:
        """Return the position of a chosen field."""
        name = name or self.get("String", key)
        if (index := int(source.fields().lookupField(name))) < 0:
            raise GaussKruegerError(f"The layer has no field “{name}”. Choose one of its fields.")
        return index

    def project_crs(self) -> Crs:
        """Return the project's CRS; an invalid one when there is no project."""
        project = self.context.project()
        return project.crs() if project else Crs()

    @property
    def transforms(self) -> QgsCoordinateTransformContext:
        """The project's choice of datum operations."""
        return self.context.transformContext()

    def route(self, source: Crs, target: Crs) -> Route:
        """Return the route between two CRSs."""
        return route_between(source, target, self.transforms)
