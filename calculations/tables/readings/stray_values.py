"""Numbers among readings that only their value gives away: unlabelled statistics and overload codes."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

OVERLOAD = 9e37  # SCPI sends 9.9e37 for an overload and 9.91e37 for no number; others send ±1e38
_NINES = re.compile(r"9{3,}0*|10*")
_MOST_SUMMARY_LINES = 7


def overload_codes(values: Sequence[Decimal], numbers: NDArray[np.float64]) -> list[int]:
    """Also codes such as −9999 or 1e9, where they dwarf every reading. `numbers` are the values as doubles."""
    sizes = np.abs(numbers)
    found = sizes >= OVERLOAD
    large = np.flatnonzero(~found & (sizes >= 999) & (sizes > 10 * sizes.min(initial=np.inf)))
    codes = np.zeros_like(found)
    codes[[index for index in map(int, large) if _is_code(values[index])]] = True
    if (rest := sizes[~found & ~codes]).size:
        found |= codes & (sizes > 10 * rest.max())
    return list(map(int, np.flatnonzero(found)))


def _is_code(value: Decimal) -> bool:
    digits = "".join(map(str, value.as_tuple().digits))
    return bool(_NINES.fullmatch(digits)) and (digits[0] == "9" or abs(value) >= 10**9)


def closing_statistics(values: Sequence[Decimal], numbers: NDArray[np.float64], uncounted: int) -> list[str]:
    """The names of the statistics that the last values are, when something shows that they are not readings.

    A reading may well equal the mean, so that alone shows nothing. A spread far from the readings does, and so do
    more digits than the readings have, and a counter that stops `uncounted` values before the end.
    """
    with_far_spread: list[list[str]] = []
    for count in range(1, min(_MOST_SUMMARY_LINES, len(values) - 2) + 1):
        tail = values[-count:]
        figures = _figures(numbers[:-count])
        names = _names(tail, figures)
        if not names:
            continue
        margin = 5 * figures["range"]
        finer = _places(tail[0]) - max(map(_places, values[-200:-count]))
        if names[0] == "mean" and len(values) > count + 2 and (count == uncounted or finer > 1):
            return names
        if names == ["count"] and finer < -1 and abs(numbers[-1] - figures["mean"]) > margin + 0.5:
            return names
        if any(
            value and "deviation" in name and not figures["minimum"] - margin <= value <= figures["maximum"] + margin
            for value, name in zip(numbers[-count:], names, strict=True)
        ):
            with_far_spread.append(names)
    # A mean that was rounded like a reading usually stands right above the standard deviation.
    with_mean = [names for names in with_far_spread if "mean" in names]
    return (with_mean or with_far_spread or [[]])[0]


def _figures(body: NDArray[np.float64]) -> dict[str, float]:
    n = len(body)
    mean, s, least, greatest = float(body.mean()), float(body.std(ddof=1)), float(body.min()), float(body.max())
    return {
        "mean": mean,
        "standard deviation": s,
        "standard deviation of the mean": s / math.sqrt(n),
        "standard deviation of the population": s * math.sqrt((n - 1) / n),
        "minimum": least,
        "maximum": greatest,
        "range": greatest - least,
        "count": n,
        "sum": mean * n,
    }


def _names(tail: Sequence[Decimal], figures: dict[str, float]) -> list[str]:
    names: list[str] = []
    for value in tail:
        rounding = 0.51 * 10.0 ** -_places(value) + 1e-9 * abs(float(value))
        unused = ((name, figure) for name, figure in figures.items() if name not in names)
        fitting = [name for name, x in unused if abs(float(value) - x) <= min(rounding, 0.35 * abs(x) or rounding)]
        if not fitting:
            return []
        names.append(fitting[0])
    return names


def _places(value: Decimal) -> int:
    return -int(value.as_tuple().exponent)


def far_from_the_rest(values: Sequence[Decimal]) -> list[int]:
    """Values that look like a slipped decimal mark or a lost sign. They are pointed out, never removed."""
    if len(values) < 3:
        return []
    numbers = np.array(values, dtype=float)
    distances = np.abs(numbers - np.median(numbers))
    usual = max(np.sort(distances)[(2 * len(values) - 1) // 3], 10.0 ** -max(map(_places, values[:200])))
    far = distances > 50 * usual
    # A count or a setting stands at one end, so less is needed to doubt a value there.
    for end, rest in ((0, numbers[1:]), (-1, numbers[:-1])) if len(values) > 4 else ():
        is_whole = _places(values[end]) <= 0 < max(map(_places, values[:200]))
        far[end] |= is_whole and distances[end] > 3 * max(np.ptp(rest), usual)
    return list(map(int, np.flatnonzero(far)))
