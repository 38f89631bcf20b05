"""The gk_ functions of QGIS's expressions."""

from __future__ import annotations

import qgis.utils
from qgis.core import QgsExpression

from .functions import FUNCTIONS


def register() -> None:
    """Make the functions known to QGIS, for as long as it runs.

    A parsed expression refers to a function by its position in QGIS's list. Taking one out would
    make a layer's expression call another, or crash QGIS. So they outlive the plugin's modules, and
    after a reload or an upgrade those that QGIS has are given the new code.
    """
    registered = vars(qgis.utils).setdefault("_gauss_krueger_functions", {})
    for function in FUNCTIONS:
        if function.name() in registered:
            registered[function.name()].call = function.call
        elif QgsExpression.registerFunction(function):
            registered[function.name()] = function
