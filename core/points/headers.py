"""What the names in a header mean."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence

from ..errors import GaussKruegerError

_NAMES = {
    "easting": "easting eastings e east rechtswert rechts rw ostwert ost o est este oost "
    "öst øst восток 东 东坐标 横坐标",
    "northing": "northing northings n north hochwert hoch hw nordwert nord norte noord norr "
    "север 北 北坐标 纵坐标",
    "longitude": "longitude lon long lng l länge laenge längengrad longitud λ долгота 经度",
    "latitude": "latitude lat b breite breitengrad latitud φ широта 纬度",
    "x": "x х xcoord",
    "y": "y у ycoord",
    "r": "r",
    "h": "h",
    "height": "height z h н elevation elev el altitude alt level rl höhe hoehe hohe cota "
    "высота отметка 高程 高度",
}
_WORDS = {role: names.split() for role, names in _NAMES.items()}
_LETTERS = re.compile(r"[\u4e00-\u9fff]+|[^\W\d_\u4e00-\u9fff]+")
#: Columns about a coordinate, such as its standard deviation, are not the coordinate.
_ABOUT = {"sd", "std", "sigma", "σ", "err", "error", "rms", "delta", "d", "δ", "acc", "accuracy"}


def columns_named(role: str, header: Sequence[str], among: Collection[int]) -> list[int]:
    """Return the columns whose name has this role. The plainest names shut out the others."""
    ranked: dict[int, list[int]] = {}
    for at in sorted(among):
        name = header[at].casefold() if at < len(header) else ""
        words = _LETTERS.findall(name)
        if any(word in _WORDS[role] for word in words) and _ABOUT.isdisjoint(words):
            spelled_out = any(len(word) > 1 and word in _WORDS[role] for word in words)
            ranked.setdefault(0 if name == role else 1 if spelled_out else 2, []).append(at)
    return ranked[min(ranked)] if ranked else []


def named_pair(
    header: Sequence[str], among: Collection[int], angles: bool
) -> tuple[int, int, bool] | None:
    """Return two coordinate columns, and whether their names say that the first is the easting."""
    pairs = [("easting", "northing"), ("r", "h"), ("x", "y")]
    for roles in [("longitude", "latitude"), *pairs] if angles else pairs:
        first, second = (columns_named(role, header, among) for role in roles)
        if len(first) == len(second) == 1 and first != second:
            return first[0], second[0], roles[0] != "x"
        if first and second and first != second:
            names = ", ".join(header[at] for at in sorted({*first, *second}))
            raise GaussKruegerError(
                f"Several columns could be the coordinates: {names}. "
                "Give the easting column and the northing column."
            )
    return None


def field_names(wanted: Iterable[str]) -> list[str]:
    """Make names that any layer takes: not empty, not repeated, and not GeoPackage's own."""
    names: list[str] = []
    taken = {"fid", "geom"}
    for number, name in enumerate(wanted, 1):
        base = free = " ".join(name.replace('"', "″").split())[:60] or f"field_{number}"
        copy = 1
        while free.casefold() in taken:
            copy += 1
            free = f"{base}_{copy}"
        taken.add(free.casefold())
        names.append(free)
    return names
