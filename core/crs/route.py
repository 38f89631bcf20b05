"""The way from one CRS to another: out of a frame, across datums, into a frame."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

from ..numerics.arrays import Array, Pair
from .frames import Frame


class Shift(Protocol):
    """A datum step on degrees from Greenwich, with NaN where it fails."""

    def forward(self, lon: Array, lat: Array) -> Pair:
        """Go from the source's datum to the target's."""

    def inverse(self, lon: Array, lat: Array) -> Pair:
        """Go back."""


@dataclass(frozen=True)
class Route:
    """`shift` is None between frames on one datum."""

    source: Frame
    target: Frame
    shift: Shift | None = None
    #: What the user should be told of it, wherever the data lies.
    infos: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def with_notes(self, infos: Sequence[str] = (), warnings: Sequence[str] = ()) -> Route:
        """Return the same route with more to tell."""
        return replace(self, infos=(*self.infos, *infos), warnings=(*self.warnings, *warnings))

    def locate(self, x: Array, y: Array) -> Pair:
        """Return the longitude and latitude of source coordinates, on the target's datum."""
        lon, lat = self.source.to_degrees(x, y)
        return self.shift.forward(lon, lat) if self.shift else (lon, lat)

    def move(self, x: Array, y: Array) -> Pair:
        """Return the target coordinates of source coordinates."""
        return self.target.from_degrees(*self.locate(x, y))

    def in_source(self, lon: Array, lat: Array) -> Pair:
        """Undo `locate`."""
        if self.shift:
            lon, lat = self.shift.inverse(lon, lat)
        return self.source.from_degrees(lon, lat)
