"""Runs the examples of docs/site-grids.md on made-up data, prints their results and draws them."""

from __future__ import annotations

import argparse
import re
import tempfile
from pathlib import Path
from typing import Any

from qgis_app import ROOT, finish, run

# isort: split
import numpy as np
from osgeo import gdal
from pictures import render
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsLineSymbol,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor, QImage, QPainter
from qgis.PyQt.QtSvg import QSvgRenderer

from gauss_krueger.core import GRS80, GaussKrueger
from gauss_krueger.ui.adapters.compat import label_placement


def layer_of(definition: str, rows: list[tuple[str, list[Any]]]) -> QgsVectorLayer:
    """Return a memory layer with a feature for each WKT and its values."""
    layer = QgsVectorLayer(definition, "example", "memory")
    for wkt, values in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
        feature.setAttributes(values)
        layer.dataProvider().addFeatures([feature])
    layer.updateExtents()
    return layer


def chart_of(report: Path) -> QImage:
    """Print a report's paragraphs and table rows, and return its chart."""
    page = report.read_text("utf-8")
    for line in re.findall(r"<(?:p|tr)\b.*", page):
        print(re.sub(r"<[^>]*>", " ", line)[:300])
    svg = re.findall(r"<svg.*</svg>", page)[0].replace("<svg", '<svg font-size="12"', 1)
    renderer = QSvgRenderer(svg.encode())
    image = QImage(renderer.defaultSize(), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    painter = QPainter(image)
    renderer.render(painter)
    painter.end()
    return image


def fit(path: Path, folder: Path) -> None:
    """A mine grid, turned by 24°, with 5 mm of noise and one point 27 cm off."""
    random = np.random.default_rng(4)
    lon = 20.2 + np.tile([-0.045, -0.015, 0.015, 0.045], 3) + random.uniform(-0.01, 0.01, 12)
    lat = 67.85 + np.repeat([-0.009, 0, 0.009], 4) + random.uniform(-0.003, 0.003, 12)
    east, north = GaussKrueger(GRS80, 20.2, 1.00008, latitude_of_origin=67.85).forward(lon, lat)
    places = (east + 1j * north) * np.exp(1j * np.radians(-24)) + (3000 + 6000j)
    places += random.normal(0, 0.005, 12) + 1j * random.normal(0, 0.005, 12)
    places[6] += 0.27
    rows = [
        (f"Point({x} {y})", [f"P{number}", round(place.real, 3), round(place.imag, 3)])
        for number, (x, y, place) in enumerate(zip(lon, lat, places.tolist()), 1)
    ]
    points = layer_of("Point?crs=EPSG:4258&field=name:string&field=e:double&field=n:double", rows)
    fields = {"EASTING_FIELD": "e", "NORTHING_FIELD": "n", "NAME_FIELD": "name"}
    run("gausskrueger:fitgrid", INPUT=points, REPORT=str(folder / "fit.html"), **fields)
    chart_of(folder / "fit.html").save(str(path))


def design(path: Path, folder: Path) -> None:
    """A valley in ground that rises to the east."""
    x, y = np.meshgrid(np.linspace(0, 1, 800), np.linspace(1, 0, 400))
    valley = np.exp(-(((y - 0.5 - 0.2 * np.sin(7 * x)) / 0.12) ** 2))
    heights = 500 + 450 * x - 130 * valley + 35 * np.sin(19 * x + 5 * y) * np.cos(11 * y)
    dem = gdal.GetDriverByName("GTiff").Create(str(folder / "dem.tif"), 800, 400, 1, gdal.GDT_Int16)
    dem.SetGeoTransform((10, 0.0005, 0, 48.15, 0, -0.000375))
    area = "10.01 48.04, 10.2 48.005, 10.39 48.03, 10.38 48.14, 10.15 48.145, 10.02 48.11"
    site = layer_of("Polygon?crs=EPSG:4258", [(f"Polygon(({area}, 10.01 48.04))", [])])
    dem.SetProjection(site.crs().toWkt())
    dem.GetRasterBand(1).WriteArray(heights)
    del dem
    given = {"HEIGHT_RASTER": str(folder / "dem.tif"), "REPORT": str(folder / "design.html")}
    made = run("gausskrueger:designgrid", load=True, INPUT=site, GEOID_SEPARATION=48, **given)
    chart = chart_of(folder / "design.html")
    render(path, [made["OUTPUT"]], made["OUTPUT"], chart.width())
    top = QImage(str(path))
    both = QImage(top.width(), top.height() + chart.height(), QImage.Format.Format_RGB32)
    painter = QPainter(both)
    painter.drawImage(0, 0, top)
    painter.drawImage(0, top.height(), chart)
    painter.end()
    both.save(str(path))


def lines(path: Path, folder: Path) -> None:
    """Flinders Peak to Buninyong, and on round a triangle with a made-up third corner."""
    start = "144.4248678889 -37.9510334167"
    wkt = f"LineString({start}, 143.9264955278 -37.6528211389, 144.75 -37.6, {start})"
    traverse = layer_of("LineString?crs=EPSG:4283", [(wkt, [])])
    reduced = run("gausskrueger:reducelines", INPUT=traverse, GRID_CRS="EPSG:28355")["OUTPUT"]
    print(dict(zip(reduced.fields().names(), next(reduced.getFeatures()).attributes())))
    reduced = run("gausskrueger:reproject", INPUT=reduced, TARGET_CRS="EPSG:28355")["OUTPUT"]
    look = {"color": "#1f5c99", "width": "0.4"}
    reduced.setRenderer(QgsSingleSymbolRenderer(QgsLineSymbol.createSimple(look)))
    labels = QgsPalLayerSettings()
    labels.isExpression, labels.placement, labels.dist = True, label_placement("Line"), 1
    labels.fieldName = (
        "format('%1 m × %2\\nt − T: %3″ and %4″', round(gk_geodes, 3), round(gk_lsf, 8), "
        "round(gk_tt_from, 2), round(gk_tt_to, 2))"
    )
    reduced.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    reduced.setLabelsEnabled(True)
    ends = run("native:extractspecificvertices", INPUT=reduced, VERTICES="0")["OUTPUT"]
    ends.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple({"color": "#1f5c99"})))
    render(path, [ends, reduced], reduced, 720)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "docs" / "images")
    images = parser.parse_args().folder
    with tempfile.TemporaryDirectory() as scratch:
        for example in (fit, design, lines):
            example(images / f"site-{example.__name__}.png", Path(scratch))
    finish()
