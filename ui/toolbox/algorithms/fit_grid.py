"""gausskrueger:fitgrid"""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsProcessingOutputNumber

from ....core.site.fitting import Identification, check_points, identify_grid
from ....core.site.places import middle_of
from ....core.translation import tr, translatable
from ...adapters.crs.systems import Crs, definition_of
from ...adapters.site.fitted_crs import FittedCrs, fitted_crs
from ...adapters.site.known_grids import known_grids
from ..algorithm import POINTS, Algorithm
from ..inputs.control_points import ControlLayer, add_control_points, read_control_points
from ..inputs.layer_extent import checked_extent
from ..job import Job
from ..outputs.new_crs import add_crs_name, add_crs_outputs, deliver_crs, name_in_wkt
from ..reports.findings import Findings
from ..reports.fit import fit_report

_FIELDS = {"gk_res_e": float, "gk_res_n": float, "gk_outlier": int, "gk_loo": float}
_IS_DERIVED = {translatable("An oblique Mercator"): False, translatable("A derived CRS"): True}


class FitGrid(Algorithm):
    """Finds out what grid coordinates are in, from points that are also known in another CRS.

    It tries the registry's transverse Mercator CRSs around the place, also with swapped axes, a
    lost zone number or feet. If none fits, it fits the simplest grid that does: a false origin,
    then a central meridian, a scale and last a rotation. Blunders are flagged and left out.

    The result CRS is a code, or else WKT. The result RMS is that of the residuals, in metres.
    """

    NAME, TITLE, GROUP = "fitgrid", "Fit a grid to control points", "site"
    TAGS = "unknown crs,identify,local grid,mine grid,site calibration,localisation,control points"

    def define(self) -> None:
        add_control_points(self)
        add_crs_name(self)
        self.add_choice(
            "ROTATED_AS",
            tr("Write a rotated grid as"),
            list(_IS_DERIVED),
            tr(
                "Every format holds an oblique Mercator. A derived CRS stays transverse Mercator "
                "far from the site too, but a shapefile cannot hold it."
            ),
            advanced=True,
        )
        self.add_sink(
            "OUTPUT",
            tr("Residuals"),
            tr(
                "The points with gk_res_e and gk_res_n, given less computed; gk_loo, the miss when "
                "the point is left out; all in metres. gk_outlier is 1 for a blunder, else 0."
            ),
            POINTS,
        )
        add_crs_outputs(self)
        self.addOutput(QgsProcessingOutputNumber("RMS", tr("RMS (metres)")))

    def execute(self, job: Job) -> None:
        source = job.source()
        own, _ = checked_extent(job, source)
        datum, derived = definition_of(own).datum, job.choice("ROTATED_AS", [*_IS_DERIVED.values()])
        points = read_control_points(job, source)
        data = datum.ellipsoid, points.degrees, points.numbers
        check_points(*data)
        known = known_grids(own, middle_of(*points.degrees), job.transforms)
        found = identify_grid(*data, known, job.stop_if_canceled)
        if found.matches:
            result = FittedCrs(Crs(found.matches[0].known.code), found.matches[0].unit)
            job.log_datum_step(job.route(own, result.crs), *points.stored)
        else:
            name = name_in_wkt(job, "Fitted grid")
            result = fitted_crs(datum, found.fit, name, points.degrees, derived)
        findings = Findings(found, result, points.labels, points.degrees)
        for text in findings.summary():
            job.info(text)
        for text in findings.warnings():
            job.warn(text)
        job.extended_sink(source, _FIELDS).write_extended(points.features, _rows(points, found))
        job.results["RMS"] = found.rms
        deliver_crs(job, result.crs, fit_report(findings))


def _rows(points: ControlLayer, found: Identification) -> list[list[Any]]:
    rows: list[list[Any]] = [[None] * len(_FIELDS)] * len(points.features)
    values = found.residuals.tolist(), found.fit.outliers.tolist(), found.left_out.tolist()
    for at, residual, is_blunder, miss in zip(np.flatnonzero(points.usable), *values):
        rows[at] = [residual.real, residual.imag, int(is_blunder), miss]
    return rows
