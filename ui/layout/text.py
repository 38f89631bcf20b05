"""Type for a sheet: its font, and how much paper a text takes."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

from qgis.core import QgsTextFormat
from qgis.PyQt.QtGui import QColor, QFont, QFontInfo, QFontMetricsF

INK, GRATICULE_INK, NEIGHBOUR_INK = "#1a1a1a", "#2f6690", "#a63d2f"
_FAMILIES = ("Noto Sans", "Segoe UI", "Helvetica Neue", "Liberation Sans", "Arial", "DejaVu Sans")
_MILLIMETRES_A_POINT = 25.4 / 72
#: Text is measured this many pixels high, where hinting changes nothing.
_LARGE = 200
#: Chinese has no spaces. A line may end after any sign, but does not start with punctuation.
_WORDS = re.compile("[（“]?(?:[^ \u2e80-\uffff]+|.)[，。、：；）”]* *")


@dataclass(frozen=True)
class Type:
    """A size in points, a colour and a weight."""

    size: float
    colour: str = INK
    bold: bool = False

    def font(self) -> QFont:
        """Return the font."""
        font = QFont(_family())
        font.setPointSizeF(self.size)
        font.setBold(self.bold)
        return font

    def text_format(self) -> QgsTextFormat:
        """Return the same for the items that take a format."""
        text_format = QgsTextFormat()
        text_format.setFont(self.font())
        text_format.setSize(self.size)
        text_format.setColor(QColor(self.colour))
        if self.bold and hasattr(text_format, "setForcedBold"):
            text_format.setForcedBold(True)
        return text_format

    def measure(self, text: str) -> complex:
        """Return the width and height in millimetres of a label that will not wrap or cut it."""
        metrics, lines = _metrics(self.bold), text.split("\n")
        unit = self.size * _MILLIMETRES_A_POINT / _LARGE
        width = max(metrics.horizontalAdvance(line) for line in lines)
        # Chinese comes from another font, whose lines are taller.
        line = max(metrics.lineSpacing(), 1.5 * _LARGE if max(text + " ") > "\u2e80" else 0)
        return complex(1.02 * width * unit + 0.4, 1.04 * line * len(lines) * unit + 0.2)

    def wrapped(self, text: str, width: float) -> str:
        """Break a text into lines no wider than `width`: between words, or else anywhere."""

        def fits(line: str) -> bool:
            return self.measure(line.rstrip()).real <= width

        lines = []
        for paragraph in text.split("\n"):
            line = ""
            for word in _WORDS.findall(paragraph):
                for piece in [word] if fits(word) else word:
                    if line and not fits(line + piece):
                        lines.append(line.rstrip())
                        line = ""
                    line += piece
            lines.append(line)
        return "\n".join(lines)


def literal(text: str) -> str:
    """Keep a label from running what looks like an expression or a date in a user's text."""
    return text.replace("[%", "[%'['%]%").replace("$CURRENT_DATE", "[%'$'%]CURRENT_DATE")


@cache
def _family() -> str:
    installed = (name for name in _FAMILIES if QFontInfo(QFont(name)).family() == name)
    return next(installed, QFont().family())


def _metrics(bold: bool) -> QFontMetricsF:
    font = QFont(_family())
    font.setPixelSize(_LARGE)
    font.setBold(bold)
    return QFontMetricsF(font)
