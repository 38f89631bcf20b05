"""Adds a CRS to those of the user's profile. Call it in the main thread."""

from __future__ import annotations

from qgis.core import QgsApplication

from ..crs.systems import Crs, wkt_of


def save_user_crs(crs: Crs, name: str) -> tuple[str, str] | None:
    """Return the name and the code under which a CRS is now listed; nothing if that failed.

    Layers may be using an older CRS of this name, so that stays and the new one gets a number.
    """
    registry = QgsApplication.coordinateReferenceSystemRegistry()
    listed = {entry.name: entry for entry in registry.userCrsList()}
    free, number = name, 1
    while free in listed:
        if wkt_of(crs) == listed[free].wkt:
            return free, f"USER:{listed[free].id}"
        number += 1
        free = f"{name} ({number})"
    identifier = registry.addUserCrs(crs, free)
    return (free, f"USER:{identifier}") if identifier > 0 else None
