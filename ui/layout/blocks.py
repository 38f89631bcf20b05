"""The parts of a sheet beside the map, as blocks that know their size before they are drawn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Callable, NamedTuple

from qgis.core import QgsLayoutItemMap

from .map_item import show_while
from .page import CENTRE, LEFT, RIGHT, add_label
from .text import Type, literal


class Block(NamedTuple):
    """`draw` takes the sheet's map, and the block's top left corner on the page."""

    size: complex
    draw: Callable[[QgsLayoutItemMap, complex], None]


class Text(NamedTuple):
    """A label. If it holds an `expression`, `text` is a sample of the longest that it shows."""

    id: str
    text: str
    style: Type
    align: Any = LEFT
    expression: str = ""
    #: The condition on which it is true, if it does not follow the map.
    only_while: str = ""

    def block(self, width: float | None = None) -> Block:
        """Return the label, wrapped to a width or as wide as its text."""
        shown = self.text if width is None else self.style.wrapped(self.text, width)
        size = self.style.measure(shown)
        size = complex(width or size.real, size.imag)

        def draw(map_item: QgsLayoutItemMap, corner: complex) -> None:
            text = self.expression or literal(shown)
            label = add_label(map_item.layout(), text, self.style, corner, size, self.align)
            label.setId(self.id)
            if self.only_while:
                show_while(label, self.only_while)

        return Block(size, draw)


def column(blocks: Sequence[Block], gap: float, align: Any = LEFT) -> Block:
    """Return blocks one below the other."""
    width = max(block.size.real for block in blocks)
    share = {LEFT: 0, CENTRE: 0.5, RIGHT: 1}[align]
    placed, top = [], 0.0
    for block in blocks:
        placed.append((block, complex(share * (width - block.size.real), top)))
        top += block.size.imag + gap
    return _together(placed, complex(width, top - gap))


def row(blocks: Sequence[Block], gap: float, level: float = 0) -> Block:
    """Return blocks side by side, level at the top (0), the middle (0.5) or the bottom (1)."""
    height = max(block.size.imag for block in blocks)
    placed, left = [], 0.0
    for block in blocks:
        placed.append((block, complex(left, level * (height - block.size.imag))))
        left += block.size.real + gap
    return _together(placed, complex(left - gap, height))


def space(size: complex) -> Block:
    """Return blank paper."""
    return _together([], size)


def _together(placed: Sequence[tuple[Block, complex]], size: complex) -> Block:
    def draw(map_item: QgsLayoutItemMap, corner: complex) -> None:
        for block, offset in placed:
            block.draw(map_item, corner + offset)

    return Block(size, draw)
