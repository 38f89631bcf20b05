"""gausskrueger:reprojectraster"""

from __future__ import annotations

from osgeo import gdal
from qgis.core import QgsProcessingParameterRasterDestination, QgsProcessingParameterRasterLayer

from ....core.errors import GaussKruegerError
from ....core.maps.pixels import MAX_PIXELS, Pixels, round_size
from ....core.numerics.boxes import lattice
from ...adapters.crs.extents import box_of
from ...adapters.raster.raster_file import checked, raster_file
from ...adapters.raster.warp import Warp
from ..algorithm import Algorithm
from ..inputs.grid import add_target, chosen_target
from ..job import Job

_RESAMPLING = {
    "near": "Nearest neighbour",
    "bilinear": "Bilinear",
    "cubic": "Cubic",
    "average": "Average",
}


class ReprojectRaster(Algorithm):
    """Reprojects imagery or an elevation model to or from a wide or polar grid.

    It finds the true extent and keeps bands, data type, NoData and colour table. GDAL resamples,
    with PROJ. Pixels that PROJ would misplace by more than half a pixel become NoData.
    """

    NAME, TITLE, GROUP = "reprojectraster", "Reproject raster", "reproject"
    TAGS = "warp,image,dem,polar"

    def define(self) -> None:
        self.add(
            QgsProcessingParameterRasterLayer("INPUT", "Input raster"), "A file that GDAL reads."
        )
        add_target(self)
        self.add_choice(
            "RESAMPLING",
            "Resampling",
            list(_RESAMPLING.values()),
            "Nearest neighbour keeps the values, and is always used with a colour table.",
        )
        self.add_number(
            "PIXEL_SIZE",
            "Pixel size (target units)",
            None,
            f"Empty: about that of the input. The output may have up to {MAX_PIXELS:,} pixels.",
            advanced=True,
        )
        self.add(
            QgsProcessingParameterRasterDestination("OUTPUT", "Reprojected"),
            "If the input has no NoData, it gets an unused value for it, or else a mask.",
        )

    def execute(self, job: Job) -> None:
        layer = job.raster("INPUT")
        if layer.provider_type != "gdal":
            raise GaussKruegerError("The input is not a raster file. Save it as a GeoTIFF first.")
        crs, box = layer.crs, box_of(layer.extent)
        target, route = chosen_target(job, crs, box)
        path = job.file("OUTPUT", "OutputLayer")
        source = checked(gdal.Open, layer.source)
        if source.GetGeoTransform(can_return_null=True) is None:
            raise GaussKruegerError("The raster has no place on the map. Georeference it first.")
        job.log_datum_step(route, *lattice(box, 3))
        warp = Warp(source, (crs, target), route)
        size = job.optional_number("PIXEL_SIZE")
        typical = round_size(warp.footprint.pixel_size)
        pixels = Pixels.over(warp.footprint.box(typical), typical if size is None else size)
        job.info(f"{pixels.columns:,} by {pixels.rows:,} pixels of {pixels.size:g}")
        resampling = "near" if warp.has_palette else job.choice("RESAMPLING", list(_RESAMPLING))
        with raster_file(path, pixels, target, source.RasterCount, warp.kind) as file:
            warp.prepare(file)
            for column, row, tile in job.tiles(pixels):
                warp.write(file, column, row, tile, resampling)
        if warp.blanked:
            job.warn(
                f"{warp.blanked:,} pixels are NoData because PROJ would misplace them by more than "
                "half a pixel. Choose a central meridian nearer to them."
            )
        job.deliver("OUTPUT")
