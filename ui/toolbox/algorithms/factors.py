"""gausskrueger:factors"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np
from qgis.core import QgsFeature, QgsWkbTypes

from ....core.crs.frames import GridFrame
from ....core.geometry import planar
from ....core.geometry.columns import Geometries
from ....core.geometry.measure import chunks_to_measure
from ....core.grid import GaussKrueger
from ....core.heights import ground_factor
from ....core.numerics.arrays import Array, Pair
from ....core.translation import tr
from ...adapters.crs.systems import definition_of
from ...adapters.vector.measuring import Measured, Measurer
from ..algorithm import Algorithm
from ..inputs.features import geometry_batches
from ..inputs.grid import add_grid, chosen_grid
from ..inputs.height import Heights, add_heights
from ..inputs.layer_extent import checked_extent
from ..job import Job

_SIZES = {1: ("gk_l_grid", "gk_l_ell", "gk_l_grnd"), 2: ("gk_a_grid", "gk_a_ell", "gk_a_grnd")}


class Factors(Algorithm):
    """Adds a grid's point scale and convergence to a layer in any CRS.

    The fields are gk_scale, gk_ppm and gk_conv: degrees from true north clockwise to grid north.
    With a height there are also gk_height, the elevation factor gk_elev and the combined factor
    gk_comb. Lines have them at their middle, and polygons at a point inside.

    Lines also get their length on the grid, on the ellipsoid and on level ground at their mean
    height, in metres: gk_l_grid, gk_l_ell, gk_l_grnd. Polygons get the areas gk_a_grid, gk_a_ell
    and gk_a_grnd in square metres. Edges count as straight in the layer's CRS.
    """

    NAME, TITLE, GROUP = "factors", "Add scale and convergence", "distortion"
    TAGS = "scale factor,combined factor,ppm,convergence,ground distance,area,length"

    def define(self) -> None:
        self.add_input(tr("Any vector layer with a CRS."))
        add_grid(self, "the layer")
        add_heights(self)
        self.add_sink(
            "OUTPUT",
            tr("With factors"),
            tr(
                "The input with the new fields. A name that is taken gets a number, as in "
                "gk_scale_2."
            ),
        )

    def execute(self, job: Job) -> None:
        source = job.source()
        own, box = checked_extent(job, source)
        crs = chosen_grid(job, (own, box))
        frame, route = definition_of(crs).grid_frame(), job.route(own, crs)
        heights, dimension = Heights(job, source, crs), QgsWkbTypes.wkbDimensions(source.wkbType())
        heights.warn_of_unused_geoid()
        names = ["gk_scale", "gk_ppm", "gk_conv"]
        if heights:
            names += ["gk_height", "gk_elev", "gk_comb"]
        names += _SIZES.get(dimension, ())
        if dimension and not heights:
            job.info(tr("No height is given, so {field} stays empty.", field=names[-1]))
        sink = job.extended_sink(source, dict.fromkeys(names, float))
        measurer = Measurer(route, frame.grid, dimension, job.feedback.isCanceled)
        mean_of = partial(_means, heights, frame) if heights.origin in ("z", "raster") else None
        for features, geometries in geometry_batches(job, source):
            job.log_datum_step(route, geometries.x, geometries.y)
            for span, chunk in chunks_to_measure(route, frame.grid, geometries):
                job.stop_if_canceled()
                measured = measurer.measure(chunk, mean_of)
                height, mean = _heights_of(heights, features[span], measured)
                columns = _columns(frame.grid, measured, (height, mean), dimension)
                _report(job, features[span], columns, bool(heights))
                sink.write_columns(features[span], [columns[name].tolist() for name in names])


def _means(heights: Heights, frame: GridFrame, images: Geometries) -> Array:
    """Return each image's mean Z, or the raster's mean: infinite if it is too thin to sample."""
    if heights.origin == "z":
        return planar.mean_z(images)
    owner, x, y = planar.even_samples(images)
    counts = np.bincount(owner, minlength=len(images))
    sums = np.bincount(owner, heights.at(*frame.to_degrees(x, y)), len(images))
    return np.where(counts > 0, sums / counts, np.inf)


def _heights_of(heights: Heights, features: Sequence[QgsFeature], measured: Measured) -> Pair:
    """Return the height of each feature at its point, and its mean height."""
    stored = heights.field_values(features) if heights.origin == "field" else measured.z
    height = mean = heights.at(measured.lon, measured.lat, stored)
    is_measured = np.isfinite(measured.on_grid)
    if heights.origin == "z":
        mean = np.where(is_measured, heights.at(measured.lon, measured.lat, measured.mean), height)
    elif heights.origin == "raster":
        mean = np.where(is_measured & ~np.isinf(measured.mean), measured.mean, height)
    return np.where(np.isnan(height), mean, height), mean  # a centroid has no Z


def _columns(
    grid: GaussKrueger, measured: Measured, heights: Pair, dimension: int
) -> dict[str, Array]:
    scale, convergence = grid.factors(measured.lon, measured.lat)
    factor, mean_factor = ground_factor(grid.ellipsoid, measured.lat, np.array(heights))
    on_ground = measured.on_ellipsoid / mean_factor**dimension
    sizes = zip(_SIZES.get(dimension, ()), (measured.on_grid, measured.on_ellipsoid, on_ground))
    columns = {"gk_scale": scale, "gk_ppm": (scale - 1) * 1e6, "gk_conv": convergence}
    columns |= {"gk_height": heights[0], "gk_elev": factor, "gk_comb": factor * scale}
    return {**columns, **dict(sizes), "mean factor": mean_factor}


def _report(
    job: Job, features: Sequence[QgsFeature], columns: dict[str, Array], has_heights: bool
) -> None:
    unplaced = np.isnan(columns["gk_scale"])
    job.unplaced(features, unplaced)
    no_height = np.isnan(columns["gk_elev"] + columns["mean factor"]) & has_heights
    for at in np.flatnonzero(no_height & ~unplaced).tolist():
        job.fault(
            tr(
                "{count} feature(s) have no usable height, so what depends on it is empty "
                "(ids {ids})."
            ),
            features[at].id(),
        )
