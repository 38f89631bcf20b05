"""gausskrueger:reprojectraster"""

from __future__ import annotations

from contextlib import closing

from qgis.core import QgsProcessingParameterRasterDestination, QgsProcessingParameterRasterLayer

from ....core.maps.pixels import MAX_PIXELS, Pixels, round_size
from ....core.raster.kernel import Kernel
from ....core.raster.lookup import Lookup
from ....core.translation import tr, translatable
from ...adapters.raster.blanks import blanks_for
from ...adapters.raster.descriptions import copy_attribute_side_car, describe
from ...adapters.raster.footprint import Footprint
from ...adapters.raster.placement import ControlPoints
from ...adapters.raster.raster_file import raster_file
from ...adapters.raster.source import Source
from ...adapters.raster.warp import Warp
from ..algorithm import Algorithm
from ..inputs.grid import add_target, chosen_target
from ..job import Job

_RESAMPLING = {
    "near": translatable("Nearest neighbour"),
    "bilinear": translatable("Bilinear"),
    "cubic": translatable("Cubic"),
    "average": translatable("Average"),
}
_COMPRESSION = {
    None: translatable("If the input is compressed"),
    True: translatable("Always"),
    False: translatable("Never"),
}


class ReprojectRaster(Algorithm):
    """Reprojects imagery, a scanned sheet or an elevation model to or from a wide or polar grid.

    Every pixel lands where “Reproject layer” puts the same point, with the same datum operation,
    anywhere on the ellipsoid. Bands, data type, NoData, masks, colour and attribute tables and
    metadata are kept.
    """

    NAME, TITLE, GROUP = "reprojectraster", "Reproject raster", "reproject"
    TAGS = "warp,image,dem,polar,scan,gcp"

    def define(self) -> None:
        self.add(
            QgsProcessingParameterRasterLayer("INPUT", tr("Input raster")),
            tr("A file that GDAL reads, placed by a geotransform or by control points."),
        )
        add_target(self)
        self.add_choice(
            "RESAMPLING",
            tr("Resampling"),
            list(_RESAMPLING.values()),
            tr("Nearest neighbour keeps the values, and is always used with a colour table."),
        )
        self.add_number(
            "PIXEL_SIZE",
            tr("Pixel size (target units)"),
            None,
            tr(
                "Empty: about that of the input. The output may have up to {limit:,} pixels.",
                limit=MAX_PIXELS,
            ),
            advanced=True,
        )
        self.add_choice(
            "COMPRESSION",
            tr("Compress the GeoTIFF"),
            list(_COMPRESSION.values()),
            tr("Compression loses nothing. It makes the file smaller and the run longer."),
            advanced=True,
        )
        self.add(
            QgsProcessingParameterRasterDestination("OUTPUT", tr("Reprojected")),
            tr("If the input has no NoData, it gets an unused value for it, or else a mask."),
        )

    def execute(self, job: Job) -> None:
        with closing(Source(job.raster("INPUT"))) as source:
            target, route = chosen_target(job, source.crs, source.placement.box)
            path = job.file("OUTPUT", "OutputLayer", target)
            warp = _planned(job, source, Lookup(route, source.placement))
            compress = job.choice("COMPRESSION", list(_COMPRESSION))
            if compress is None:
                compress = source.is_compressed
            source.unpack(job)
            blanks = blanks_for(source, job)
            layout = warp.pixels, target, len(source.bands), blanks.kind
            with raster_file(path, *layout, run=job, compress=compress) as file:
                describe(file, source, blanks)
                warp.write(file, job.tiles(warp.pixels), blanks, job)
            copy_attribute_side_car(source, path)
        job.deliver("OUTPUT")


def _planned(job: Job, source: Source, lookup: Lookup) -> Warp:
    """Lay out the output, and log what the user should know of it."""
    footprint = Footprint(lookup)
    if isinstance(source.placement, ControlPoints):
        job.info(
            tr(
                "Placed by {count} control points, of which the worst is {misfit:.2f} pixels off.",
                count=source.placement.count,
                misfit=source.placement.misfit,
            )
        )
    job.log_datum_step(lookup.route, *footprint.samples())
    size, typical = job.optional_number("PIXEL_SIZE"), round_size(footprint.pixel_size)
    pixels = Pixels.over(footprint.box(typical), typical if size is None else size)
    job.info(
        tr(
            "{columns:,} by {rows:,} pixels of {size:g}",
            columns=pixels.columns,
            rows=pixels.rows,
            size=pixels.size,
        )
    )
    if footprint.is_cropped():
        job.warn(
            tr(
                "A part of the raster has no place in the target CRS, or lies beyond the chosen "
                "datum operation, and is left out. Choose another CRS or operation to keep it."
            )
        )
    kernel = Kernel(_method(job, source), pixels.size / footprint.pixel_size)
    is_coarse = not kernel.is_average and pixels.columns * pixels.rows <= 100
    if is_coarse and not source.placement.holds(*lookup(*pixels.centres())).any():
        job.warn(tr("The output is empty: its pixels miss the raster. Give a smaller pixel size."))
    return Warp(source, lookup, pixels, kernel)


def _method(job: Job, source: Source) -> str:
    method = job.choice("RESAMPLING", list(_RESAMPLING))
    if method != "near" and any(band.GetColorTable() is not None for band in source.bands):
        job.info(tr("The raster has a colour table, so it is resampled by nearest neighbour."))
        return "near"
    return method
