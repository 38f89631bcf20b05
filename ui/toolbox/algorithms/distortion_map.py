"""gausskrueger:distortionmap"""

from __future__ import annotations

from functools import partial

import numpy as np
from osgeo import gdal
from qgis.core import QgsProcessingParameterRasterDestination

from ....core.maps.pixels import MAX_PIXELS, Pixels, round_size
from ....core.translation import tr
from ...adapters.crs.extents import box_of
from ...adapters.crs.systems import definition_of
from ...adapters.raster.raster_file import raster_file
from ..algorithm import Algorithm
from ..inputs.extent import add_grid_and_extent, chosen_map_area
from ..job import Job
from ..outputs import styles

_BANDS = (("scale (ppm)", "ppm"), ("convergence (degrees)", "degree"))


class DistortionMap(Algorithm):
    """Maps a grid's point scale and convergence over an extent, as a raster on that grid.

    Band 1 is the scale's departure from 1 in parts per million, and loads blue where the grid is
    too short and red where it is too long. Band 2 is the convergence in degrees.
    """

    NAME, TITLE, GROUP = "distortionmap", "Distortion map", "distortion"
    TAGS = "scale factor,ppm,convergence,raster"

    def define(self) -> None:
        add_grid_and_extent(self)
        self.add_number(
            "PIXEL_SIZE",
            tr("Pixel size (grid units)"),
            None,
            tr(
                "Empty: about 1,000 pixels along the longer side. The limit is {limit:,} pixels.",
                limit=MAX_PIXELS,
            ),
        )
        self.add(
            QgsProcessingParameterRasterDestination("OUTPUT", tr("Distortion")),
            tr("It covers the extent's bounding box on the grid, with NoData off the map."),
        )

    def execute(self, job: Job) -> None:
        crs, area = chosen_map_area(job, 1.0)
        frame, box = definition_of(crs).grid_frame(), box_of(area.outline.boundingBox())
        size = job.optional_number("PIXEL_SIZE")
        pixels = Pixels.over(
            box, round_size(max(box.width, box.height) / 1000) if size is None else size
        )
        path, least, greatest = job.file("OUTPUT", "OutputLayer", crs), np.nan, np.nan
        with raster_file(path, pixels, crs, 2, gdal.GDT_Float32, run=job) as file:
            for number, (name, unit) in enumerate(_BANDS, 1):
                file.dataset.GetRasterBand(number).SetDescription(name)
                file.dataset.GetRasterBand(number).SetUnitType(unit)
                file.dataset.GetRasterBand(number).SetNoDataValue(np.nan)
            for column, row, tile in job.tiles(pixels):
                scale, convergence = frame.grid.factors(*frame.to_degrees(*tile.centres()))
                ppm = (scale - 1) * 1e6
                least = float(np.fmin.reduce(ppm, initial=least))
                greatest = float(np.fmax.reduce(ppm, initial=greatest))
                for number, values in enumerate((ppm, convergence), 1):
                    band = file.dataset.GetRasterBand(number)
                    file.write(band, values.reshape(tile.rows, tile.columns), column, row)
                file.flush()
        least, greatest = np.nan_to_num([least, greatest]).tolist()
        job.deliver("OUTPUT", partial(styles.diverging, least=least, greatest=greatest, unit="ppm"))
