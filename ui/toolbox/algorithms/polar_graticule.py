"""gausskrueger:polargraticule"""

from __future__ import annotations

from ....core.errors import GaussKruegerError
from ....core.maps.graticule import POLAR_CIRCLE, Network
from ....core.maps.steps import angle_step
from ....core.translation import tr, translatable
from ...adapters.crs.registry import polar_crs
from ...adapters.crs.systems import definition_of
from ...adapters.vector.map_area import EARTH, area_in_degrees
from ..algorithm import Algorithm
from ..inputs.extent import transformers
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
        self.add_choice(
            "POLE",
            tr("Pole"),
            (translatable("North"), translatable("South")),
            tr("The cap to draw."),
        )
        self.add_number(
            "CENTRAL_MERIDIAN",
            tr("Central meridian (degrees)"),
            0.0,
            tr("It points down from the north pole, and up from the south pole."),
        )
        self.add_number(
            "LIMIT_LATITUDE",
            tr("Limit latitude (degrees)"),
            float(POLAR_CIRCLE),
            tr("Where the cap ends, with no sign. 0 is the equator."),
        )
        self.add_number("LON_STEP", tr("Longitude step (degrees)"), 30.0, tr("Between meridians."))
        self.add_number("LAT_STEP", tr("Latitude step (degrees)"), 5.0, tr("Between parallels."))
        self.add_switch(
            "THIN",
            tr("Thin the meridians near the pole"),
            False,
            tr("Ends meridians at a parallel before they clot. Those at multiples of 90° go on."),
        )
        self.add_switch(
            "POLAR_CIRCLE",
            tr("Draw the polar circle"),
            False,
            tr("At 66°33′, with the kind polar circle."),
        )
        self.add_switch(
            "MIRRORED",
            tr("Mirror the Antarctic"),
            False,
            tr("Li and Bian's view of the south, as if seen through the Earth."),
            advanced=True,
        )
        self.only_if(["MIRRORED"], lambda given: given["POLE"] == 1)
        add_datum(self, tr("Empty: WGS 84."))
        add_drawing(self, tr("Polar graticule"))

    def execute(self, job: Job) -> None:
        south, limit = job.choice("POLE", (False, True)), job.number("LIMIT_LATITUDE")
        if not 0 <= limit < 90:
            raise GaussKruegerError(
                tr(
                    "The limit latitude is {limit:g}. Give it with no sign, from 0 to below 90.",
                    limit=limit,
                )
            )
        mirrored = job.get("Bool", "MIRRORED")
        if mirrored and not south:
            job.warn(tr("Only the Antarctic has a mirrored view. The Arctic is drawn as it is."))
        crs = polar_crs(
            chosen_datum(job), south, job.number("CENTRAL_MERIDIAN"), mirrored and south
        )
        frame = definition_of(crs).grid_frame()
        cap = EARTH._replace(north=-limit) if south else EARTH._replace(south=limit)
        network = Network(
            frame.grid,
            cap,
            angle_step(tr("longitude step"), job.number("LON_STEP")),
            angle_step(tr("latitude step"), job.number("LAT_STEP")),
            job.optional_whole("MAJOR_EVERY"),
            job.choice("LABEL_FORMAT", (False, True)),
            thinned=job.get("Bool", "THIN"),
            polar_circle=job.get("Bool", "POLAR_CIRCLE"),
            rim=True,
        )
        area = area_in_degrees(crs, cap, transformers(job, drawing_tolerance(job)))
        draw_graticule(job, crs, area, network)
