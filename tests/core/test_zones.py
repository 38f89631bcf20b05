import numpy as np
import pytest

from gauss_krueger.core import GK3, GK6, UTM, split_easting


@pytest.mark.parametrize(
    ("system", "lon", "lat", "zone", "meridian"),
    [
        (GK6, 0, 0, 1, 3),
        (GK6, -1e-300, 0, 60, -3),
        (GK6, 180, 0, 31, -177),
        (GK6, -180, 0, 31, -177),
        (GK6, 359, 0, 60, -3),
        (GK3, -1.5, 0, 120, 0),
        (GK3, 1.499, 0, 120, 0),
        (GK3, 1.5, 0, 1, 3),
        (GK3, -1.6, 0, 119, -3),
        (GK3, 180, 0, 60, 180),
        (GK3, -179, 0, 60, 180),
        (UTM, 180, 0, 1, -177),
        (UTM, 179.9, 0, 60, 177),
        (UTM, -0.1, 0, 30, -3),
        (UTM, 3, 56, 32, 9),
        (UTM, 3, 64, 31, 3),
        (UTM, 8.9, 72, 31, 3),
        (UTM, 9, 84, 33, 15),
        (UTM, 32, 80, 35, 27),
        (UTM, 41, 80, 37, 39),
    ],
)
def test_zone_and_central_meridian(system, lon, lat, zone, meridian):
    assert (system.zone(lon, lat), system.central_meridian(zone)) == (zone, meridian)


def test_no_position_has_no_zone():
    assert UTM.zone([np.nan, 0, 15], [0, 91, 0]).tolist() == [0, 0, 33]


def test_zone_number_in_the_easting():
    zones, rest = split_easting([39603953, 603953, -5, 2e8])
    assert (zones.tolist(), rest.tolist()) == ([39, 0, 0, 0], [603953, 603953, -5, 2e8])
