"""gausskrueger:factors"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, partial
from typing import Callable

import numpy as np
from qgis.core import QgsFeature, QgsGeometry, QgsWkbTypes

from ....core.crs.frames import GridFrame
from ....core.crs.route import Route
from ....core.geometry import measure
from ....core.geometry.wkb import Kind
from ....core.heights import ground_factor
from ....core.numerics.arrays import Array
from ...adapters.crs.extents import box_of
from ...adapters.crs.systems import definition_of
from ...adapters.vector.places import coordinates, representative, spread
from ...adapters.vector.shapes import members, straightened, to_shape
from ...adapters.vector.transformer import Transformer
from ..algorithm import Algorithm
from ..inputs.features import batches
from ..inputs.grid import add_grid, chosen_grid
from ..inputs.height import Heights, add_heights
from ..job import Job
from ..outputs.moving import checked_extent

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
        self.add_input("Any vector layer with a CRS.")
        add_grid(self, "the layer")
        add_heights(self)
        self.add_sink(
            "OUTPUT",
            "With factors",
            "The input with the new fields. A name that is taken gets a number, as in gk_scale_2.",
        )

    def execute(self, job: Job) -> None:
        source = job.source()
        own, box = checked_extent(job, source)
        crs = chosen_grid(job, (own, box))
        frame, route = definition_of(crs).grid_frame(), job.route(own, crs)
        heights, dimension = Heights(job, source, crs), QgsWkbTypes.wkbDimensions(source.wkbType())
        names = [
            "gk_scale",
            "gk_ppm",
            "gk_conv",
            *["gk_height", "gk_elev", "gk_comb"] * bool(heights),
        ]
        names += _SIZES.get(dimension, ())
        if dimension and not heights:
            job.info(f"No height is given, so {names[-1]} stays empty.")
        sink = job.extended_sink(source, dict.fromkeys(names, float))
        mover = cache(partial(Transformer, route, is_canceled=job.feedback.isCanceled))
        for features in batches(job, source):
            images = list(map(QgsFeature.geometry, features))
            if dimension:
                images = _on_grid(images, route, mover)
            points = list(map(representative, images))
            x, y = coordinates(points)
            lon, lat = frame.to_degrees(x, y) if dimension else route.locate(x, y)
            job.log_datum_step(route, *(route.in_source(lon, lat) if dimension else (x, y)))
            scale, convergence = frame.grid.factors(lon, lat)
            columns = [scale, (scale - 1) * 1e6, convergence]
            height = np.full(len(features), np.nan)
            if heights:
                stored = np.array([point.vertexAt(0).z() for point in points])
                if heights.origin == "field":
                    stored = heights.field_values(features)
                height = heights.at(lon, lat, stored)
            mean = height
            if dimension:
                sizes, paths = _sizes(frame, images, dimension)
                mean = np.array(
                    [
                        _mean_height(heights, frame, *each) if each[1] else np.nan
                        for each in zip(images, paths, height, lon, lat)
                    ]
                )
                height = np.where(np.isnan(height), mean, height)  # a centroid has no Z
            factor, mean_factor = ground_factor(frame.grid.ellipsoid, lat, np.array([height, mean]))
            if heights:
                columns += [height, factor, factor * scale]
            if dimension:
                columns += [*sizes, sizes[1] / mean_factor**dimension]
            _report(job, features, np.isnan(scale), np.isnan(factor + mean_factor) & bool(heights))
            sink.write_extended(features, np.array(columns).T.tolist())


def _mean_height(
    heights: Heights,
    frame: GridFrame,
    image: QgsGeometry,
    paths: list[Array],
    at_point: float,
    lon: float,
    lat: float,
) -> float:
    if heights.origin == "raster":
        return float(heights.at(*frame.to_degrees(*spread(image, paths))).mean())
    if heights.origin == "z":
        return float(heights.at(*np.array([[lon], [lat], [measure.mean_height(paths)]]))[0])
    return at_point


def _on_grid(
    geometries: Sequence[QgsGeometry], route: Route, mover: Callable[[float], Transformer]
) -> list[QgsGeometry]:
    """Return the images, true to a ten-millionth of their size or to 1 mm; null for none."""
    boxes = [box_of(geometry.boundingBox()) for geometry in geometries]
    sizes = np.nan_to_num([max(box.width, box.height) for box in boxes]).clip(0, 1e9)
    tolerances = 10 ** np.floor(np.log10((sizes * route.source.metres * 1e-7).clip(1e-3, 1)))
    images = [QgsGeometry()] * len(geometries)
    for tolerance in set(tolerances.tolist()):
        chosen = np.flatnonzero(tolerances == tolerance).tolist()
        step = tolerance / route.source.metres / 100  # chords of an arc all err the same way
        moved = mover(tolerance).move([straightened(geometries[at], step) for at in chosen])
        for number, at in enumerate(chosen):
            if number not in moved.failures:
                images[at] = moved.geometries[number]
    return images


def _sizes(
    frame: GridFrame, images: Sequence[QgsGeometry], dimension: int
) -> tuple[Array, list[list[Array]]]:
    """Return the grid and the ellipsoid size of each image, and its lines or rings."""
    paths: list[list[Array]] = []
    signs: list[int] = []
    for image in images:
        kind = Kind.LINE if dimension == 1 else Kind.POLYGON
        parts = [] if image.isEmpty() else members(to_shape(image), kind)
        leaves = [(leaf.points, n) for part in parts for n, leaf in enumerate(part.leaves())]
        paths.append([points for points, _ in leaves])
        signs += [-1 if n else 1 for _, n in leaves]
    sizes = np.full((2, len(images)), np.nan)
    if signs:
        metres = [np.column_stack(frame.to_metres(*p[:, :2].T)) for own in paths for p in own]
        owner = np.repeat(np.arange(len(images)), list(map(len, paths)))
        each = (measure.lengths if dimension == 1 else measure.areas)(frame.grid, metres)
        for row, values in zip(sizes, each):
            row[owner] = np.bincount(owner, values * signs)[owner]
    return sizes, paths


def _report(job: Job, features: Sequence[QgsFeature], unplaced: Array, no_height: Array) -> None:
    job.unplaced(features, unplaced)
    for at in np.flatnonzero(no_height & ~unplaced).tolist():
        job.fault(
            "{count} feature(s) have no usable height, so what depends on it is empty (ids {ids}).",
            features[at].id(),
        )
