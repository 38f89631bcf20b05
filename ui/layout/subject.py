"""What a printed sheet shows."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from ...core.crs.frames import GridFrame
from ...core.crs.route import Route
from ...core.grid import GaussKrueger
from ...core.numerics.boxes import Box
from ...core.zones import ZoneSystem, split_easting, zones_of
from ..adapters.crs.systems import Crs, definition_of

#: A sheet shows the next zone's grid if it comes within this share of a zone's width of it.
_NEAR_EDGE = 1 / 12


@dataclass(frozen=True)
class Neighbour:
    """The zone on one `side` of the sheet's own: -1 is west and 1 is east."""

    number: int
    side: int
    grid: GaussKrueger


@dataclass(frozen=True)
class Subject:
    """A `box` of degrees on the datum of `frame_datum`, which `route` takes to the grid `crs`."""

    crs: Crs
    route: Route
    box: Box
    frame_datum: str
    title: str = ""
    #: What says where the sheet is: its name in a series, or else its position.
    place: str = ""
    #: The spacing of the grid, in its units, if the user has chosen one.
    spacing: Fraction | None = None

    @property
    def frame(self) -> GridFrame:
        """The grid, with its units and axes."""
        return definition_of(self.crs).grid_frame()

    @property
    def zone(self) -> tuple[ZoneSystem, int] | None:
        """The zone that the grid is, if it is one. Only its name may tell 3° from 6°."""
        zones = zones_of(self.frame.grid)
        name = definition_of(self.crs).name.replace("_", "-").lower()
        narrow = [zone for zone in zones if zone[0].width == 3 and "3-degree" in name]
        return next(iter(narrow + zones), None)

    def neighbours(self) -> list[Neighbour]:
        """Return the zones whose edge is near. A sheet that spans several zones has none."""
        if self.zone is None or self.frame.metres != 1:
            return []
        (system, number), grid = self.zone, self.frame.grid
        west = (self.box.west - grid.central_meridian + 180) % 360 - 180
        reaches = {-1: -west / system.width, 1: (west + self.box.width) / system.width}
        if max(reaches.values()) > 1.5:
            return []
        numbered, south = split_easting(grid.false_easting)[0] > 0, grid.false_northing > 0
        found = []
        for side, reach in reaches.items():
            if reach > 0.5 - _NEAR_EDGE + 1e-9:
                other = (number + side - 1) % system.count + 1
                other_grid = system.grid(grid.ellipsoid, other, numbered, south)
                found.append(Neighbour(other, side, other_grid))
        return found
