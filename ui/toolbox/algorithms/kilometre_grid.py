"""gausskrueger:kilometregrid"""

from __future__ import annotations

from dataclasses import replace

from qgis.core import QgsProcessingParameterCrs

from ....core.crs.frames import PlainFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.maps.kilometres import grid_lines
from ....core.maps.steps import ROUND_LENGTHS, length_step, round_step
from ...adapters.crs.extents import box_of
from ...adapters.crs.systems import definition_of
from ...adapters.vector.sheet import sheet_of
from ...adapters.vector.transformer import Transformer
from ..algorithm import Algorithm
from ..inputs.extent import add_grid_and_extent, chosen_grid_and_extent
from ..job import Job
from ..outputs import styles
from ..outputs.drawing import add_drawing, draw, drawing_tolerance


class KilometreGrid(Algorithm):
    """Draws lines of round easting and northing, labelled as on topographic sheets.

    Labels give the tens and units of kilometres. Major lines and the outermost ones also have
    the leading digits, raised.
    """

    NAME, TITLE, GROUP = "kilometregrid", "Kilometre grid", "graticules"
    TAGS = "kilometer,easting,northing,sheet,neighbouring zone"

    def define(self) -> None:
        add_grid_and_extent(self)
        self.add_number(
            "SPACING",
            "Spacing (grid units)",
            None,
            "1000 for a kilometre grid in metres. Empty: a round spacing that suits the extent.",
        )
        self.add(
            QgsProcessingParameterCrs("MAP_CRS", "Draw it on the map of", optional=True),
            "To show a neighbouring zone's grid, choose that zone as the grid and this map's zone "
            "here. Empty: the grid's own map.",
        )
        add_drawing(self, "Kilometre grid", is_graticule=False)

    def execute(self, job: Job) -> None:
        tolerance = drawing_tolerance(job)
        crs, extent = chosen_grid_and_extent(job)
        map_crs = job.crs("MAP_CRS") or crs
        sheet = sheet_of(map_crs, extent, tolerance, job.transforms)
        frame, area = definition_of(crs).grid_frame(), sheet.area
        route = Route(PlainFrame(frame.metres), PlainFrame(frame.metres))
        if map_crs != crs:
            route = job.route(crs, map_crs)
            area = Transformer(job.route(map_crs, crs), tolerance).transform_one(area)
        if area is None:
            raise GaussKruegerError("The extent has no place on the grid. Give a smaller one.")
        box = box_of(area.boundingBox())
        step = round_step(max(box.width, box.height), ROUND_LENGTHS, 16)
        if job.is_given("SPACING"):
            step = length_step("spacing", job.number("SPACING"))
        job.info(f"Spacing: {float(step):g}")
        colour = styles.GRID if map_crs == crs else styles.ZONES
        lines = grid_lines(frame, box, step, job.optional_whole("MAJOR_EVERY"))
        draw(
            job,
            map_crs,
            replace(sheet, window=sheet.area.forceRHR()),
            route,
            lines,
            "value",
            colour,
        )
