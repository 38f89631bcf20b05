"""Decides which fields of a layer go into a point list, and under which titles."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..notation.compass import hemisphere_word, quadrant
from .height_column import would_be_height
from .hemispheres import are_hemispheres, names_hemispheres
from .table import numeric_value
from .titles import PAIRS, read_title
from .zone_column import holds_zones

#: With this ending, the importer takes a column for nothing but an attribute.
_ATTRIBUTE = "_attr"


class Field(NamedTuple):
    """A field's name, and its values in the first features as text."""

    name: str
    cells: list[str]

    def numbers(self) -> list[float | None]:
        """Return the length or angle that each value could be."""
        return [numeric_value(cell, True) for cell in self.cells]

    def has_numbers(self) -> bool:
        """Tell whether the field holds numbers, or may do so further down."""
        return not any(self.cells) or any(value is not None for value in self.numbers())


def copies_of_position(
    fields: Sequence[Field], positions: Sequence[tuple[float, float, float]]
) -> list[int]:
    """Return the fields that hold coordinates, given x, y and z of the same features.

    They go stale when a point is moved or reprojected, so it is their names that count.
    """
    titles = {at: read_title(f.name) for at, f in enumerate(fields) if any(f.cells)}
    titles = {at: title for at, title in titles.items() if fields[at].has_numbers()}
    found: set[int] = set()
    for pair in PAIRS:
        east, north = ({at for at, title in titles.items() if title.names(a)} for a in pair)
        if east and north and east != north:
            both = east | north
            # B and L, or R and H, are as often the sizes of things.
            if pair[0] in ("easting", "x") or any(_is_precise(fields[at]) for at in both):
                found |= both
    east, north, up = (
        {at for at in titles if _equals(fields[at], [each[axis] for each in positions])}
        for axis in range(3)
    )
    if east and north and any(_is_precise(fields[at]) for at in east | north):
        found |= east | north
    has_z = any(z == z for _, _, z in positions)
    for at, title in titles.items():
        if (title.meanings & {"minutes"} and at - 1 in found) or (
            has_z and would_be_height(title) and (at in up or _follows_pair(at, found, title.text))
        ):
            found.add(at)
    return sorted(found)


def safe_titles(fields: Sequence[Field], has_z: bool, is_zone: bool) -> list[str]:
    """Return the names, changed where the importer would take a field for a part of the position.

    `is_zone` says that the list's CRS is a zone.
    """
    titles = []
    columns = [(read_title(field.name), field.cells) for field in fields]
    couples = [at for at in range(len(fields) - 1) if are_hemispheres(columns[at : at + 2])]
    for at, field in enumerate(fields):
        title = read_title(field.name)
        is_axis = field.name.casefold() in {*PAIRS[0], *PAIRS[1]} or (
            any(title.names(axis) for pair in PAIRS for axis in pair if axis != "h")
            and _is_precise(field)
        )
        is_height = not has_z and would_be_height(title) and field.has_numbers()
        filled = [cell for cell in field.cells if cell]
        has_letters = any(hemisphere_word(cell) or any(quadrant(cell)) for cell in filled)
        is_letter = (
            at in couples
            or at - 1 in couples
            or (has_letters and (names_hemispheres(title) or title.names("band")))
        )
        names_zones = is_zone and title.names("zone") and holds_zones(filled)
        is_misleading = is_axis or is_height or names_zones or is_letter
        titles.append(field.name[:55] + _ATTRIBUTE if is_misleading else field.name)
    return titles


def _is_precise(field: Field) -> bool:
    """Tell whether the values have as many digits as coordinates."""
    return any(sum(map(str.isdigit, cell)) >= 5 for cell in field.cells) and field.has_numbers()


def _equals(field: Field, wanted: Sequence[float]) -> bool:
    pairs = [(a, b) for a, b in zip(field.numbers(), wanted) if a is not None]
    return sum(abs(a - b) < 1e-6 for a, b in pairs) > len(pairs) / 2


def _follows_pair(at: int, found: set[int], name: str) -> bool:
    return {at - 1, at - 2} <= found and not read_title(name).qualifiers
