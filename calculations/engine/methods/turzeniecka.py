"""Turzeniecka's straight-line approximations to the coverage factor of a rectangle plus a normal."""

from typing import NamedTuple

from calculations.engine.propagation.factors import k_normal, k_rectangular


class _Line(NamedTuple):
    """k = slope·x + intercept for r from `start` to `end`, where x is 1/r up to r = 1 and r beyond."""

    start: float
    end: float
    slope: float
    intercept: float

    def k(self, r: float) -> float:
        return self.slope * (1 / r if self.end <= 1 else r) + self.intercept


_LINES = {
    0.90: (_Line(1, 4, -0.026, 1.67),),
    0.95: (_Line(0.5, 1, 0.036, 1.888), _Line(1.5, 7, -0.038, 1.88)),
    0.9545: (_Line(0.5, 1, 0.04, 1.92), _Line(1.5, 7, -0.031, 1.885)),
    0.99: (_Line(0.5, 1, 0.109, 2.3), _Line(1.5, 4, -0.159, 2.516), _Line(4, 9, -0.0265, 2.028)),
    # The paper prints the last range as 1 to 10, which would be 23 % off at r = 1.
    0.9973: (_Line(0.5, 1, 0.169, 2.64), _Line(1, 4, -0.196, 2.83), _Line(4, 10, -0.037, 2.2)),
}
PROBABILITIES = tuple(_LINES)


def k_linear_model(r: float, p: float) -> tuple[float, bool]:
    """The factor, and whether r fell in a gap between two of her lines, whose ends were then joined."""
    if p not in _LINES:
        raise ValueError(f"Turzeniecka gives lines only for p = {', '.join(map(str, PROBABILITIES))}.")
    if not r >= 0:
        raise ValueError(f"The ratio r must be zero or more, not {r}.")
    lines = _LINES[p]
    if r < lines[0].start:
        return k_normal(p), False
    if r > lines[-1].end:
        return k_rectangular(p), False
    index, line = next((index, line) for index, line in enumerate(lines) if r <= line.end)
    if r >= line.start:
        return line.k(r), False
    before = lines[index - 1]
    share = (r - before.end) / (line.start - before.end)
    return (1 - share) * before.k(before.end) + share * line.k(line.start), True
