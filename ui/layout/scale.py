"""The scale in figures, and the scale bar. Both follow the map."""

from __future__ import annotations

from qgis.core import (
    QgsLayoutItemMap,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsScaleBarSettings,
    QgsUnitTypes,
)

from ...core.maps.neatline import Neatline
from ...core.maps.steps import ROUND_LENGTHS
from ...core.translation import tr
from .blocks import Block, Text, column
from .map_item import of_map
from .page import CENTRE
from .text import Type

_MOST_SEGMENTS = 5


def scale_block(neatline: Neatline, width: float, zoom: float) -> Block:
    """Return the scale above its bar."""
    sample = f"1:{neatline.scale:,.0f}"
    style = Type(12 * zoom, bold=True)

    def draw_figures(map_item: QgsLayoutItemMap, corner: complex) -> None:
        scale = "@m['map_scale']"
        if abs(map_item.scale() - neatline.scale) >= 0.5:  # a unit that QGIS does not know
            factor = neatline.scale * neatline.millimetres / neatline.width
            scale = f"@m['map_extent_width'] * {factor:.12g}"
        expression = f"1:[% {of_map(f'format_number({scale}, 0)')} %]"
        Text(tr("Scale"), sample, style, CENTRE, expression).block(width).draw(map_item, corner)

    figures = Block(complex(width, style.measure(sample).imag), draw_figures)
    return column([figures, _bar(neatline, width, zoom)], 1.5 * zoom)


def _bar(neatline: Neatline, width: float, zoom: float) -> Block:
    style, per_metre = Type(7 * zoom), 1000 / neatline.scale
    room = width - 15 * zoom  # the outer figures overhang
    segment = next(float(s) for s in ROUND_LENGTHS if s * per_metre >= 9.9 * zoom)
    count = max(min(int(room / (segment * per_metre)), _MOST_SEGMENTS), 1)
    unit, metres = (tr("km"), 1000) if segment >= 500 else (tr("m"), 1)

    def draw(map_item: QgsLayoutItemMap, corner: complex) -> None:
        bar = QgsLayoutItemScaleBar(map_item.layout())
        map_item.layout().addLayoutItem(bar)
        bar.setId(tr("Scale bar"))
        bar.setStyle("Single Box")
        bar.setLinkedMap(map_item)
        # In any other unit QGIS measures on the ellipsoid, and the bar would not match the grid.
        bar.setUnits(QgsUnitTypes.DistanceUnit.DistanceUnknownUnit)
        bar.setNumberOfSegmentsLeft(0)
        bar.setNumberOfSegments(count)
        bar.setUnitsPerSegment(segment / neatline.frame.metres)
        bar.setMapUnitsPerScaleBarUnit(metres / neatline.frame.metres)
        if neatline.frame.metres == 1:  # QGIS keeps it this long, in round units of the grid
            bar.setMaximumBarWidth(1.001 * count * segment * per_metre)
            bar.setMinimumBarWidth(bar.maximumBarWidth() / 2)
            bar.setSegmentSizeMode(QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth)
        bar.setUnitLabel(unit)
        bar.setTextFormat(style.text_format())
        bar.setHeight(1.3 * zoom)
        bar.setLabelBarSpace(1.2 * zoom)
        bar.setBoxContentSpace(0.5)
        outline = bar.lineSymbol().clone()
        outline.setWidth(0.15)
        bar.setLineSymbol(outline)
        bar.update()
        bar.resizeToMinimumWidth()
        left = corner.real + (width - count * segment * per_metre) / 2 - 1.5 * zoom
        left = min(left, corner.real + width - bar.rect().width())
        bar.attemptMove(QgsLayoutPoint(left, corner.imag))

    return Block(complex(width, 7.5 * zoom), draw)
