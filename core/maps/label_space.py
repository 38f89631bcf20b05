"""Finds each label in a sheet's margin a place of its own."""

from __future__ import annotations

from collections.abc import Iterable

from ..numerics.boxes import Box

#: Millimetres kept free around a label.
_CLEARANCE = 0.4


class LabelSpace:
    """The boxes on paper that are taken. The first to ask is served first."""

    def __init__(self) -> None:
        self._taken: list[Box] = []

    def block(self, box: Box) -> None:
        """Keep labels out of a box."""
        self._taken.append(box)

    def take(self, size: complex, centres: Iterable[complex]) -> Box | None:
        """Take a box of this width and height at the first of the centres where it is free."""
        for centre in centres:
            start, end = centre - size / 2, centre + size / 2
            box = Box(start.real, start.imag, end.real, end.imag)
            if not any(_touch(box, other) for other in self._taken):
                self.block(box)
                return box
        return None


def depth(size: complex, direction: complex) -> float:
    """Return how much room an upright box takes in a direction."""
    return abs(direction.real) * size.real + abs(direction.imag) * size.imag


def _touch(first: Box, second: Box) -> bool:
    return (
        first.west < second.east + _CLEARANCE
        and second.west < first.east + _CLEARANCE
        and first.south < second.north + _CLEARANCE
        and second.south < first.north + _CLEARANCE
    )
