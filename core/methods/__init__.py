"""The projection methods, one a file, by the names that `GaussKrueger` takes."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import Callable

from ..ellipsoid import Ellipsoid
from .auto import Auto, exact
from .base import Method
from .karney_krueger import KarneyKrueger
from .krueger4 import Krueger4
from .lapaine import Lapaine
from .redfearn import Redfearn

_FACTORIES: dict[str, Callable[[Ellipsoid], Method]] = {
    "auto": Auto,
    "karney-krueger": KarneyKrueger,
    "exact": exact,
    "polar": partial(Auto, polar=True),
    "krueger4": Krueger4,
    "lapaine": Lapaine,
    "redfearn": Redfearn,
}

#: Saved models hold positions in this list: append, never reorder.
METHODS = tuple(_FACTORIES)


@lru_cache(maxsize=256)
def method_for(name: str, ellipsoid: Ellipsoid) -> Method:
    """Return the method with its constants worked out, once for each ellipsoid."""
    return _FACTORIES[name](ellipsoid)
