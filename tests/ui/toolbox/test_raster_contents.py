"""What a reprojected raster keeps, and how it is written."""

import os
import resource
import signal
import tempfile
from contextlib import contextmanager

import numpy as np
import pytest
from osgeo import gdal, gdal_array
from qgis.core import QgsProcessingException, QgsRasterLayer, QgsRasterRange
from support import Log, Run, crs, layer, raster

NEAR, BILINEAR, CUBIC, AVERAGE = METHODS = range(4)
PLACE = "EPSG:32633", (3e5, 10, 0, 56e5, 0, -10)
ROW, COLUMN = np.mgrid[:60, :80]
CHEQUERS = (ROW // 3 + COLUMN // 3) % 2
HOLE = (np.abs(ROW - 30) < 10) & (np.abs(COLUMN - 40) < 10)
BOUNDS = QgsRasterRange.BoundsType


def source(folder, *bands, dtype=None, **more):
    return raster(folder / "in.tif", *PLACE, np.array(bands, dtype), **more)


def converted(folder, name, *bands, dtype=None):
    """The same in another format, open for changes."""
    gdal.Translate(str(folder / name), source(folder, *bands, dtype=dtype))
    return gdal.Open(str(folder / name), gdal.GA_Update)


def warp(given, resampling=NEAR, **parameters):
    parameters = {"TARGET_CRS": "EPSG:32632", "RESAMPLING": resampling, **parameters}
    given = given if isinstance(given, QgsRasterLayer) else str(given)
    run = Run("reprojectraster", INPUT=given, **parameters)
    assert not run.log.warnings
    return gdal.Open(run.results["OUTPUT"])


def valid_values(file, number=1):
    band = file.GetRasterBand(number)
    return band.ReadAsArray()[band.GetMaskBand().ReadAsArray() > 0]


def about(count, resampling=NEAR):
    """An average also takes in the pixels that the edge only touches."""
    return pytest.approx(count, rel=0.09 if resampling == AVERAGE else 0.01)


@pytest.mark.parametrize("resampling", METHODS)
@pytest.mark.parametrize(
    ("dtype", "low", "high", "nodata"),
    [
        ("u1", 5, 250, None),
        ("u1", 0, 255, None),
        ("u1", 1, 250, 0),
        ("u1", 99, 101, 100),
        ("i2", -32760, 32000, None),
        ("u2", 3, 65535, None),
        ("i4", -1, 1, 0),
        ("f4", -1, 1, 0),
        ("f4", -10000, -9998, -9999),
        ("f4", 1, 2, float(np.finfo("f4").min)),
        ("c8", 1, 2j, None),
    ],
)
def test_resampling_makes_no_holes_and_leaves_the_margin_empty(
    tmp_path, resampling, dtype, low, high, nodata
):
    path = source(tmp_path, np.where(CHEQUERS, high, low), dtype=dtype, nodata=nodata)
    file, plain = warp(path, resampling), warp(source(tmp_path, ROW * 1.0), resampling)
    shown, expected = (each.GetRasterBand(1).GetMaskBand().ReadAsArray() for each in (file, plain))
    assert (shown == expected).all()
    assert (shown[0, 0], np.count_nonzero(shown)) == (0, about(ROW.size, resampling))
    assert file.ReadAsArray().dtype == dtype


@pytest.mark.parametrize("resampling", METHODS)
@pytest.mark.parametrize(
    ("empty", "own", "ranges"),
    [
        (-9999, None, [(-9999, -9999)]),
        (-9999.9, None, [(-9999.9, -9999.9)]),
        (-500 - COLUMN, None, [(np.nan, 7, BOUNDS.IncludeMin)]),
        (np.where(CHEQUERS, -1, 300), -1, [(200, 400)]),
        (np.where(CHEQUERS, -1, np.nan), -1, []),
    ],
)
def test_nodata_of_the_layer_and_of_the_file_is_never_mixed_in(
    tmp_path, resampling, empty, own, ranges
):
    given = QgsRasterLayer(source(tmp_path, np.where(HOLE, empty, 7), dtype="f4", nodata=own))
    given.dataProvider().setUserNoDataValue(1, [QgsRasterRange(*each) for each in ranges])
    values = valid_values(warp(given, resampling))
    assert values == pytest.approx(7)
    assert len(values) == about((~HOLE).sum(), resampling)


def test_the_layers_nodata_counts_after_scale_and_offset(tmp_path):
    file = gdal.Open(source(tmp_path, np.where(HOLE, 3, 7), dtype="i2"), gdal.GA_Update)
    file.GetRasterBand(1).SetScale(0.1)
    file.GetRasterBand(1).SetOffset(5)
    del file
    given = QgsRasterLayer(str(tmp_path / "in.tif"))
    given.dataProvider().setUserNoDataValue(1, [QgsRasterRange(5.3, 5.3)])
    assert set(valid_values(warp(given, BILINEAR))) == {7}


def test_nodata_that_the_layer_has_turned_off_is_a_value(tmp_path):
    given = QgsRasterLayer(source(tmp_path, CHEQUERS, dtype="u1", nodata=0))
    given.dataProvider().setUseSourceNoDataValue(1, False)
    assert len(valid_values(warp(given))) == about(ROW.size)


@pytest.mark.parametrize("resampling", METHODS)
def test_each_band_keeps_its_own_nodata(tmp_path, resampling):
    file = converted(tmp_path, "in.img", np.where(HOLE, 0, 255), np.where(HOLE, 0, 255), dtype="u1")
    file.GetRasterBand(1).SetNoDataValue(0)
    file.GetRasterBand(2).SetNoDataValue(255)
    del file
    file = warp(tmp_path / "in.img", resampling)
    assert [set(valid_values(file, number)) for number in (1, 2)] == [{255}, {0}]


@pytest.mark.parametrize("resampling", METHODS)
def test_a_mask_stays_a_mask(tmp_path, resampling):
    file = gdal.Open(source(tmp_path, np.where(HOLE, 200, 7), dtype="u1"), gdal.GA_Update)
    file.CreateMaskBand(gdal.GMF_PER_DATASET)
    file.GetRasterBand(1).GetMaskBand().WriteArray(~HOLE * np.uint8(255))
    del file
    file = warp(tmp_path / "in.tif", resampling)
    assert file.GetRasterBand(1).GetMaskFlags() == gdal.GMF_PER_DATASET
    assert set(valid_values(file)) == {7}
    assert len(valid_values(file)) == about((~HOLE).sum(), resampling)


@pytest.mark.parametrize("resampling", METHODS)
@pytest.mark.parametrize(("dtype", "alpha"), [("u1", 255), ("u1", 1), ("u2", 65535)])
def test_alpha_stays_alpha(tmp_path, resampling, dtype, alpha):
    colour = np.where(HOLE, 200, 7)
    path = source(tmp_path, colour, colour, colour, ~HOLE * alpha, dtype=dtype)
    gdal.Translate(str(tmp_path / "in.png"), path)
    file = warp(tmp_path / "in.png", resampling)
    values = file.ReadAsArray()
    assert [file.GetRasterBand(n).GetColorInterpretation() for n in (1, 2, 3, 4)] == [3, 4, 5, 6]
    assert set(values[3].flat) == {0, alpha}
    assert set(values[:3, values[3] > 0].flat) == {7}


def test_a_fourth_band_that_is_no_alpha_does_not_become_one(tmp_path):
    converted(tmp_path, "in.img", ROW, ROW, ROW, CHEQUERS, dtype="u1")
    gdal.Translate(
        str(tmp_path / "in.vrt"),
        str(tmp_path / "in.img"),
        options="-colorinterp gray,undefined,undefined,undefined",
    )
    file = warp(tmp_path / "in.vrt")
    assert [file.GetRasterBand(n).GetColorInterpretation() for n in (1, 2, 3, 4)] == [1, 0, 0, 0]
    assert len(valid_values(file)) == about(ROW.size)


def test_the_largest_and_the_smallest_integers_keep_their_values(tmp_path):
    large = np.where(CHEQUERS, 2**62 + 1, -(2**53) - 1)
    assert set(valid_values(warp(source(tmp_path, large, dtype="i8")))) == set(large.flat)
    path, signed = str(tmp_path / "signed.tif"), np.where(CHEQUERS, -3, 3).astype("i1")
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(signed.dtype)
    options = ["PIXELTYPE=SIGNEDBYTE"] if kind == gdal.GDT_Byte else []
    file = gdal.GetDriverByName("GTiff").Create(path, 80, 60, 1, kind, options)
    file.SetGeoTransform(PLACE[1])
    file.SetProjection(crs(PLACE[0]).toWkt())
    file.WriteRaster(0, 0, 80, 60, signed.tobytes())
    del file
    assert set(valid_values(warp(path, BILINEAR))) == set(range(-3, 4))


@pytest.mark.parametrize("ending", ["tif", "img"])
@pytest.mark.parametrize("dtype", ["u1", "i2", "u2", "i4"])
def test_classes_keep_their_colours(tmp_path, dtype, ending):
    colours = [(0, 0, 0, 255), (10, 20, 30, 255), (1, 1, 1, 255), (40, 50, 60, 128)]
    table, file = gdal.ColorTable(), converted(tmp_path, "in.img", 1 + 2 * CHEQUERS, dtype=dtype)
    for at, colour in enumerate(colours):
        table.SetColorEntry(at, colour)
    file.GetRasterBand(1).SetColorTable(table)
    del file
    file = warp(tmp_path / "in.img", CUBIC, OUTPUT=str(tmp_path / f"out.{ending}"))
    band = file.GetRasterBand(1)
    assert [band.GetColorTable().GetColorEntry(at) for at in range(4)] == colours
    assert band.GetColorInterpretation() == gdal.GCI_PaletteIndex
    assert (set(valid_values(file)), file.ReadAsArray().dtype) == ({1, 3}, dtype)


@pytest.mark.parametrize("ending", ["tif", "img"])
def test_tables_names_units_and_metadata_are_kept(tmp_path, ending):
    table = gdal.RasterAttributeTable()
    table.CreateColumn("Value", gdal.GFT_Integer, gdal.GFU_MinMax)
    table.CreateColumn("Class", gdal.GFT_String, gdal.GFU_Name)
    for at, name in enumerate(["Wald & <Heide>", "Вода"]):
        table.SetValueAsInt(at, 0, at)
        table.SetValueAsString(at, 1, name)
    file = gdal.Open(source(tmp_path, CHEQUERS, ROW, dtype="i2"), gdal.GA_Update)
    file.SetMetadata({"SURVEY": "1936"})
    file.SetMetadata({"CLOUDS": "3"}, "IMAGERY")
    file.GetRasterBand(1).SetDefaultRAT(table)
    described = {"Description": "Höhe", "UnitType": "ft", "Scale": 0.5, "Offset": -3.0}
    described.update(CategoryNames=["low", "high"], Metadata={"WAVELENGTH": "665"})
    for name, value in described.items():
        getattr(file.GetRasterBand(2), f"Set{name}")(value)
    file.GetRasterBand(2).SetStatistics(0, 999, 1, 1)
    del file
    file = warp(tmp_path / "in.tif", OUTPUT=str(tmp_path / f"out.{ending}"))
    found = {name: getattr(file.GetRasterBand(2), f"Get{name}")() for name in described}
    assert found["Metadata"].get("STATISTICS_MAXIMUM") != "999"
    found["Metadata"] = {"WAVELENGTH": found["Metadata"]["WAVELENGTH"]}
    assert found == described
    assert file.GetMetadataItem("SURVEY") == "1936"
    assert ending == "img" or file.GetMetadata("IMAGERY") == {"CLOUDS": "3"}
    table = file.GetRasterBand(1).GetDefaultRAT()
    assert [table.GetValueAsString(at, 1) for at in (0, 1)] == ["Wald & <Heide>", "Вода"]


@pytest.mark.parametrize(
    ("given", "choice", "expected"),
    [("NONE", 0, None), ("LZW", 0, "DEFLATE"), ("NONE", 1, "DEFLATE"), ("LZW", 2, None)],
)
def test_compression_follows_the_input_unless_chosen(tmp_path, given, choice, expected):
    path = str(tmp_path / "packed.tif")
    gdal.Translate(path, source(tmp_path, ROW, dtype="u1"), creationOptions=[f"COMPRESS={given}"])
    file = warp(path, COMPRESSION=choice)
    assert file.GetMetadataItem("COMPRESSION", "IMAGE_STRUCTURE") == expected


@pytest.mark.parametrize("ending", ["gpkg", "png", "img"])
@pytest.mark.parametrize("values", [(0, 255), (5, 250)])
def test_a_picture_keeps_its_colours_and_its_margin_in_other_formats(tmp_path, values, ending):
    path = source(tmp_path, *[np.choose(CHEQUERS, values)] * 3, dtype="u1")
    found = valid_values(warp(path, OUTPUT=str(tmp_path / f"out.{ending}")))
    assert (set(found), len(found)) == (set(values), about(ROW.size))


@pytest.mark.parametrize("ending", ["gpkg", "asc", "xyz"])
def test_heights_go_to_formats_that_cannot_have_nan(tmp_path, ending):
    path, output = source(tmp_path, CHEQUERS + 0.25, dtype="f4"), str(tmp_path / f"out.{ending}")
    Run("reprojectraster", INPUT=path, TARGET_CRS="EPSG:32632", OUTPUT=output)
    values = gdal.Open(output).ReadAsArray()
    assert set(values.ravel()) == {np.finfo("f4").min, 0.25, 1.25}
    assert (values > 0).sum() == about(ROW.size)


def test_what_a_format_cannot_keep_is_named(tmp_path):
    path = source(tmp_path, 255 * CHEQUERS, dtype="u1")
    run = Run("reprojectraster", INPUT=path, GRID=7, OUTPUT=str(tmp_path / "out.bmp"))
    assert "out.bmp does not keep: which pixels are empty" in run.log.warnings


def test_pixels_that_all_miss_the_raster_are_reported_but_an_average_finds_it(tmp_path):
    path = source(tmp_path, COLUMN * 1.0)
    assert "is empty" in Run("reprojectraster", INPUT=path, GRID=7, PIXEL_SIZE=1e5).log.warnings
    assert valid_values(warp(path, AVERAGE, PIXEL_SIZE=1e5)) == pytest.approx([39.5])


@contextmanager
def room_for(size):
    handler = signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
        signal.signal(signal.SIGXFSZ, handler)


@pytest.mark.parametrize("share", [0.5, 0.999])
@pytest.mark.parametrize("ending", ["tif", "img", "asc", "bil", "png", "nc", "gpkg"])
def test_a_full_disk_is_an_error(tmp_path, ending, share):
    """The input packs well, so the room runs out in the conversion and not before it."""
    path = source(tmp_path, np.tile(CHEQUERS, (4, 4)) + 1, dtype="u1")
    whole, cut = (str(tmp_path / f"{name}.{ending}") for name in ("whole", "cut"))
    warp(path, OUTPUT=whole, COMPRESSION=1)
    with (
        room_for(int(os.path.getsize(whole) * share)),
        pytest.raises(QgsProcessingException, match=r"could not be (written|used)"),
    ):
        warp(path, OUTPUT=cut, COMPRESSION=1)


def test_no_room_for_the_side_car_or_for_a_distortion_map_is_an_error(tmp_path):
    file = gdal.Open(source(tmp_path, CHEQUERS, dtype="u1"), gdal.GA_Update)
    file.GetRasterBand(1).SetCategoryNames([f"class {n}" for n in range(5000)])
    del file
    with room_for(50_000):
        with pytest.raises(QgsProcessingException, match=r"could not be (written|used)"):
            warp(tmp_path / "in.tif", COMPRESSION=1)
        with pytest.raises(QgsProcessingException, match=r"could not be (written|used)"):
            Run("distortionmap", EXTENT="10,20,40,50 [EPSG:4326]", PIXEL_SIZE=3000)


@pytest.mark.parametrize("name", ["in.tif", "in.png"])
def test_an_input_that_is_cut_short_is_an_error(tmp_path, name):
    noise = np.random.default_rng(1).integers(0, 256, (3, 300, 300))
    gdal.Translate(str(tmp_path / f"cut.{name}"), source(tmp_path, *noise, dtype="u1"))
    os.truncate(tmp_path / f"cut.{name}", 150_000)
    with pytest.raises(QgsProcessingException, match="could not be read"):
        warp(tmp_path / f"cut.{name}")


def test_an_attribute_table_beside_the_file_goes_along(tmp_path):
    path = source(tmp_path, CHEQUERS, dtype="u1")
    table = layer(["Point(0 0)"], Value=[1.0], Count=[9.0])
    Run("native:savefeatures", INPUT=table, OUTPUT=str(tmp_path / "table.shp"))
    content = (tmp_path / "table.dbf").read_bytes()
    (tmp_path / "in.tif.vat.dbf").write_bytes(content)
    warp(path, OUTPUT=str(tmp_path / "out.tif"))
    assert (tmp_path / "out.tif.vat.dbf").read_bytes() == content


def test_no_working_file_is_left(tmp_path, monkeypatch):
    (tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "temporary"))
    gdal.Translate(str(tmp_path / "in.png"), source(tmp_path, ROW, dtype="u1"))
    warp(tmp_path / "in.png", OUTPUT=str(tmp_path / "out.img"), CENTRAL_MERIDIAN=0, TARGET_CRS=None)
    assert not list((tmp_path / "temporary").iterdir())
    assert not [name for name in gdal.ReadDir("/vsimem/") or [] if "gauss" in name]


def test_progress_is_shown_and_a_cancel_stops_the_run(tmp_path):
    log, shown = Log(), []
    log.progressChanged.connect(shown.append)
    log.progressChanged.connect(lambda percent: percent > 10 and log.cancel())
    path, output = source(tmp_path, ROW, dtype="u1"), str(tmp_path / "out.tif")
    run = Run("reprojectraster", log=log, INPUT=path, GRID=7, PIXEL_SIZE=0.1, OUTPUT=output)
    assert len(shown) > 2
    assert 10 < max(shown) < 20
    assert "OUTPUT" not in run.results
