"""Geodesics, as QGIS has them from PROJ: Karney's, good to nanometres at any length."""

from __future__ import annotations

import numpy as np
from qgis.core import QgsDistanceArea, QgsPointXY

from ....core.ellipsoid import Ellipsoid
from ....core.numerics.arrays import Array


class Geodesic:
    """Solves the inverse problem for `reduce_lines`."""

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        # With no source CRS it takes degrees on this ellipsoid as they are.
        self._measure = QgsDistanceArea()
        self._measure.setEllipsoid(ellipsoid.a, ellipsoid.b)

    def __call__(
        self, lon1: Array, lat1: Array, lon2: Array, lat2: Array
    ) -> tuple[Array, Array, Array]:
        """Return the azimuths at the start and back from the end, and the lengths."""
        bearing, length = self._measure.bearing, self._measure.measureLine
        rows = []
        for x1, y1, x2, y2 in np.column_stack((lon1, lat1, lon2, lat2)).tolist():
            start, end = QgsPointXY(x1, y1), QgsPointXY(x2, y2)
            rows.append((bearing(start, end), bearing(end, start), length(start, end)))
        out, back, metres = np.array(rows).T
        return np.degrees(out), np.degrees(back), metres
