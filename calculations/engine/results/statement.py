"""The result as it is printed (JCGM 100 7.2.6)."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from calculations.engine.methods.base import SourceOfU
from calculations.engine.results.evaluation import Reported
from calculations.engine.units.notation import choose_notation
from calculations.engine.units.rounding import WIDE, percent, round_at, round_to, round_uncertainty, without_noise


def state(
    *,
    method: str,
    distribution: str,
    symbol: str,
    unit: str,
    estimate: Decimal,
    U: float,
    k: float | None,
    u_from: SourceOfU,
    offsets: tuple[float, float] | None,
    probability: float,
    rounding: str,
) -> Reported:
    """The printed result. `offsets` are the ends of an interval that is not symmetric about the estimate."""
    printed_U = round_uncertainty(U, rounding)
    printed = round_to(estimate, printed_U)
    if offsets is None:
        low, high = WIDE.subtract(printed, printed_U), WIDE.add(printed, printed_U)
        text = _plus_minus(printed, printed_U, unit)
    else:
        modes = (ROUND_FLOOR, ROUND_CEILING) if rounding == "up" else (ROUND_HALF_UP, ROUND_HALF_UP)
        low, high = (
            round_at(WIDE.add(estimate, without_noise(offset)), printed_U.adjusted() - 1, mode)
            for offset, mode in zip(offsets, modes, strict=True)
        )
        text = _with_interval(printed, printed_U, (low, high), unit, probability)
    printed_k = ""
    if k is not None:
        printed_k = f"{round_at(without_noise(k), min(-2, without_noise(k).adjusted() - 1), ROUND_HALF_UP):f}"
    return Reported(
        method,
        f"{printed:f}",
        f"{printed_U:f}",
        printed_k,
        f"{low:f}",
        f"{high:f}",
        offsets is None,
        f"{symbol} = {text}",
        distribution,
        u_from,
    )


def _plus_minus(estimate: Decimal, U: Decimal, unit: str) -> str:
    notation = choose_notation([estimate], [U], unit)
    figures = f"{notation.number(estimate, U)} ± {notation.number(U, U)}"
    return f"({figures}){notation.suffix}" if notation.suffix else figures


def _with_interval(estimate: Decimal, U: Decimal, ends: tuple[Decimal, Decimal], unit: str, probability: float) -> str:
    notation = choose_notation([estimate, *ends], [U], unit)
    value, low, high = (notation.number(figure, U) for figure in (estimate, *ends))
    return f"{value}{notation.suffix}, {percent(probability)} coverage interval [{low}, {high}]{notation.suffix}"
