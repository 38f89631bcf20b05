import numpy as np
import pytest

from gauss_krueger.core.raster.unshift import unshifted


class GridAndFallback:
    """One shift west of 15° and another, or none, east of it. It chooses as PROJ does."""

    def __init__(self, fallback):
        self.shifts = np.array([[-0.002, -0.001], fallback])

    def forward(self, lon, lat):
        return tuple(np.array([lon, lat]) + self.shifts[(lon > 15) * 1].T)

    def inverse(self, lon, lat):
        return tuple(np.array([lon, lat]) - self.shifts[(lon > 15) * 1].T)


LON, LAT = np.linspace(14.99, 15.01, 4001), np.full(4001, 50.0)


@pytest.mark.parametrize(
    ("fallback", "gap"), [([-0.00203, -0.0011], 0), ([-0.00197, -0.0011], 3e-5)]
)
def test_each_point_comes_from_where_the_step_takes_it_or_from_the_nearest_place(fallback, gap):
    shift = GridAndFallback(fallback)
    lon, lat = shift.forward(*unshifted(shift, LON, LAT))
    assert np.abs(lat - LAT).max() < 1e-12
    assert np.abs(lon - LON).max() < gap / 2 + 1e-12


def test_with_no_fallback_the_grids_whole_image_is_found_and_nothing_else():
    shift = GridAndFallback([np.nan, np.nan])
    shift.shifts[0] = 0.0020025, 0.001
    lon, _ = unshifted(shift, LON, LAT)
    assert (np.isfinite(lon) == (LON < 15.0020025)).all()
