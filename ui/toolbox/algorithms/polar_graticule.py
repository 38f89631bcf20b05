"""gausskrueger:polargraticule"""

from __future__ import annotations

from ....core.errors import GaussKruegerError
from ....core.maps.graticule import POLAR_CIRCLE, Network
from ....core.maps.steps import angle_step
from ...adapters.crs.registry import polar_crs
from ...adapters.crs.systems import definition_of
from ...adapters.vector.sheet import EARTH, degree_sheet
from ..algorithm import Algorithm
from ..inputs.grid import add_datum, chosen_datum
from ..job import Job
from ..outputs.drawing import add_drawing, draw_graticule, drawing_tolerance


class PolarGraticule(Algorithm):
    """Draws the graticule of a polar cap on the nonzonal Gauss-Krüger grid of Li and Bian.

    The origin is the pole. Parallels are closed rings, and the one at the limit is always drawn.
    The defaults give the Arctic.
    """

    NAME, TITLE, GROUP = "polargraticule", "Polar graticule", "graticules"
    TAGS = "arctic,antarctic,pole,nonzonal,meridian,parallel"

    def define(self) -> None:
        self.add_choice("POLE", "Pole", ("North", "South"), "The cap to draw.")
        self.add_number(
            "CENTRAL_MERIDIAN",
            "Central meridian (degrees)",
            0.0,
            "It points down from the north pole, and up from the south pole.",
        )
        self.add_number(
            "LIMIT_LATITUDE",
            "Limit latitude (degrees)",
            float(POLAR_CIRCLE),
            "Where the cap ends, with no sign. 0 is the equator.",
        )
        self.add_number("LON_STEP", "Longitude step (degrees)", 30.0, "Between meridians.")
        self.add_number("LAT_STEP", "Latitude step (degrees)", 5.0, "Between parallels.")
        self.add_switch(
            "THIN",
            "Thin the meridians near the pole",
            False,
            "Ends meridians at a parallel before they clot. Those at multiples of 90° go on.",
        )
        self.add_switch(
            "POLAR_CIRCLE", "Draw the polar circle", False, "At 66°33′, with the kind polar circle."
        )
        self.add_switch(
            "MIRRORED",
            "Mirror the Antarctic",
            False,
            "Li and Bian's view of the south, as if seen through the Earth.",
            advanced=True,
        )
        add_datum(self, "Empty: WGS 84.")
        add_drawing(self, "Polar graticule")

    def execute(self, job: Job) -> None:
        south, limit = job.choice("POLE", (False, True)), job.number("LIMIT_LATITUDE")
        if not 0 <= limit < 90:
            raise GaussKruegerError(
                f"The limit latitude is {limit:g}. Give it with no sign, from 0 to below 90."
            )
        mirrored = job.get("Bool", "MIRRORED")
        if mirrored and not south:
            job.warn("Only the Antarctic has a mirrored view. The Arctic is drawn as it is.")
        crs = polar_crs(
            chosen_datum(job), south, job.number("CENTRAL_MERIDIAN"), mirrored and south
        )
        frame = definition_of(crs).grid_frame()
        cap = EARTH._replace(north=-limit) if south else EARTH._replace(south=limit)
        network = Network(
            frame.grid,
            cap,
            angle_step("longitude step", job.number("LON_STEP")),
            angle_step("latitude step", job.number("LAT_STEP")),
            job.optional_whole("MAJOR_EVERY"),
            job.choice("LABEL_FORMAT", (False, True)),
            thinned=job.get("Bool", "THIN"),
            polar_circle=job.get("Bool", "POLAR_CIRCLE"),
            rim=True,
        )
        draw_graticule(job, crs, degree_sheet(frame, cap, drawing_tolerance(job)), network)
