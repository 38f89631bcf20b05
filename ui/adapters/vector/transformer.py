"""The stages of reprojecting a batch, in order: transform, densify, encode, cut."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Callable, NamedTuple

import numpy as np
from qgis.core import QgsGeometry

from ....core.crs.route import Route
from ....core.errors import Canceled
from ....core.geometry import wkb
from ....core.geometry.arcs import arcs_of, arcs_stray
from ....core.geometry.codec import decode, encode
from ....core.geometry.columns import Geometries
from ....core.geometry.densify import checked_tolerance, chunks_to_densify, densify, doubtful_edges
from ....core.geometry.transform import Transformed
from ....core.geometry.validity import may_turn_invalid
from ....core.numerics.arrays import Array
from .cut import Cutter, NoImage
from .shapes import from_wkb, to_columns


class Images(NamedTuple):
    """Well-known binary for each geometry; none for those whose position is in `failures`."""

    wkbs: list[bytes]
    failures: dict[int, str]
    #: Positions of geometries that cross the tear uncut, because the tolerance is 0.
    uncut: Sequence[int] = ()


class Transformer:
    """Keeps edges within `tolerance` metres of their true image; with 0 it moves vertices only.

    `observe` sees the vertices of every chunk. Once `is_canceled`, it raises `Canceled`.
    """

    def __init__(
        self,
        route: Route,
        tolerance: float,
        observe: Callable[[Transformed], None] = lambda transformed: None,
        is_canceled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.route, self.tolerance = route, checked_tolerance(tolerance)
        self._observe, self._is_canceled = observe, is_canceled
        self._cutter = Cutter(route, self.tolerance, self._stop_if_canceled)

    def chunks(self, source: Geometries) -> Iterator[tuple[slice, Geometries]]:
        """Split a batch into chunks whose images fit in memory together."""
        return chunks_to_densify(source, self.route, self.tolerance)

    def transform(self, source: Geometries) -> Images:
        """Return the images of a chunk."""
        self._stop_if_canceled()
        transformed = Transformed(self.route, source)
        self._observe(transformed)
        failures = transformed.failures()
        if failures:
            wkbs = [b"" if at in failures else data for at, data in enumerate(source.wkbs)]
            transformed = Transformed(self.route, decode(wkbs))
        if not self.tolerance:
            uncut = np.flatnonzero(transformed.crosses_tear()).tolist()
            return Images(encode(transformed.image), failures, uncut)
        densified = densify(transformed, self.tolerance, self._stop_if_canceled)
        wkbs = encode(densified.image)
        unfinished = densified.is_unfinished() | transformed.may_hold_tear()
        unfinished |= self._has_arcs_to_follow(transformed)
        for at in np.flatnonzero(may_turn_invalid(transformed) & ~unfinished).tolist():
            self._stop_if_canceled()
            unfinished[at] = not _is_valid(wkbs[at]) and _is_valid(source.wkbs[at])
        for at in np.flatnonzero(unfinished).tolist():
            self._stop_if_canceled()
            try:
                shape = self._cutter.finish(wkb.read(source.wkbs[at]), densified.paths_of(at))
                wkbs[at] = shape.wkb()
            except NoImage as error:
                wkbs[at], failures[at] = b"", str(error)
        return Images(wkbs, failures)

    def transform_all(self, geometries: Iterable[QgsGeometry]) -> Iterator[QgsGeometry | None]:
        """Yield the image of each geometry, if there is one."""
        for _, chunk in self.chunks(to_columns(geometries)):
            wkbs, failures, _ = self.transform(chunk)
            for at, data in enumerate(wkbs):
                yield None if at in failures else from_wkb(data)

    def transform_one(self, geometry: QgsGeometry) -> QgsGeometry | None:
        """Return the image, if there is one."""
        return next(self.transform_all([geometry]))

    def _has_arcs_to_follow(self, transformed: Transformed) -> Array:
        source = transformed.source
        first, points = arcs_of(source)
        if first.size:
            is_doubtful = doubtful_edges(transformed, self.tolerance)
            strays = arcs_stray(self.route, self.tolerance, *points)
            first = first[strays | is_doubtful[first] | is_doubtful[first + 1]]
        return source.marked(source.owners_of(first))

    def _stop_if_canceled(self) -> None:
        if self._is_canceled():
            raise Canceled


def _is_valid(data: bytes) -> bool:
    return bool(from_wkb(data).isGeosValid())
