"""gausskrueger:graticule"""

from __future__ import annotations

import math
from fractions import Fraction

from ....core.maps.graticule import Network
from ....core.maps.steps import ROUND_ANGLES, angle_step, round_step
from ....core.translation import tr
from ...adapters.crs.systems import definition_of
from ..algorithm import Algorithm
from ..inputs.extent import add_grid_and_extent, chosen_map_area
from ..job import Job
from ..outputs.drawing import add_drawing, draw_graticule, drawing_tolerance


class Graticule(Algorithm):
    """Draws meridians and parallels on a grid as true curves, styled and labelled.

    The extent may be anything up to the whole Earth, and may hold a pole or cross 180°. Lines
    fall on round multiples of the step, counted from Greenwich and the equator.
    """

    NAME, TITLE, GROUP = "graticule", "Graticule", "graticules"
    TAGS = "meridian,parallel,latitude,longitude,lines"

    def define(self) -> None:
        add_grid_and_extent(self)
        explanation = tr(
            "0.0166667 is taken as one minute. Empty: a round step that suits the extent."
        )
        self.add_number("LON_STEP", tr("Longitude step (degrees)"), None, explanation)
        self.add_number("LAT_STEP", tr("Latitude step (degrees)"), None, explanation)
        add_drawing(self, tr("Graticule"))

    def execute(self, job: Job) -> None:
        lon_step = _step(job, "LON_STEP", tr("longitude step"))
        lat_step = _step(job, "LAT_STEP", tr("latitude step"))
        crs, area = chosen_map_area(job, drawing_tolerance(job))
        box = area.degrees
        shrink = math.cos(math.radians(box.south + box.north) / 2)
        span = max(box.height, box.width * shrink)
        if box.width > 180:
            lon_span, lat_span = box.width / 2, box.height
        else:  # cells about square, and at least a few each way
            lon_span, lat_span = min(span / shrink, 4 * box.width), min(span, 4 * box.height)
        network = Network(
            definition_of(crs).grid_frame().grid,
            box,
            lon_step or round_step(lon_span, ROUND_ANGLES),
            lat_step or round_step(lat_span, ROUND_ANGLES),
            job.optional_whole("MAJOR_EVERY"),
            job.choice("LABEL_FORMAT", (False, True)),
        )
        across, up = float(network.lon_step), float(network.lat_step)
        job.info(tr("Steps: {longitude:g}° by {latitude:g}°", longitude=across, latitude=up))
        draw_graticule(job, crs, area, network)


def _step(job: Job, key: str, name: str) -> Fraction | None:
    return angle_step(name, job.number(key)) if job.is_given(key) else None
