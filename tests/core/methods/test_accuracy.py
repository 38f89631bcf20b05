"""The methods against reference values worked out to 40 digits, and against each other."""

import numpy as np
import pytest
from support import DATA

from gauss_krueger.core import WGS84, Ellipsoid, GaussKrueger, PolarGaussKrueger
from gauss_krueger.core.methods import elementary
from gauss_krueger.core.methods.accuracy import ground_distance
from gauss_krueger.core.numerics.blocks import long_blocks

MARS, SATURN = Ellipsoid(3396190, 1 / 169.8), Ellipsoid(60268000, 0.098)
REFERENCE = np.loadtxt(DATA / "reference_wgs84.csv", np.longdouble, delimiter=",", skiprows=1).T


@pytest.fixture(autouse=True, params=[True, False], ids=["numpy's functions", "substitutes"])
def _either_processor(request, monkeypatch):
    monkeypatch.setattr(elementary, "VECTORISED", request.param)


@pytest.mark.parametrize(
    ("method", "reach", "limit"),
    [
        ("karney-krueger", 4.2e6, 10e-9),
        *((name, np.inf, 15e-9) for name in ("auto", "exact", "polar")),
    ],
)
def test_reference_table(method, reach, limit):
    lon, lat, easting, northing, scale, convergence = REFERENCE[:, np.abs(REFERENCE[2]) <= reach]
    grid = GaussKrueger(WGS84, method=method)
    x, y = grid.forward(lon, lat)
    assert (np.hypot(x - easting, y - northing) / scale).max() <= limit
    assert ground_distance(WGS84, (lon, lat), grid.inverse(easting, northing)).max() <= limit
    k, gamma = grid.factors(lon, lat)
    assert np.abs(k / scale - 1).max() <= 1e-13
    apart = (gamma - convergence + 180) % 360 - 180
    assert np.abs(apart * np.cos(np.radians(lat))).max() <= 1e-11


def places(ellipsoid, where):
    random, count = np.random.default_rng(7), 3000
    tiny = 10 ** random.uniform(-12, 0, count)
    lon, lat = random.uniform(-180, 180, count), random.uniform(-90, 90, count)
    if where == "branch point":
        turn = np.exp(1j * np.radians(lon))
        return GaussKrueger(ellipsoid).branch_longitude + tiny * turn.real, tiny * turn.imag
    if where == "seams":  # across every switch from one method to the next
        return np.linspace(20, 89, count), lat / 20
    return lon, {
        "poles": np.copysign(90 - tiny, lat),
        "tear": np.copysign(tiny, lat),
        "anywhere": lat,
    }[where]


@pytest.mark.parametrize("where", ["anywhere", "branch point", "poles", "tear", "seams"])
@pytest.mark.parametrize(
    "ellipsoid", [WGS84, MARS, SATURN, Ellipsoid(1e6, 2e-5), Ellipsoid(1e6, 1e-7)], ids=str
)
def test_auto_is_the_exact_mapping_and_comes_back(ellipsoid, where):
    lon, lat = places(ellipsoid, where)
    auto, exact = GaussKrueger(ellipsoid), GaussKrueger(ellipsoid, method="exact")
    limit = 2 * 15e-9 * ellipsoid.a / WGS84.a  # each may be off by the stated error
    (x, y), (u, v), scale = (
        auto.forward(lon, lat),
        exact.forward(lon, lat),
        exact.factors(lon, lat)[0],
    )
    assert (np.hypot(x - u, y - v) / scale).max() <= limit
    assert ground_distance(ellipsoid, (lon, lat), auto.inverse(x, y)).max() <= limit
    assert auto.factors(lon, lat)[0] == pytest.approx(scale, rel=2e-13)


def test_a_coordinate_that_is_no_image_gives_nan_and_any_other_maps_back():
    x, y = np.random.default_rng(3).uniform(-4e7, 4e7, (2, 20_000))
    grid = GaussKrueger(WGS84)
    lon, lat = grid.inverse(x, y)
    found = np.isfinite(lon)
    assert found[(np.abs(x) < 18.3e6) & (np.abs(y) < 20e6)].all()
    assert np.array(grid.forward(lon[found], lat[found])) == pytest.approx(
        np.array([x, y])[:, found], abs=1e-6
    )
    assert np.isnan(grid.inverse([24e6, 0, 1e300], [0, 20.1e6, 0])).all()


@pytest.mark.parametrize(("pole", "origin"), [("north", 90), ("south", -90)])
def test_polar_form_is_the_general_mapping_from_the_pole(pole, origin):
    lon, lat = places(WGS84, "anywhere")
    polar, general = (
        PolarGaussKrueger(WGS84, pole, 30),
        GaussKrueger(WGS84, 30, 1, 0, 0, origin, "exact"),
    )
    x, y = polar.forward(lon, lat)
    assert np.array([x, y]) == pytest.approx(np.array(general.forward(lon, lat)), abs=2e-7)
    assert np.array(polar.factors(lon, lat)) == pytest.approx(
        np.array(general.factors(lon, lat)), abs=1e-11
    )
    assert ground_distance(WGS84, (lon, lat), polar.inverse(x, y)).max() < 3e-8
    assert polar.forward(123, origin) == pytest.approx((0, 0), abs=1e-9)


def test_the_papers_antarctic_is_the_arctic_with_the_latitude_negated():
    mirrored = PolarGaussKrueger(WGS84, "south", mirrored=True)
    assert mirrored.forward(40, -70) == pytest.approx(
        PolarGaussKrueger(WGS84).forward(40, 70), abs=1e-8
    )
    assert mirrored.inverse(*mirrored.forward(40, -70)) == pytest.approx((40, -70), abs=1e-12)


def test_a_result_does_not_depend_on_its_batch():
    lon, lat = (values[:200] for values in places(WGS84, "anywhere"))
    grid = GaussKrueger(WGS84)
    assert list(zip(*grid.forward(lon, lat))) == list(map(grid.forward, lon, lat))


@pytest.mark.parametrize("name", ["forward", "inverse", "factors"])
def test_the_exact_mapping_gives_the_same_bits_in_tiny_and_long_batches(name):
    grid = GaussKrueger(WGS84, method="exact")
    points = np.random.default_rng(8).uniform((76, -8), (104, 8), (20_000, 2)).T
    if name == "inverse":
        points = np.array(grid.forward(*points))
    move = getattr(grid, name)
    usual = np.hstack([move(*part) for part in np.array_split(points, 10, axis=1)])
    with long_blocks():
        np.testing.assert_array_equal(move(*points), usual)
    for start, size in zip(range(0, 300, 5), [1, 2, 3, 5] * 15):
        few = slice(start, start + size)
        np.testing.assert_array_equal(move(*points[:, few]), usual[:, few])
