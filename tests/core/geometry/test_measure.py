"""Lengths and areas against closed forms, and against PROJ's geodesics on very short edges."""

import numpy as np
import pytest
from pyproj import Geod

from gauss_krueger.core import WGS84, Ellipsoid, GaussKrueger
from gauss_krueger.core.crs.frames import DegreeFrame, GridFrame
from gauss_krueger.core.crs.route import Route
from gauss_krueger.core.geometry.codec import decode
from gauss_krueger.core.geometry.measure import measure
from gauss_krueger.core.geometry.wkb import Kind, Shape
from gauss_krueger.core.numerics.boxes import Box

GEOD, GRID = Geod(ellps="WGS84"), GaussKrueger(WGS84)
POLAR = GridFrame(GaussKrueger(WGS84, latitude_of_origin=-90))


def measured(points, dimension, source=None, grid=GRID, kind=Kind.LINE):
    shape = Shape(kind, points=np.array(points, float))
    if dimension == 2:
        shape = Shape(Kind.POLYGON if kind == Kind.LINE else Kind.CURVE_POLYGON, parts=[shape])
    route = Route(source or DegreeFrame(grid.ellipsoid), GridFrame(grid))
    result = measure(route, grid, decode([shape.wkb()]), dimension)
    return result.on_grid[0], result.on_ellipsoid[0]


def box_area(ellipsoid, box):
    """Integrates the area element ρν cos φ."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    lat = np.radians(box.south + box.height * (nodes + 1) / 2)
    e2 = ellipsoid.eccentricity_squared
    element = ellipsoid.b**2 * np.cos(lat) / (1 - e2 * np.sin(lat) ** 2) ** 2
    return weights @ element * np.radians(box.height) / 2 * np.radians(box.width)


def by_short_edges(points, source, count):
    """Both lengths and both areas, extrapolated from chords of two lengths."""
    rows = []
    for steps in (count, 2 * count):
        edges = np.linspace(points[:-1], points[1:], steps, endpoint=False).swapaxes(0, 1)
        lon, lat = source.to_degrees(*np.vstack((edges.reshape(-1, 2), points[-1:])).T.copy())
        x, y = (values - values[0] for values in GRID.forward(lon, lat))
        area, length = GEOD.polygon_area_perimeter(lon, lat)
        flat = abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
        rows.append([np.hypot(np.diff(x), np.diff(y)).sum(), length, flat, abs(area)])
    return (4 * np.array(rows[1]) - rows[0]) / 3


BOXES = {
    "parcel": Box(2, 50, 2.001, 50.001),
    "just too large for one evaluation": Box(3, 10, 3.002, 10.002),
    "county": Box(2, 50, 2.5, 50.3),
    "continent": Box(-20, -35, 52, 38),
    "across the tear": Box(100, -10, 140, 10),
    "at the branch point": Box(82.63, 0.001, 82.64, 0.002),
    "beside the pole": Box(10, -89.99, 50, -89.98),
    "cap": Box(-180, 70, 180, 90),
    "pole to pole": Box(0, -90, 6, 90),
    "across 180°": Box(170, 60, 190, 85),
    "around the far point": Box(-130, -85, -120, -40),
    "around it from 0° to 360°": Box(200, -85, 250, -40),
    "the Earth": Box(-180, -90, 180, 90),
}


@pytest.mark.parametrize("ellipsoid", [WGS84, Ellipsoid(6e7, 0.1), Ellipsoid(1737400, 0)], ids=str)
@pytest.mark.parametrize("name", BOXES)
def test_ellipsoid_area_of_a_box(name, ellipsoid):
    for ring in (BOXES[name].ring(), BOXES[name].ring()[::-1]):
        area = measured(ring, 2, grid=GaussKrueger(ellipsoid))[1]
        assert area == pytest.approx(box_area(ellipsoid, BOXES[name]), rel=1e-9)


@pytest.mark.parametrize("size", [0.02, 0.3, 4])
@pytest.mark.parametrize("corner", [(1, 48), (40, -30), (75, 3), (82.5, 0.01), (150, 60), (0, 85)])
def test_a_triangle_in_degrees(corner, size):
    points = corner + size * np.array([(0, 0), (1, 0.3), (0.4, 1), (0, 0)])
    expected = by_short_edges(points, DegreeFrame(WGS84), int(14 + 300 * size))
    assert [*measured(points, 1), *measured(points, 2)] == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("size", [1e4, 3e6])
def test_a_square_around_the_pole(size):
    points = Box(-size, -size / 2, size, size).ring()
    sizes = [*measured(points, 1, POLAR), *measured(points, 2, POLAR)]
    expected = by_short_edges(points, POLAR, 500)
    assert sizes[1::2] == pytest.approx(expected[1::2], rel=1e-9)


@pytest.mark.parametrize("radius", [5, 3e3, 1e6])
def test_a_circle_of_arcs(radius):
    circle = [(1e5 - radius, 5e6), (1e5 + radius, 5e6), (1e5 - radius, 5e6)]
    sizes = [measured(circle, each, GridFrame(GRID), kind=Kind.ARCS)[0] for each in (1, 2)]
    assert sizes == pytest.approx([2 * np.pi * radius, np.pi * radius**2], rel=1e-9)


def test_a_ring_that_is_not_closed_counts_as_closed():
    for box in (BOXES["county"], BOXES["across 180°"]._replace(west=189.99, south=84.999)):
        assert measured(box.ring()[:-1], 2) == pytest.approx(measured(box.ring(), 2), rel=1e-3)
