"""A vector layer, taken from the main thread for use in another."""

from __future__ import annotations

from functools import cached_property
from typing import Any

from qgis.core import (
    QgsFeatureRequest,
    QgsFields,
    QgsMapLayer,
    QgsProcessingFeatureSource,
    QgsRectangle,
    QgsWkbTypes,
)

from ..crs.systems import Crs
from ..layer_files import file_facts
from ..vertical import height_axis
from .geopackage import table_of


class VectorInput:
    """QGIS's feature source, with what describes it read once, in the main thread."""

    def __init__(self, source: QgsProcessingFeatureSource, layer: QgsMapLayer | None) -> None:
        self._source = source
        self._name, self._crs, self._fields = (
            source.sourceName(),
            source.sourceCrs(),
            source.fields(),
        )
        self._extent, self._count = source.sourceExtent(), source.featureCount()
        self._type = source.wkbType()
        self._origin = None if layer is None else (layer.providerType(), layer.source())
        self._key = [] if layer is None else layer.primaryKeyAttributes()
        #: The positions of key fields that are still to be filled, in features that are not saved.
        self.open_keys = self._key if layer is not None and layer.isEditable() else []
        has_z = layer is not None and QgsWkbTypes.hasZ(self._type)
        #: What the CRS says about Z.
        self.height_axis = height_axis(layer) if has_z else None
        #: Where the geometries can be read in bulk, if anywhere.
        self.table = table_of(layer, self._count)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._source, name)

    def sourceName(self) -> str:
        return str(self._name)

    def sourceCrs(self) -> Crs:
        return self._crs

    def sourceExtent(self) -> QgsRectangle:
        return self._extent

    def featureCount(self) -> int:
        return int(self._count)

    def fields(self) -> QgsFields:
        return self._fields

    def wkbType(self) -> Any:
        """Unknown for mixed geometry, where QGIS gives the type of the first feature."""
        return QgsWkbTypes.Type.Unknown if self._is_mixed else self._type

    def is_key(self, name: str) -> bool:
        """Tell whether a field's numbers are distinct, a missing one following the highest."""
        at = self._fields.lookupField(name)
        if at < 0 or (self._key == [at] and not self.open_keys):
            return True
        request = QgsFeatureRequest().setFlags(QgsFeatureRequest.Flag.NoGeometry)
        seen, highest = set(), 0
        for feature in self.unchecked(request.setSubsetOfAttributes([at])):
            number = feature[at] if isinstance(feature[at], (int, float)) else highest + 1
            if number in seen:
                return False
            seen.add(number)
            highest = max(highest, number)
        return True

    def unchecked(self, request: QgsFeatureRequest) -> Any:
        """Return an iterator over the features, valid or not."""
        skip_checks = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        return self._source.getFeatures(request, skip_checks)

    @cached_property
    def _is_mixed(self) -> bool:
        if not (self._origin and file_facts(*self._origin).takes_any_geometry):
            return False
        own = QgsWkbTypes.geometryType(self._type)
        features = self.unchecked(QgsFeatureRequest().setNoAttributes())
        return any(each.hasGeometry() and each.geometry().type() != own for each in features)
