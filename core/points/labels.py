"""Cells that carry the title of their column, such as X=5655798.17 or "Lat: 51.03"."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable

from .titles import read_title
from .vocabulary import AXES

_LABEL = re.compile(r"(?<!\w)([^\W\d_]+) *[:=] *(?=[-−+NSEW]?\d)")


def find_labels(rows: Iterable[list[str]]) -> dict[int, str]:
    """Return the label of each column, as most of the rows with two labels or more have them.

    >>> find_labels([["P1", "X=5655798", "Y=410720", "PDOP=2"]])
    {1: 'X', 2: 'Y'}
    """
    counts = Counter[tuple[tuple[int, str], ...]]()
    for cells in rows:
        found = ((at, _LABEL.match(cell)) for at, cell in enumerate(cells))
        labels = tuple((at, label[1]) for at, label in found if label and _is_axis(label[1]))
        if len(labels) > 1:
            counts[labels] += 1
    return dict(counts.most_common(1)[0][0]) if counts else {}


def unlabelled(cell: str, label: str) -> str:
    """Take its column's label off a cell. Another stays, so that the cell is no number."""
    found = _LABEL.match(cell)
    return cell[found.end() :] if found and found[1] == label else cell


def without_labels(text: str) -> str:
    """Take all labels out of a line."""
    return _LABEL.sub(lambda found: "" if _is_axis(found[1]) else found[0], text)


def _is_axis(label: str) -> bool:
    return not read_title(label).meanings.isdisjoint(AXES)
