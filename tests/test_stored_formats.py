"""What release 1.0.0 wrote still opens. The dock's settings are tested with the dock."""

import pickle

import pytest
from support import DATA, Run, vertices

from gauss_krueger import core

STORED = DATA / "release_1.0.0"


def test_pickled_grids():
    grids = pickle.loads((STORED / "grids.pickle").read_bytes())
    assert grids == [
        core.GaussKrueger(core.BESSEL1841, 15, false_easting=5.5e6),
        core.PolarGaussKrueger(core.WGS84, "south", mirrored=True),
        core.LapaineSphere(core.WGS84, 10),
        core.GaussSchreiber(core.WGS84),
        core.ConformalSphere(core.WGS84),
        core.GK3,
    ]
    expected = 5410720.728, 5655798.171
    assert grids[0].forward(13.72713, 51.031658) == pytest.approx(expected, abs=1e-3)
    for grid in grids[1:-1]:
        assert grid.inverse(*grid.forward(13, -70)) == pytest.approx((13, -70), abs=1e-11)


def test_a_layer_on_the_sphere_finds_its_way_back():
    run = Run("sphere", INPUT=str(STORED / "sphere.fgb"), DIRECTION=1)
    assert run.output.crs().authid() == "EPSG:4314"
    assert vertices(run.geometry)[0] == pytest.approx((13.72713, 51.031658), abs=1e-11)
