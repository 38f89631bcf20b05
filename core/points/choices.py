"""What the user has settled about a point list."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Choices:
    """None and the empty text leave a thing to be found out."""

    decimal: str = ""
    #: The header's line number; 0 for no header.
    header_line: int | None = None
    easting_first: bool | None = None
    #: Columns by title, or by number from 1. A height or zone column of "0" means none.
    easting: str = ""
    northing: str = ""
    height: str = ""
    zone: str = ""
    packed: bool = False
    #: The letters for north, south, east and west, such as NSOW.
    compass: str = ""
    #: Whether points that look swapped or in another zone are rejected.
    checked: bool = True
