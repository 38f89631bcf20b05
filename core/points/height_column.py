"""Chooses the column of heights. A wrong Z is worse than none."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import GaussKruegerError
from ..heights import LOWEST
from ..notation.numbers import split_length
from ..translation import tr
from .candidates import Candidate
from .columns import HIGHEST_LAND, POLE, Column, chosen_column
from .notes import Notes
from .pairs import CLEAR_LEAD
from .titles import Title

#: A column needs so many points to be taken, and so many to be mentioned.
_ENOUGH, _LIKELY = 4, 1
#: Whole numbers that differ by more may be codes, and so may those that are no larger.
_RELIEF = 20
#: So many different numbers, all close together, are hardly codes.
_MANY_CODES = 5
_HIGHEST_TOWN = 5000


def _weigh_titled(column: Column, pair: Candidate, others: Sequence[Column]) -> float:
    title, follows = column.title, _follows(column, pair)
    if not title.names("height"):
        is_unknown = title.meanings <= {"filler", "datum", "ground", "northing"}  # such as N2000
        is_in_place = follows or (column.is_height_sized and not column.is_like_a_pole)
        return _LIKELY if is_unknown and is_in_place and column.is_measured else 0
    is_qualified = bool(title.qualifiers) and title.meanings.isdisjoint({"datum", "ground"})
    has_rival = any(would_be_height(c.title) and not c.is_like_a_pole for c in others)
    evidence = [
        # points, and whether it holds
        (4, True),
        (2, not title.qualifiers),
        (2, column.decimals > 0),
        (2, follows and "elevation" in title.meanings),
        (2, "ground" in title.meanings),
        (9, follows and title.text == "height" and pair.is_titled_as_exported),
        (-12, "thing" in title.meanings),
        (-5, is_qualified and bool(np.all((column.values >= 0) & (column.values <= POLE)))),
        (-5, column.is_tiny and (pair.is_loose or "h" in title.meanings)),  # or horizontal
        (-1, is_qualified and not column.decimals and _is_like_codes(column, _extent(pair))),
        (-4, has_rival and column.is_like_a_pole),
        (-5, title.text == "HT" and column.is_like_a_pole),  # also the height of the target
        (-3, "observation" in title.meanings),
    ]
    return sum(points for points, holds in evidence if holds)


def _weigh_untitled(column: Column, pair: Candidate, columns: Sequence[Column]) -> float:
    left, extent = pair.left.last, _extent(pair)
    follows, is_whole = _follows(column, pair), not column.decimals
    later = columns[column.at + 1 : column.at + 4]
    steps = np.diff(column.values)
    is_serial = column.counts and len(steps) > 1 and (not is_whole or bool(np.all(steps == 1)))
    is_like_pair = column.is_measured and column.decimals == left.decimals
    has_names = pair.left.first.at > 0
    rivals = [c for c in later if c.is_height_sized and not c.is_like_a_pole and not c.counts]
    has_finer_rival = any(each.decimals for each in rivals)
    has_rival = has_finer_rival or not all(_jumps(each, extent) for each in rivals)
    is_too_high = column.size > _HIGHEST_TOWN / pair.height_unit
    is_odd_one_out = left.decimals > 0 or _jumps(column, extent) or has_rival or is_too_high
    is_pole = column.is_like_a_pole and column.size >= 1
    before = columns[max(column.at - 1, 0)]
    follows_pole = _follows(before, pair) and before.is_measured and before.is_like_a_pole
    is_as_fine = pair.is_angular or follows_pole or column.decimals == left.decimals
    may_be_code = is_whole and any(column.values) and is_odd_one_out
    is_terrain = not has_rival and _is_like_terrain(column, extent, later, pair.is_angular)
    evidence = [
        # points, and whether it holds
        (3 if follows else 1, True),
        (2, follows or (not is_whole and is_as_fine)),
        (1, _is_gentle(column, extent)),
        (-4, may_be_code),
        (3, may_be_code and is_terrain),
        (-2, is_serial and not follows),
        (-3, is_serial and not (has_names or left.counts) and bool(np.all(steps > 0))),
        (-4, column.is_tiny),
        (-4, is_pole and (bool(rivals) or (column.is_round and column.decimals > 1))),
        (-2, not follows and abs(column.size) < POLE),
        (-2, not follows and len(column.values) < len(column.cells) / 2),
        (-3 if is_like_pair else -9, column.at == 0),
        (3, not follows and all(split_length(cell)[1] for cell in column.filled)),  # has a unit
        (-9, not LOWEST < column.size < HIGHEST_LAND / pair.height_unit),
    ]
    return sum(points for points, holds in evidence if holds)


def _extent(pair: Candidate) -> float:
    """Return how far the points spread, roughly in metres."""
    return max(pair.left.last.spread, pair.right.last.spread) * (100_000 if pair.is_angular else 1)


def _is_like_codes(column: Column, extent: float) -> bool:
    return not column.spread or _jumps(column, extent)


def _is_gentle(column: Column, extent: float) -> bool:
    """Tell whether the numbers could be the ground under points that spread over `extent`."""
    return column.spread <= max(0.5 * extent, _RELIEF / 2)


def _jumps(column: Column, extent: float) -> bool:
    """Tell whether the numbers lie far apart, or are a few that repeat with gaps between them."""
    distinct = len({*column.values})
    is_sparse = distinct <= 0.6 * len(column.values) and column.spread > max(_RELIEF, 3 * distinct)
    return is_sparse or not _is_gentle(column, extent)


def _is_like_terrain(column: Column, extent: float, later: Sequence[Column], angles: bool) -> bool:
    """Tell heights in whole metres from codes, which are few, repeat, and go with a description."""
    count, distinct = len(column.values), len({*column.values})
    is_dense = column.spread <= 3 * distinct
    if not (is_dense or (column.spread <= extent / 10 and not _jumps(column, extent))):
        return False
    if not (angles or _RELIEF < column.size < _HIGHEST_TOWN):
        return False
    texts = [each.cells for each in later if each.filled and not each.is_numeric][:1]
    has_several_texts = any(len({*zip(column.cells, cells)}) > distinct for cells in texts)
    return distinct >= min(count, _MANY_CODES) or (has_several_texts and distinct > 1)


def choose_height(
    columns: Sequence[Column], pair: Candidate, choice: str, has_header: bool, notes: Notes
) -> Column | None:
    """Return the column that clearly holds the heights. Note one that may, but is left out."""
    if choice.strip():
        column = None if choice.strip() == "0" else chosen_column(choice, columns)
        if column and column.at in pair.used:
            raise GaussKruegerError(tr("One column is chosen twice. Give each its own."))
        return column
    free = [column for column in columns if column.at not in pair.used and _has_numbers(column)]
    scores = {}
    for column in free:
        if has_header or column.title.text:
            scores[column] = _weigh_titled(column, pair, free)
        else:
            scores[column] = _weigh_untitled(column, pair, columns)
    ranked = sorted((each for each in free if scores[each] >= _LIKELY), key=lambda c: -scores[c])
    ranked = ranked or [c for c in columns if c.at not in pair.used and _is_unread(c, pair)]
    if not ranked:
        return None
    best, lead = ranked[0], scores.get(ranked[0], 0)
    rivals = [c for c in ranked[1:] if scores.get(c, 0) >= _ENOUGH and c.cells != best.cells]
    rivals = [column for column in rivals if lead - scores[column] < CLEAR_LEAD]
    if lead >= _ENOUGH and not rivals:
        return best
    names = ", ".join(
        f"“{c.title.text}”" if c.title.text else str(c.at + 1) for c in [best, *rivals]
    )
    text = tr(
        "The points have no Z, as it is not clear that this column is their height: {columns}. "
        "If it is, set “Height column”.",
        columns=names,
    )
    is_suspected = not best.is_tiny and (best.title.names("height") or not has_header)
    (notes.warnings if is_suspected else notes.infos).append(text)
    return None


def would_be_height(title: Title) -> bool:
    """Tell whether numbers under this title could be taken for heights."""
    return title.names("height") and "thing" not in title.meanings


def _has_numbers(column: Column) -> bool:
    """Tell whether a column has numbers, and otherwise mostly marks for none."""
    with_digits = [cell for cell in column.filled if any(map(str.isdigit, cell))]
    has_words = sum(len(cell) > 4 for cell in column.filled if cell not in with_digits)
    is_titled = column.title.names("height")
    return len(column.values) > (len(with_digits) + (0 if is_titled else has_words)) / 2 and (
        is_titled or column.is_numeric or column.decimals > 0
    )


def _is_unread(column: Column, pair: Candidate) -> bool:
    """Tell whether a column may hold heights, in a notation that is not understood."""
    is_in_place = would_be_height(column.title) if column.title.text else _follows(column, pair)
    return is_in_place and not column.is_numeric and column.mostly_matches(r"\D{0,4}\d+[.,]\d+\D*")


def _follows(column: Column, pair: Candidate) -> bool:
    return column.at == max(pair.used) + 1
