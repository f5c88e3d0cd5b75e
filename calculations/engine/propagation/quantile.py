"""Find the half-width of the central interval that holds a given probability."""

import math
from collections.abc import Callable
from typing import NamedTuple

_NARROWEST_BRACKET = 4e-15
_MOST_STEPS = 300


class Quantile(NamedTuple):
    x: float
    error: float


def check_probability(p: float) -> None:
    if not 0 < p < 1:
        raise ValueError(f"A coverage probability must lie between 0 and 1, not {p}.")


def solve_half_width(
    outside: Callable[[float], tuple[float, float]], p: float, *, guess: float, upper: float, noise: float = 0.0
) -> Quantile:
    """Solve by Newton's method, kept within a bracket that starts as (0, upper).

    `outside(x)` gives the probability beyond ±x, known to within `noise`, and the rate at which it falls.
    """
    target = 1 - p
    close_enough = max(1e-13 * min(p, target), min(noise / 8, target / 100))
    low, high, rate_at_low = 0.0, upper, 0.0
    x = guess if 0 < guess < upper else upper * p
    previous_excess = math.inf
    for _ in range(_MOST_STEPS):
        tails, rate = outside(x)
        excess = tails - target
        if abs(excess) <= close_enough:
            return Quantile(x, _error(x, upper, abs(excess) + noise, rate, target))
        if excess > 0:
            low, rate_at_low = x, rate
        else:
            high = x
        if high - low <= _NARROWEST_BRACKET * high:
            break
        # Near a spike in the density Newton's steps crawl: bisect whenever they stop paying.
        steps = _newton_steps(x, tails, rate, target) if abs(excess) < 0.9 * previous_excess else ()
        middle = math.sqrt(low) * math.sqrt(high) if low else high / 2
        x = next((step for step in steps if low < step < high), middle)
        previous_excess = abs(excess)
    return Quantile((low + high) / 2, high - low + _error(high, upper, noise, rate_at_low, target))


def _newton_steps(x: float, tails: float, rate: float, target: float) -> tuple[float, ...]:
    """A step on logarithmic axes, which is exact for a power-law tail; then a plain one, exact for a rectangle."""
    if rate * x <= 0 or tails <= 0:
        return ()
    growth = math.log(tails / target) * tails / (rate * x)
    return x * math.exp(min(growth, 50)), x + (tails - target) / rate


def _error(x: float, upper: float, probability_error: float, rate: float, target: float) -> float:
    if rate <= 0 or probability_error > target / 4:
        return upper  # the tails are lost in rounding, and only the bracket is certain
    return 2 * probability_error / rate + _NARROWEST_BRACKET * x
