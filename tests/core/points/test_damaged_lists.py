"""A list with random bytes changed gives points or our own error."""

import math
import random

import pytest

from gauss_krueger.core import WGS84, GaussKrueger, GaussKruegerError
from gauss_krueger.core.crs.frames import DegreeFrame, GridFrame
from gauss_krueger.core.points.area import Area
from gauss_krueger.core.points.choices import Choices
from gauss_krueger.core.points.placing import Placing
from gauss_krueger.core.points.reader import PointList, open_text


@pytest.mark.parametrize("angles", [False, True])
def test_the_file_parser_gives_points_or_our_error(tmp_path, angles):
    chance, path, loaded = random.Random(2), tmp_path / "list.csv", 0
    frame = DegreeFrame(WGS84) if angles else GridFrame(GaussKrueger(WGS84, 15, 1, 5e5))
    row = "{},{}\n".format(*(("50°51'N", "113.5") if angles else ("410720.5", "5655798.25")))
    for _ in range(500):
        data = bytearray(f"Job 1\nP,X,Y,Z\n1,{row}2,{row}{row}".encode())
        for _ in range(chance.randrange(6)):
            at = chance.randrange(len(data) + 1)
            data[at : at + chance.randrange(9)] = bytes(
                chance.choices(b',;"\n\r\t \0\xff\xb09e-.', k=chance.randrange(3))
            )
        path.write_bytes(data)
        try:
            points = PointList(open_text(str(path), angles), Placing(Area(frame, None)), Choices())
            for batch in points.batches():
                assert all(map(math.isfinite, [*batch.x, *batch.y]))
                loaded += len(batch.points)
        except GaussKruegerError:
            pass
    assert loaded > 300
