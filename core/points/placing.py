"""Puts the coordinates of a point list in its CRS, and tells which do not belong there."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Callable, NamedTuple

import numpy as np

from ..errors import GaussKruegerError
from ..notation.utm import Zone
from ..numerics.arrays import Array
from ..translation import tr
from ..zones import ZONE_STEP, split_easting
from .area import Area, plausible
from .notes import Notes

_SOUTH = 10_000_000


class Placed(NamedTuple):
    """Coordinates in the CRS itself, and the reason for each position that is refused."""

    x: Array
    y: Array
    reasons: dict[int, str]
    #: Which points are far from the CRS's area, though they name no other zone.
    strays: Array
    #: Which have been moved from another zone.
    moved: Array


class Placing:
    """`explain` says why grid coordinates do not fit the `area`, if it can."""

    def __init__(
        self, area: Area, explain: Callable[[Array, Array], str] = lambda x, y: ""
    ) -> None:
        self.area, self._explain, self.notes = area, explain, Notes()
        #: The names of the fields, for a list with no header.
        self.axis_names = ("longitude", "latitude") if area.angles else ("easting", "northing")
        if area.mixed and not (area.zones and area.frame.metres == 1):
            raise GaussKruegerError(
                tr(
                    "Mixed zones need a CRS that is itself a 3°, 6° or UTM zone. "
                    "Choose one of them."
                )
            )

    def is_easting_first(self, first: Array, second: Array, has_zones: bool = False) -> bool:
        """Tell the order of two columns from their values, or refuse to.

        With `has_zones`, a column supplies the zone number that the eastings may lack.
        """
        both = (first, second), (second, first)
        fits = [self.area.fit(*order) for order in both]
        orders = plausible(fits)
        if len(orders) > 1:
            raise self._ask_for_order(first[0], second[0])
        if not orders:
            counts = [self.area.near_but_for_zone_number(*order).sum() for order in both]
            if has_zones and min(counts) == 0 < max(counts):
                return bool(counts[0])
            x, y = both[1] if counts[1] > counts[0] else both[0]
            raise self._misfit(x, y, self._explain(x, y) or self._remedy(x, y))
        if min(fit.near for fit in fits) >= 0.5:
            # A zone is often used beyond its area, and a national grid hardly ever.
            notes = self.notes.warnings if self.area.zones else self.notes.infos
            notes.append(
                tr(
                    "The order of the coordinates was taken from the CRS's area of use. The other "
                    "order falls not far outside it. If that is meant, set “Coordinate order”."
                )
            )
        return orders[0] == 0

    def check(self, x: Array, y: Array) -> None:
        """Refuse the first points of a file if a known slip puts them all in the wrong place."""
        if len(x) and not self.area.near(x, y).any() and (reason := self._explain(x, y)):
            raise self._misfit(x, y, reason)

    def place(self, x: Array, y: Array, zones: Sequence[Zone], checked: bool) -> Placed:
        """Place points, each in its zone if `zones` are given. `checked` refuses likely slips."""
        area = self.area
        u, v = self._rezoned(x, y, zones) if zones or area.mixed else (x, y)
        moved = (np.abs(u - x) % ZONE_STEP > 1e-3) | (np.abs(v - y) > 1e-3)
        far = ~area.near(x, y)
        if zones:
            far &= ~(area.near(u, v) | moved)
        lon, _ = area.frame.to_degrees(u, v)
        off = np.isnan(lon) | (area.angles & (np.abs(u) > 400))
        slips = {tr("The position is off the map of the CRS"): off}
        if checked and area.grid and far.any():
            slips[swapped()] = far & area.near(y, x)
            slips[other_zone()] = far & area.near_but_for_zone_number(x, y)
        reasons = {at: text for text, bad in slips.items() for at in bad.nonzero()[0].tolist()}
        return Placed(u, v, reasons, far & (not area.mixed), moved)

    def _rezoned(self, x: Array, y: Array, zones: Sequence[Zone]) -> tuple[Array, Array]:
        """Move each point from the zone that its easting or its row names. With none it stays."""
        grid = self.area.grid
        if grid is None:
            return x, y
        numbers, rest = split_easting(x)
        origins = np.full(len(x), grid.false_northing)
        if zones:
            numbers = np.where(numbers > 0, numbers, [zone.number for zone in zones])
            for at, zone in enumerate(zones if self.area.zones[0][0].is_utm else ()):
                if (is_south := zone.is_south(y[at])) is not None:
                    origins[at] = _SOUTH if is_south else 0
        x, y = x.copy(), y.copy()
        for number, origin in {*zip(numbers.tolist(), origins.tolist())}:
            system, own = min(self.area.zones, key=lambda zone: abs(zone[1] - number))
            these = (numbers == number) & (origins == origin)
            if number in (0, own):
                x[these] = rest[these] + split_easting(grid.false_easting)[0] * ZONE_STEP
                y[these] += grid.false_northing - origin
            elif number > system.count:
                x[these] = np.nan
            else:
                source = replace(system.grid(grid.ellipsoid, number), false_northing=origin)
                x[these], y[these] = grid.forward(*source.inverse(rest[these], y[these]))
        return x, y

    def _remedy(self, x: Array, y: Array) -> str:
        if not self.area.angles and max(self.area.fit(-x, -y), self.area.fit(-y, -x)).close > 0.5:
            return tr(
                "They would with the opposite signs. Choose the CRS whose axes point the other "
                "way, as EPSG:5513 does for EPSG:5514."
            )
        return tr(
            "Check the CRS. If it is right, set “Coordinate order” to easting first or "
            "northing first."
        )

    def _ask_for_order(self, first: float, second: float) -> GaussKruegerError:
        if self.area.angles:
            question = tr(
                "The first point could be longitude {a:.12g} and latitude {b:.12g}, or longitude "
                "{b:.12g} and latitude {a:.12g}: both are plausible for this CRS. Set “Coordinate "
                "order” to longitude first or latitude first.",
                a=first,
                b=second,
            )
        else:
            question = tr(
                "The first point could be easting {a:.12g} and northing {b:.12g}, or easting "
                "{b:.12g} and northing {a:.12g}: both are plausible for this CRS. Set “Coordinate "
                "order” to easting first or northing first.",
                a=first,
                b=second,
            )
        return GaussKruegerError(question)

    def _misfit(self, x: Array, y: Array, reason: str) -> GaussKruegerError:
        sentences = [
            tr(
                "Coordinates such as {x:.12g}, {y:.12g} do not fall where the CRS is used.",
                x=x[0],
                y=y[0],
            ),
            reason,
        ]
        numbered = self.area.near_but_for_zone_number(x, y)
        if len({*split_easting(x[numbered])[0].tolist()}) > 1:
            sentences.append(tr("Tick “The file mixes zones”."))
        return GaussKruegerError(" ".join(sentences))


def swapped() -> str:
    """Return the reason to reject a point whose coordinates fit the other way round."""
    return tr("The coordinates look swapped")


def other_zone() -> str:
    """Return the reason to reject a point whose easting names another zone."""
    return tr(
        "The easting's zone number is not that of the CRS. If that is meant, tick “The file "
        "mixes zones”"
    )
