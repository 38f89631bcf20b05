"""The plugin's lifecycle."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsApplication

from .ui import expressions
from .ui.toolbox.provider import Provider


class GaussKruegerPlugin:
    """Headless QGIS gives no `iface` and calls only `initProcessing`."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._provider: Provider | None = None
        self._launcher: Any = None

    def initProcessing(self) -> None:
        """Register the algorithms and the expression functions."""
        if self._provider is None:
            self._provider = Provider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            expressions.register()

    def initGui(self) -> None:
        """Add the dock, with its toolbar button and menu entry."""
        from .ui.desktop.launcher import Launcher

        self.initProcessing()
        self._launcher = Launcher(self._iface)

    def unload(self) -> None:
        """Take away whatever was added, but for the expression functions, which layers may use."""
        if self._launcher is not None:
            self._launcher.remove()
            self._launcher = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("gausskrueger")
            self._provider = None
