"""Takes docs/images/dock.png. Run it in a QGIS desktop that has the plugin and an empty project.

From the repository's root: qgis --code scripts/dock_picture.py
"""

import processing
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEventLoop, Qt, QTimer
from qgis.PyQt.QtGui import QImage
from qgis.PyQt.QtWidgets import QDockWidget
from qgis.utils import iface

GRID = "EPSG:25833"


def wait(seconds: float) -> None:
    """Let QGIS lay out and draw."""
    loop = QEventLoop()
    QTimer.singleShot(round(seconds * 1000), loop.quit)
    loop.exec()


def draw_map() -> None:
    """Show the land around the zone, with its graticule."""
    path = f"{QgsApplication.pkgDataPath()}/resources/data/world_map.gpkg|layername=countries"
    land = QgsVectorLayer(path, "Countries")
    land.setSubsetString("ISO_A2 IN ('DE', 'PL', 'CZ', 'AT', 'SK', 'DK', 'SE')")
    look = {"color": "#f1ead6", "outline_color": "#a39a80", "outline_width": "0.2"}
    land.renderer().setSymbol(QgsFillSymbol.createSimple(look))
    QgsProject.instance().addMapLayer(land)
    wait(1)
    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem(GRID))
    choices = {"GRID_CRS": GRID, "EXTENT": "6,24,47,57 [EPSG:4258]", "LON_STEP": 1, "LAT_STEP": 1}
    processing.runAndLoadResults("gausskrueger:graticule", {**choices, "OUTPUT": "memory:"})


def take(path: str) -> None:
    """Save the window, with a point in Dresden kept in the dock."""
    window = iface.mainWindow()
    window.showNormal()
    window.resize(1100, 680)
    window.findChild(QDockWidget, "Browser").hide()
    draw_map()
    dock = window.findChild(QDockWidget, "GaussKruegerDock")
    dock.setUserVisible(True)
    window.resizeDocks(
        [window.findChild(QDockWidget, "Layers"), dock], [170, 310], Qt.Orientation.Horizontal
    )
    dock.options.typed_height.setValue(113)
    dock.options.separation.setValue(44)
    dock.entry.setText("51°03′07″N 13°44′30″E")
    dock.entry.returnPressed.emit()
    wait(1)
    iface.mapCanvas().setExtent(QgsRectangle(270e3, 5560e3, 610e3, 5860e3))
    iface.mapCanvas().refresh()
    iface.messageBar().clearWidgets()
    wait(4)
    image = window.grab().toImage().convertToFormat(QImage.Format.Format_RGB888)
    if not image.save(path):
        raise OSError(f"{path} could not be written")


QTimer.singleShot(0, lambda: take("docs/images/dock.png"))
