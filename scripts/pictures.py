"""Draws the maps in docs/images."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from qgis_app import ROOT, countries, finish, run

# isort: split
from qgis.core import (
    QgsFeatureRequest,
    QgsFillSymbol,
    QgsMapLayer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

FURNITURE = {"LABELS": "TEMPORARY_OUTPUT", "FRAME": "TEMPORARY_OUTPUT"}


def filled(layer: QgsVectorLayer, colour: str, outline: str = "") -> QgsVectorLayer:
    """Give a layer a plain fill."""
    look = {"color": colour, "outline_color": outline or colour, "outline_width": "0.12"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))
    return layer


def render(path: Path, layers: list[QgsMapLayer], frame: QgsMapLayer, width: int = 900) -> None:
    """Save the layers, first on top, with a margin around a frame."""
    extent = frame.extent()
    extent.grow(0.085 * extent.width())
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(frame.crs())
    settings.setOutputSize(QSize(width, round(width * extent.height() / extent.width())))
    settings.setOutputDpi(110)
    settings.setExtent(extent)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    if not job.renderedImage().save(str(path)):
        raise OSError(f"{path} could not be written")


def with_land(path: Path, drawn: dict[str, Any], land: QgsVectorLayer | None = None) -> None:
    """Save a graticule over the sea and land inside its frame."""
    frame = drawn["FRAME"]
    land = (
        land or run("gausskrueger:reproject", INPUT=countries(), TARGET_CRS=frame.crs())["OUTPUT"]
    )
    land = run("native:clip", INPUT=land, OVERLAY=frame)["OUTPUT"]
    sea = frame.materialize(QgsFeatureRequest())
    layers = [drawn["LABELS"], frame, drawn["OUTPUT"], filled(land, "#f1ead6", "#a39a80")]
    render(path, [*layers, filled(sea, "#dcebf5")], frame)


def graticule(**parameters: Any) -> dict[str, Any]:
    """Return the styled layers of a graticule."""
    return run("gausskrueger:graticule", load=True, **FURNITURE, **parameters)


def greenland(path: Path, land: QgsVectorLayer | None = None) -> None:
    """Figure 6 of Deakin, Hunter and Karney."""
    crs = "PROJ:+proj=tmerc +lon_0=-45 +datum=WGS84"
    extent = f"-1500000,1700000,6400000,9600000 [{crs}]"
    with_land(path, graticule(GRID_CRS=crs, EXTENT=extent, LON_STEP=15, LAT_STEP=5), land)


def world(path: Path) -> None:
    """The whole Earth in one zone."""
    extent = "-180,180,-90,90 [EPSG:4326]"
    with_land(path, graticule(CENTRAL_MERIDIAN=0, EXTENT=extent, LON_STEP=30, TOLERANCE=100))


def arctic(path: Path) -> None:
    """Li and Bian's figure 3, as the defaults give it."""
    with_land(path, run("gausskrueger:polargraticule", load=True, **FURNITURE))


def antarctic(path: Path) -> None:
    """The south cap, with thinned meridians and the polar circle."""
    choices = {"POLE": 1, "LIMIT_LATITUDE": 60, "LON_STEP": 10, "THIN": True, "POLAR_CIRCLE": True}
    with_land(path, run("gausskrueger:polargraticule", load=True, **FURNITURE, **choices))


def sheet(path: Path) -> None:
    """A 1:25,000 sheet of 10′ by 6′ at the edge of zone 5, with the grid of zone 4 in red."""
    extent = f"13.5,{13.5 + 1 / 6},51,51.1 [EPSG:4314]"
    corners = graticule(GRID_CRS="EPSG:31469", EXTENT=extent, LON_STEP=1 / 6, LAT_STEP=0.1)
    own, next_door = (
        run("gausskrueger:kilometregrid", load=True, EXTENT=extent, **FURNITURE, **choices)
        for choices in (
            {"GRID_CRS": "EPSG:31469"},
            {"GRID_CRS": "EPSG:31468", "MAP_CRS": "EPSG:31469", "SPACING": 2000},
        )
    )
    layers = [corners["LABELS"], own["LABELS"], next_door["LABELS"], own["FRAME"], own["OUTPUT"]]
    render(path, [*layers, next_door["OUTPUT"]], own["FRAME"])


def distortion(path: Path) -> None:
    """Scale across UTM zone 33."""
    choices = {"GRID_CRS": "EPSG:32633", "EXTENT": "200000,800000,5200000,5700000 [EPSG:32633]"}
    drawn = graticule(**choices)
    raster = run("gausskrueger:distortionmap", load=True, **choices)["OUTPUT"]
    render(path, [drawn["LABELS"], drawn["FRAME"], drawn["OUTPUT"], raster], drawn["FRAME"], 600)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "docs" / "images")
    parser.add_argument("names", nargs="*", help="the maps to draw; all by default")
    parser.add_argument("--land", help="a layer to show as Greenland, in place of the world map")
    options = parser.parse_args()
    for draw in (greenland, world, arctic, antarctic, sheet, distortion):
        if draw.__name__ in options.names or not options.names:
            land = [QgsVectorLayer(options.land)] if options.land and draw is greenland else []
            draw(options.folder / f"{draw.__name__}.png", *land)
    finish()
