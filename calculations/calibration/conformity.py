"""Decision rules (ILAC-G8, JCGM 106), in decimal and on the printed figures, so that a reader can repeat them."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal
from typing import Literal, NamedTuple, get_args

from calculations.calibration.cmc import RoundedResult
from calculations.engine import precise

Verdict = Literal["pass", "conditional_pass", "conditional_fail", "fail"]  # from best to worst
Rule = Literal["simple", "guard_band", "four_state"]

_STAGE_WORDS = re.compile(
    r"\b(?:as[- ](?:found|left|received|returned)|before|after|initial|final|(?:pre-?|post-?|un|re-?)?adjust\w*"
    r"|repair\w*|przed|po|regulacj\w*|adiustacj\w*|napraw\w*)\b"
)


@dataclass(frozen=True)
class Interval:
    """Both ends belong to it. None is an open end."""

    lower: Decimal | None = None
    upper: Decimal | None = None

    def __contains__(self, value: Decimal) -> bool:
        return (self.lower is None or self.lower <= value) and (self.upper is None or value <= self.upper)

    @property
    def is_empty(self) -> bool:
        return self.lower is not None and self.upper is not None and self.lower > self.upper

    @property
    def span(self) -> Decimal | None:
        return None if self.lower is None or self.upper is None else self.upper - self.lower

    def moved(self, lower_by: Decimal, upper_by: Decimal) -> "Interval":
        return Interval(
            None if self.lower is None else self.lower + lower_by, None if self.upper is None else self.upper + upper_by
        )


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    acceptance: Interval | None  # None when the guard bands overlap


@precise
def decide(stated: RoundedResult, tolerance: Interval, rule: str, guard_factor: Decimal) -> Decision:
    if rule == "simple":
        return Decision("pass" if stated.estimate in tolerance else "fail", tolerance)
    # Both are factor × U, unless the interval is not symmetric: then each limit is guarded by the side facing it.
    below = guard_factor * max(stated.estimate - stated.low, Decimal(0))
    above = guard_factor * max(stated.high - stated.estimate, Decimal(0))
    acceptance = tolerance.moved(below, -above)
    zones: dict[Verdict, Interval] = {"pass": acceptance}
    if rule == "four_state":
        zones |= {"conditional_pass": tolerance, "conditional_fail": tolerance.moved(-above, below)}
    elif rule != "guard_band":
        raise ValueError(f"There is no decision rule called {rule!r}.")
    reached = [verdict for verdict, zone in zones.items() if stated.estimate in zone]
    return Decision(reached[0] if reached else "fail", None if acceptance.is_empty else acceptance)


@precise
def uncertainty_ratio(stated: RoundedResult, tolerance: Interval) -> Decimal | None:
    """The TUR: the tolerance's span over the coverage interval's. Cut, not rounded: 3.96 must not read as 4.0."""
    if tolerance.span is None:
        return None
    ratio = tolerance.span / (stated.high - stated.low)
    if ratio >= 10:
        return ratio.to_integral_value(ROUND_DOWN)
    return ratio.quantize(Decimal(1).scaleb(ratio.adjusted() - 1), ROUND_DOWN)


class JudgedPoint(NamedTuple):
    place: Hashable  # equal for points that measure the same thing
    label: str
    verdict: Verdict | None


def final_verdict(as_found: Sequence[JudgedPoint], as_left: Sequence[JudgedPoint]) -> Verdict | None:
    """The worst verdict. Where a point was judged again after adjustment, only the later verdict counts."""
    as_found, as_left = ([_without_stage(point) for point in points] for points in (as_found, as_left))
    # A label tells two points at one nominal value apart. One that is new as left is only a note.
    labels = {point.label for point in as_found}
    repeated = {(point.place, point.label if point.label in labels else "") for point in as_left if point.verdict}
    final = [*as_left, *(point for point in as_found if (point.place, point.label) not in repeated)]
    return worst_verdict(point.verdict for point in final)


def worst_verdict(verdicts: Iterable[Verdict | None]) -> Verdict | None:
    return max(filter(None, verdicts), key=get_args(Verdict).index, default=None)


def _without_stage(point: JudgedPoint) -> JudgedPoint:
    """The labels "Before" and "After" name one point, but "Outer jaws" and "Inner jaws" never do."""
    words = _STAGE_WORDS.sub(" ", point.label.casefold()).split()
    return point._replace(label=" ".join(word.strip(",;:()") for word in words if word.strip(",;:()-–")))
