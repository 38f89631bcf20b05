"""The substitutes for numpy's functions, against those functions in extended precision."""

import numpy as np
import pytest

from gauss_krueger.core.methods import elementary

EVEN = np.linspace(-1, 1, 200_001)
WIDE = np.concatenate([side * np.geomspace(1e-300, 1e40, 5000) for side in (-1, 1)])


@pytest.fixture(autouse=True)
def _substitutes(monkeypatch):
    monkeypatch.setattr(elementary, "VECTORISED", False)


def test_arctan_is_within_one_unit_of_the_last_place_of_a_right_angle():
    tan = np.concatenate((np.tan(EVEN * np.pi / 2), WIDE))
    angle = elementary.arctan(tan)
    assert np.abs(angle - np.arctan(tan.astype(np.longdouble))).max() <= np.spacing(np.pi / 2)
    assert np.abs(angle).max() == np.pi / 2
    assert (elementary.arctan(-tan) == -angle).all()


@pytest.mark.parametrize(
    ("function", "right_angle"), [(elementary.tan_degrees, 90), (elementary.tan_radians, np.pi / 2)]
)
def test_a_tangent_is_that_of_an_angle_within_two_units_of_the_last_place(function, right_angle):
    angle = EVEN * right_angle
    radians = angle.astype(np.longdouble) * (np.pi / 2 / right_angle)
    error = np.arctan(function(angle).astype(np.longdouble)) - radians
    assert np.abs(error).max() <= 2 * np.spacing(np.pi / 2)
    assert (function(-angle) == -function(angle)).all()


@pytest.mark.parametrize(
    "function", [elementary.arctan, elementary.tan_degrees, elementary.tan_radians]
)
def test_zeros_keep_their_sign_and_nan_stays(function):
    result = function(np.array([0.0, -0.0, np.nan]))
    assert np.signbit(result[:2]).tolist() == [False, True]
    np.testing.assert_array_equal(result, [0, 0, np.nan])


@pytest.mark.parametrize("reach", [0.7, 2, 36])
def test_arcsinh_is_within_two_units_of_the_last_place(reach):
    sinh = np.sinh(EVEN * reach)
    cosh, expected = np.hypot(1, sinh), np.arcsinh(sinh.astype(np.longdouble))
    value = elementary.arcsinh(sinh, cosh, reach)
    assert np.abs(value - expected).max() <= 2 * np.spacing(max(reach, 1.0))
    assert (elementary.arcsinh(-sinh, cosh, reach) == -value).all()
