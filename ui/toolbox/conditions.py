"""Which parameters apply, given the values of the others."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, Callable

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingParameterDefinition

from ..adapters.compat import is_null

#: It gets the values by key, with None for an empty one, and a choice as its position.
Condition = Callable[[Mapping[str, Any]], bool]


class Conditions:
    """A parameter applies if all of its conditions hold."""

    def __init__(self) -> None:
        self._conditions: list[tuple[frozenset[str], Condition]] = []

    def add(self, keys: Iterable[str], applies: Condition) -> None:
        """Add a condition for some parameters."""
        self._conditions.append((frozenset(keys), applies))

    def keys(self) -> set[str]:
        """Return the parameters that have a condition."""
        return {key for keys, _ in self._conditions for key in keys}

    def ignored(self, values: Mapping[str, Any]) -> set[str]:
        """Return the parameters that do not apply."""
        given: dict[str, Any] = defaultdict(lambda: None)
        given.update({key: value for key, value in values.items() if not _is_empty(value)})
        return {key for keys, applies in self._conditions if not applies(given) for key in keys}


def holds_value(parameter: QgsProcessingParameterDefinition, value: Any) -> bool:
    """Tell whether a value is neither empty nor the parameter's default."""
    default = parameter.defaultValue()
    return not _is_empty(value) and (is_null(default) or value != default)


def _is_empty(value: Any) -> bool:
    if isinstance(value, QgsCoordinateReferenceSystem):
        return not value.isValid()
    if isinstance(value, str):
        return not value.strip()
    return is_null(value) or (isinstance(value, list) and not value)
