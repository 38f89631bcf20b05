"""The area that a map covers: an extent of any CRS as a polygon in the map's CRS."""

from __future__ import annotations

import cmath
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Callable

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY

from ....core.crs.frames import DegreeFrame, Frame
from ....core.crs.route import Route
from ....core.crs.tears import MeridianTear
from ....core.errors import GaussKruegerError
from ....core.geometry.wkb import Kind, Shape
from ....core.numerics.boxes import Box, lattice
from ....core.translation import tr
from ..crs.coverage import greenwich_degrees
from ..crs.extents import OFF_THE_MAP, box_of, degrees_around
from ..crs.systems import Crs, definition_of, frame_of
from .overlay import holds
from .shapes import from_shape, members, polygon, to_shape
from .transformer import Transformer

EARTH = Box(-180, -90, 180, 90)
#: Makes the transformer for a route, with the run's tolerance.
Transformers = Callable[[Route], Transformer]


@dataclass(frozen=True)
class MapArea:
    """`degrees` is a box that covers the area, and `route` leads from degrees to the map.

    `window` is what lines are clipped to. There is none if the area is that box itself.
    """

    route: Route
    degrees: Box
    make_outline: Callable[[], QgsGeometry]
    window: QgsGeometry | None = None

    @cached_property
    def outline(self) -> QgsGeometry:
        """The area on the map. It is worked out only if wanted, since some boxes have no image."""
        return self.make_outline()

    def with_window(self) -> MapArea:
        """Return the same area for lines that are not meridians and parallels."""
        return replace(self, make_outline=lambda: self.outline, window=self.outline.forceRHR())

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

    def outward_at(self, point: complex, heading: complex, reach: float) -> complex | None:
        """Return the way the outline faces at a point, if the point is on it.

        At a corner it is the way that is nearer to `heading`.
        """
        window = self.outline if self.window is None else self.window
        aside = 0.25j * reach * heading / (abs(heading) or 1)
        ways = []
        for probe in (point + aside, point - aside):
            squared, _, after, _ = window.closestSegmentWithContext(
                QgsPointXY(probe.real, probe.imag)
            )
            if 0 <= squared <= reach**2:
                start, end = window.vertexAt(after - 1), window.vertexAt(after)
                ways.append(1j * complex(end.x() - start.x(), end.y() - start.y()))
        return min(ways, key=lambda way: abs(cmath.phase(way * heading.conjugate())), default=None)


def area_in_degrees(crs: Crs, box: Box, transformers: Transformers) -> MapArea:
    """Return the area between two meridians and two parallels of the map's own datum."""
    route = Route(DegreeFrame(definition_of(crs).datum.ellipsoid), frame_of(crs))
    return MapArea(route, box, partial(_image, transformers(route), box))


def area_of_extent(
    crs: Crs, extent: tuple[Crs, Box], route_to_map: Callable[[], Route], transformers: Transformers
) -> MapArea:
    """Return the area of an extent. One in degrees is taken on the map's own datum."""
    own, box = extent
    source = definition_of(own).frame
    if isinstance(source, DegreeFrame):
        return area_in_degrees(crs, greenwich_degrees(source, box), transformers)
    route, earth = route_to_map(), area_in_degrees(crs, EARTH, transformers)
    if _goes_round_the_world(route, box):
        band = degrees_around(route, box, 65)._replace(west=-180, east=180)
        return area_in_degrees(crs, band, transformers)
    outline = window = polygon(box.ring())
    if own != crs:
        outline = window = transformers(route).transform_one(window)
    elif not np.isfinite(route.locate(*lattice(box, 65))).all():
        outline = earth.outline.intersection(window)
        box = box_of(outline.boundingBox())
    if outline is not None and outline.isEmpty():
        raise GaussKruegerError(tr(OFF_THE_MAP))
    degrees = degrees_around(route, box, 65)
    if outline is None:  # such as a world map with empty corners
        return earth if degrees.width > 300 else area_in_degrees(crs, degrees, transformers)
    degrees = _with_room(degrees, outline, route.target)
    return MapArea(earth.route, degrees, lambda: outline, window.forceRHR())


def _goes_round_the_world(route: Route, box: Box) -> bool:
    """Tell whether a view of a map such as Mercator is so wide that the world repeats in it."""
    if not isinstance(route.source.tear, MeridianTear):
        return False
    x = np.linspace(box.west, box.east, 1025)
    lon, _ = route.source.to_degrees(x, np.full_like(x, (box.south + box.north) / 2))
    return bool(np.nansum(np.abs((np.diff(lon) + 180) % 360 - 180)) > 359.9)


def _with_room(degrees: Box, outline: QgsGeometry, frame: Frame) -> Box:
    """Grow a box that was found from samples, so that it is sure to cover the outline."""
    south_pole, north_pole = holds(outline, *frame.from_degrees(np.zeros(2), np.array([-90.0, 90])))
    west, south, east, north = degrees.grown(0.04)
    if south_pole or north_pole or east - west > 300:
        west, east = -180, 180
    south, north = -90 if south_pole else max(south, -90), 90 if north_pole else min(north, 90)
    return Box(west, south, east, north)


def _image(transformer: Transformer, box: Box) -> QgsGeometry:
    image = transformer.transform_one(polygon(box.ring()))
    if image is None:
        raise GaussKruegerError(
            tr(
                "Part of the extent has no place on the map, such as a pole in Mercator, or on a "
                "sphere the equator 90° from the central meridian. Give an extent without it."
            )
        )
    return image
