"""Makes titles of a header's words, where spaces stand both between titles and inside them."""

from __future__ import annotations

from .titles import PAIRS, read_title
from .vocabulary import AXES

_QUALITIES = {"about", "thing", "datum", "ground", "filler"}
#: Words with a bond of this strength are one title, even if some rows are longer than most.
_STRONG = 3


def apart(title: str) -> list[str]:
    """Split "Easting Northing", but not "Y Rechts" or "Antenna height"."""
    words = title.split()
    axes = [read_title(word).meanings for word in words]
    for east, north in PAIRS:
        if any(east in each for each in axes) and any(north in each for each in axes):
            return words if len(words) <= 5 and all(axes) else [title]
    return [title]


def joined(words: list[str], usual: int, most: int) -> list[str]:
    """Join the words that belong together best, until they fit rows of `usual` to `most` cells."""
    titles: list[str] = []
    for word in words:
        if titles and word[0] in "([":
            titles[-1] += f" {word}"
        else:
            titles.append(word)
    while len(titles) > max(usual, 1):
        bonds = [_bond(*neighbours) for neighbours in zip(titles, titles[1:])]
        if max(bonds) < (1 if len(titles) > most else _STRONG):
            break
        at = bonds.index(max(bonds))
        titles[at : at + 2] = [" ".join(titles[at : at + 2])]
    return titles


def _bond(title: str, word: str) -> int:
    """Tell how surely two neighbours are one title, such as Point No or Antenna height."""
    first, second = read_title(title).meanings, read_title(word).meanings
    qualifies_next, qualifies_last = (bool(m) and m <= _QUALITIES for m in (first, second))
    is_unspecific = second <= _QUALITIES or "datum" in second
    bonds = [
        # strength, and whether it holds
        (6, "name" in first and "name" in second),
        (6, second == {"minutes"}),
        (6, qualifies_next and "height" in second and word.islower()),
        (5, "height" in first and bool(second) and is_unspecific),
        (5, bool(first & {*AXES}) and qualifies_last and word.islower()),
        (4, qualifies_next and bool(second & {*AXES, "zone"})),
        (5, "about" in first and ("height" in second or (not second and word.islower()))),
        (3, bool(first & {*AXES}) and qualifies_last and second.isdisjoint({"about", "thing"})),
        (3, "name" in first and "code" in second),
        (2, is_unspecific and word.islower() and not title.islower()),
        (1, not second and first <= {"name"}),
    ]
    return max((strength for strength, holds in bonds if holds), default=0)
