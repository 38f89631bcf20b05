"""Everything that touches QGIS."""

from pathlib import Path

ICON = str(Path(__file__).parent.parent / "icon.svg")
