"""Runs inside the QGIS desktop, uses the plugin, and writes what it saw to seen.json."""

import gc
import json
import os
import traceback

import processing
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis import utils
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsProcessingModelAlgorithm,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsVertexMarker
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, Qt, QTimer
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialogButtonBox, QDockWidget, QTextEdit

NAME = "gauss_krueger"
window, canvas = utils.iface.mainWindow(), utils.iface.mapCanvas()
seen = {"errors": []}


def settle():
    loop = QEventLoop()
    QTimer.singleShot(50, loop.quit)
    loop.exec()
    while QgsApplication.taskManager().countActiveTasks():
        QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()


def windows():
    return {type(w).__name__: w for w in QApplication.topLevelWidgets() if w.isVisible()}


def entries():
    menus = [a.menu() for a in utils.iface.pluginMenu().actions() if "Gauss" in a.text()]
    return [action for menu in menus for action in menu.actions() if not action.isSeparator()]


def traces():
    provider = QgsApplication.processingRegistry().providerById("gausskrueger")
    return {
        "algorithms": sorted(each.id() for each in provider.algorithms()) if provider else [],
        "tools": sorted(b.objectName() for a in entries() if a.menu() for b in a.menu().actions()),
        "entries": [action.text() for action in entries()],
        "windows": sorted(windows()),
        "docks": len(window.findChildren(QDockWidget, "GaussKruegerDock")),
        "markers": sum(isinstance(item, QgsVertexMarker) for item in canvas.scene().items()),
    }


def draw_in_view(name, code, box):
    """Run a tool as it opens, and compare its output with the view by area and width."""
    QgsProject.instance().setCrs(crs := QgsCoordinateReferenceSystem(code))
    canvas.setExtent(QgsRectangle(*box))
    window.findChild(QAction, f"gausskrueger:{name}").trigger()
    dialog = windows()["ToolDialog"]
    loop = QEventLoop()
    dialog.algorithmFinished.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    dialog.runAlgorithm()
    loop.exec()
    assert QgsProject.instance().count(), dialog.findChild(QTextEdit, "txtLog").toPlainText()
    dialog.close()
    settle()
    (layer,) = QgsProject.instance().mapLayers().values()
    to_view = QgsCoordinateTransform(layer.crs(), crs, QgsProject.instance())
    drawn = to_view.transformBoundingBox(layer.extent())
    view = QgsRectangle(*box)
    QgsProject.instance().removeAllMapLayers()
    return drawn.intersect(view).area() / view.area(), drawn.width() / view.width()


def heading_of_help(dialog):
    """Press Help, and return the line at the top of the manual."""
    dialog.show()
    dialog.activateWindow()
    assert QTest.qWaitForWindowActive(dialog)
    help_button = QDialogButtonBox.StandardButton.Help
    for box in dialog.findChildren(QDialogButtonBox):
        if box.button(help_button):
            box.button(help_button).click()
    manual = windows()["ManualWindow"]
    heading = manual.browser.cursorForPosition(QPoint(30, 8)).block().text()
    manual.close()
    dialog.close()
    settle()
    return heading


def graticule():
    return QgsApplication.processingRegistry().createAlgorithmById("gausskrueger:graticule")


def open_everything():
    entries()[0].trigger()
    settle()
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton)
    entries()[-2].trigger()
    batch = BatchAlgorithmDialog(graticule(), window)
    batch.show()
    entries()[-1].trigger()
    running = processing.createAlgorithmDialog("gausskrueger:distortionmap", {"PIXEL_SIZE": 1})
    running.show()
    running.runAlgorithm()
    return batch, running


def use():
    seen["loaded"] = traces()
    seen["drawn"] = [
        draw_in_view("graticule", "EPSG:4326", (13.6, 51, 13.9, 51.1)),
        draw_in_view("distortionmap", "EPSG:3857", (1520e3, 6625e3, 1540e3, 6635e3)),
        draw_in_view("kilometregrid", "EPSG:31469", (5405e3, 5654e3, 5418e3, 5662e3)),
    ]
    copy, model = graticule(), QgsProcessingModelAlgorithm()
    seen["help"] = [
        heading_of_help(processing.createAlgorithmDialog("gausskrueger:graticule")),
        heading_of_help(BatchAlgorithmDialog(graticule(), window)),
        heading_of_help(ModelerParametersDialog(copy, model)),
    ]
    held = open_everything()
    seen["busy"] = traces()
    utils.unloadPlugin(NAME)
    del held
    settle()
    seen["unloaded"] = traces()
    seen["copy"] = copy.id()
    utils.loadPlugin(NAME)
    utils.startPlugin(NAME)
    seen["reloaded"] = traces()


def main():
    utils.showException = lambda *error, **_: seen["errors"].append(
        "".join(traceback.format_exception(*error[:3]))
    )
    try:
        use()
    except Exception:
        seen["errors"].append(traceback.format_exc())
    with open("seen.json", "w", encoding="utf-8") as file:
        json.dump(seen, file)
    os._exit(0)


QTimer.singleShot(0, main)
