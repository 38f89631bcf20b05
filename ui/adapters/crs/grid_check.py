"""Checks our reading of a transverse Mercator CRS against QGIS's projection."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from qgis.core import QgsCoordinateTransform

from ....core.crs.definition import Definition
from ....core.crs.derived import derived_frame
from ....core.crs.frames import GridFrame
from ....core.crs.route import Route
from ....core.numerics.arrays import Array
from ....core.translation import tr
from .agreement import TOLERANCE, disagreement
from .gdal_crs import can_run
from .pipelines import after_transverse_mercator
from .proj import pipeline_of, pipeline_transform, transformed


def checked_grid(
    definition: Definition, base: Definition, transform: QgsCoordinateTransform
) -> Definition:
    """Compare a grid with QGIS's `transform` onto it from its geographic `base`.

    Its frame is dropped if they differ. A derived grid gets its frame here.
    """
    grid, frame, name = definition.base_grid, definition.frame, definition.name
    if grid is None or base.frame is None:
        return definition
    if frame is None:
        matrix = _deriving_matrix(transform)
        if matrix is None:
            obstacle = tr(
                "The CRS “{name}” is derived from transverse Mercator, but not in a way that "
                "this PROJ works out as an affine conversion.",
                name=name,
            )
            return replace(definition, obstacle=obstacle)
        frame = derived_frame(grid, matrix, definition.metres, definition.derived_axes)
    route = Route(base.frame, frame)
    apart = disagreement(route, transform, (base, definition))
    if apart is not None and apart > TOLERANCE:
        obstacle = tr(
            "QGIS puts points of the CRS “{name}” up to {metres:.4g} m from where the plugin's "
            "reading of its parameters does.",
            name=name,
            metres=apart,
        )
        return replace(definition, frame=None, obstacle=obstacle)
    if not isinstance(frame, GridFrame):
        obstacle = tr(
            "The CRS “{name}” is a sheared or unevenly scaled transverse Mercator, so its scale "
            "depends on the direction.",
            name=name,
        )
        return replace(definition, frame=frame, obstacle=obstacle)
    return replace(definition, frame=frame)


def _deriving_matrix(transform: QgsCoordinateTransform) -> Array | None:
    """Measure the affine map from a grid in metres to the CRS that is derived from it.

    Its parameters would not do: versions of PROJ differ on the axes and units that they apply to.
    """
    pipeline = after_transverse_mercator(pipeline_of(transform))
    if pipeline is None or not can_run(pipeline):
        return None
    far = 2.0**100  # the shift is lost in rounding, and division by it is exact
    images = transformed(pipeline_transform(pipeline), np.array([far, 0, 0]), np.array([0, far, 0]))
    matrix = np.array(images) / (far, far, 1)
    matrix[:, :2][np.abs(matrix[:, :2]) < 1e-18] = 0
    determinant = matrix[0, 0] * matrix[1, 1] - matrix[0, 1] * matrix[1, 0]
    return matrix if np.isfinite(matrix).all() and determinant else None
