"""The worked examples of the papers, to their printed precision."""

import numpy as np
import pytest

from gauss_krueger.core import GRS80, Ellipsoid, GaussKrueger, GaussLambert, LapaineSphere
from gauss_krueger.core import parse_angle as dms
from gauss_krueger.core.methods.accuracy import ground_distance

BESSEL = Ellipsoid(6377397.155, 1 - 6356078.962822 / 6377397.155)
HAYFORD = Ellipsoid(6378388, 1 - 6356911.946 / 6378388)
MASAHARU = [
    (35, 2.5, 3877450.121018, 228245.400450),
    (0, 45, 0, 5627271.912621),
    (10, 50, 1703850.492534, 6278278.562807),
    (30, 60, 5455136.341494, 6210906.900481),
    (50, 70, 8217157.794652, 4469003.751643),
    (70, 80, 9598209.995915, 2242163.101445),
]
#: Tables 1 and 2: latitude, longitude, easting, northing, and the error of Redfearn's inverse.
DEAKIN = [
    (75, 6, 173137.521, 8335703.234, 0.001),
    (75, 10, 287748.837, 8351262.809, 0.027),
    (75, 15, 429237.683, 8381563.943, 1.120),
    (75, 20, 567859.299, 8423785.611, 16.888),
    (75, 30, 832650.961, 8543094.338, 942.737),
    (75, 35, 956892.903, 8619555.491, 4900),
    (70, 22.5, 842115.901, 7926858.314, 64.282),
    (78, -30, -667590.239, 8837145.459, 784.799),
]
#: Ellipsoid, scale and false easting; position; grid; position on the sphere; tolerance.
LAPAINE = [
    (
        (BESSEL, 1, 0),
        ("1 59 43.1538", "50 51 18.3891"),
        (140479.772, 5637286.049),
        ("1 59 47.9573", "50 42 51.0500"),
        1e-3,
    ),
    (
        (HAYFORD, 0.9996, 5e5),
        ("-1 50 53.0600", "50 41 09.4140"),
        (369446.254, 5616645.734),
        ("-1 50 57.5741", "50 32 37.7681"),
        1e-3,
    ),
    (
        (BESSEL, 1, 0),
        ("50", "48"),
        (3617710.791269, 6649901.176592),
        ("50 01 43.4047", "47 52 26.2776"),
        2e-6,
    ),
]
GENERAL = ["auto", "karney-krueger", "exact", "polar"]


@pytest.mark.parametrize("method", ["krueger4", *GENERAL])
def test_lantmateriet_both_ways(method):
    grid = GaussKrueger(GRS80, dms("13 35 7.692"), 1.00000254, 84182.879, -6226307.864, 0, method)
    printed = 555304.016555, 1135809.413803
    assert grid.forward(24, 66) == pytest.approx(printed, abs=1e-6)
    assert ground_distance(GRS80, (24, 66), grid.inverse(*printed)) < 1e-5


@pytest.mark.parametrize(("lat", "lon", "northing", "easting"), MASAHARU)
@pytest.mark.parametrize("method", ["krueger4", *GENERAL])
def test_masaharus_table(method, lat, lon, northing, easting):
    limit = 1e-5 if method == "krueger4" else 4e-4  # the table is itself the order-4 result
    assert GaussKrueger(GRS80, method=method).forward(lon, lat) == pytest.approx(
        (easting, northing), abs=limit
    )


@pytest.mark.parametrize(("lat", "lon", "easting", "northing", "error"), DEAKIN)
def test_deakins_tables(lat, lon, easting, northing, error):
    for method in GENERAL:
        assert GaussKrueger(GRS80, method=method).forward(lon, lat) == pytest.approx(
            (easting, northing), abs=5.1e-4
        )
    found = GaussKrueger(GRS80, method="redfearn").inverse(easting, northing)
    assert ground_distance(GRS80, (lon, lat), found) == pytest.approx(
        error, abs=50 if lon == 35 else 0.005
    )


@pytest.mark.parametrize("method", ["krueger4", "lapaine", "redfearn", *GENERAL])
def test_every_method_is_right_inside_a_zone(method):
    grid = GaussKrueger(GRS80, method=method)
    assert grid.forward(2.5, 35) == pytest.approx(MASAHARU[0][:1:-1], abs=1e-4)
    assert grid.inverse(*MASAHARU[0][:1:-1]) == pytest.approx((2.5, 35), abs=1e-9)
    assert grid.factors(2.5, 35) == pytest.approx(
        (GaussKrueger(GRS80).factors(2.5, 35)[0], 1.434560265), abs=1e-9
    )
    assert grid.forward(7, -90) == pytest.approx((0, -10001965.7293), abs=1e-3)


@pytest.mark.parametrize("method", ["karney-krueger", "krueger4", "lapaine", "redfearn"])
def test_a_series_gives_nan_outside_its_domain(method):
    grid = GaussKrueger(GRS80, method=method)
    assert np.isnan([grid.forward(86, 1), grid.factors(86, 1), grid.inverse(2e7, 1e6)]).all()


@pytest.mark.parametrize(("setup", "position", "printed", "on_sphere", "limit"), LAPAINE)
def test_lapaines_examples(setup, position, printed, on_sphere, limit):
    (ellipsoid, *placing), position = setup, tuple(map(dms, position))
    grid = GaussKrueger(ellipsoid, 0, *placing, method="lapaine")
    assert grid.forward(*position) == pytest.approx(printed, abs=limit)
    assert ground_distance(ellipsoid, position, grid.inverse(*printed)) < 1.5 * limit
    assert GaussKrueger(ellipsoid, 0, *placing).forward(*position) == pytest.approx(
        printed, abs=limit
    )
    mapping = LapaineSphere(ellipsoid)
    image = mapping.forward(*position)
    assert image == pytest.approx(tuple(map(dms, on_sphere)), abs=1e-4 / 3600)
    assert mapping.inverse(*image) == pytest.approx(position, abs=1e-13)
    assert GaussLambert(mapping.sphere, 0, *placing).forward(*image) == pytest.approx(
        printed, abs=limit
    )


def test_rectifying_radii():
    assert GRS80.rectifying_radius == pytest.approx(6367449.14577105, abs=1e-8)
    assert BESSEL.rectifying_radius == pytest.approx(6366742.520236, abs=1e-6)
    assert HAYFORD.rectifying_radius == pytest.approx(6367654.499994, abs=1e-6)
