"""Finds the column that says which zone each point is in."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import GaussKruegerError
from ..notation.utm import Zone, read_zone
from ..numerics.arrays import Array
from ..translation import tr
from ..zones import ZONE_STEP
from .area import Area
from .columns import Column, chosen_column

#: One job may reach so many zones from that of its CRS.
_REACH = 3
#: Lower numbers, far from the CRS's zone, are the zones of a site or a plan.
_SITE_ZONES = 6
#: Across the border of two zones the easting falls by more than this, in metres.
_BORDER_STEP = 50_000


@dataclass(frozen=True)
class ZoneColumn:
    """The columns of a zone's number and of its band or hemisphere. Either may be missing."""

    number: int | None
    letter: int | None
    #: The zone of the CRS; and whether a row that names none is in it.
    own: int
    is_optional: bool = True

    def zone(self, cells: Sequence[str]) -> Zone | None:
        """Return the zone that a row names."""
        number = str(self.own) if self.number is None else cells[self.number]
        zone = None if self.letter is None else read_zone(f"{number} {cells[self.letter]}")
        return zone or read_zone(number)

    def read(self, cells: Sequence[str]) -> Zone:
        """Return the zone of a row, or raise the reason why not."""
        if (zone := self.zone(cells)) is None and not self.is_optional:
            raise GaussKruegerError(tr("The zone is missing or not understood. Fill it in."))
        return zone or Zone(self.own, "")


def find_zone_column(
    columns: Sequence[Column], area: Area, choice: str, position: tuple[Array, Array]
) -> ZoneColumn | None:
    """Return the zone column among the `columns` that have no other use, or ask."""
    if choice.strip() == "0":
        return None
    if not area.zones or area.frame.metres != 1:
        if choice.strip():
            raise GaussKruegerError(
                tr("A zone column needs a CRS that is itself a 3°, 6° or UTM zone. Choose one.")
            )
        return None
    if choice.strip():
        return _with_letter(chosen_column(choice, columns), columns, area)
    for column in sorted(columns, key=lambda each: not each.title.names("zone")):
        if _is_zone_column(column, area, position):
            return _with_letter(column, columns, area)
    letter = next((c.at for c in columns if _names_band(c) and _is_band(c)), None)
    return None if letter is None else ZoneColumn(None, letter, area.zones[0][1])


def holds_zones(cells: Sequence[str]) -> bool:
    """Tell whether most of these cells could name a zone."""
    return sum(read_zone(cell) is not None for cell in cells) > len(cells) / 2


def _is_zone_column(column: Column, area: Area, position: tuple[Array, Array]) -> bool:
    is_titled = column.title.names("zone")
    if (column.title.meanings - {"filler"} and not is_titled) or not holds_zones(column.filled):
        return False
    zones = [read_zone(cell) for cell in column.cells]
    numbers = np.array([zone.number if zone else 0 for zone in zones])
    apart = [_zones_apart(number, area) for number in {*numbers.tolist()} - {0}]
    if area.grid and area.grid.false_easting > ZONE_STEP and np.any(position[0] > ZONE_STEP):
        # Eastings name their zone. A column that agrees shows that the other zones are meant.
        agrees = np.mean(position[0] // ZONE_STEP == numbers) > 0.9
        return bool(agrees and len(apart) > 1 and max(apart) <= _REACH)
    if _is_only_for_information(numbers, area, position):
        return False
    if column.title.text and not is_titled and not _eastings_fall_back(numbers, position[0]):
        return False
    has_letters = all(zone.letter for zone in zones if zone)
    if not is_titled:
        are_names = column.at == 0 and len({*column.filled}) == len(column.filled)
        if max(apart) > 1 or (are_names and not has_letters) or not (has_letters or max(apart)):
            return False
        if not has_letters:
            raise GaussKruegerError(
                tr(
                    "Column {column} could hold codes, or the zone of each point. Set “Zone "
                    "column” to {column} if it holds zones, and to 0 if not.",
                    column=column.at + 1,
                )
            )
    elif max(apart) > _REACH and not area.mixed:
        if not has_letters and (numbers[numbers > 0].min() < _SITE_ZONES or len(apart) > 4):
            return False
        raise GaussKruegerError(
            tr(
                "The file names zone {zone}, far from that of the CRS. Check the CRS. Or set “Zone "
                "column” to {column} to read each point in its zone, or to 0 to ignore the column.",
                zone=max({*numbers.tolist()} - {0}, key=lambda n: _zones_apart(n, area)),
                column=column.at + 1,
            )
        )
    return True


def _zones_apart(number: int, area: Area) -> int:
    return min(
        min((number - own) % system.count, (own - number) % system.count)
        for system, own in area.zones
    )


def _is_only_for_information(numbers: Array, area: Area, position: tuple[Array, Array]) -> bool:
    """Tell whether the coordinates, read in the CRS, already lie in the zones named."""
    lon, lat = area.frame.to_degrees(*position)
    others = np.isfinite(lon) & (numbers > 0) & ~np.isin(numbers, [own for _, own in area.zones])
    return bool(others.any()) and any(
        np.all(system.zone(lon[others], lat[others]) == numbers[others]) for system, _ in area.zones
    )


def _eastings_fall_back(numbers: Array, eastings: Array) -> bool:
    """Tell whether the eastings start anew with the highest number, as at a zone's border."""
    known = np.isfinite(eastings) & (numbers > 0)
    numbers, eastings = numbers[known], eastings[known]
    if len({*numbers.tolist()}) < 2:
        return False
    west, east = (np.median(eastings[numbers == n]) for n in (numbers.min(), numbers.max()))
    return bool(west - east > _BORDER_STEP)


def _names_band(column: Column) -> bool:
    return column.title.names("hemisphere") or column.title.names("band")


def _is_band(column: Column) -> bool:
    return bool(column.filled) and all(read_zone(f"1 {cell}") for cell in column.filled)


def _with_letter(column: Column, columns: Sequence[Column], area: Area) -> ZoneColumn:
    def goes_with_it(other: Column) -> bool:
        title = other.title
        is_next = other.at == column.at + 1 and (not title.text or title.names("zone"))
        return (is_next or _names_band(other)) and _is_band(other)

    letter = next((other.at for other in columns if goes_with_it(other)), None)
    is_uniform = all(
        z is None or not _zones_apart(z.number, area) for z in map(read_zone, column.cells)
    )
    return ZoneColumn(column.at, letter, area.zones[0][1], is_uniform)
