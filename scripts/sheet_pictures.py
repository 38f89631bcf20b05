"""Prints sample sheets: a made-up landscape at 1:25,000, and the Antarctic of QGIS's map."""

from __future__ import annotations

import argparse
import tempfile
from pathlib import Path

from qgis_app import APPLICATION, ROOT, countries, finish

# isort: split
import numpy as np
from osgeo import gdal, ogr, osr
from qgis.core import (
    QgsFillSymbol,
    QgsLineSymbol,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsProperty,
    QgsRasterLayer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QImage

gdal.UseExceptions()
#: The landscape covers TK25 sheet 4947, at the western edge of zone 5, in cells of 25 m.
GRID, WEST, NORTH, CELL, CELLS = "EPSG:31469", 5_394_000, 5_665_000, 25, 560


def terrain() -> np.ndarray:
    """Return heights in metres: seeded noise with the spectrum of hills, and a winding valley."""
    generator = np.random.default_rng(4947)
    waves = np.hypot(*np.meshgrid(*[np.fft.fftfreq(CELLS, 1 / CELLS)] * 2))
    spectrum = np.fft.fft2(generator.normal(size=waves.shape)) / (waves**2 + 9) ** 1.25
    hills = np.fft.ifft2(spectrum * np.exp(-((waves / 45) ** 2))).real
    x, y = np.meshgrid(*[np.linspace(0, 1, CELLS)] * 2)
    river = 0.3 + 0.45 * x + 0.07 * np.sin(11 * x) + 0.025 * np.sin(27 * x + 1)
    valley = np.tanh(np.abs(y - river) / 0.13)
    return 96 + valley * (120 + 42 * hills / hills.std()) + 5 * hills / hills.std()


def write_raster(path: Path, bands: np.ndarray, kind: int) -> gdal.Dataset:
    """Save bands on the landscape's cells."""
    file = gdal.GetDriverByName("GTiff").Create(str(path), CELLS, CELLS, len(bands), kind)
    file.SetGeoTransform((WEST, CELL, 0, NORTH, 0, -CELL))
    file.SetProjection(GRID)
    for number, band in enumerate(bands, 1):
        file.GetRasterBand(number).WriteArray(band)
    return file


def relief(folder: Path, heights: np.ndarray) -> QgsRasterLayer:
    """Return tints of height, shaded from the north-west."""
    stops = [110, 160, 230, 330]
    tints = np.array([(226, 238, 208), (244, 245, 222), (250, 240, 214), (238, 218, 186)])
    down, across = np.gradient(heights, CELL)
    light = np.clip(0.985 + 0.3 * (down + across), 0.84, 1.02)
    bands = np.array([np.interp(heights, stops, tint) * light for tint in tints.T])
    write_raster(folder / "relief.tif", bands.clip(0, 255), gdal.GDT_Byte).FlushCache()
    layer = QgsRasterLayer(str(folder / "relief.tif"), "Relief")
    layer.setContrastEnhancement(layer.renderer().redContrastEnhancement().NoEnhancement)
    return layer


def contoured(folder: Path, heights: np.ndarray, name: str, options: list[str]) -> QgsVectorLayer:
    """Return contour lines or areas, as GDAL's options say."""
    raster = write_raster(folder / "heights.tif", heights[None], gdal.GDT_Float32)
    file = ogr.GetDriverByName("GPKG").CreateDataSource(str(folder / f"{name}.gpkg"))
    kind = ogr.wkbMultiPolygon if "POLYGONIZE=YES" in options else ogr.wkbLineString
    layer = file.CreateLayer(name, osr.SpatialReference(raster.GetProjection()), kind)
    layer.CreateField(ogr.FieldDefn("height", ogr.OFTReal))
    layer.StartTransaction()
    gdal.ContourGenerateEx(raster.GetRasterBand(1), layer, options=options)
    layer.CommitTransaction()
    del layer, file
    return QgsVectorLayer(str(folder / f"{name}.gpkg"), name)


def landscape(folder: Path) -> None:
    """Fill the project with the landscape."""
    heights = terrain()
    contours = contoured(folder, heights, "Contours", ["LEVEL_INTERVAL=10", "ELEV_FIELD=0"])
    contours.setSubsetString("height > 112")
    line = QgsLineSymbol.createSimple({"color": "#b07d48"})
    width = QgsProperty.fromExpression("if(height % 50 = 0, 0.3, 0.13)")
    line.symbolLayer(0).setDataDefinedProperty(QgsSymbolLayer.Property.PropertyStrokeWidth, width)
    contours.setRenderer(QgsSingleSymbolRenderer(line))
    levels = ["FIXED_LEVELS=0,112", "POLYGONIZE=YES", "ELEV_FIELD_MAX=0"]
    water = contoured(folder, heights, "Water", levels)
    water.setSubsetString("height = 112")
    fill(water, "#b9dcf0", "#3f8fc0")
    for layer in (relief(folder, heights), contours, water):
        QgsProject.instance().layerTreeRoot().insertLayer(
            0, QgsProject.instance().addMapLayer(layer, False)
        )


def fill(layer: QgsVectorLayer, colour: str, outline: str) -> None:
    """Give a layer a plain fill."""
    look = {"color": colour, "outline_color": outline, "outline_width": "0.2"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))


def print_sheet(path: Path, **choices: object) -> None:
    """Print the project."""
    algorithm = APPLICATION.processingRegistry().createAlgorithmById("gausskrueger:printsheet")
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    algorithm.run(
        {"OUTPUT": str(path), **choices}, context, QgsProcessingFeedback(False), {}, False
    )


def print_landscape(path: Path, **choices: object) -> None:
    """Print the landscape."""
    with tempfile.TemporaryDirectory() as folder:
        landscape(Path(folder))
        print_sheet(path, TITLE="A made-up valley", **choices)
        QgsProject.instance().clear()


def print_antarctic(path: Path, **choices: object) -> None:
    """Print the south polar cap."""
    land = countries("iso_a2 = 'AQ'")
    fill(land, "#f1ead6", "#a39a80")
    QgsProject.instance().addMapLayer(land)
    cap = {"POLAR_CAP": 2, "LIMIT_LATITUDE": 60, "TITLE": "Antarctica"}
    print_sheet(path, **cap, **choices)
    QgsProject.instance().clear()


def shrink(path: Path) -> None:
    """Rewrite a picture with a palette, which makes the file a third of the size."""
    source = gdal.Open(str(path))
    bands, palette = [source.GetRasterBand(number) for number in (1, 2, 3)], gdal.ColorTable()
    gdal.ComputeMedianCutPCT(*bands, 160, palette)
    colours = [
        0xFF000000 + (r << 16) + (g << 8) + b
        for r, g, b, _ in map(palette.GetColorEntry, range(palette.GetCount()))
    ]
    del bands, source
    QImage(str(path)).convertToFormat(QImage.Format.Format_Indexed8, [0xFFFFFFFF, *colours]).save(
        str(path), "PNG", 0
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="PDFs or PNGs of the whole TK25 sheet")
    options = parser.parse_args()
    for file in options.files:
        print_landscape(file, SERIES=2, SHEET_NAME="4947", DPI=150)
    if not options.files:
        images = ROOT / "docs" / "images"
        extent = "13.5,13.591667,51.033333,51.083333 [EPSG:4314]"
        print_landscape(
            images / "printed-sheet.png", EXTENT=extent, GRID_CRS=GRID, MAP_SCALE=25000, DPI=100
        )
        print_antarctic(images / "printed-cap.png", DPI=100)
        shrink(images / "printed-sheet.png")
        shrink(images / "printed-cap.png")
    finish()
