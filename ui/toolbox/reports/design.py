"""The report on a designed grid."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ....core.grid import GaussKrueger
from ....core.notation.angles import format_angle
from ....core.numerics.arrays import Array, Pair
from ....core.site.places import middle_of
from ....core.translation import tr
from .charts import histograms
from .page import Page

#: With more degrees of convergence, people notice that grid north is not north.
_NOTICEABLE = 2


class Distortion(NamedTuple):
    """The ppm of a grid at the places of a site."""

    name: str
    ppm: Array

    @property
    def rms(self) -> float:
        """The root mean square."""
        return float(np.sqrt(np.mean(self.ppm**2)))

    def share_within(self, tolerance: float) -> float:
        """Return the percentage of the places within a tolerance. It is 100 only for all."""
        return float(np.floor(1000 * np.mean(np.abs(self.ppm) <= tolerance)) / 10)

    def summary(self, tolerance: float) -> str:
        """Give the main figures in a sentence."""
        return tr(
            "{name}: {rms:.1f} ppm RMS, with {share:g} % of the site within ±{tolerance:g} ppm.",
            name=self.name,
            rms=self.rms,
            share=self.share_within(tolerance),
            tolerance=tolerance,
        )


def parameter_rows(grid: GaussKrueger, datum: str) -> list[tuple[str, str]]:
    """List what a survey controller asks for."""
    return [
        (tr("Datum"), datum),
        (tr("Central meridian"), _angle(grid.central_meridian)),
        (tr("Scale on the central meridian"), f"{grid.scale:.10g}"),
        (tr("Latitude of origin"), _angle(grid.latitude_of_origin)),
        (tr("False easting"), _metres(grid.false_easting)),
        (tr("False northing"), _metres(grid.false_northing)),
    ]


def _angle(degrees: float) -> str:
    return f"{degrees:.12g}° = {format_angle(degrees)}"


def _metres(value: float) -> str:
    """Write a length with no commas, which many offices read as the decimal mark."""
    return tr("{value} m", value=f"{value:.4f}".rstrip("0").rstrip("."))


def design_report(
    grid: GaussKrueger,
    datum: str,
    site: tuple[Pair, Array],
    distortions: Sequence[Distortion],
    tolerance: float,
) -> Page:
    """`site` has its places' degrees and heights. The grid's own distortion comes first."""
    page = Page(tr("A low-distortion grid"))
    for each in distortions[:2]:
        page.paragraph(each.summary(tolerance))
    page.heading(tr("The grid"))
    page.paragraph(" ".join(design_notes(grid, site[0])))
    page.table(
        [], [(tr("Projection"), tr("Transverse Mercator")), *parameter_rows(grid, datum)], False
    )
    _add_site(page, grid, *site)
    page.heading(tr("Distortion"))
    page.paragraph(
        tr(
            "Distortion is k·R/(R+h) − 1: how much longer a distance is on the grid than on the "
            "ground. 1 ppm is 1 mm in a kilometre. The figures are for the rounded parameters."
        )
    )
    within = tr("Within ±{tolerance:g} ppm", tolerance=tolerance)
    head = [tr("Grid"), tr("RMS (ppm)"), tr("Least (ppm)"), tr("Greatest (ppm)"), within]
    page.table(head, [_figures(each, tolerance) for each in distortions], True)
    page.chart(histograms(distortions[:2], tolerance))
    return page


def _figures(each: Distortion, tolerance: float) -> list[str]:
    extremes = f"{each.ppm.min():+.1f}", f"{each.ppm.max():+.1f}"
    return [each.name, f"{each.rms:.2f}", *extremes, f"{each.share_within(tolerance):.1f} %"]


def _add_site(page: Page, grid: GaussKrueger, degrees: Pair, heights: Array) -> None:
    easting, northing = grid.forward(*degrees)
    convergence = grid.factors(*degrees)[1]
    page.heading(tr("The site"))
    rows = [
        [label, f"{values.min():.{decimals}f}", f"{values.max():.{decimals}f}"]
        for label, values, decimals in (
            (tr("Easting (m)"), easting, 0),
            (tr("Northing (m)"), northing, 0),
            (tr("Height above the ellipsoid (m)"), heights, 0),
            (tr("Convergence (degrees)"), convergence, 3),
        )
    ]
    page.table([tr("{count:,} places", count=len(heights)), tr("From"), tr("To")], rows, True)


def design_notes(grid: GaussKrueger, degrees: Pair) -> list[str]:
    """Say what the grid is, and what a distant meridian costs."""
    notes = [
        tr(
            "The central meridian is {meridian:.10g}°, and the scale {scale:.10g}.",
            meridian=grid.central_meridian,
            scale=grid.scale,
        )
    ]
    convergence = abs(grid.factors(*middle_of(*degrees))[1])
    if convergence > _NOTICEABLE:
        notes.append(
            tr(
                "The meridian lies far from the site. So grid north is {angle:.1f}° from true "
                "north, and distortion grows quickly outside the site. To avoid both, hold the "
                "meridian at the middle of the site.",
                angle=convergence,
            )
        )
    return notes
