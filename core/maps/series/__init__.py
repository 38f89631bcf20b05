"""Series of topographic sheets: from a name or a place to a sheet.

>>> SOVIET.sheet_at(37.62, 55.75, 100_000).name, GERMAN.sheet_named("l 4920").box.west
('N-37-4', 9.0)
"""

from __future__ import annotations

from .base import MAX_SHEETS, Series, Sheet
from .chinese import ChineseSeries
from .german import GermanSeries
from .soviet import SovietSeries

SOVIET, CHINESE, GERMAN = SovietSeries(), ChineseSeries(), GermanSeries()
#: Saved models hold positions in this list: append, never reorder.
SERIES: tuple[Series, ...] = (SOVIET, CHINESE, GERMAN)

__all__ = ["CHINESE", "GERMAN", "MAX_SHEETS", "SERIES", "SOVIET", "Series", "Sheet"]
