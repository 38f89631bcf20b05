"""Vector outputs whose every write is checked, and the fields they take."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, Callable

from qgis.core import QgsFeature, QgsFeatureSink, QgsFields, QgsGeometry

from ....core.errors import GaussKruegerError
from ....core.translation import tr
from ...adapters.compat import make_field

_SHAPEFILE_NAME = 10
Converters = dict[int, Callable[[Any], Any]]


def with_fields(added: Mapping[str, type], existing: QgsFields | None = None) -> QgsFields:
    """Return `existing` and then `added`. A name that is taken gets a number."""
    fields = QgsFields(existing) if existing is not None else QgsFields()
    for name, kind in added.items():
        fields.append(make_field(free_name(name, fields.names()), kind))
    return fields


def free_name(name: str, taken: Sequence[str]) -> str:
    """Return a name as it is, or if it is taken with a number, in ten letters."""
    free, number = name, 1
    while free.lower() in map(str.lower, taken):
        number += 1
        free = f"{name[: _SHAPEFILE_NAME - 1 - len(str(number))]}_{number}"
    return free


class Sink:
    """An output; false if the user skipped it. `converters` change values, by field position."""

    def __init__(
        self,
        target: QgsFeatureSink | None,
        fields: QgsFields,
        name: str,
        converters: Converters | None = None,
    ) -> None:
        self._target, self.fields, self._name, self._converters = (
            target,
            fields,
            name,
            converters or {},
        )
        #: How many features have been written.
        self.count = 0
        self._writer = ThreadPoolExecutor(1)
        self._pending: list[Future[None]] = []

    def __bool__(self) -> bool:
        return self._target is not None

    def write(self, features: Sequence[QgsFeature]) -> None:
        """Add features as they are."""
        self._catch_up()
        self._add(features)

    def write_behind(self, features: Sequence[QgsFeature]) -> None:
        """Add features in another thread. They must stay as they are until the next call returns.

        QGIS writes without Python's lock, so the next batch is read meanwhile. On real layers
        that saves a quarter of the time to a GeoPackage.
        """
        self._catch_up()
        self._pending.append(self._writer.submit(self._add, features))

    def write_rows(self, rows: Iterable[tuple[QgsGeometry | None, Sequence[Any]]]) -> None:
        """Add a feature for each geometry and its values, which must be Python's own types."""
        features = []
        for geometry, values in rows if self else ():
            feature = QgsFeature(self.fields)
            if geometry is not None:
                feature.setGeometry(geometry)
            feature.setAttributes(list(values))
            features.append(feature)
        self.write(features)

    def write_extended(
        self, features: Sequence[QgsFeature], added: Iterable[Iterable[Any]]
    ) -> None:
        """Give features the values of the last fields, and add them. NaN becomes NULL."""
        self.write_columns(features, list(zip(*added)))

    def write_columns(
        self, features: Sequence[QgsFeature], columns: Sequence[Sequence[Any]]
    ) -> None:
        """Like `write_extended`, with the values field by field."""
        width = len(self.fields)
        for feature in features:
            feature.resizeAttributes(width)
        for index, column in enumerate(columns, width - len(columns)):
            for feature, value in zip(features, column):
                feature[index] = value if value == value else None
        self.write(features)

    def finish(self) -> None:
        """Write out what is buffered."""
        self._catch_up()
        if self._target is not None:
            self._check(self._target.flushBuffer())
            if hasattr(self._target, "finalize"):
                self._target.finalize()

    def close(self) -> None:
        """Let go of the file."""
        wait(self._pending)
        self._pending.clear()
        self._target = None
        self._writer.shutdown()

    def _catch_up(self) -> None:
        """Wait for the other thread, and raise its error if it had one."""
        if self._pending:
            self._pending.pop().result()

    def _add(self, features: Sequence[QgsFeature]) -> None:
        if self._target is not None and features:
            if self._converters:
                features = [self._converted(feature) for feature in features]
            result = self._target.addFeatures(features, QgsFeatureSink.Flag.FastInsert)
            self._check(result[0] if isinstance(result, tuple) else result)
            self.count += len(features)

    def _converted(self, feature: QgsFeature) -> QgsFeature:
        copy = QgsFeature(feature)
        for at, convert in self._converters.items():
            copy[at] = convert(feature[at])
        return copy

    def _check(self, succeeded: bool) -> None:
        if not succeeded and self._target is not None:
            raise GaussKruegerError(
                tr(
                    "Features could not be written to {name}: {cause} Choose a format that "
                    "holds them, such as GeoPackage, on a disk with room.",
                    name=self._name,
                    cause=self._target.lastError(),
                )
            )
