"""The plugin's menu: the dock, the tools by group, the example model and the manual."""

from __future__ import annotations

from functools import partial
from typing import Any, Callable

from qgis.core import QgsApplication, QgsProcessingModelAlgorithm
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction, QMenu

from ...core.translation import tr
from .. import HELP_SCHEME, ROOT
from ..toolbox.algorithm import GROUPS

_TITLE = "&Gauss-Krüger"
_MODEL = ROOT / "models" / "reproject_with_graticule.model3"


class Menu:
    """It stands under Plugins, and starts with the action `first`."""

    def __init__(self, iface: Any, first: QAction) -> None:
        self._iface = iface
        self._designers: list[Any] = []
        #: Owns the entries, and is never shown itself.
        self.entries = QMenu(iface.mainWindow())
        self.entries.addAction(first)
        self.entries.addSeparator()
        self._add_tools()
        self.entries.addSeparator()
        _add(self.entries, tr("Example model…"), self._open_model)
        manual = QUrl(f"{HELP_SCHEME}:README.md")
        entry = _add(self.entries, tr("Help"), partial(QDesktopServices.openUrl, manual))
        entry.setIcon(QgsApplication.getThemeIcon("/mActionHelpContents.svg"))
        for action in self.entries.actions():
            iface.addPluginToMenu(_TITLE, action)

    def remove(self) -> None:
        """Take the menu away, and close the example model unless the user has changed it."""
        for action in self.entries.actions():
            self._iface.removePluginMenu(_TITLE, action)
        self.entries.deleteLater()
        for designer in self._designers:
            if not sip.isdeleted(designer) and not designer.isDirty():
                designer.close()

    def _add_tools(self) -> None:
        provider = QgsApplication.processingRegistry().providerById("gausskrueger")
        algorithms = sorted(provider.algorithms(), key=lambda each: each.displayName())
        for group, title in GROUPS.items():
            members = [each for each in algorithms if each.groupId() == group]
            if members:
                submenu = self.entries.addMenu(tr(title).replace("&", "&&"))
                for each in members:
                    text = each.displayName().replace("&", "&&")
                    entry = _add(submenu, f"{text}…", partial(self._open_tool, each.id()))
                    entry.setObjectName(each.id())  # so that users can give it a shortcut

    def _open_tool(self, identifier: str) -> None:
        algorithm = QgsApplication.processingRegistry().algorithmById(identifier)
        algorithm.createCustomParametersWidget(self._iface.mainWindow()).show()

    def _open_model(self) -> None:
        from processing.modeler.ModelerDialog import ModelerDialog  # type: ignore[import-not-found]

        model = QgsProcessingModelAlgorithm()
        model.fromFile(str(_MODEL))
        model.setSourceFilePath("")  # so that saving asks for a file of the user's own
        self._designers.append(ModelerDialog.create(model))
        self._designers[-1].show()


def _add(menu: QMenu, text: str, run: Callable[[], object]) -> QAction:
    action = menu.addAction(text)
    action.setMenuRole(QAction.MenuRole.NoRole)  # macOS would move some texts to its own menu
    action.triggered.connect(lambda: run())
    return action
