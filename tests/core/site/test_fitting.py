"""Grids made up at random, with coordinates from PROJ, must be found again."""

import numpy as np
import pytest
from pyproj import Geod, Proj

from gauss_krueger.core import GRS80, GaussKruegerError, fit_grid
from gauss_krueger.core.site.adjustment import ControlPoints, Model, adjust
from gauss_krueger.core.site.statistics import f_quantile, f_tail

KINDS = {
    "origin": (),
    "meridian": ("meridian",),
    "scale": ("scale",),
    "both": ("meridian", "scale"),
    "rotated": ("scale", "rotation"),
}


class Survey:
    """Control points with noise on a made-up grid, and exact check points among them."""

    def __init__(self, seed, kind, count=7, noise=0.0, size=10_000, lat=None):
        random = np.random.default_rng(seed)
        lon = random.uniform(-180, 180)
        lat = random.choice([-1, 1]) * random.uniform(5, 75) if lat is None else lat
        meridian = 3 * round(lon / 3)
        if "meridian" in KINDS[kind]:
            meridian += random.choice([-1, 1]) * random.uniform(0.2, 1.3)
        scale = random.uniform(1.00005, 1.0005) if "scale" in KINDS[kind] else 1
        turn = np.exp(1j * np.radians(random.uniform(20, 340))) if kind == "rotated" else 1
        meridian = lon if kind == "rotated" else meridian
        projection = Proj(proj="tmerc", lon_0=meridian, lat_0=lat, k=scale, ellps="GRS80")
        offsets = [1, 1j] @ random.uniform(-size, size, (2, count + 5))
        offsets[: min(count, 4)] = size * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])[:count]
        start = np.full(count + 5, lon), np.full(count + 5, lat)
        lon, lat, _ = Geod(ellps="GRS80").fwd(*start, np.angle(offsets, True), np.abs(offsets))
        places = turn * ([1, 1j] @ np.array(projection(lon, lat)))
        places += complex(*random.uniform(0, 1e5, 2))
        self.lon, self.lat = lon[:count], lat[:count]
        self.given = np.round(places[:count] + [1, 1j] @ random.normal(0, noise, (2, count)), 3)
        self._check = lon[count:], lat[count:], places[count:]

    def fit(self):
        return fit_grid(GRS80, self.lon, self.lat, self.given.real, self.given.imag)

    def miss(self, fit):
        lon, lat, places = self._check
        return np.abs([1, 1j] @ np.array(fit.grid.forward(lon, lat)) - places).max()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("count", "noise"), [(5, 0), (7, 0), (15, 0.01)])
def test_the_simplest_model_is_found_with_no_blunders(kind, count, noise):
    survey = Survey(count, kind, count, noise, size=2000 if kind == "rotated" else 10_000)
    fit = survey.fit()
    assert (fit.fitted, fit.outliers.sum(), fit.swapped, fit.unit) == (KINDS[kind], 0, False, 1)
    assert survey.miss(fit) < max(0.003, 2 * noise)


@pytest.mark.parametrize("lat", [0, 0.3, -84, 89.99])
def test_at_the_equator_and_the_poles(lat):
    survey = Survey(1, "both", lat=lat)
    assert survey.miss(survey.fit()) < 0.003


@pytest.mark.parametrize(
    ("count", "noise", "blunders"),
    [
        (4, 0, {1: 0.5}),
        (6, 0.005, {0: 1e6}),
        (10, 0.01, {2: 0.3j}),
        (12, 0.01, {1: 0.5, 7: 0.5}),
        (200, 0.02, {n: 0.3 * n for n in range(1, 30)}),
    ],
)
def test_blunders_alone_are_flagged(count, noise, blunders):
    survey = Survey(2, "meridian", count, noise)
    survey.given[list(blunders)] += list(blunders.values())
    fit = survey.fit()
    assert np.flatnonzero(fit.outliers).tolist() == list(blunders)
    assert survey.miss(fit) < max(0.003, 2 * noise)
    assert fit.rms < max(0.001, 2 * noise)


def test_a_sound_point_far_from_the_rest_is_no_blunder():
    near, far = Survey(3, "both", 9, 0.01, size=200), Survey(3, "both", 9, 0.01, size=30_000)
    near.lon[0], near.lat[0], near.given[0] = far.lon[0], far.lat[0], far.given[0]
    near.given[5] += 100
    assert np.flatnonzero(near.fit().outliers).tolist() == [5]


@pytest.mark.parametrize("kind", ["meridian", "rotated"])
@pytest.mark.parametrize("unit", [0.3048, 1200 / 3937])
def test_swapped_feet(kind, unit):
    survey = Survey(4, kind)
    feet = survey.given / unit
    fit = fit_grid(GRS80, survey.lon, survey.lat, feet.imag, feet.real)
    found = [1, 1j] @ np.array(fit.grid.forward(survey.lon, survey.lat)) / fit.unit
    assert fit.swapped
    assert np.abs(found - feet).max() < 0.01
    assert fit.unit == pytest.approx(unit, rel=1e-12 if kind == "meridian" else 3e-6)


def test_points_on_a_line_cannot_show_a_swap_of_a_rotated_grid():
    lat = np.linspace(50, 50.02, 5)
    places = np.exp(1j) * ([1, 1j] @ np.array(Proj(proj="tmerc", lon_0=8)(lat * 0 + 8, lat)))
    fit = fit_grid(GRS80, 8, lat, places.real.round(3), places.imag.round(3))
    assert (fit.swapped, fit.may_be_mirrored) == (False, True)


def test_leave_one_out_is_what_a_fit_without_the_point_gives():
    survey = Survey(5, "both", 8, 0.02)
    points = ControlPoints(GRS80, survey.lon, survey.lat, survey.given)
    without = [adjust(points.subset(np.arange(8) != n), Model(rotation=0)) for n in range(8)]
    misses = [abs(each.residuals(points)[n]) for n, each in enumerate(without)]
    assert survey.fit().left_out == pytest.approx(misses, abs=1e-4)


def test_close_points_are_said_to_be_and_the_reach_is_true():
    for seed in range(4):
        survey = Survey(seed, "both", 6, 0.01, size=20)
        fit = survey.fit()
        assert "scale" in fit.trust.loose
        assert 20 < fit.trust.reach < 2000
        wider = Survey(seed, "both", 6, size=fit.trust.reach / 2)
        assert wider.miss(fit) < fit.trust.tolerance


def test_a_row_that_is_there_twice_counts_once():
    survey = Survey(6, "meridian", 4, 0.02)
    once = survey.fit()
    survey.lon, survey.lat, survey.given = (
        np.tile(each, 3) for each in (survey.lon, survey.lat, survey.given)
    )
    assert (survey.fit().grid, survey.fit().trust) == (once.grid, once.trust)


@pytest.mark.parametrize(
    ("lon", "lat", "easting", "northing", "message"),
    [
        ([], [], [], [], "Too few"),
        ([9, 9.1], [50, 50], [0, 7000], [0, 0], "Too few"),
        (9, 50, [0, 1, 2], [0, 5, 3], "coincide"),
        ([9, 9.1, 9.1, 9], 50, [0, 7000, 7000, 0], 0, "coincide"),
        ([9, 9.1, 9.2], [50, 50.1, 50], 0, 0, "coincide"),
        ([9, 9.1, 9.2], [50, np.nan, 50], [0, 1, 2], 0, "no position"),
        ([9, 9.1, 9.2], [50, 50.1], [0, 1, 2], 0, "shapes"),
        (np.linspace(9, 10, 10_001), 50, 0, 0, "more than 10,000"),
        (
            [9, 9.1, 9, 9.1, 9.05],
            [50, 50, 50.1, 50.1, 50],
            [0, 9, 4, 1, 7],
            [3, 8, 0, 7, 1],
            "No g",
        ),
    ],
)
def test_bad_points_are_refused(lon, lat, easting, northing, message):
    with pytest.raises(GaussKruegerError, match=message):
        fit_grid(GRS80, lon, lat, easting, northing)


@pytest.mark.parametrize(
    ("chance", "extra", "freedom", "ratio"),
    [(0.05, 1, 1, 161.4), (0.05, 5, 10, 3.326), (0.01, 3, 20, 4.938), (0.001, 2, 120, 7.321)],
)
def test_f_tables(chance, extra, freedom, ratio):
    assert f_tail(ratio, extra, freedom) == pytest.approx(chance, rel=2e-3)
    assert f_quantile(chance, extra, freedom) == pytest.approx(ratio, rel=1e-3)
