"""The map of a sheet, and what happens to the border when a user moves it.

The border is made of lines and labels that stay where they are. So once the map shows another
place, they hide, and a grid of QGIS's own, which follows the map, takes over.
"""

from __future__ import annotations

from qgis.core import (
    QgsExpression,
    QgsExpressionContextUtils,
    QgsLayout,
    QgsLayoutItem,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutObject,
    QgsLineSymbol,
    QgsProperty,
    QgsRectangle,
)

from ...core.maps.neatline import Neatline
from ...core.translation import tr
from ..adapters.crs.systems import Crs
from .clipping import clip_to_neatline
from .page import add_item
from .text import INK, Type

MAP_ID = "map"
#: An expression that is true until the map is given another CRS.
ON_GRID = "eval(@sheet_on_grid)"
#: One that is true until then, or until the map is moved, zoomed or turned.
IN_PLACE = "eval(@sheet_in_place)"
#: Millimetres that the lines of a moved map's grid may always be apart.
_ROOMY = 30
_KEYS = QgsLayoutObject.DataDefinedProperty


def add_map(layout: QgsLayout, crs: Crs, neatline: Neatline, centre: complex) -> QgsLayoutItemMap:
    """Add a map of the project's visible layers, clipped to the neatline."""
    item = QgsLayoutItemMap(layout)
    item.setId(MAP_ID)
    item.setCrs(crs)
    size = complex(neatline.width, neatline.height)
    add_item(layout, item, centre - size / 2, size)
    half = size / 2 / neatline.millimetres
    low, high = neatline.centre - half, neatline.centre + half
    item.setExtent(QgsRectangle(low.real, low.imag, high.real, high.imag))
    item.setMapRotation(neatline.rotation)
    item.setBackgroundEnabled(False)
    layout.setReferenceMap(item)
    clip_to_neatline(item, neatline, centre)
    for name, test in (("on_grid", _on_grid(crs)), ("in_place", _in_place(crs, neatline))):
        QgsExpressionContextUtils.setLayoutVariable(layout, f"sheet_{name}", of_map(test))
    return item


def add_spare_grid(item: QgsLayoutItemMap, apart: float, style: Type) -> None:
    """Give the map the grid that shows once it has been moved, about so many millimetres apart."""
    grid = QgsLayoutItemMapGrid(tr("Grid for a moved map"), item)
    widest = max(1.1 * apart, _ROOMY)  # QGIS takes the widest round spacing that it may
    grid.setUnits(QgsLayoutItemMapGrid.GridUnit.DynamicPageSizeBased)
    grid.setMaximumIntervalWidth(widest)
    grid.setMinimumIntervalWidth(widest / 2.5)
    grid.setLineSymbol(QgsLineSymbol.createSimple({"color": INK, "width": "0.1"}))
    grid.setAnnotationEnabled(True)
    grid.setAnnotationTextFormat(style.text_format())
    grid.setAnnotationFormat(QgsLayoutItemMapGrid.AnnotationFormat.CustomFormat)
    grid.setAnnotationExpression("@grid_number / 1000")
    sides, modes = QgsLayoutItemMapGrid.BorderSide, QgsLayoutItemMapGrid.DisplayMode
    for side in (sides.Left, sides.Right):
        grid.setAnnotationDisplay(modes.LatitudeOnly, side)
        grid.setAnnotationDirection(QgsLayoutItemMapGrid.AnnotationDirection.Vertical, side)
    for side in (sides.Top, sides.Bottom):
        grid.setAnnotationDisplay(modes.LongitudeOnly, side)
    _define(grid, _KEYS.MapGridEnabled, f"not {IN_PLACE}")
    item.grids().addGrid(grid)
    grid.refresh()
    item.updateBoundingRect()


def show_while(item: QgsLayoutItem, condition: str) -> None:
    """Hide an item unless an expression, such as `IN_PLACE`, is true."""
    _define(item, _KEYS.Opacity, f"if({condition}, 100, 0)")


def of_map(expression: str) -> str:
    """Return an expression in which @m holds the map's variables."""
    return f"with_variable('m', item_variables('{MAP_ID}'), {expression})"


def _on_grid(crs: Crs) -> str:
    # Definitions are worded by the version of PROJ, and USER: codes belong to one computer.
    code = "" if crs.authid().startswith("USER:") else crs.authid()
    own = "regexp_replace(coalesce(@m['map_crs'], ''), '^USER:.*', '')"
    return f"{own} = {QgsExpression.quotedString(code)}"


def _in_place(crs: Crs, neatline: Neatline) -> str:
    slack = 0.05 / neatline.millimetres
    centre = f"make_point({neatline.centre.real:.6f}, {neatline.centre.imag:.6f})"
    width = neatline.width / neatline.millimetres
    return (
        f"{_on_grid(crs)} and distance(@m['map_extent_center'], {centre}) < {slack:.6f} "
        f"and abs(@m['map_extent_width'] - {width:.6f}) < {slack:.6f} "
        f"and abs(@m['map_rotation'] - {neatline.rotation:.6f}) < 0.006"
    )


def _define(owner: QgsLayoutObject, key: object, expression: str) -> None:
    owner.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(expression))
