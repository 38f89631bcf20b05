"""gausskrueger:comparemethods"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

import numpy as np
from qgis.core import QgsProcessingParameterFileDestination

from ....core.errors import GaussKruegerError
from ....core.grid import GaussKrueger
from ....core.methods.accuracy import errors_of
from ....core.methods.comparison import Comparison
from ....core.numerics.arrays import Array, Pair, PairFunction
from ...adapters.crs.systems import Crs, ProjFrame, definition_of, name_of
from ...adapters.vector.batches import batch_of
from ..algorithm import Algorithm
from ..inputs.features import batches
from ..inputs.grid import add_grid, chosen_grid
from ..job import Job
from ..outputs.moving import checked_extent

_PREFIXES = {
    "auto": "auto",
    "karney-krueger": "kk",
    "polar": "polar",
    "krueger4": "k4",
    "lapaine": "lap",
    "redfearn": "red",
    "PROJ": "proj",
}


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
        self.add_input("Any vector layer with a CRS.")
        add_grid(self, "the layer")
        self.add_sink("OUTPUT", "With errors", "The input with the new fields.")
        self.add(
            QgsProcessingParameterFileDestination(
                "REPORT", "Report", "HTML files (*.html)", None, True
            ),
            "A table, and charts of error against distance from the central meridian.",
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
        for features in batches(job, source):
            batch = batch_of(feature.geometry() for feature in features)
            job.log_datum_step(route, batch.x, batch.y)
            lon, lat = route.locate(batch.x, batch.y)
            distance = np.abs(grid.forward(lon, lat)[0] - grid.false_easting)
            errors = errors_of(grid, rivals, lon, lat)
            comparison.add(distance, errors)
            owners, first = np.unique(batch.owner, return_index=True)
            table = np.full((1 + len(names), len(features)), np.nan)
            if owners.size:
                values = np.vstack((distance, errors.reshape(len(names), -1)))
                table[:, owners] = np.maximum.reduceat(values, batch.offsets[first], axis=1)
            job.unplaced(features, np.isnan(table[0]))
            sink.write_extended(features, table.T.tolist())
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
        job.info(f"The ellipsoid is too flat for {name}.")
        return _nothing, _nothing
    return other.forward, other.inverse


def _nothing(first: Array, second: Array) -> Pair:
    return first * np.nan, second * np.nan
