"""The north diagram: two arrows from one foot that turn with the map, and the convergence.

It is one picture, whose SVG takes its angles from expressions. QGIS's own true north is off by a
quarter of a degree on a datum such as DHDN, and a picture with an override of its rotation wanders
over the page.
"""

from __future__ import annotations

import base64

from qgis.core import QgsExpression, QgsLayoutItemMap, QgsLayoutItemPicture, QgsProperty

from ...core.maps.neatline import Neatline
from ...core.translation import tr
from .blocks import Block, Text, row
from .map_item import IN_PLACE, ON_GRID, of_map, show_while
from .page import add_item
from .text import GRATICULE_INK, INK, Type

#: Degrees at the middle of the map.
_CONVERGENCE = "gk_convergence(@m['map_extent_center'], @m['map_crs_wkt'], @m['map_crs_wkt'])"
#: True unless the map has been given a CRS that is not transverse Mercator.
_HAS_CONVERGENCE = f"{ON_GRID} or {of_map(f'try({_CONVERGENCE})')} is not null"
_SVG = f"""<svg xmlns="http://www.w3.org/2000/svg" viewBox="-51 -51 102 102">
<g transform="param(both)" stroke-width="0.6">
<g transform="param(true_north)" display="param(shown)">
<path d="M0 0V-90" stroke="{GRATICULE_INK}"/>
<path d="M0-99.5l1.6 4.8h5.1l-4.1 3 1.5 4.9-4.1-3-4.1 3 1.5-4.9-4.1-3h5.1z" fill="{GRATICULE_INK}"/>
</g>
<g transform="param(grid_north)">
<path d="M0 0V-74" stroke="{INK}"/>
<path d="M0-83l4 12-4-2.5-4 2.5z" fill="{INK}"/>
</g></g></svg>"""


def north_diagram(neatline: Neatline, width: float, zoom: float) -> Block:
    """Return the arrows with their caption."""
    side = 23 * zoom

    def draw(map_item: QgsLayoutItemMap, corner: complex) -> None:
        picture = QgsLayoutItemPicture(map_item.layout())
        picture.setId(tr("North diagram"))
        # The picture is kept in the project, which then opens on any computer.
        data = base64.b64encode(_SVG.encode()).decode()
        picture.setPicturePath(f"base64:{data}", QgsLayoutItemPicture.Format.FormatSVG)
        add_item(map_item.layout(), picture, corner, complex(side, side))
        picture.setSvgDynamicParameters(
            {name: QgsProperty.fromExpression(text) for name, text in _angles(neatline).items()}
        )
        show_while(picture, _HAS_CONVERGENCE)

    caption = _caption(neatline, Type(7 * zoom), width - side).block(width - side)
    return row([Block(complex(side, side), draw), caption], 0, 0.5)


def _angles(neatline: Neatline) -> dict[str, str]:
    """Return the SVG's parameters. The arrows lie either side of an axis through its middle."""
    half = f"{'-' if neatline.is_mirrored else ''}{_CONVERGENCE} / 2"
    shown = "'inline'"
    if neatline.is_polar_cap:
        half, shown = f"if({IN_PLACE}, 0, {half})", f"if({IN_PLACE}, 'none', 'inline')"
    axis = f"round(@m['map_rotation'] + {neatline.grid_north:.9g} - @half, 3)"
    # The further they open, the shorter they must be to stay in the picture.
    size = "round(1 / sqrt(5 - 4 * cos(radians(@half))), 3)"
    transforms = {
        "both": f"'rotate(' || {axis} || ') scale(' || {size} || ') translate(0 50)'",
        "true_north": "'rotate(' || round(-@half, 3) || ')'",
        "grid_north": "'rotate(' || round(@half, 3) || ')'",
    }
    return {
        "shown": shown,
        **{
            name: of_map(f"with_variable('half', {half}, {text})")
            for name, text in transforms.items()
        },
    }


def _caption(neatline: Neatline, style: Type, width: float) -> Text:
    lines = [tr("★ True north"), tr("▲ Grid north"), tr("Convergence at the centre:")]
    legend = style.wrapped("\n".join(lines), width) + "\n"
    angle = (
        f"with_variable('c', round(60 * {_CONVERGENCE}), "
        "if(@c < 0, '−', if(@c > 0, '+', '')) || (abs(@c) // 60) || '°' "
        "|| lpad(abs(@c) % 60, 2, '0') || '′')"
    )
    expression, longest = f"{_quoted(legend)} || {of_map(angle)}", f"{legend}−000°00′"
    if neatline.is_polar_cap:
        at_pole = style.wrapped(_polar_caption(neatline), width)
        expression = f"if({IN_PLACE}, {_quoted(at_pole)}, {expression})"
        longest = max(longest, at_pole, key=lambda text: text.count("\n"))
    label = f"[% {expression} %]"
    return Text(tr("Convergence"), longest, style, expression=label, only_while=_HAS_CONVERGENCE)


def _polar_caption(neatline: Neatline) -> str:
    if neatline.box.north == 90:
        return "\n".join([tr("▲ Grid north"), tr("True north is towards the pole.")])
    return "\n".join([tr("▲ Grid north"), tr("True north is away from the pole.")])


def _quoted(text: str) -> str:
    return str(QgsExpression.quotedString(text))
