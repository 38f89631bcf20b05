"""The plugin's menu: the dock, the tools by group, the example model and the manual."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QAction, QMenu

from ...core.translation import tr
from .. import ROOT
from ..toolbox.algorithm import GROUPS
from .manual import Manual

_TITLE = "&Gauss-Krüger"
_MODEL = ROOT / "models" / "reproject_with_graticule.model3"


class Menu(QObject):
    """It stands under Plugins, and starts with the action `first`."""

    def __init__(self, iface: Any, first: QAction, manual: Manual) -> None:
        super().__init__()
        self._iface, self._manual = iface, manual
        #: The windows that were opened here. Python's part of one lives only while it is held.
        self._dialogs: list[Any] = []
        self._designers: list[Any] = []
        #: Owns the entries, and is never shown itself.
        self.entries = QMenu(iface.mainWindow())
        self.entries.addAction(first)
        self.entries.addSeparator()
        self._add_tools()
        self.entries.addSeparator()
        _add(self.entries, tr("Example model…")).triggered.connect(self._open_model)
        entry = _add(self.entries, tr("Help"))
        entry.setIcon(QgsApplication.getThemeIcon("/mActionHelpContents.svg"))
        entry.triggered.connect(self._open_manual)
        for action in self.entries.actions():
            iface.addPluginToMenu(_TITLE, action)

    def remove(self) -> None:
        """Take the menu away, and close the example model. QGIS offers to save changes to it."""
        for action in self.entries.actions():
            self._iface.removePluginMenu(_TITLE, action)
        sip.delete(self.entries)
        for designer in self._designers:
            if not sip.isdeleted(designer):
                designer.close()

    def _add_tools(self) -> None:
        provider = QgsApplication.processingRegistry().providerById("gausskrueger")
        algorithms = sorted(provider.algorithms(), key=lambda each: each.displayName())
        for group, title in GROUPS.items():
            members = [each for each in algorithms if each.groupId() == group]
            if members:
                submenu = self.entries.addMenu(tr(title))
                for each in members:
                    entry = _add(submenu, f"{each.displayName()}…")
                    entry.setObjectName(each.id())
                    entry.triggered.connect(self._open_tool)

    def _open_tool(self) -> None:
        algorithm = QgsApplication.processingRegistry().algorithmById(self.sender().objectName())
        self._dialogs = [dialog for dialog in self._dialogs if not sip.isdeleted(dialog)]
        self._dialogs.append(algorithm.createCustomParametersWidget(self._iface.mainWindow()))
        self._dialogs[-1].show()

    def _open_model(self) -> None:
        from processing.modeler.ModelerDialog import ModelerDialog

        model = QgsProcessingModelAlgorithm()
        model.fromFile(str(_MODEL))
        model.setSourceFilePath("")  # so that saving asks for a file of the user's own
        self._designers.append(ModelerDialog.create(model))
        self._designers[-1].show()

    def _open_manual(self) -> None:
        self._manual.open()


def _add(menu: QMenu, text: str) -> QAction:
    action = menu.addAction(text)
    action.setMenuRole(QAction.MenuRole.NoRole)  # macOS would move some texts to its own menu
    return action
