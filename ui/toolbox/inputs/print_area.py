"""What a sheet is to show, and on which grid: a named sheet, a polar cap, an extent or the view."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from qgis import utils
from qgis.core import (
    QgsMapSettings,
    QgsProcessingParameterExtent,
    QgsProcessingParameterString,
    QgsProject,
    QgsReferencedRectangle,
)

from ....core.crs.frames import DegreeFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError, within
from ....core.maps.graticule import POLAR_CIRCLE
from ....core.maps.paper import round_box_meant, rounded_out
from ....core.maps.series import Sheet
from ....core.numerics.boxes import Box, lattice
from ....core.translation import tr, translatable
from ...adapters.crs.coverage import covering_degrees, greenwich_degrees
from ...adapters.crs.extents import box_of
from ...adapters.crs.registry import polar_crs
from ...adapters.crs.systems import (
    Crs,
    definition_of,
    frame_of,
    geographic_crs,
    grid_frame_of,
    name_of,
    wgs84,
)
from ..algorithm import Algorithm
from ..job import Job
from .extent import given_extent
from .grid import add_grid, chosen_datum, chosen_grid
from .series import add_series, greenwich_datum, named_sheet, sheet_crs

_CAPS = (translatable("None"), translatable("North"), translatable("South"))
#: QGIS draws the layers with PROJ, which is reliable to about 62° from the central meridian. The
#: grid's scale has grown so much there.
_LARGEST_STRETCH = 2.1
#: A frame that is wider than so many degrees is closed into a polar cap.
_WIDEST = 270


class PrintArea(NamedTuple):
    """A `box` of degrees on the datum so named, and the `route` from there to the grid `crs`."""

    crs: Crs
    route: Route
    box: Box
    datum: str
    sheet: Sheet | None = None


def add_print_area(algorithm: Algorithm) -> None:
    """Add EXTENT, what can stand in for it, and the grid."""
    algorithm.add(
        QgsProcessingParameterExtent("EXTENT", tr("Extent"), optional=True),
        tr(
            "In any CRS. Round degrees are the frame itself, on the grid's datum. Any other extent "
            "gets a round frame that holds it. Empty: the map view, or else the visible layers."
        ),
    )
    algorithm.add(
        QgsProcessingParameterString("SHEET_NAME", tr("Sheet name"), optional=True),
        tr("In place of an extent. The sheet is printed in its own zone and at its own scale."),
    )
    add_series(algorithm)
    algorithm.add_choice("POLAR_CAP", tr("Polar cap"), _CAPS, tr("In place of an extent."))
    algorithm.add_number(
        "LIMIT_LATITUDE",
        tr("Limit latitude (degrees)"),
        float(POLAR_CIRCLE),
        tr("Where the cap ends, with no sign."),
    )
    add_grid(algorithm, "the extent")
    algorithm.only_if(["EXTENT", "POLAR_CAP"], lambda given: given["SHEET_NAME"] is None)
    algorithm.only_if(["EXTENT"], lambda given: not given["POLAR_CAP"])
    algorithm.only_if(["SERIES"], lambda given: given["SHEET_NAME"] is not None)
    algorithm.only_if(["LIMIT_LATITUDE"], lambda given: bool(given["POLAR_CAP"]))


def chosen_print_area(job: Job, project: QgsProject) -> PrintArea:
    """Return the frame and its grid."""
    name, pole = job.get("String", "SHEET_NAME").strip(), job.choice("POLAR_CAP", (0, 1, -1))
    if name and pole:
        raise GaussKruegerError(tr("Give a sheet name or a polar cap, not both."))
    if (name or pole) and job.is_given("EXTENT"):
        job.warn(tr("The extent is not used, because a sheet name or a polar cap is given."))
    if name:
        area = _of_sheet(job, named_sheet(job, name, None))
    elif pole:
        limit = within(tr("limit latitude"), job.number("LIMIT_LATITUDE"), 0, 89.999)
        cap = Box(-180, limit, 180, 90) if pole > 0 else Box(-180, -90, 180, -limit)
        area = _of_extent(job, (wgs84(), cap))
    else:
        area = _of_extent(job, given_extent(job) or _view(job, project))
    _check_reach(area)
    return area


def _of_sheet(job: Job, sheet: Sheet) -> PrintArea:
    own = Crs(sheet.series.crs)
    datum = definition_of(own).datum if job.is_given("GRID_CRS") else greenwich_datum(job, own)
    if _names_a_grid(job) or job.is_given("CENTRAL_MERIDIAN"):
        crs = chosen_grid(job, (own, sheet.box))
    else:
        crs = _logged(job, sheet_crs(sheet, datum))
    route = job.route(geographic_crs(datum), crs)
    job.log_datum_step(route, *lattice(sheet.box, 3))
    return PrintArea(crs, route, sheet.box, datum.name, sheet)


def _of_extent(job: Job, extent: tuple[Crs, Box]) -> PrintArea:
    own, box = extent
    crs = _grid_for(job, extent) if own.isValid() else chosen_grid(job, None)
    own = own if own.isValid() else crs
    source, definition = frame_of(own), definition_of(crs)
    degrees = (
        round_box_meant(greenwich_degrees(source, box)) if isinstance(source, DegreeFrame) else None
    )
    if degrees is None:
        route = job.route(own, crs)
        job.log_datum_step(route, *lattice(box, 3))
        degrees = rounded_out(covering_degrees(route, box))
    if cap := _as_cap(degrees):
        if (cap.south, cap.north, 360) != (degrees.south, degrees.north, degrees.width):
            job.info(tr("The extent goes round the pole, so the whole cap is printed."))
        degrees = cap
    frame = definition.grid_frame()
    return PrintArea(
        crs, Route(DegreeFrame(frame.grid.ellipsoid), frame), degrees, definition.datum.name
    )


def _grid_for(job: Job, extent: tuple[Crs, Box]) -> Crs:
    """Return the chosen grid. With none chosen, a polar cap is not put in a zone."""
    own, box = extent
    cap = _as_cap(covering_degrees(Route(frame_of(own), frame_of(own)), box))
    if cap is None or _names_a_grid(job) or (grid_frame_of(own) and not job.is_given("DATUM")):
        return chosen_grid(job, extent)
    meridian = job.optional_number("CENTRAL_MERIDIAN") or 0
    return _logged(job, polar_crs(chosen_datum(job, own), cap.south < 0, meridian))


def _names_a_grid(job: Job) -> bool:
    return job.is_given("GRID_CRS") or job.get("Enum", "GRID") != 0


def _logged(job: Job, crs: Crs) -> Crs:
    job.info(f"{job.label('GRID_CRS')}: {name_of(crs)}")
    return crs


def _as_cap(box: Box) -> Box | None:
    if box.width <= _WIDEST or box.south < 0 < box.north:
        return None
    return Box(-180, box.south, 180, 90) if box.north > 0 else Box(-180, -90, 180, box.north)


def _view(job: Job, project: QgsProject) -> tuple[Crs, Box]:
    """Return what the canvas shows, the view saved with the project, or all its visible layers."""
    views = []
    if utils.iface is not None and project is QgsProject.instance():
        canvas = utils.iface.mapCanvas()
        views.append(QgsReferencedRectangle(canvas.extent(), canvas.mapSettings().destinationCrs()))
    views.append(project.viewSettings().defaultViewExtent())
    layers = [
        each for each in project.mapThemeCollection().masterVisibleLayers() if each.isSpatial()
    ]
    if layers:
        settings = QgsMapSettings()
        settings.setLayers(layers)
        settings.setTransformContext(job.transforms)
        settings.setDestinationCrs(project.crs() if project.crs().isValid() else layers[0].crs())
        views.append(QgsReferencedRectangle(settings.fullExtent(), settings.destinationCrs()))
    for view in views:
        if view.crs().isValid() and not view.isEmpty() and view.isFinite():
            return view.crs(), box_of(view)
    raise GaussKruegerError(
        tr("There is no map view to print. Give an extent, a sheet name or a polar cap.")
    )


def _check_reach(area: PrintArea) -> None:
    """Refuse a frame where the grid is torn, or where QGIS would draw the layers wrongly."""
    grid, box = definition_of(area.crs).grid_frame().grid, area.box
    lon, lat = lattice(box, 65)
    with np.errstate(invalid="ignore"):
        is_near = (grid.factors(lon, lat)[0] <= _LARGEST_STRETCH * grid.scale).all()
    is_behind = (np.cos(np.radians(lon - grid.central_meridian)) < 0) & (np.abs(lat) < 28)
    if not is_near or is_behind.any() or box.height > 150:
        raise GaussKruegerError(
            tr(
                "The extent reaches too far from the central meridian of {grid} for one sheet. "
                "Zoom in, give a smaller extent, or choose a grid that lies nearer.",
                grid=name_of(area.crs),
            )
        )
