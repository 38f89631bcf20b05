import dataclasses
import pickle

import numpy as np
import pyproj
import pytest

from gauss_krueger import core
from gauss_krueger.core import METHODS, SPHERE, WGS84, Ellipsoid, GaussKrueger, GaussKruegerError

LON, LAT = np.random.default_rng(5).uniform((-50, -89), (50, 89), (500, 2)).T


def test_scalars_give_floats_and_arrays_broadcast():
    grid = GaussKrueger(WGS84)
    assert {type(value) for value in (*grid.forward(1, 2), *grid.factors(1, 2))} == {float}
    assert grid.forward([[1], [2]], [3, 4, 5])[0].shape == (2, 3)
    assert grid.inverse([], [])[0].shape == (0,)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.filterwarnings("error", "ignore:codecs.open")  # QGIS calls that as it starts
def test_bad_points_give_nan_without_warnings(method):
    grid = GaussKrueger(WGS84, method=method)
    for function in (grid.forward, grid.factors):
        assert np.isnan(function([0, np.nan, np.inf, 0], [91, 0, 0, -np.inf])).all()
    assert np.isnan(grid.inverse([np.nan, np.inf, 0], [0, 0, 1e99])).all()


def test_grids_are_immutable_and_picklable():
    grid = GaussKrueger(WGS84, 15, 0.9996, 5e5)
    grid.forward(100, 1)
    assert pickle.loads(pickle.dumps(grid)) == grid
    with pytest.raises(dataclasses.FrozenInstanceError):
        grid.scale = 1


def test_longitude_wraps():
    grid = GaussKrueger(WGS84, -177)
    assert grid.forward(180, 10) == grid.forward(-180, 10)
    assert grid.inverse(*grid.forward(179, 10)) == pytest.approx((179, 10), abs=1e-13)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Ellipsoid(6378137, 298.257), "give 1 / 298.257"),
        (lambda: Ellipsoid(-1, 0), "semi-major axis is -1"),
        (lambda: GaussKrueger("WGS84"), "Give an Ellipsoid"),
        (lambda: GaussKrueger(WGS84, scale=0), "scale is 0"),
        (lambda: GaussKrueger(WGS84, np.nan), "central meridian is nan"),
        (lambda: GaussKrueger(WGS84, latitude_of_origin=91), "from -90 to 90"),
        (lambda: GaussKrueger(WGS84, method="utm"), "Choose one of: auto"),
        (lambda: GaussKrueger(WGS84).forward([1, 2], [1, 2, 3]), "do not match"),
        (lambda: core.GaussLambert(WGS84), "maps a sphere"),
    ],
)
def test_bad_parameters_name_the_value_and_the_remedy(make, message):
    with pytest.raises(GaussKruegerError, match=message):
        make()


@pytest.mark.parametrize(
    ("grid", "definition"),
    [
        (GaussKrueger(SPHERE), "+proj=tmerc +R=6371007"),
        (
            core.GaussLambert(SPHERE, 5, 0.9, 7, 8, 9),
            "+proj=tmerc +R=6371007 +lon_0=5 +k=0.9 +x_0=7 +y_0=8 +lat_0=9",
        ),
    ],
)
def test_spheres_agree_with_proj(grid, definition):
    peer = pyproj.Proj(definition)
    assert np.array(grid.forward(LON, LAT)) == pytest.approx(np.array(peer(LON, LAT)), abs=1e-4)
    factors = peer.get_factors(LON, LAT)
    scale, convergence = grid.factors(LON, LAT)
    assert scale == pytest.approx(factors.parallel_scale, abs=1e-5)
    assert convergence == pytest.approx(factors.meridian_convergence, abs=1e-4)


def test_gauss_schreiber_is_gauss_lambert_of_the_conformal_sphere_and_has_its_own_factors():
    grid, mapping = core.GaussSchreiber(WGS84), core.ConformalSphere(WGS84)
    on_sphere = mapping.forward(LON, LAT)
    x, y = grid.forward(LON, LAT)
    assert np.array([x, y]) == pytest.approx(
        np.array(core.GaussLambert(mapping.sphere).forward(*on_sphere)), abs=1e-7
    )
    assert np.array(grid.inverse(x, y)) == pytest.approx(
        np.array(mapping.inverse(*on_sphere)), abs=1e-11
    )
    (x1, y1), (x2, y2) = grid.forward(LON, LAT - 1e-4), grid.forward(LON, LAT + 1e-4)
    ground = pyproj.Geod(ellps="WGS84").inv(LON, LAT - 1e-4, LON, LAT + 1e-4)[2]
    scale, convergence = grid.factors(LON, LAT)
    assert scale == pytest.approx(np.hypot(x2 - x1, y2 - y1) / ground, rel=1e-8)
    assert convergence == pytest.approx(-np.degrees(np.arctan2(x2 - x1, y2 - y1)), abs=1e-7)


def test_latitudes_agree_with_geodesics_and_mercator():
    arc = np.copysign(pyproj.Geod(ellps="WGS84").inv(0 * LAT, 0 * LAT, 0 * LAT, LAT)[2], LAT)
    psi = pyproj.Proj("+proj=merc +ellps=WGS84")(0 * LAT, LAT)[1] / WGS84.a
    for forward, inverse, expected in (
        (core.meridian_distance, core.latitude_from_meridian_distance, arc),
        (core.rectifying_latitude, core.latitude_from_rectifying, arc / 10001965.729312724 * 90),
        (core.isometric_latitude, core.latitude_from_isometric, psi),
        (
            core.conformal_latitude,
            core.latitude_from_conformal,
            np.degrees(np.arctan(np.sinh(psi))),
        ),
    ):
        assert forward(WGS84, LAT) == pytest.approx(expected, abs=1e-14 * np.abs(expected).max())
        assert inverse(WGS84, expected) == pytest.approx(LAT, abs=1e-12)
        assert np.isnan(forward(WGS84, 91))
