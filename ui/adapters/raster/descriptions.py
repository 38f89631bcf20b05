"""Carries over all that describes a raster and its bands."""

from __future__ import annotations

import os
import shutil
from typing import Any

from osgeo import gdal

from .blanks import Blanks
from .raster_file import RasterFile
from .source import Source

#: Metadata of the old file's layout and of its old place, which would be wrong in the new one.
_STALE_DOMAINS = ("IMAGE_STRUCTURE", "SUBDATASETS", "DERIVED_SUBDATASETS", "RPC", "GEOLOCATION")
_STALE_KEYS = ("STATISTICS_", "AREA_OR_POINT", "NODATA_VALUES")
_PROPERTIES = ("Description", "UnitType", "Scale", "Offset", "CategoryNames", "DefaultRAT")


def describe(file: RasterFile, source: Source, blanks: Blanks) -> None:
    """Give a new file the source's descriptions, and its own way to mark empty pixels."""
    _copy_metadata(source.dataset, file.dataset)
    for number, band in enumerate(source.bands, 1):
        copy = file.dataset.GetRasterBand(number)
        _copy_metadata(band, copy)
        for name in _PROPERTIES:
            if (value := getattr(band, f"Get{name}")()) not in (None, ""):
                getattr(copy, f"Set{name}")(value)
        if blanks.nodata is not None:
            copy.SetNoDataValue(blanks.nodata)
        if (table := band.GetColorTable()) is not None:
            file.set_palette(number, table)
        elif band.GetColorInterpretation() != gdal.GCI_PaletteIndex:
            copy.SetColorInterpretation(band.GetColorInterpretation())
    if blanks.has_mask:
        file.add_mask()


def copy_attribute_side_car(source: Source, path: str) -> None:
    """Copy the attribute table that ArcGIS and QGIS keep beside a raster."""
    for ending in (".vat.dbf", ".vat.cpg"):
        if os.path.isfile(table := source.dataset.GetDescription() + ending):
            shutil.copyfile(table, path + ending)


def _copy_metadata(original: Any, copy: Any) -> None:
    for domain in original.GetMetadataDomainList() or []:
        if domain in _STALE_DOMAINS:
            continue
        items = original.GetMetadata_List(domain) or []
        if items := [item for item in items if not item.startswith(_STALE_KEYS)]:
            copy.SetMetadata(items, domain)
