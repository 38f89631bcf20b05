"""gausskrueger:kilometregrid"""

from __future__ import annotations

from qgis.core import QgsProcessingParameterCrs

from ....core.crs.frames import PlainFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.maps.kilometres import grid_lines
from ....core.maps.steps import ROUND_LENGTHS, length_step, round_step
from ....core.numerics.boxes import lattice
from ....core.translation import tr
from ...adapters.crs.extents import box_of
from ...adapters.crs.systems import definition_of, grid_frame_of
from ..algorithm import Algorithm
from ..inputs.extent import add_grid_and_extent, chosen_grid_and_extent, map_area, transformers
from ..job import Job
from ..outputs import styles
from ..outputs.drawing import Drawing, add_drawing, drawing_tolerance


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
            tr("Spacing (grid units)"),
            None,
            tr(
                "1000 for a kilometre grid in metres. Empty: a round spacing that suits the extent."
            ),
        )
        self.add(
            QgsProcessingParameterCrs("MAP_CRS", tr("Draw it on the map of"), optional=True),
            tr(
                "Any CRS, a geographic one too. To show a neighbouring zone's grid, choose that "
                "zone as the grid and this map's zone here. Empty: the grid's own map."
            ),
        )
        add_drawing(self, tr("Kilometre grid"), is_graticule=False)

    def execute(self, job: Job) -> None:
        tolerance = drawing_tolerance(job)
        crs, extent = chosen_grid_and_extent(job)
        map_crs, frame = job.crs("MAP_CRS") or crs, definition_of(crs).grid_frame()
        area = map_area(job, map_crs, extent, tolerance).with_window()
        route, on_grid = Route(PlainFrame(frame.metres), PlainFrame(frame.metres)), area.outline
        if map_crs != crs:
            route = job.route(crs, map_crs)
            back = transformers(job, tolerance)(job.route(map_crs, crs))
            on_grid = back.transform_one(area.outline)
        if on_grid is None and extent[0] != map_crs:  # the map's own edge may have no way back
            on_grid = map_area(job, crs, extent, tolerance).outline
        if on_grid is None:
            raise GaussKruegerError(tr("The extent has no place on the grid. Give a smaller one."))
        box = box_of(on_grid.boundingBox())
        job.log_datum_step(route, *lattice(box, 3))
        longer, shorter = max(box.width, box.height), min(box.width, box.height)
        # A narrow extent, such as a whole zone, still gets lines along it.
        step = round_step(max(min(longer, 4 * shorter), longer / 10), ROUND_LENGTHS, 16)
        if job.is_given("SPACING"):
            step = length_step(tr("spacing"), job.number("SPACING"))
        job.info(tr("Spacing: {spacing:g}", spacing=float(step)))
        is_neighbour = map_crs != crs and grid_frame_of(map_crs) is not None
        lines = grid_lines(frame, box, step, job.optional_whole("MAJOR_EVERY"))
        drawing = Drawing(job, map_crs, area, route, on_grid)
        drawing.write(lines, len(lines), "value", styles.ZONES if is_neighbour else styles.GRID)
