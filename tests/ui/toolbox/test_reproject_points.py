"""Point layers of any mix of Z, M and null geometries are reprojected as QGIS does it."""

import pytest
from support import Run, geometries, layer, rows

CASES = {
    "flat": ["Point(15 50)", "Point(16 51)"],
    "z": ["PointZ(15 50 1)", "PointZ(16 51 -2)"],
    "m": ["PointM(15 50 1)", "PointM(16 51 2)"],
    "zm": ["PointZM(15 50 1 2)", "PointZM(16 51 3 4)"],
    "2.5d": ["Point25D(15 50 1)", "Point25D(16 51 2)"],
    "some null": [None, "Point(15 50)", None, "Point(16 51)"],
    "flat and z": ["Point(15 50)", "PointZ(16 51 2)"],
    "z and m": ["PointZ(15 50 1)", "PointM(16 51 2)"],
    "as many points as features": ["Point(15 50)", None, "MultiPoint((16 51),(17 52))"],
    "a multi-point of one": ["Point(15 50)", "MultiPoint((16 51))"],
    "all null": [None, None],
}


def texts(shapes):
    return [(shape.wkbType(), shape.asWkt(4)) for shape in shapes]


def by_qgis(data):
    return texts(Run("native:reprojectlayer", INPUT=data, TARGET_CRS="EPSG:32633").geometries)


@pytest.mark.parametrize("case", CASES)
def test_points_of_any_mix_move_as_in_qgis_and_their_layer_stays(case):
    data = layer(CASES[case], kind="Point")
    before = texts(geometries(data))
    run = Run("reproject", INPUT=data, TARGET_CRS="EPSG:32633")
    assert (run.rows, texts(run.geometries)) == (rows(data), by_qgis(data))
    assert texts(geometries(data)) == before
