"""Puts the dock, its toolbar button, the menu and the manual into the QGIS window."""

from __future__ import annotations

import time
from typing import Any

from qgis.core import QgsApplication
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, Qt
from qgis.PyQt.QtGui import QIcon
from qgis.PyQt.QtWidgets import QAction, QApplication, QDialogButtonBox

from ...core.translation import tr
from .. import ICON
from ..dock.dock import ScaleDock
from ..toolbox.algorithm import Algorithm
from .manual import Manual, algorithm_of
from .menu import Menu

#: Seconds that a canceled run gets to end.
_PATIENCE = 10


class Launcher:
    """The provider must be registered from before this is made until after `remove`."""

    def __init__(self, iface: Any) -> None:
        self._iface, window = iface, iface.mainWindow()
        self.dock = ScaleDock(iface.mapCanvas(), window)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock)
        self.dock.hide()
        window.restoreDockWidget(self.dock)
        self.action = QAction(QIcon(ICON), tr("Scale and convergence dock"), window)
        self.action.setObjectName("GaussKruegerToggle")
        self.dock.setToggleVisibilityAction(self.action)
        iface.addToolBarIcon(self.action)
        self.manual = Manual(window)
        self.menu = Menu(iface, self.action, self.manual)

    def remove(self) -> None:
        """Take all of it away."""
        self.menu.remove()
        self.manual.remove()
        _close_dialogs()
        Algorithm.forget_provider()
        self._iface.removeToolBarIcon(self.action)
        self.dock.listen(False)
        self._iface.removeDockWidget(self.dock)
        self.dock.setParent(None)
        self.dock.deleteLater()
        self.action.deleteLater()


def _close_dialogs() -> None:
    """Close the dialogs of our algorithms, single or batch, after canceling what they run."""
    for dialog in QApplication.topLevelWidgets():
        if sip.isdeleted(dialog) or not isinstance(dialog, QgsProcessingAlgorithmDialogBase):
            continue
        if algorithm_of(dialog):
            _cancel(dialog)
            if not sip.isdeleted(dialog):
                dialog.close()


def _cancel(dialog: QgsProcessingAlgorithmDialogBase) -> None:
    """Wait for the run to end, because QGIS then shows the dialog again."""
    dialog.cancelButton().click()
    run_button = dialog.buttonBox().button(QDialogButtonBox.StandardButton.Ok)
    deadline = time.monotonic() + _PATIENCE
    while not (sip.isdeleted(run_button) or run_button.isEnabled()):
        if time.monotonic() > deadline or not QgsApplication.taskManager().count():
            return
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        time.sleep(0.01)
