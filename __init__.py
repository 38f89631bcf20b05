"""Gauss-Krüger for QGIS. `gauss_krueger.core` works without QGIS."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    """Create the plugin. QGIS calls this, with no interface when it runs headless."""
    from .ui.languages import use_language_of_qgis

    use_language_of_qgis()  # first, since the functions' help is made on import
    from .plugin import GaussKruegerPlugin

    return GaussKruegerPlugin(iface)
