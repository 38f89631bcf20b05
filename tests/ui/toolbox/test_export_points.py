"""An exported list comes back as the same points, and a failed export says so."""

import csv
import random
import resource
import signal

import pytest
from qgis.core import QgsFeature, QgsGeometry, QgsProcessingException, QgsVectorLayer
from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, QTime
from support import Log, Run, layer

from gauss_krueger.ui.adapters.points.values import cell_of

#: A CRS, a place in it, and the CRS with the other numbering of eastings.
PLACES = [
    ("EPSG:31469", 5410720.7284, 5655798.1707, None),
    ("EPSG:4548", 603953.25, 4319189.5, "EPSG:4527"),
    ("EPSG:25832", 696185.488, 5698054.988, None),
    ("EPSG:31256", -345.678, 341234.567, None),
    ("EPSG:27700", 406588, 533928, None),
    ("EPSG:2048", -46726.85, 3652859.09, None),
    ("EPSG:4326", -0.51, -0.25, None),
    ("EPSG:4326", 13.73, 51.04, None),
    ("EPSG:4326", -171.2, 59.99999999, None),
]
#: Fields that look like a part of the position.
LURES = {
    "height": [12.5, 18.25, 7.0],
    "Elevation": [412.5, 413.25, 411.0],
    "Z": ["1.5", "2.5", "9.25"],
    "h": [3.0, 4.0, 5.0],
    "Höhe": [31.5, 32.5, 30.1],
    "zone": ["33", "31", "32"],
    "hemisphere": ["S", "S", "S"],
    "EW": ["W", "W", "W"],
    "aspect": ["S", "W", "N"],
    "unit": ["m", "ft", "m"],
    "min": [12.0, 30.0, 45.0],
    "N": [1.0, 2.0, 3.0],
    "x": [410720.5, 410730.5, 410740.5],
    "y": [5655798.5, 5655799.5, 5655790.5],
    "Easting": [510720.5, 510730.5, 510740.5],
    "Northing": [5755798.5, 5755799.5, 5755790.5],
    "lat": [50.51234, 50.61234, 50.71234],
    "lon": [7.51234, 7.61234, 7.71234],
    "2024": [1.25, 2.5, 3.75],
    "note": ["a, 1.5, 2.5\n3.5, 4.5", "", '6" pipe; 1|2'],
}
NAMES = [["1", "2", "3"], ["12.01", "BM 2", ""], ["N", "S", "=1"], ["33U", "32U", "500100"]]


@pytest.mark.parametrize("seed", range(90))
def test_any_options_and_fields_come_back_as_the_same_points(tmp_path, seed):
    chance = random.Random(seed)
    on, x, y, numbered = PLACES[seed % len(PLACES)]
    step, has_z = 0.01 if on == "EPSG:4326" else 40, chance.random() < 0.5
    points = [(x + n * step, y - n * step, chance.choice([2, -3.25, 812.5])) for n in range(3)]
    form = "PointZ({} {} {})" if has_z else "Point({} {})"
    fields = {key: LURES[key] for key in chance.sample(sorted(LURES), chance.randrange(9))}
    data = layer([form.format(*p) for p in points], on, name=chance.choice(NAMES), **fields)
    options = {"SEPARATOR": 5, "DECIMAL": 2, "ORDER": 2, "ANGLE_FORMAT": 4}
    options = {key: chance.randrange(count) for key, count in options.items()}
    options["DECIMALS"] = decimals = chance.choice([None, None, 0, 3, 6, 12])
    if chance.random() < 0.4:
        options["FIELDS"] = list(fields)
    if fields and chance.random() < 0.3:
        options["NAME_FIELD"] = chance.choice(sorted(fields))
    listed_on = on
    if numbered and chance.random() < 0.5:
        options["ZONE_NUMBER"], listed_on = 1, numbered
    path = str(tmp_path / chance.choice(["list.csv", "list.txt", "list.xlsx"]))
    Run("exportpoints", INPUT=data, OUTPUT=path, **options)
    run = Run("importpoints", INPUT=path, SOURCE_CRS=listed_on, TARGET_CRS=on)
    tolerance = max(0.51 * 10.0 ** -(4 if decimals is None else decimals), 2e-8)
    back = [geometry.constGet().clone() for geometry in run.geometries]
    assert [point.is3D() for point in back] == [has_z] * 3
    for point, (x, y, z) in zip(back, points):
        assert (point.x(), point.y()) == pytest.approx((x, y), abs=tolerance, rel=0)
        assert not has_z or point.z() == pytest.approx(z, abs=tolerance)
    assert not run.log.warnings


def test_attributes_do_not_come_back_as_hemispheres(tmp_path):
    data, path = layer(["Point(13.5 51.25)"], a=["S"], c=["W"]), str(tmp_path / "list.csv")
    Run("exportpoints", INPUT=data, OUTPUT=path)
    run = Run("importpoints", INPUT=path, SOURCE_CRS="EPSG:4326")
    assert run.geometry.asWkt() == "Point (13.5 51.25)"


def exported(tmp_path, data, **options):
    run = Run("exportpoints", INPUT=data, OUTPUT=str(tmp_path / "out.csv"), **options)
    with open(tmp_path / "out.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file)), run.log.infos


@pytest.mark.parametrize(
    ("text", "on"),
    [
        ("Nr;Rechtswert;Hochwert;Höhe;Art\n1;410720,5;5655798,5;112,5;Zaun", "EPSG:25833"),
        ("Nr;R;H;Z;Art\n1;410720,5;5655798,5;112,5;Zaun", "EPSG:25833"),
        ("Nr,a,c,Kot,Art\n1,410720.5,5655798.5,112.5,Zaun", "EPSG:25833"),
        ("Nr,Lat,Min,Sec,Lon,Min,Sec,H,Art\n1,51,2,45.5,13,43,35.5,112.5,Zaun", "EPSG:4326"),
    ],
)
def test_the_coordinates_of_an_import_are_not_written_again(tmp_path, text, on):
    (tmp_path / "in.csv").write_text(text, "utf-8")
    run = Run("importpoints", INPUT=str(tmp_path / "in.csv"), SOURCE_CRS=on)
    (header, _), log = exported(tmp_path, run.output, TARGET_CRS="EPSG:25832")
    assert header == ["Nr", "easting", "northing", "height", "Art"]
    assert "left out" in log


def test_attributes_that_only_sound_like_coordinates_are_kept(tmp_path):
    data = layer(["Point(410720 5655798)"], "EPSG:25833", B=[2.5], L=[4.0], height=[18.5])
    table, log = exported(tmp_path, data, DECIMALS=0)
    assert table == [
        ["name", "easting", "northing", "B", "L", "height_attr"],
        ["f0", "410720", "5655798", "2.5", "4.0", "18.5"],
    ]
    assert "height_attr" in log


@pytest.mark.parametrize(
    ("value", "cell"),
    [
        (QByteArray(b"\x01\xff"), "01ff"),
        (["a", "b"], "a, b"),
        ([1, None, 2.5], "1, , 2.5"),
        ({"k": [True, QDate(2024, 3, 12)], "ü": None}, '{"k": [true, "2024-03-12"], "ü": null}'),
        (True, "true"),
        (QDateTime(QDate(2024, 3, 12), QTime(9, 5, 1, 250)), "2024-03-12T09:05:01.250"),
        (QDate(), None),
        (float("inf"), None),
        (QgsGeometry.fromWkt("Point(1 2)"), "Point (1 2)"),
    ],
)
def test_odd_values(value, cell):
    assert cell_of(value) == cell


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_odd_fields(tmp_path, suffix):
    fields = "field=n:string&field=b:binary&field=l:string[]&field=big:long"
    data = QgsVectorLayer(f"Point?crs=EPSG:25833&{fields}", "input", "memory")
    feature = QgsFeature(data.fields())
    feature.setGeometry(QgsGeometry.fromWkt("Point(410720 5655798)"))
    feature.setAttributes(["<A&>", QByteArray(b"\x01\xff"), ["a", "b"], 2**60 + 1])
    assert data.dataProvider().addFeatures([feature])[0]
    path = str(tmp_path / f"list.{suffix}")
    Run("exportpoints", INPUT=data, OUTPUT=path)
    (row,) = Run("importpoints", INPUT=path, SOURCE_CRS="EPSG:25833").rows
    assert list(row.values()) == ["<A&>", 410720, 5655798, "01ff", "a, b", str(2**60 + 1)]


def many(count):
    return layer(
        [f"Point({410720 + n * 1.37} {5655798 - n * 0.61})" for n in range(count)], "EPSG:25833"
    )


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
@pytest.mark.parametrize("share", [0.5, 0.999])
def test_a_full_disk_is_an_error(tmp_path, suffix, share):
    data, whole, path = many(1500), tmp_path / f"whole.{suffix}", tmp_path / f"list.{suffix}"
    Run("exportpoints", INPUT=data, OUTPUT=str(whole))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    resource.setrlimit(resource.RLIMIT_FSIZE, (int(whole.stat().st_size * share), limits[1]))
    try:
        with pytest.raises(QgsProcessingException, match="disk with room"):
            Run("exportpoints", INPUT=data, OUTPUT=str(path))
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)
    assert not path.exists()


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_cancelled_export_leaves_the_old_file(tmp_path, suffix):
    path, log = tmp_path / f"list.{suffix}", Log()
    path.write_text("old")
    log.progressChanged.connect(log.cancel)
    Run("exportpoints", log=log, INPUT=many(50), OUTPUT=str(path))
    assert path.read_text() == "old"
