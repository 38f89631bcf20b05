import re

import numpy as np
import pytest
from support import from_wkt

from gauss_krueger.core.geometry.codec import encode
from gauss_krueger.core.geometry.columns import Ring
from gauss_krueger.ui.adapters.vector.shapes import to_columns, to_wkb

RING = f"({','.join(f'{n / 3} {n % 7}' for n in [*range(10), 0])})"
RING_Z = RING.replace(",", " 5,").replace(")", " 5)")
SINGLE = [
    "Point(1 2)",
    "MultiPoint((1 2))",
    f"LineString{RING}",
    f"Polygon({RING})",
    f"MultiLineString({RING})",
    f"MultiPolygon(({RING}))",
]
SEVERAL = [
    f"Polygon({RING},{RING})",
    f"MultiLineString({RING},(0 0,1 1))",
    f"MultiPolygon(((0 0,1 0,0 1,0 0)),({RING}))",
    f"GeometryCollection(Point(1 2),CircularString{RING},Polygon EMPTY)",
    "MultiPoint((1 2),EMPTY,(3 4))",
    "",
    "LineString EMPTY",
    "Point EMPTY",
]
ORDINATES = [f"LineStringZ{RING_Z}", "MultiPointM((1 2 3),(4 5 6))", "PointZM(1 2 7 8)"]


@pytest.mark.parametrize(
    "wkts",
    [SINGLE, SEVERAL + SINGLE + SEVERAL, SINGLE + ORDINATES, ["", ""], []],
    ids=["single paths", "among others", "with z and m", "null", "none"],
)
def test_columns_have_the_vertices_and_encode_changes_only_them(wkts):
    shapes = list(map(from_wkt, wkts))
    batch = to_columns(shapes)
    # From the text, because QGIS 3.44's vertex iterator crashes on an empty member.
    expected = np.array(re.findall(r"[(,]([\d.]+) ([\d.]+)", "".join(wkts)), float)
    assert np.column_stack((batch.x, batch.y)).tolist() == expected.tolist()
    for shape in filter(None, shapes):
        shape.get().swapXy()
    swapped = batch.with_xy(batch.y, batch.x)
    assert encode(swapped) == list(map(to_wkb, shapes))
    assert encode(swapped.take(np.arange(1, len(wkts), 2))) == list(map(to_wkb, shapes[1::2]))


def test_z_and_m_are_missing_where_a_geometry_lacks_them():
    batch = to_columns(map(from_wkt, ["Point(0 0)", "PointZ(0 0 1)", *ORDINATES[1:]]))
    nan = np.nan
    np.testing.assert_array_equal(batch.zm, [[nan, 1, nan, nan, 7], [nan, nan, 3, 6, 8]])


def test_rings_know_their_part_in_a_polygon():
    compound = "CompoundCurve((0 0,9 0),CircularString(9 0,5 5,0 0))"
    wkts = [f"CurvePolygon({compound},(4 1,5 1,5 2,4 1))", f"LineString{RING}"]
    rings = to_columns(map(from_wkt, wkts)).ring.tolist()
    assert rings == [Ring.SHELL, Ring.CONTINUED, Ring.HOLE, Ring.NONE]
