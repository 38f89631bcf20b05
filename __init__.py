"""Gauss-Krüger for QGIS. `gauss_krueger.core` works without QGIS."""

from __future__ import annotations

import sys
from typing import Any

# When QGIS reloads or upgrades a plugin it keeps those sub-packages that no import names by
# themselves. They would bring the old modules back among the new ones.
for _name in [name for name in sys.modules if name.startswith(f"{__name__}.")]:
    del sys.modules[_name]


def classFactory(iface: Any) -> Any:
    """Create the plugin. QGIS calls this, with no interface when it runs headless."""
    from .ui.languages import use_language_of_qgis

    use_language_of_qgis()  # first, since the functions' help is made on import
    from .plugin import GaussKruegerPlugin

    return GaussKruegerPlugin(iface)
