import math
import random
from fractions import Fraction

import pytest
from support import table

from gauss_krueger.core import GaussKruegerError, format_angle, parse_angle
from gauss_krueger.core.notation.angles import format_packed, map_label
from gauss_krueger.core.notation.position import parse_position


@pytest.mark.parametrize("row", table("angles.csv"), ids=lambda row: row["text"])
def test_every_spelling(row):
    if row["degrees"] == "error":
        with pytest.raises(GaussKruegerError, match="is not an angle"):
            parse_angle(row["text"], row["format"] == "packed")
    else:
        assert parse_angle(row["text"], row["format"] == "packed") == pytest.approx(
            float(row["degrees"]), abs=1e-9
        )


def test_a_trailing_s_is_south_unless_the_marks_are_letters():
    assert (
        parse_angle("50d30m36s"),
        parse_angle("50 30 36s"),
        parse_angle("50d30m36sS"),
    ) == pytest.approx((50.51, -50.51, -50.51))


def test_rounding_never_writes_sixty():
    assert format_angle(59.9999999, 2, "NS") == "60°00′00.00″N"
    assert format_packed(-10.9999999, 1) == "-11.00000"
    labels = [map_label(Fraction(n, 2), "EW") for n in (0, 119, -120, 360)]
    assert labels == ["0°", "59°30′E", "60°W", "180°"]


@pytest.mark.parametrize(
    "text",
    [
        "50.5, -7.25",
        "50,5 -7,25",
        "50.5,-7.25",
        "50 30 0 -7 15 0",
        "50° 30′ N 7° 15′ W",
        "W7 15 N50 30",
        "7.25w,50.5n",
        "50° 30′ -7° 15′",
        "50°30′N, 7°15′W",
    ],
)
def test_typed_positions(text):
    assert parse_position(text) == (-7.25, 50.5, True)


def test_angle_parsers_give_a_value_or_our_error():
    chance, parsed = random.Random(1), 0
    for _ in range(20_000):
        text = "".join(
            chance.choices("0123456789" * 3 + " .,-+:°'\"NSEWdme−′度٣²\0", k=chance.randrange(12))
        )
        for parse in (
            parse_angle,
            lambda t: parse_angle(t, True),
            lambda t: sum(parse_position(t)),
        ):
            try:
                assert math.isfinite(parse(text))
                parsed += 1
            except GaussKruegerError:
                pass
    assert parsed > 3000
