"""Everything that touches QGIS."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ICON = str(ROOT / "icon.svg")


def anchor_of(heading: str) -> str:
    """Return what follows the # in a link to a heading of the manual."""
    return re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-")
