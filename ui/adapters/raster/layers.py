"""A raster layer, taken from the main thread for use in another."""

from __future__ import annotations

from qgis.core import QgsRasterLayer

from ..vertical import height_axis


class RasterInput:
    """`provider` is a copy of the layer's, with the NoData set in the layer's properties."""

    def __init__(self, layer: QgsRasterLayer) -> None:
        self.name: str = layer.name()
        self.source: str = layer.source()
        self.provider_type: str = layer.providerType()
        self.crs, self.extent = layer.crs(), layer.extent()
        self.height_axis = height_axis(layer)
        self.provider = layer.dataProvider().clone()
