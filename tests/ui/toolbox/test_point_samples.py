"""One made-up file of each kind that offices and instruments write."""

import json

import pytest
from qgis.core import QgsProcessingException
from support import DATA, Run

FOLDER = DATA / "points"
SAMPLES = json.loads((FOLDER / "expected.json").read_text("utf-8"))
REFUSED = {"observations.raw", "sokkia.sdr", "receiver.nmea", "thousands_whole.csv"}


def run(name, **more):
    return Run(
        "importpoints", INPUT=str(FOLDER / name), SOURCE_CRS=SAMPLES[name]["SOURCE_CRS"], **more
    )


def check(result, sample):
    has_z = any(z is not None for _, _, z in sample["points"])
    points = [geometry.constGet().clone() for geometry in result.geometries]
    tolerance = 1e-9 if abs(points[0].x()) < 360 else 1e-4
    for point, (x, y, z) in zip(points, sample["points"]):
        assert (point.x(), point.y()) == pytest.approx((x, y), abs=tolerance, rel=0)
        assert point.is3D() == has_z
        assert not has_z or point.z() == (z or 0)
    assert len(points) == len(sample["points"])
    lacks_height = has_z and any(z is None for _, _, z in sample["points"])
    assert "height" in result.log.warnings if lacks_height else not result.log.warnings


@pytest.mark.parametrize("name", sorted(SAMPLES.keys() - REFUSED))
def test_a_sample_is_read(name):
    check(run(name), SAMPLES[name])


@pytest.mark.parametrize("name", sorted(REFUSED))
def test_a_sample_is_refused_by_name(name):
    with pytest.raises(QgsProcessingException, match="|".join(SAMPLES[name]["refusal"])):
        run(name)


def test_the_decimal_mark_settles_thousands():
    check(run("thousands_whole.csv", DECIMAL=1), SAMPLES["thousands_whole.csv"])


def test_a_note_of_several_lines_survives():
    assert run("multiline_note.csv").rows[1]["Note"] == SAMPLES["multiline_note.csv"]["text"]
