"""Writes a raster a tile at a time, in any format that GDAL can create."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import QgsRasterFileWriter

from ....core.errors import GaussKruegerError
from ....core.maps.pixels import TILE, Pixels
from ....core.translation import tr
from ..crs.systems import Crs, is_mirrored, wkt_of
from .calls import THREADS, WRITING, Run, checked, close_checked, configured, open_raster
from .conversion import convert

_OPTIONS = ["TILED=YES", f"BLOCKXSIZE={TILE}", f"BLOCKYSIZE={TILE}", "BIGTIFF=IF_SAFER"]
# Every tile that we give is written, but a cancelled file is not filled up as it closes.
_OPTIONS += ["SPARSE_OK=YES", "@WRITE_EMPTY_TILES_SYNCHRONOUSLY=YES"]
_COMPRESSION = ["COMPRESS=DEFLATE", "ZLEVEL=1", f"NUM_THREADS={THREADS}"]


class RasterFile:
    """An open GeoTIFF. `dataset` and its bands must not be kept."""

    def __init__(self, path: str, dataset: gdal.Dataset) -> None:
        self.path, self._held = path, [dataset]
        self._palettes: dict[int, list[Any]] = {}

    @property
    def dataset(self) -> gdal.Dataset:
        """The file, as GDAL has it."""
        return self._held[0]

    def add_mask(self) -> None:
        """Give all bands one mask, inside the file."""
        with checked(WRITING), configured("GDAL_TIFF_INTERNAL_MASK", "YES"):
            self.dataset.CreateMaskBand(gdal.GMF_PER_DATASET)

    def set_palette(self, number: int, table: gdal.ColorTable) -> None:
        """Give a band a colour table. What a GeoTIFF cannot hold goes into its .aux.xml."""
        band = self.dataset.GetRasterBand(number)
        colours = [table.GetColorEntry(at) for at in range(table.GetCount())]
        fits = band.DataType in (gdal.GDT_Byte, gdal.GDT_UInt16) and number == 1
        fits = fits and self.dataset.RasterCount <= 2
        if fits:
            band.SetColorTable(table)
        nodata = band.GetNoDataValue()
        if not fits or any(colour[3] < 255 and at != nodata for at, colour in enumerate(colours)):
            self._palettes[number] = colours

    def write(self, band: Any, values: Any, column: int, row: int) -> None:
        """Write a tile of one band."""
        with checked(WRITING):
            band.WriteArray(values, column, row)

    def flush(self) -> None:
        """Move finished tiles to disk. GDAL would cache gigabytes of them."""
        with checked(WRITING):
            self.dataset.FlushCache()
            if (band := self.dataset.GetRasterBand(1)).GetMaskFlags() == gdal.GMF_PER_DATASET:
                band.GetMaskBand().FlushCache()

    def close(self) -> None:
        """Complete the file."""
        close_checked(self._held)
        for number, colours in self._palettes.items():
            _add_palette(Path(f"{self.path}.aux.xml"), number, colours)

    def abandon(self) -> None:
        """Close the file if it is still open, whatever state it is in."""
        with suppress(GaussKruegerError):
            close_checked(self._held)


@contextmanager
def raster_file(
    path: str,
    pixels: Pixels,
    crs: Crs,
    bands: int,
    kind: int,
    *,
    run: Run,
    compress: bool = True,
) -> Iterator[RasterFile]:
    """Create a GeoTIFF, and convert it at the end if `path` asks for another format."""
    driver = QgsRasterFileWriter.driverForExtension(os.path.splitext(path)[1]) or "GTiff"
    if driver == "VRT":
        raise GaussKruegerError(tr("A VRT cannot hold new pixels. Save the raster as a GeoTIFF."))
    tiff = path if driver in ("GTiff", "COG") else run.scratch("whole.tif")
    options = _OPTIONS + _COMPRESSION if compress else _OPTIONS
    with checked(WRITING):
        create = gdal.GetDriverByName("GTiff").Create
        file = RasterFile(tiff, create(tiff, pixels.columns, pixels.rows, bands, kind, options))
    try:
        file.dataset.SetGeoTransform(pixels.geotransform)
        # GeoTIFF's keys cannot say that an axis is mirrored. The CRS then goes beside the file.
        if not is_mirrored(crs):
            file.dataset.SetProjection(wkt_of(crs))
        yield file
        file.close()
    finally:
        file.abandon()
    if is_mirrored(crs):
        reopened = [open_raster(tiff, WRITING)]
        reopened[0].SetProjection(wkt_of(crs))
        close_checked(reopened)
    if tiff != path:
        convert(tiff, path, driver, run)


def _add_palette(path: Path, number: int, colours: list[Any]) -> None:
    """GDAL reads any colour table from an .aux.xml, but has no call that writes one there."""
    text = path.read_bytes() if path.exists() else b"<PAMDataset></PAMDataset>"
    band = b'<PAMRasterBand band="%d">' % number
    if band not in text:
        text = text.replace(b"</PAMDataset>", band + b"</PAMRasterBand></PAMDataset>")
    entries = b"".join(b'<Entry c1="%d" c2="%d" c3="%d" c4="%d"/>\n' % each for each in colours)
    table = b"<ColorInterp>Palette</ColorInterp><ColorTable>\n" + entries + b"</ColorTable>"
    path.write_bytes(text.replace(band, band + table))
