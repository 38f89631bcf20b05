"""The Processing provider."""

from __future__ import annotations

import importlib
import pkgutil

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import ICON
from . import algorithms
from .algorithm import GROUPS, Algorithm


def _found() -> list[type[Algorithm]]:
    found = []
    for entry in pkgutil.iter_modules(algorithms.__path__):
        module = importlib.import_module(f"{algorithms.__name__}.{entry.name}")
        found += [c for c in Algorithm.__subclasses__() if c in vars(module).values()]
    return sorted(found, key=lambda each: (list(GROUPS).index(each.GROUP), each.TITLE))


ALGORITHMS = _found()


class Provider(QgsProcessingProvider):
    """Algorithm ids start with gausskrueger:."""

    def id(self) -> str:
        return "gausskrueger"

    def name(self) -> str:
        return "Gauss-Krüger"

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
