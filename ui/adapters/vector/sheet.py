"""A map sheet: an extent of any CRS as a frame on a grid."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, partial
from typing import Callable

import numpy as np
from qgis.core import QgsCoordinateTransformContext, QgsGeometry, QgsPointXY

from ....core.crs.frames import DegreeFrame, GridFrame
from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.geometry.wkb import Kind, Shape
from ....core.numerics.boxes import Box, lattice
from ..crs.datum_step import route_between
from ..crs.extents import OFF_THE_MAP, box_of, degrees_around
from ..crs.systems import Crs, definition_of
from .overlay import holds
from .shapes import from_shape, members, polygon, to_shape
from .transformer import Transformer

EARTH = Box(-180, -90, 180, 90)


@dataclass(frozen=True)
class Sheet:
    """`degrees` is a box that covers the frame, and `outline` works out its `area`.

    `window` is what lines are clipped to. There is none if the frame is that box itself.
    """

    frame: GridFrame
    degrees: Box
    outline: Callable[[], QgsGeometry]
    window: QgsGeometry | None = None

    @cached_property
    def area(self) -> QgsGeometry:
        """The frame on the grid."""
        return self.outline()

    @property
    def route(self) -> Route:
        """The route from degrees to the grid."""
        return _from_degrees(self.frame)

    def clipped(self, geometry: QgsGeometry, kind: Kind, margin: float = 0) -> list[Shape]:
        """Return the lines or polygons of a geometry that lie within the window."""
        if self.window is not None:
            window = self.window.buffer(margin, 1) if margin else self.window
            geometry = geometry.intersection(window)
        parts = [] if geometry.isEmpty() else members(to_shape(geometry), kind)
        if kind == Kind.LINE and self.window is not None and len(parts) > 1:
            merged = from_shape(Shape(Kind.MULTI_LINE, parts=parts)).mergeLines()
            parts = members(to_shape(merged), kind)
        return parts

    def outward_at(self, point: complex, reach: float) -> complex | None:
        """Return the way the frame faces at a point, if the point is on it."""
        window = self.area if self.window is None else self.window
        squared, _, after, _ = window.closestSegmentWithContext(QgsPointXY(point.real, point.imag))
        if not 0 <= squared <= reach**2:
            return None
        start, end = window.vertexAt(after - 1), window.vertexAt(after)
        return 1j * complex(end.x() - start.x(), end.y() - start.y())


def _from_degrees(frame: GridFrame) -> Route:
    return Route(DegreeFrame(frame.grid.ellipsoid), frame)


def degree_sheet(frame: GridFrame, box: Box, tolerance: float) -> Sheet:
    """Return the sheet between two meridians and two parallels."""
    west = (box.west + 180) % 360 - 180 if abs(box.west) > 180 else box.west
    box = Box(west, max(box.south, -90), west + min(box.width, 360), min(box.north, 90))
    if box.height <= 0:
        raise GaussKruegerError(
            "The extent is in a CRS of degrees, but has no latitudes between -90 and 90. "
            "Give it with the CRS that its numbers are in."
        )
    return Sheet(frame, box, partial(_image, frame, box, tolerance))


def _image(frame: GridFrame, box: Box, tolerance: float) -> QgsGeometry:
    area = Transformer(_from_degrees(frame), tolerance).transform_one(polygon(box.ring()))
    if area is None:
        raise GaussKruegerError(
            "On a sphere, the equator 90° from the central meridian lies at infinity. "
            "Give an extent without that point."
        )
    return area


def sheet_of(
    crs: Crs, extent: tuple[Crs, Box], tolerance: float, context: QgsCoordinateTransformContext
) -> Sheet:
    """Return the sheet for an extent. One in degrees is taken on the grid's own datum."""
    frame, box = definition_of(crs).grid_frame(), extent[1]
    source = definition_of(extent[0]).frame
    if isinstance(source, DegreeFrame):
        west, south, east, north = (edge * source.degrees for edge in box)
        shift = source.prime_meridian
        return degree_sheet(frame, Box(west + shift, south, east + shift, north), tolerance)
    route = route_between(extent[0], crs, context)
    window: QgsGeometry | None = polygon(box.ring())
    area = window
    if extent[0] != crs:
        area = window = Transformer(route, tolerance).transform_one(window)
    elif not np.isfinite(route.locate(*lattice(box, 65))).all():
        area = _image(frame, EARTH, tolerance).intersection(window)
        box = box_of(area.boundingBox())
    if area is not None and area.isEmpty():
        raise GaussKruegerError(OFF_THE_MAP)
    degrees = degrees_around(route, box, 65)
    if area is None or window is None:  # such as a world map with empty corners
        return degree_sheet(frame, EARTH if degrees.width > 300 else degrees, tolerance)
    south_pole, north_pole = holds(area, *frame.from_degrees(np.zeros(2), np.array([-90.0, 90])))
    west, south, east, north = degrees.grown(0.04)
    if south_pole or north_pole or east - west > 300:
        west, east = -180, 180
    degrees = Box(
        west, -90 if south_pole else max(south, -90), east, 90 if north_pole else min(north, 90)
    )
    return Sheet(frame, degrees, lambda: area, window.forceRHR())
