"""gausskrueger:reproject"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ....core.crs.frames import Frame, GridFrame
from ....core.crs.route import Route
from ....core.geometry.transform import Transformed, may_cut
from ....core.methods import METHODS
from ....core.methods.accuracy import ground_distance, proj_reach
from ....core.translation import tr, translatable
from ...adapters.vector.transformer import Transformer
from ..algorithm import Algorithm
from ..inputs.grid import add_target, chosen_target
from ..inputs.layer_extent import checked_extent
from ..job import Job
from ..outputs.transformed import add_outputs, add_tolerance, transform_layer

BEYOND_PROJ = translatable(
    "Part of the output lies beyond what PROJ can transform. QGIS draws it correctly only in a "
    "project with this same CRS. To get it into another CRS, use “Reproject layer” of Gauss-Krüger."
)


class Reproject(Algorithm):
    """Reprojects a vector layer to, from or between Gauss-Krüger (transverse Mercator) grids.

    It is exact on the whole ellipsoid. Long edges gain vertices, and features are cut where the
    map is torn: on a grid along the equator beyond 82.6° from the central meridian, and in
    longitude and latitude at 180°. Z and M stay as they are. QGIS does the datum step, with the
    project's choice of operation.
    """

    NAME, TITLE, GROUP = "reproject", "Reproject layer", "reproject"
    TAGS = "transform,crs,utm,zone,polar,projection"

    def define(self) -> None:
        self.add_input(tr("Any vector layer with a CRS."))
        add_target(self)
        add_tolerance(self)
        self.add_choice(
            "METHOD",
            tr("Method"),
            METHODS,
            tr(
                "Keep auto, unless you must reproduce an older formula. It applies at each "
                "end that "
                "is a grid, and the log says if it is more than 1 mm off."
            ),
            advanced=True,
        )
        add_outputs(self, tr("Reprojected"))

    def execute(self, job: Job) -> None:
        source = job.source()
        crs, box = checked_extent(job, source)
        target, exact = chosen_target(job, crs, box)
        method = job.choice("METHOD", METHODS)
        route = replace(exact, source=_by(method, exact.source), target=_by(method, exact.target))
        errors = [0.0]

        def observe(vertices: Transformed) -> None:
            job.log_datum_step(route, vertices.source.x, vertices.source.y)
            if isinstance(frame := route.target, GridFrame) and len(vertices.image.x):
                easting = frame.to_metres(vertices.image.x, vertices.image.y)[0]
                ends = np.array([np.fmin.reduce(easting), np.fmax.reduce(easting)])
                if (abs(ends - frame.grid.false_easting) > proj_reach(frame.grid)).any():
                    job.warn(tr(BEYOND_PROJ))
            if method != "auto":
                errors.append(_largest_error(exact, vertices))

        transformer = Transformer(route, job.number("TOLERANCE"), observe, job.feedback.isCanceled)
        transform_layer(
            job, source, [transformer], target, bool(transformer.tolerance) and may_cut(exact, box)
        )
        if max(errors) > 0.001:
            job.warn(
                tr(
                    "The method {method} is up to {error:.3f} m off the exact mapping for this "
                    "data. Choose the method auto for exact results.",
                    method=method,
                    error=max(errors),
                )
            )


def _by(method: str, frame: Frame) -> Frame:
    return frame.with_method(method) if isinstance(frame, GridFrame) else frame


def _largest_error(exact: Route, vertices: Transformed) -> float:
    """Return how far the vertices are from where the exact mapping puts them, in metres."""
    lon, lat = exact.locate(vertices.source.x, vertices.source.y)
    if isinstance(exact.source, GridFrame) and not isinstance(exact.target, GridFrame):
        errors = ground_distance(
            exact.source.grid.ellipsoid, (lon, lat), (vertices.lon, vertices.lat)
        )
    else:
        u, v = exact.target.from_degrees(lon, lat)
        errors = np.hypot(u - vertices.image.x, v - vertices.image.y) * exact.target.metres
    return float(np.fmax.reduce(errors, initial=0))
