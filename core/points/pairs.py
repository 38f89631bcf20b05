"""Chooses the two columns that hold the coordinates: a table of evidence, and one decision."""

from __future__ import annotations

from collections.abc import Sequence

from ..errors import GaussKruegerError
from ..translation import tr
from .area import Area
from .candidates import Candidate, candidates
from .choices import Choices
from .columns import Column

#: A reading must lead by so many points.
CLEAR_LEAD = 2


def weigh(pair: Candidate) -> float:
    """Add up the evidence that two columns are the coordinates."""
    evidence: list[tuple[float, float]] = [
        # points, and how far it holds
        (pair.title_rank, 0.5 if pair.may_be_mistitled else 1),
        (6, pair.fit.near),
        (3, pair.fit.close),
        (4, pair.fits_but_for_zone_number),
        (2.5, pair.extra_parts),
        (-3, pair.counts),
        (-6, pair.starts_inside_an_angle),
    ]
    # How the numbers look never decides between columns that are titled as coordinates.
    if not pair.title_rank or pair.may_be_mistitled:
        evidence += [
            (2, pair.titles_of_axes),
            (-4, pair.titles_of_other_things),
            (3, pair.has_letters),
            (1.5, pair.is_adjacent),
            (1.5, pair.has_same_decimals),
            (2, pair.is_precise),
            (-2, pair.difference_in_spread),
            (-3, pair.takes_a_height_sized_length),
            (-2, pair.is_very_small),
            (-1, pair.starts_with_whole_numbers),
            (-2, pair.starts_with_whole_numbers and not pair.has_same_decimals),
            (1.5, pair.has_only_height_after),
            (-1.5, pair.has_measurement_before),
            (-6, pair.leaves_out_large_numbers),
        ]
    return sum(points * extent for points, extent in evidence)


def choose_pair(columns: Sequence[Column], area: Area, choices: Choices, loose: bool) -> Candidate:
    """Return the pair that clearly wins, or ask. In a `loose` table, titles may be misplaced."""
    scored = [(weigh(each), each) for each in candidates(columns, area, choices, loose)]
    if not scored:
        raise GaussKruegerError(
            tr("No two columns hold coordinates. Give the separator or the columns.")
        )
    (lead, best), *others = sorted(scored, key=lambda entry: -entry[0])
    rivals = [each for score, each in others if lead - score < _needed_lead(best, each)]
    rivals = [each for each in rivals if not each.agrees(best)]
    if rivals and best.fit.near + best.title_rank:
        raise GaussKruegerError(
            tr(
                "Several columns could be the coordinates. The first point could be {readings}. "
                "Set “Easting or longitude column” and “Northing or latitude column”.",
                readings=" | ".join(each.example() for each in [best, *rivals[:2]]),
            )
        )
    return best


def _needed_lead(best: Candidate, other: Candidate) -> int:
    """A second pair in the same area, such as the design beside the survey, is hard to beat."""
    is_second_pair = best.used.isdisjoint(other.used) and other.is_precise and not best.title_rank
    return 2 * CLEAR_LEAD if is_second_pair else CLEAR_LEAD
