"""How outputs look when QGIS loads them."""

from __future__ import annotations

from typing import Any, Callable, ClassVar

from qgis.core import (
    Qgis,
    QgsColorRampShader,
    QgsFillSymbol,
    QgsLineSymbol,
    QgsMapLayer,
    QgsNullSymbolRenderer,
    QgsPalLayerSettings,
    QgsProcessingContext,
    QgsProcessingLayerPostProcessorInterface,
    QgsProperty,
    QgsRasterLayer,
    QgsRasterShader,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbolLayer,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)
from qgis.PyQt.QtGui import QColor

from ...adapters.compat import label_placement

GRATICULE, GRID, ZONES, SHEETS = "#2f6690", "#333333", "#a63d2f", "#5b3f8c"
#: Blue through white to red, which colour-blind readers can tell apart.
_DIVERGING: tuple[str, ...] = ("#1f5c99", "#8fbcdb", "#f7f7f7", "#f0a37e", "#b0272f")
_LEAST_RANGE = 0.001
#: The row of each kind of label, from the frame outwards. The three fit in a margin of 12 mm.
_ROWS = {GRID: 0, GRATICULE: 1, ZONES: 2}
_SIDE = "array_find(array('top', 'right', 'bottom', 'left'), side)"
#: QGIS numbers the places round a point from 0 to 8, row by row, as the text runs.
_QUADRANT = (
    "if(side = 'inside', 4, if(side in ('top', 'left'), 1, 7)"
    " + if(align = 'start', 1, 0) - if(align = 'end', 1, 0))"
)


class _Styler(QgsProcessingLayerPostProcessorInterface):
    #: QGIS owns the C++ half only. The Python half must live until the layer is loaded.
    waiting: ClassVar[set[_Styler]] = set()

    def __init__(self, style: Callable[[QgsMapLayer], None]) -> None:
        super().__init__()
        self._style = style
        self.waiting.add(self)

    def postProcessLayer(self, layer: QgsMapLayer, context: Any, feedback: Any) -> None:
        self._style(layer)
        layer.triggerRepaint()
        self.waiting.discard(self)


def style_on_load(
    context: QgsProcessingContext, name: str, style: Callable[[QgsMapLayer], None]
) -> None:
    """Have an output styled, if QGIS is going to load it."""
    if context.willLoadLayerOnCompletion(name):
        context.layerToLoadOnCompletionDetails(name).setPostProcessor(_Styler(style))


def lines(layer: QgsVectorLayer, colour: str, labelled: bool) -> None:
    """Draw major lines heavier, and the polar circle dashed."""
    symbol = QgsLineSymbol.createSimple({"color": colour, "width": "0.15", "capstyle": "flat"})
    keys = QgsSymbolLayer.Property
    for key, expression in (
        (keys.PropertyStrokeWidth, "if(major, 0.3, 0.13)"),
        (
            keys.PropertyStrokeStyle,
            "if(kind in ('polar circle', 'central meridian'), 'dash', 'solid')",
        ),
    ):
        symbol.symbolLayer(0).setDataDefinedProperty(key, QgsProperty.fromExpression(expression))
    layer.setRenderer(QgsSingleSymbolRenderer(symbol))
    settings = _text("label", colour)
    settings.placement = label_placement("Line")
    _label(layer, settings, labelled)


def frame_labels(layer: QgsVectorLayer, colour: str) -> None:
    """Show only the text, along the outside of the frame, in the row of its kind."""
    layer.setRenderer(QgsNullSymbolRenderer())
    settings, keys = _text("text", colour), QgsPalLayerSettings.Property
    settings.placement = label_placement("OverPoint")
    if hasattr(settings, "placementSettings"):  # from QGIS 3.26
        overlaps = Qgis.LabelOverlapHandling.AllowOverlapIfRequired
        settings.placementSettings().setOverlapHandling(overlaps)
    else:
        settings.displayAll = True
    bearing = f"radians(rotation + 90 * {_SIDE})"
    # A script's map may not tell its scale. The frame is then taken to fill an A3 page.
    unit = QgsUnitTypes.fromUnitToUnitFactor(
        layer.crs().mapUnits(), QgsUnitTypes.DistanceUnit.DistanceMeters
    )
    scale = f"coalesce(@map_scale, {max(layer.extent().width() * unit / 0.37, 1):.0f})"
    is_crowded = f"room * 1000 / {scale} < 1.9 * length(text)"  # millimetres a letter
    row = f"(0.6 + 3.5 * (({_ROWS[colour]} + if({is_crowded}, tier, 0)) % 3))"
    offset = f"round({row} * sin({bearing}), 2) || ',' || round(-{row} * cos({bearing}), 2)"
    for key, expression in (
        (keys.OffsetQuad, _QUADRANT),
        (keys.OffsetXY, f"if(side = 'inside', '0,0', {offset})"),
        (keys.LabelRotation, "rotation - if(side in ('left', 'right'), 90, 0)"),
    ):
        settings.dataDefinedProperties().setProperty(key, QgsProperty.fromExpression(expression))
    _label(layer, settings)


def frame(layer: QgsVectorLayer) -> None:
    """Draw a neat line."""
    _outline(layer, "#222222", 0.45)


def cells(layer: QgsVectorLayer) -> None:
    """Draw hairlines that hide nothing."""
    _outline(layer, GRATICULE, 0.08)


def zones(layer: QgsVectorLayer) -> None:
    """Draw outlines, with the zone's name inside."""
    _outline(layer, ZONES, 0.3)
    settings = _text("label", ZONES)
    settings.placement = label_placement("Horizontal")
    _label(layer, settings)


def sheets(layer: QgsVectorLayer) -> None:
    """Draw outlines, with the sheet's name inside."""
    _outline(layer, SHEETS, 0.25)
    settings = _text("name", SHEETS)
    settings.placement = label_placement("Horizontal")
    _label(layer, settings)
    layer.setDisplayExpression('"name"')


def diverging(layer: QgsRasterLayer, least: float, greatest: float, unit: str) -> None:
    """Colour the first band, with white at zero. Values far from zero go from pale to dark."""
    if least > greatest / 2 > 0 or greatest < least / 2 < 0:
        colours = _DIVERGING[3:] if least > 0 else _DIVERGING[:2]
        greatest = max(greatest, least + _LEAST_RANGE)
    else:
        colours, greatest = _DIVERGING, max(-least, greatest, _LEAST_RANGE)
        least = -greatest
    step = (greatest - least) / (len(colours) - 1)
    values = [least + number * step for number in range(len(colours))]
    ramp = QgsColorRampShader(least, greatest)
    ramp.setColorRampItemList(
        [
            QgsColorRampShader.ColorRampItem(value, QColor(colour), f"{value:+.4g} {unit}")
            for value, colour in zip(values, colours)
        ]
    )
    shader = QgsRasterShader(least, greatest)
    shader.setRasterShaderFunction(ramp)
    renderer = QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)
    renderer.setClassificationMin(least)
    renderer.setClassificationMax(greatest)
    layer.setRenderer(renderer)


def _outline(layer: QgsVectorLayer, colour: str, width: float) -> None:
    look = {
        "style": "no",
        "outline_color": colour,
        "outline_width": str(width),
        "joinstyle": "miter",
    }
    layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple(look)))


def _text(field: str, colour: str) -> QgsPalLayerSettings:
    settings = QgsPalLayerSettings()
    settings.fieldName = field
    text = settings.format()
    text.setSize(8)
    text.setColor(QColor(colour))
    halo = text.buffer()
    halo.setEnabled(True)
    halo.setSize(0.6)
    halo.setOpacity(0.85)
    text.setBuffer(halo)
    settings.setFormat(text)
    settings.obstacleSettings().setIsObstacle(False)
    return settings


def _label(layer: QgsVectorLayer, settings: QgsPalLayerSettings, shown: bool = True) -> None:
    layer.setLabeling(QgsVectorLayerSimpleLabeling(settings))
    layer.setLabelsEnabled(shown)
