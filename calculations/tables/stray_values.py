"""Numbers among readings that only their value gives away: unlabelled statistics and overload codes."""

import math
import re
import statistics
from collections.abc import Sequence
from decimal import Decimal

_OVERLOAD = Decimal("9e37")  # SCPI sends 9.9e37 for an overload and 9.91e37 for no number; others send ±1e38
_NINES = re.compile(r"9{3,}0*|10*")
_MOST_SUMMARY_LINES = 7


def overload_codes(values: Sequence[Decimal]) -> set[int]:
    """Also codes such as −9999 or 1e9, where they dwarf every reading."""
    found = {index for index, value in enumerate(values) if abs(value) >= _OVERLOAD}
    large = {index for index, value in enumerate(values) if abs(value) >= 999 and index not in found}
    codes = {index for index in large if _is_code(values[index])}
    rest = [abs(value) for index, value in enumerate(values) if index not in found and index not in codes]
    if codes and rest:
        ceiling = 10 * max(rest)
        found |= {index for index in codes if abs(values[index]) > ceiling}
    return found


def _is_code(value: Decimal) -> bool:
    digits = "".join(map(str, value.as_tuple().digits))
    return bool(_NINES.fullmatch(digits)) and (digits[0] == "9" or abs(value) >= 10**9)


def closing_statistics(values: Sequence[Decimal], set_apart: Sequence[bool]) -> list[str]:
    """The names of the statistics that the last values are, when something shows that they are not readings.

    `set_apart` tells for the last few values whether a blank line precedes them or their counter is missing.
    """
    numbers = list(map(float, values))
    fitting: list[list[str]] = []
    for count in range(1, min(_MOST_SUMMARY_LINES, len(values) - 2) + 1):
        body, tail = numbers[:-count], values[-count:]
        figures = _figures(body)
        names = _names(tail, figures)
        if not names:
            continue
        margin = 5 * figures["range"]
        far = any(
            not figures["minimum"] - margin <= value <= figures["maximum"] + margin
            and value != 0
            and (count > 1 or name != "count")
            for value, name in zip(numbers[-count:], names, strict=True)
        )
        finer = _places(tail[0]) - max(map(_places, values[:-count][-200:]))
        marked = names[0] == "mean" and len(body) > 2 and (set_apart[-count] or finer > 1 or (finer and count > 1))
        if marked:
            return names if far or count == 1 or not fitting else max([*fitting, names], key=len)
        if far:
            fitting.append(names)
    # A mean that was rounded like a reading usually stands right above the standard deviation.
    with_mean = [names for names in fitting if names[0] == "mean"]
    return (with_mean or fitting or [[]])[0]


def _figures(body: list[float]) -> dict[str, float]:
    n = len(body)
    mean = math.fsum(body) / n
    s = math.sqrt(math.fsum([(value - mean) ** 2 for value in body]) / (n - 1))
    return {
        "mean": mean,
        "standard deviation": s,
        "standard deviation of the mean": s / math.sqrt(n),
        "standard deviation of the population": s * math.sqrt((n - 1) / n),
        "minimum": min(body),
        "maximum": max(body),
        "range": max(body) - min(body),
        "count": n,
        "sum": mean * n,
    }


def _names(tail: Sequence[Decimal], figures: dict[str, float]) -> list[str]:
    names: list[str] = []
    for value in tail:
        rounding = 0.51 * 10.0 ** -_places(value) + 1e-9 * abs(float(value))
        name = next(
            (
                name
                for name, figure in figures.items()
                if name not in names and abs(float(value) - figure) <= min(rounding, 0.35 * abs(figure) or rounding)
            ),
            None,
        )
        if name is None:
            return []
        names.append(name)
    return names


def _places(value: Decimal) -> int:
    return -int(value.as_tuple().exponent)


def far_from_the_rest(values: Sequence[Decimal]) -> list[int]:
    """Values that look like a slipped decimal mark or a lost sign. They are pointed out, never removed."""
    if len(values) < 3:
        return []
    numbers = list(map(float, values))
    middle = statistics.median(numbers)
    distances = [abs(number - middle) for number in numbers]
    usual = max(sorted(distances)[(2 * len(distances) - 1) // 3], 10.0 ** -max(map(_places, values[:200])))
    return [index for index, distance in enumerate(distances) if distance > 50 * usual]
