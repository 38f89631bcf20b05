"""Gauss-Krüger for QGIS. `gauss_krueger.core` works without QGIS."""

from __future__ import annotations

from typing import Any


def classFactory(iface: Any) -> Any:
    """Create the plugin. QGIS calls this, with no interface when it runs headless."""
    from .plugin import GaussKruegerPlugin

    return GaussKruegerPlugin(iface)
