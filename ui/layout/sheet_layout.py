"""Builds the layout of a sheet from its design."""

from __future__ import annotations

from typing import Callable

from qgis.core import (
    QgsLayoutItem,
    QgsLayoutItemMap,
    QgsLayoutSize,
    QgsPrintLayout,
    QgsProject,
)
from qgis.PyQt.QtGui import QColor

from ...core.translation import tr
from .design import Design
from .grid_marks import FIGURES
from .map_item import IN_PLACE, add_map, add_spare_grid, show_while
from .marks import Figure, Stroke
from .page import add_area, add_group, add_label, add_line, add_outline
from .subject import Subject


def build_layout(
    project: QgsProject, subject: Subject, design: Design, stop_if_canceled: Callable[[], None]
) -> QgsPrintLayout:
    """Return the layout, which is not yet in the project."""
    layout = QgsPrintLayout(project)
    layout.undoStack().blockCommands(True)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(design.page.real, design.page.imag))
    layout.pageCollection().reflow()
    border, centre = design.border, design.centre
    map_item = add_map(layout, subject.crs, border.neatline, centre)
    add_spare_grid(map_item, float(border.spacing) * border.neatline.millimetres, FIGURES)
    for name, marks in border.marks.groups.items():
        items = []
        for mark in sorted(marks, key=lambda mark: isinstance(mark, Figure)):  # figures on top
            stop_if_canceled()
            if isinstance(mark, Stroke):
                items.append(_add_stroke(layout, mark, centre))
            else:
                items.append(_add_figure(map_item, mark, centre))
            show_while(items[-1], IN_PLACE)
        add_group(layout, items, name)
    outer_frame = _add_stroke(layout, border.marks.outer_frame, centre)
    outer_frame.setId(tr("Outer frame"))
    show_while(outer_frame, IN_PLACE)
    for block, corner in design.blocks:
        block.draw(map_item, corner)
    layout.undoStack().blockCommands(False)
    return layout


def add_to_project(layout: QgsPrintLayout) -> None:
    """Hand a layout over to its project."""
    layout.project().layoutManager().addLayout(layout)


def free_name(project: QgsProject, wanted: str) -> str:
    """Return a name that no layout of the project has."""
    name, number = wanted, 1
    while project.layoutManager().layoutByName(name) is not None:
        number += 1
        name = f"{wanted} ({number})"
    return name


def _add_stroke(layout: QgsPrintLayout, stroke: Stroke, centre: complex) -> QgsLayoutItem:
    if not stroke.width:
        return add_area(layout, stroke.points + centre, stroke.colour)
    if stroke.closed:
        return add_outline(layout, stroke.points + centre, stroke.width)
    return add_line(layout, stroke.points + centre, stroke.width, stroke.colour)


def _add_figure(map_item: QgsLayoutItemMap, figure: Figure, centre: complex) -> QgsLayoutItem:
    corner, size = complex(*figure.box[:2]), complex(figure.box.width, figure.box.height)
    label = add_label(map_item.layout(), figure.text, figure.style, centre + corner, size)
    if figure.on_map:
        label.setBackgroundEnabled(True)
        label.setBackgroundColor(QColor("white"))
        map_item.addLabelBlockingItem(label)
    return label
