"""The log of one run."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Callable

from qgis.core import (
    QgsFeature,
    QgsProcessingFeedback,
)

from ....core.crs.route import Route
from ....core.errors import GaussKruegerError
from ....core.numerics.arrays import Array
from ....core.translation import grouped, tr
from ...adapters.crs.notes import notes_on
from ...adapters.crs.systems import Crs
from ...adapters.vector.layers import VectorInput
from ...adapters.vertical import z_unit

_LISTED_IDS = 10


class RunLog:
    """Says each thing once, however many batches it turns up in."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self.feedback = feedback
        self._said: set[str] = set()
        self._faults: dict[str, tuple[int, list[str]]] = {}

    def info(self, text: str) -> None:
        """Write to the log, once."""
        self._once(self.feedback.pushInfo, text)

    def warn(self, text: str) -> None:
        """Write a warning to the log, once."""
        self._once(self.feedback.pushWarning, text)

    def fault(self, text: str, which: object) -> None:
        """Count one more feature or row with this fault. Each kind ends as one warning.

        The text has the placeholders {count} and {ids}, which are filled in then.
        """
        number, listed = self._faults.get(text, (0, []))
        self._faults[text] = number + 1, [*listed, str(which)][:_LISTED_IDS]

    def report_faults(self) -> None:
        """Warn of each kind of fault, with its count and the first ids."""
        for text, (number, listed) in self._faults.items():
            ids = ", ".join(listed) + (", …" if number > len(listed) else "")
            self.warn(text.replace("{count}", grouped(number), 1).replace("{ids}", ids))

    def unplaced(self, features: Sequence[QgsFeature], marked: Array) -> None:
        """Count the `marked` features, which get no values."""
        for at in marked.nonzero()[0].tolist():
            self.fault(
                tr(
                    "{count} feature(s) have no geometry or no place on the grid, so their new "
                    "fields are empty (ids {ids})."
                ),
                features[at].id(),
            )

    def log_datum_step(self, route: Route, x: Array, y: Array) -> None:
        """Name the datum operations that these source coordinates go through."""
        infos, warnings = notes_on(route, x, y)
        for text in infos:
            self.info(text)
        for text in warnings:
            self.warn(text)

    def log_unit_of_z(self, source: VectorInput, crs: Crs) -> None:
        """Z passes through as it is. Say so if an output's `crs` gives it another meaning."""
        try:
            unit, implied = z_unit(source.sourceCrs(), source.height_axis), z_unit(crs)
        except GaussKruegerError:  # a sphere's CRS, or none, says nothing about Z
            return
        if not math.isclose(unit.metres, implied.metres):
            text = tr(
                "Z is left as it is, in {unit}. The output's CRS does not record that, so set "
                "“Unit of the heights” wherever its Z is used.",
                unit=tr(unit.name),
            )
            if unit.metres * implied.metres < 0:
                text = tr("Z is left as it is, but the output's CRS counts it the other way up.")
            is_declared_and_changed = source.height_axis and crs != source.sourceCrs()
            (self.warn if is_declared_and_changed else self.info)(text)

    def _once(self, write: Callable[[str], None], text: str) -> None:
        if text not in self._said:
            self._said.add(text)
            write(text)
