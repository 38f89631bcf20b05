"""Fisher's F test, by which a fit decides on its parameters and its blunders."""

from __future__ import annotations

import math


def f_tail(ratio: float, extra: int, freedom: int) -> float:
    """Return the chance that F with `extra` and `freedom` degrees of freedom exceeds `ratio`.

    >>> round(f_tail(4.96, 1, 10), 3)
    0.05
    """
    return math.exp(log_f_tail(ratio, extra, freedom))


def log_f_tail(ratio: float, extra: int, freedom: int) -> float:
    """Return the logarithm of `f_tail`, which does not underflow."""
    x = freedom / (freedom + extra * max(ratio, 0.0))
    if x >= 1:
        return 0.0
    a, b = freedom / 2, extra / 2
    if x < (a + 1) / (a + b + 2):
        return _log_incomplete_beta(x, a, b)
    return math.log1p(-math.exp(_log_incomplete_beta(1 - x, b, a)))


def f_quantile(chance: float, extra: int, freedom: int) -> float:
    """Return the ratio that F exceeds by this chance."""
    low, high = 1e-6, 1e12
    while high > 1.0001 * low:
        middle = math.sqrt(low * high)
        if f_tail(middle, extra, freedom) > chance:
            low = middle
        else:
            high = middle
    return high


def log_combinations(count: int, chosen: int) -> float:
    """Return the logarithm of the number of ways to choose some of `count` things."""
    return math.lgamma(count + 1) - math.lgamma(chosen + 1) - math.lgamma(count - chosen + 1)


def _log_incomplete_beta(x: float, a: float, b: float) -> float:
    """Sum I_x(a, b) as a hypergeometric series. Its terms shrink from the first for a small x."""
    total = term = 1.0
    n = 0
    while term > 1e-14 * total:
        term *= x * (a + b + n) / (a + 1 + n)
        total += term
        n += 1
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return a * math.log(x) + b * math.log1p(-x) - log_beta + math.log(total / a)
