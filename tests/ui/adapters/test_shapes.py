import pytest
from support import from_wkt

from gauss_krueger.core.geometry import wkb
from gauss_krueger.ui.adapters.vector.shapes import to_wkb

RING = f"({','.join(f'{n} {n % 7}' for n in [*range(300), 0])})"


@pytest.mark.parametrize(
    "wkt",
    [
        f"LineString{RING}",
        f"Polygon({RING},{RING})",
        f"MultiLineString({RING},(0 0,1 1))",
        f"MultiPolygon(({RING}),({RING},{RING}))",
        f"GeometryCollection(Point EMPTY,Polygon EMPTY,CircularString{RING},Point(1 2))",
    ],
    ids=lambda wkt: wkt.partition("(")[0],
)
def test_our_well_known_binary_is_qgiss(wkt):
    geometry = from_wkt(wkt)
    assert wkb.read(to_wkb(geometry)).wkb() == bytes(geometry.asWkb())
