"""An algorithm's dialog: that of QGIS, showing only what applies, and starting at the map view.

Only the desktop imports this. The modeler and the batch dialog build their own widgets.
"""

from __future__ import annotations

from typing import Any

from processing.gui.AlgorithmDialog import AlgorithmDialog
from qgis import utils
from qgis.core import QgsRectangle, QgsReferencedRectangle
from qgis.gui import QgsCollapsibleGroupBoxBasic, QgsMapCanvas
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QGroupBox, QWidget

from .algorithm import Algorithm
from .conditions import holds_value


class ToolDialog(AlgorithmDialog):
    """A field that stops applying is emptied and hidden, and gets its value back when it applies.

    One that is given a value while it does not apply, as from the history, stays in view, and the
    algorithm refuses to run.
    """

    def __init__(self, algorithm: Algorithm, parent: QWidget | None = None) -> None:
        super().__init__(algorithm, parent=parent)
        algorithm.refuses_ignored = True
        self._conditions = algorithm.conditions
        self._wrappers = self.mainWidget().wrappers
        self._ignored: set[str] = set()
        self._put_aside: dict[str, Any] = {}
        self._is_updating = False
        self._start_at_map_view()
        for wrapper in self._wrappers.values():
            wrapper.widgetValueHasChanged.connect(self._on_change)
        self._boxes = collapsible_boxes(self)
        for box in self._boxes:  # one shows all its fields as it opens
            box.collapsedStateChanged.connect(self._show_fields)
        self._update(set())

    def setParameters(self, parameters: dict[str, Any]) -> None:
        self._is_updating = True
        try:
            super().setParameters(parameters)
        finally:
            self._is_updating = False
        self._put_aside = {k: v for k, v in self._put_aside.items() if k not in parameters}
        self._update(set(parameters))
        for key in filter(self._holds_value, self._ignored & self._wrappers.keys()):
            for box in self._closed_boxes_around(self._wrappers[key].wrappedWidget()):
                box.setCollapsed(False)

    def _start_at_map_view(self) -> None:
        view = map_view(utils.iface.mapCanvas()) if utils.iface else None
        for key, wrapper in self._wrappers.items():
            if view and wrapper.parameterDefinition().type() == "extent":
                self._set(key, view)

    def _on_change(self, wrapper: Any) -> None:
        if not self._is_updating:
            self._update(self._ignored | {wrapper.parameterDefinition().name()})

    def _update(self, untouched: set[str]) -> None:
        """Show what applies. The fields in `untouched` keep their values even if they do not."""
        self._is_updating = True
        try:
            for _ in self._wrappers:  # one field's value may decide about another
                if not self._move_one_value(untouched):
                    break
        finally:
            self._is_updating = False
        self._ignored = self._now_ignored()
        self._show_fields()

    def _show_fields(self, *_: object) -> None:
        for key in self._conditions.keys() & self._wrappers.keys():
            wrapper = self._wrappers[key]
            is_wanted = key not in self._ignored or self._holds_value(key)
            for widget in (wrapper.wrappedLabel(), wrapper.wrappedWidget()):
                if widget is not None:
                    widget.setVisible(is_wanted and not self._closed_boxes_around(widget))

    def _closed_boxes_around(self, widget: QWidget) -> list[QgsCollapsibleGroupBoxBasic]:
        return [box for box in self._boxes if box.isCollapsed() and box.isAncestorOf(widget)]

    def _move_one_value(self, untouched: set[str]) -> bool:
        """Put a value aside or bring one back. Tell whether there was any to move."""
        ignored = self._now_ignored()
        for key, wrapper in self._wrappers.items():
            if key in ignored - untouched and self._holds_value(key):
                self._put_aside[key] = wrapper.parameterValue()
                self._set(key, wrapper.parameterDefinition().defaultValue())
                return True
            if key in self._put_aside and key not in ignored:
                value = self._put_aside.pop(key)
                if not self._holds_value(key):
                    self._set(key, value)
                return True
        return False

    def _now_ignored(self) -> set[str]:
        values = {key: wrapper.parameterValue() for key, wrapper in self._wrappers.items()}
        return self._conditions.ignored(values)

    def _holds_value(self, key: str) -> bool:
        wrapper = self._wrappers[key]
        return holds_value(wrapper.parameterDefinition(), wrapper.parameterValue())

    def _set(self, key: str, value: Any) -> None:
        self._wrappers[key].setParameterValue(value, self.mainWidget().processing_context)


def collapsible_boxes(dialog: QWidget) -> list[QgsCollapsibleGroupBoxBasic]:
    """Return the boxes such as Advanced Parameters, which Python takes for plain group boxes."""
    kind = QgsCollapsibleGroupBoxBasic
    boxes = dialog.findChildren(QGroupBox)
    return [sip.cast(box, kind) for box in boxes if box.inherits(kind.__name__)]


def map_view(canvas: QgsMapCanvas) -> QgsReferencedRectangle | None:
    """Return what the map shows of the Earth; nothing for a blank map or one with no CRS."""
    crs, extent = canvas.mapSettings().destinationCrs(), canvas.extent()
    is_blank = not canvas.layers() and extent.contains(QgsRectangle(0, 0, 0, 0))
    if not crs.isValid() or is_blank:
        return None
    if crs.isGeographic():
        extent = extent.intersect(QgsRectangle(-720, -90, 720, 90))
        if extent.width() > 360:
            extent = QgsRectangle(-180, extent.yMinimum(), 180, extent.yMaximum())
    return None if extent.isEmpty() else QgsReferencedRectangle(extent, crs)
