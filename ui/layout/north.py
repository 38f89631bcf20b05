"""The north diagram: two arrows from one foot that turn with the map, and the convergence.

QGIS's own true north is not used. It is taken from a step of 0.1 m through WGS 84 and back, and on
a datum such as DHDN that is off by a quarter of a degree.
"""

from __future__ import annotations

import base64
import cmath
import math

import numpy as np
from qgis.core import (
    QgsExpression,
    QgsLayoutItem,
    QgsLayoutItemMap,
    QgsLayoutItemPicture,
    QgsLayoutObject,
    QgsLayoutPoint,
    QgsLayoutSize,
)

from ...core.maps.neatline import Neatline, bounds
from ...core.translation import tr
from .blocks import Block, Text, row
from .map_item import IN_PLACE, define, of_map, show_only_if
from .text import GRATICULE_INK, INK, Type

#: Degrees at the middle of the map.
_CONVERGENCE = "gk_convergence(@m['map_extent_center'], @m['map_crs_wkt'], @m['map_crs_wkt'])"
_SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="-8 -100 16 100">{}</svg>'
_TRUE_NORTH = (
    f'<path d="M0 0V-90" stroke="{GRATICULE_INK}" stroke-width="0.6"/>'
    '<path d="M0-99.5l1.6 4.8h5.1l-4.1 3 1.5 4.9-4.1-3-4.1 3 1.5-4.9-4.1-3h5.1z" '
    f'fill="{GRATICULE_INK}"/>'
)
_GRID_NORTH = (
    f'<path d="M0 0V-74" stroke="{INK}" stroke-width="0.6"/>'
    f'<path d="M0-83l4 12-4-2.5-4 2.5z" fill="{INK}"/>'
)


def north_diagram(neatline: Neatline, width: float, zoom: float) -> Block:
    """Return the arrows with their caption."""
    size, gap = 24 * zoom * complex(0.16, 1), 3 * zoom
    grid_turn = neatline.rotation + neatline.grid_north
    corners = np.array([-0.5, 0.5, -0.5, 0.5]) * size.real - np.array([0, 0, 1j, 1j]) * size.imag
    room = bounds(np.append(corners, corners * cmath.rect(1, math.radians(grid_turn))))

    def draw(map_item: QgsLayoutItemMap, corner: complex) -> None:
        foot = corner - complex(room.west, room.south)
        turn = f"@m['map_rotation'] + {neatline.grid_north:.9g}"
        sign = "+" if neatline.is_mirrored else "-"
        true_north = _add_arrow(map_item, _TRUE_NORTH, foot, size)
        true_north.setId(tr("True north"))
        _turn_by(true_north, f"{turn} {sign} {_CONVERGENCE}")
        if neatline.is_polar_cap:
            show_only_if(true_north, f"not {IN_PLACE}")
        grid_north = _add_arrow(map_item, _GRID_NORTH, foot, size)
        grid_north.setId(tr("Grid north"))
        _turn_by(grid_north, turn)

    rest = width - room.width - gap
    caption = _caption(neatline, Type(7 * zoom), rest).block(rest)
    return row([Block(complex(room.width, room.height), draw), caption], gap, 0.5)


def _add_arrow(
    map_item: QgsLayoutItemMap, shapes: str, foot: complex, size: complex
) -> QgsLayoutItemPicture:
    arrow = QgsLayoutItemPicture(map_item.layout())
    # The picture is kept in the project, which then opens on any computer.
    data = base64.b64encode(_SVG.format(shapes).encode()).decode()
    arrow.setPicturePath(f"base64:{data}", QgsLayoutItemPicture.Format.FormatSVG)
    map_item.layout().addLayoutItem(arrow)
    arrow.attemptResize(QgsLayoutSize(size.real, size.imag))
    # An override of the rotation turns an item about its reference point.
    arrow.setReferencePoint(QgsLayoutItem.ReferencePoint.LowerMiddle)
    arrow.attemptMove(QgsLayoutPoint(foot.real, foot.imag))
    return arrow


def _turn_by(arrow: QgsLayoutItemPicture, degrees: str) -> None:
    define(arrow, QgsLayoutObject.DataDefinedProperty.ItemRotation, of_map(degrees))


def _caption(neatline: Neatline, style: Type, width: float) -> Text:
    sample = "−000°00′"
    legend = "\n".join(
        [tr("★ True north"), tr("▲ Grid north"), tr("Convergence at the centre: {angle}")]
    )
    legend = style.wrapped(legend.replace("{angle}", sample), width)
    angle = (
        f"with_variable('c', round(60 * {_CONVERGENCE}), "
        "if(@c < 0, '−', if(@c > 0, '+', '')) || (abs(@c) // 60) || '°' "
        "|| lpad(abs(@c) % 60, 2, '0') || '′')"
    )
    before, _, after = legend.partition(sample)
    expression = f"{_quoted(before)} || {of_map(angle)} || {_quoted(after)}"
    longest = legend
    if neatline.is_polar_cap:
        at_pole = style.wrapped(_polar_caption(neatline), width)
        expression = f"if({IN_PLACE}, {_quoted(at_pole)}, {expression})"
        longest = max(legend, at_pole, key=lambda text: text.count("\n"))
    return Text(tr("Convergence"), longest, style, expression=f"[% {expression} %]")


def _polar_caption(neatline: Neatline) -> str:
    if neatline.box.north == 90:
        return "\n".join([tr("▲ Grid north"), tr("True north is towards the pole.")])
    return "\n".join([tr("▲ Grid north"), tr("True north is away from the pole.")])


def _quoted(text: str) -> str:
    return str(QgsExpression.quotedString(text))
