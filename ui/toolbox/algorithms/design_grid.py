"""gausskrueger:designgrid"""

from __future__ import annotations

from functools import partial

import numpy as np
from osgeo import gdal
from qgis.core import (
    QgsProcessingOutputNumber,
    QgsProcessingParameterCrs,
    QgsProcessingParameterRasterDestination,
)

from ....core.errors import GaussKruegerError, positive
from ....core.grid import GaussKrueger
from ....core.heights import HIGHEST, LOWEST
from ....core.numerics.arrays import Array, Pair
from ....core.site.design import GridDesign, design_grid, distortion_ppm
from ....core.site.places import middle_of
from ....core.translation import tr, translatable
from ....core.zones import UTM
from ...adapters.crs.registry import zone_crs
from ...adapters.crs.systems import Crs, definition_of, grid_frame_of, name_of
from ...adapters.raster.raster_file import raster_file
from ...adapters.site.site import Site
from ..algorithm import Algorithm
from ..inputs.layer_extent import checked_extent
from ..inputs.site import SiteHeights, add_site_heights, read_site
from ..job import Job
from ..outputs import styles
from ..outputs.new_crs import add_crs_name, add_crs_outputs, deliver_crs, name_in_wkt
from ..reports.design import Distortion, design_notes, design_report

_SLIVER = 0.001
_HELD = {
    translatable("No: find the best one"): "",
    translatable("At the middle of the site"): "site",
    translatable("At that of the standard grid"): "standard",
}


class DesignGrid(Algorithm):
    """Designs a low-distortion grid for a site, on which distances are those on the ground.

    It finds the central meridian and scale with the least RMS of k·R/(R+h) − 1 over the site, on
    the layer's datum. The meridian is rounded to minutes of arc or coarser, and the scale to six
    decimals. Coordinates come out positive, and unlike those of the standard grid.

    The result CRS is WKT. The result RMS_PPM is the distortion with the rounded parameters.
    """

    NAME, TITLE, GROUP = "designgrid", "Design a low-distortion grid", "site"
    TAGS = "ldp,low distortion projection,ground scale,snake,local grid,site grid,combined factor"

    def define(self) -> None:
        self.add_input(tr("The site: its area, its points, or the line of a road or railway."))
        add_site_heights(self)
        self.add_choice(
            "HOLD_MERIDIAN",
            tr("Hold the central meridian"),
            list(_HELD),
            tr("A held meridian leaves only the scale to find, which gives a ground-scale grid."),
        )
        self.add_number(
            "CENTRAL_MERIDIAN",
            tr("Central meridian (degrees)"),
            None,
            tr("A meridian of your own to hold, east of Greenwich."),
            advanced=True,
        )
        self.only_if(["CENTRAL_MERIDIAN"], lambda given: not given["HOLD_MERIDIAN"])
        self.add(
            QgsProcessingParameterCrs("STANDARD_CRS", tr("Standard grid"), optional=True),
            tr("To compare with. Empty: the layer's CRS if it is a grid, or else the UTM zone."),
            advanced=True,
        )
        self.add_number(
            "TOLERANCE_PPM",
            tr("Tolerance (ppm)"),
            20.0,
            tr("The report gives the share of the site that is within it."),
        )
        add_crs_name(self)
        self.add(
            QgsProcessingParameterRasterDestination("OUTPUT", tr("Distortion")),
            tr(
                "In ppm, on the new grid: blue where it is too short and red where too long. "
                "Between points or vertices, heights are interpolated for this map alone."
            ),
        )
        add_crs_outputs(self)
        self.addOutput(QgsProcessingOutputNumber("RMS_PPM", tr("RMS (ppm)")))

    def execute(self, job: Job) -> None:
        source = job.source()
        own, _ = checked_extent(job, source)
        datum = definition_of(own).datum
        tolerance = positive(tr("tolerance"), job.number("TOLERANCE_PPM"))
        heights = SiteHeights(job, source)
        site = read_site(job, source, heights.heights)
        degrees, height = _places_with_heights(job, site, heights)
        best, distortions = _design(job, own, degrees, height)
        job.info(" ".join(design_notes(best.grid, degrees)))
        for each in distortions[:2]:
            job.info(each.summary(tolerance))
        crs = Crs.fromWkt(datum.grid_wkt(name_in_wkt(job, "Low-distortion grid"), best.grid))
        _write_map(job, site, heights, best.grid, crs)
        largest = float(np.abs(best.ppm).max())
        style = partial(styles.diverging, least=-largest, greatest=largest, unit="ppm")
        job.deliver("OUTPUT", style)
        job.results["RMS_PPM"] = best.rms_ppm
        report = design_report(best.grid, datum.name, (degrees, height), distortions, tolerance)
        deliver_crs(job, crs, report)


def _design(
    job: Job, own: Crs, degrees: Pair, height: Array
) -> tuple[GridDesign, list[Distortion]]:
    """Return the design, and its distortion beside the standard grid's and an alternative's."""
    standard = _standard_crs(job, own, degrees)
    zone, shift = definition_of(standard).grid_frame().grid, job.route(own, standard).shift
    at_site = round(middle_of(*degrees)[0] * 60) / 60
    held = _held_meridian(job, {"site": at_site, "standard": zone.central_meridian})
    design = partial(design_grid, definition_of(own).datum.ellipsoid, *degrees, height, unlike=zone)
    best = design(central_meridian=held)
    job.stop_if_canceled()
    if held is None:
        other = tr("The best on the site's own meridian"), design(central_meridian=at_site).ppm
    else:
        other = tr("The best on any meridian"), design().ppm
    job.stop_if_canceled()
    in_zone = distortion_ppm(zone, *(shift.forward(*degrees) if shift else degrees), height)
    if np.isnan(in_zone).any():
        raise GaussKruegerError(
            tr("The standard grid does not cover the site. Choose one that does.")
        )
    named = (tr("The new grid"), best.ppm), (name_of(standard), in_zone), other
    return best, [Distortion(*each) for each in named]


def _places_with_heights(job: Job, site: Site, heights: SiteHeights) -> tuple[Pair, Array]:
    lon, lat, stored = site.places
    job.stop_if_canceled()
    height = heights.at(lon, lat, stored)
    known = (height >= LOWEST) & (height <= HIGHEST)
    if not known.any():
        raise GaussKruegerError(
            tr("No place of the site has a height. Check that the heights cover it, in metres.")
        )
    # Where an area ends with its raster, a few cells along the edge fall off it.
    if np.mean(~known) > (_SLIVER if site.dimension else 0):
        job.warn(
            tr(
                "{share:.2g} % of the site has no usable height, and is left out of the design.",
                share=min(100 * float(np.mean(~known)), 99),
            )
        )
    return (lon[known], lat[known]), height[known]


def _standard_crs(job: Job, own: Crs, degrees: Pair) -> Crs:
    if crs := job.crs("STANDARD_CRS"):
        return crs
    if grid_frame_of(own):
        return own
    lon, lat = middle_of(*degrees)
    return zone_crs(definition_of(own).datum, UTM, UTM.zone(lon, lat), south=lat < 0)


def _held_meridian(job: Job, meridians: dict[str, float]) -> float | None:
    held = job.choice("HOLD_MERIDIAN", list(_HELD.values()))
    typed = job.optional_number("CENTRAL_MERIDIAN")
    if held and typed is not None:
        raise GaussKruegerError(
            tr("A central meridian is typed in, and another is to be held. Choose one.")
        )
    return meridians[held] if held else typed


def _write_map(job: Job, site: Site, heights: SiteHeights, grid: GaussKrueger, crs: Crs) -> None:
    pixels, inside, stored = site.mapped(grid)
    path = job.file("OUTPUT", "OutputLayer", crs)
    with raster_file(path, pixels, crs, 1, gdal.GDT_Float32, run=job) as file:
        file.dataset.GetRasterBand(1).SetDescription(tr("distortion (ppm)"))
        file.dataset.GetRasterBand(1).SetUnitType("ppm")
        file.dataset.GetRasterBand(1).SetNoDataValue(np.nan)
        for column, row, tile in job.tiles(pixels):
            window = np.s_[row : row + tile.rows, column : column + tile.columns]
            shown, ppm = inside[window], np.full((tile.rows, tile.columns), np.nan)
            if shown.any():
                lon, lat = grid.inverse(*(each[shown.ravel()] for each in tile.centres()))
                height = heights.at(lon, lat, stored[window][shown])
                ppm[shown] = distortion_ppm(grid, lon, lat, height)
            file.write(file.dataset.GetRasterBand(1), ppm, column, row)
            file.flush()
