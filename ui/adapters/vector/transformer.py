"""Moves batches of QGIS geometries along a route."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np
from qgis.core import QgsGeometry

from ....core.crs.route import Route
from ....core.geometry.survey import Survey
from ....core.geometry.trace import checked_tolerance
from .batches import batch_of
from .redraw import Redrawer
from .shapes import from_wkb

#: How many geometries are traced between two looks at the cancel button.
_GROUP = 256


class Moved(NamedTuple):
    """The images of a batch. Those whose position is among the `failures` must not be used."""

    geometries: list[QgsGeometry]
    failures: dict[int, str]
    #: Positions of geometries that cross the tear uncut, because the tolerance is 0.
    uncut: Sequence[int] = ()


class Started(NamedTuple):
    """A batch whose vertices are moved, and the geometries that need more, by their positions."""

    survey: Survey
    moved: Moved
    unfinished: dict[int, QgsGeometry]


class Transformer:
    """Keeps edges within `tolerance` metres of their true image; with 0 it moves vertices only.

    `observe` sees the vertices of every batch.
    """

    def __init__(
        self,
        route: Route,
        tolerance: float,
        observe: Callable[[Survey], None] = lambda survey: None,
        is_canceled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.route, self.tolerance = route, checked_tolerance(tolerance)
        self.observe, self._is_canceled = observe, is_canceled
        self._redrawer = Redrawer(route, self.tolerance)

    def move(self, geometries: Sequence[QgsGeometry]) -> Moved:
        """Return the images."""
        return self.finish(self.start(geometries))

    def start(self, geometries: Sequence[QgsGeometry]) -> Started:
        """Move the vertices. This half changes no state, so any thread may run it."""
        batch = batch_of(geometries)
        survey = Survey(self.route, batch)
        images = list(map(from_wkb, batch.rewritten(survey.u, survey.v)))
        failures = survey.failures()
        if not self.tolerance:
            uncut = np.flatnonzero(survey.meets_tear(False)).tolist()
            return Started(survey, Moved(images, failures, uncut), {})
        redraw = survey.needs_tracing(self.tolerance)
        for at in np.flatnonzero(survey.may_turn_invalid() & ~redraw).tolist():
            if at not in failures and not images[at].isGeosValid():
                redraw[at] = geometries[at].isGeosValid()
        chosen = {
            at: geometries[at] for at in np.flatnonzero(redraw).tolist() if at not in failures
        }
        return Started(survey, Moved(images, failures), chosen)

    def finish(self, started: Started) -> Moved:
        """Follow the edges of the geometries that need it."""
        survey, moved, geometries = started
        chosen = list(geometries)
        self.observe(survey)
        for start in range(0, len(chosen), _GROUP):
            group = chosen[start : start + _GROUP]
            results: Sequence[QgsGeometry | str] = ["Canceled"] * len(group)
            if not self._is_canceled():
                results = self._redrawer.redraw([geometries[at] for at in group])
            for at, result in zip(group, results):
                if isinstance(result, str):
                    moved.failures[at] = result
                else:
                    moved.geometries[at] = result
        return moved

    def transform_one(self, geometry: QgsGeometry) -> QgsGeometry | None:
        """Return the image, if there is one."""
        moved = self.move([geometry])
        return None if moved.failures else moved.geometries[0]
