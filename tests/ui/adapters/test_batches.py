import re

import numpy as np
import pytest
from support import from_wkt

from gauss_krueger.ui.adapters.vector.batches import batch_of

RING = f"({','.join(f'{n / 3} {n % 7}' for n in [*range(900), 0])})"
RING_Z = RING.replace(",", " 5,").replace(")", " 5)")
SINGLE = [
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
    "",
    "LineString EMPTY",
]


@pytest.mark.parametrize(
    "wkts",
    [
        SINGLE,
        SEVERAL + SINGLE + SEVERAL,
        [*SINGLE, f"LineStringZ{RING_Z}", "MultiPointM((1 2 3),(4 5 6))"],
        SINGLE + ["LineString(0 0,1 1)"] * 100,
    ],
    ids=["single lines", "among others", "with z and m", "among short ones"],
)
def test_a_batch_has_the_vertices_and_rewrites_only_them(wkts):
    shapes = list(map(from_wkt, wkts))
    batch = batch_of(shapes)
    # From the text, because QGIS 3.44's vertex iterator crashes on an empty member.
    expected = np.array(re.findall(r"[(,]([\d.]+) ([\d.]+)", "".join(wkts)), float)
    assert (np.column_stack((batch.x, batch.y)) == expected).all()
    for shape in filter(None, shapes):
        shape.get().swapXy()
    assert batch.rewritten(batch.y, batch.x) == [bytes(shape.asWkb()) for shape in shapes]
