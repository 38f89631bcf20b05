"""Puts the dock, its toolbar button and its menu entry into the QGIS window."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QCoreApplication, QLocale, Qt, QTranslator
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction

from .. import ICON
from .dock import ScaleDock

_MENU = "&Gauss-Krüger"


class Launcher:
    """A translation is taken from i18n/gauss_krueger_<language>.qm, if there is one."""

    def __init__(self, iface: Any) -> None:
        self._iface, self._translator = iface, QTranslator()
        folder = str(Path(ICON).parent / "i18n")
        if self._translator.load(QLocale(QgsApplication.locale()), "gauss_krueger", "_", folder):
            QCoreApplication.installTranslator(self._translator)
        self.dock = ScaleDock(iface.mapCanvas(), iface.mainWindow())
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.dock.hide()
        iface.mainWindow().restoreDockWidget(self.dock)
        self.action = QAction(QIcon(ICON), self.dock.windowTitle(), iface.mainWindow())
        self.action.setObjectName("GaussKruegerToggle")
        self.dock.setToggleVisibilityAction(self.action)
        iface.addToolBarIcon(self.action)
        iface.addPluginToMenu(_MENU, self.action)

    def remove(self) -> None:
        """Take all of it away."""
        self._iface.removePluginMenu(_MENU, self.action)
        self._iface.removeToolBarIcon(self.action)
        self.dock.listen(False)
        self._iface.removeDockWidget(self.dock)
        self.dock.setParent(None)
        self.dock.deleteLater()
        self.action.deleteLater()
        QCoreApplication.removeTranslator(self._translator)
