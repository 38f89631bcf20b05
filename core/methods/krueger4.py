"""Krüger's formulas of 1912, to n⁴, as Lantmäteriet (2005) and Masaharu give them."""

from __future__ import annotations

from ..ellipsoid import Ellipsoid
from .base import METRE, usable_reach
from .karney_krueger import KarneyKrueger


class Krueger4(KarneyKrueger):
    """The order-4 series, as far as it stays within a metre.

    Lantmäteriet's β₁…β₄ and -δ₁…-δ₄ are the order-8 coefficients cut after n⁴. The conformal
    latitude is the closed one, as in Masaharu: Lantmäteriet's series for it, cut at e⁸, misses
    that paper's own worked example by 7 µm.
    """

    def __init__(self, ellipsoid: Ellipsoid) -> None:
        super().__init__(ellipsoid, order=4, reach=usable_reach(ellipsoid, 4, METRE))
