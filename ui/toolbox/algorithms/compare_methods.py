"""gausskrueger:comparemethods"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
from qgis.core import QgsProcessingParameterFileDestination

from ....core.crs.oblique import ObliqueGrid
from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.methods.accuracy import errors_of
from ....core.methods.comparison import Comparison
from ....core.numerics.arrays import Array, Pair, PairFunction
from ....core.numerics.blocks import even_slices
from ....core.translation import tr
from ...adapters.crs.systems import Crs, ProjFrame, definition_of, name_of
from ..algorithm import Algorithm
from ..inputs.features import geometry_batches
from ..inputs.grid import add_grid, chosen_grid
from ..inputs.layer_extent import checked_extent
from ..job import Job

_PREFIXES = {
    "auto": "auto",
    "karney-krueger": "kk",
    "polar": "polar",
    "krueger4": "k4",
    "lapaine": "lap",
    "redfearn": "red",
    "PROJ": "proj",
}
#: How many vertices are compared between two looks at the cancel button.
_BLOCK = 8000


class CompareMethods(Algorithm):
    """Measures how far each method, and the installed PROJ, is from the exact mapping.

    Each feature gets the largest error at its vertices, in metres: forward on the grid (_fwd) and
    inverse on the ground (_inv). The prefixes are auto, kk (karney-krueger), polar, k4 (krueger4),
    lap (lapaine), red (redfearn) and proj. A field is empty if the method has no result for a
    vertex. gk_dist is the largest grid distance from the central meridian.
    """

    NAME, TITLE, GROUP = "comparemethods", "Compare methods", "reproject"
    TAGS = "error,accuracy,redfearn,series,proj,report"

    def define(self) -> None:
        self.add_input(tr("Any vector layer with a CRS."))
        add_grid(self, "the layer")
        self.add_sink("OUTPUT", tr("With errors"), tr("The input with the new fields."))
        self.add(
            QgsProcessingParameterFileDestination(
                "REPORT", tr("Report"), tr("HTML files (*.html)"), None, True
            ),
            tr("A table, and charts of error against distance from the central meridian."),
        )

    def execute(self, job: Job) -> None:
        source = job.source()
        own, box = checked_extent(job, source)
        crs = chosen_grid(job, (own, box))
        grid, route = definition_of(crs).grid_frame().grid, job.route(own, crs)
        rivals = [_rival(job, name, grid, crs) for name in _PREFIXES]
        names = [f"{prefix}_{way}" for prefix in _PREFIXES.values() for way in ("fwd", "inv")]
        sink = job.extended_sink(source, dict.fromkeys(["gk_dist", *names], float))
        path, comparison = job.file("REPORT"), Comparison(list(_PREFIXES))
        for features, geometries in geometry_batches(job, source):
            job.log_datum_step(route, geometries.x, geometries.y)
            values = np.empty((1 + len(names), len(geometries.x)))
            for block in even_slices(len(geometries.x), _BLOCK):
                job.stop_if_canceled()
                lon, lat = route.locate(geometries.x[block], geometries.y[block])
                distance = np.abs(grid.forward(lon, lat)[0] - grid.false_easting)
                errors = errors_of(grid, rivals, lon, lat)
                comparison.add(distance, errors)
                values[0, block], values[1:, block] = distance, errors.reshape(len(names), -1)
            table = np.array([geometries.reduce(np.maximum, row) for row in values])
            job.unplaced(features, np.isnan(table[0]))
            sink.write_columns(features, table.tolist())
        if path:
            Path(path).write_text(comparison.report(source.sourceName(), name_of(crs)), "utf-8")
            job.deliver("REPORT")


def _rival(job: Job, name: str, grid: GaussKrueger, crs: Crs) -> tuple[PairFunction, PairFunction]:
    if name == "PROJ":
        frame, proj = definition_of(crs).grid_frame(), ProjFrame(crs)
        return (
            lambda lon, lat: frame.to_metres(*proj.from_degrees(lon, lat)),
            lambda easting, northing: proj.to_degrees(*frame.from_metres(easting, northing)),
        )
    try:
        other = replace(grid, method=name)
    except GaussKruegerError:
        if isinstance(grid, ObliqueGrid):
            raise
        job.info(tr("The ellipsoid is too flat for {method}.", method=name))
        return _nothing, _nothing
    return other.forward, other.inverse


def _nothing(first: Array, second: Array) -> Pair:
    return first * np.nan, second * np.nan
