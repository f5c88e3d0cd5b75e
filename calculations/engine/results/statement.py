"""Rounding in decimal, and the result as it is printed (JCGM 100 7.2.6)."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, ROUND_UP, Context, Decimal

from calculations.engine.results.evaluation import Reported, SourceOfU
from calculations.engine.units.notation import choose_notation

_WIDE = Context(prec=1000)
_TWELVE_DIGITS = Context(prec=12)


def without_noise(number: float | Decimal) -> Decimal:
    """Without a double's noise: 2 × 0.035 is 0.07000000000000001, and must neither round up to 0.071 nor pass 0.07."""
    return _TWELVE_DIGITS.create_decimal(number if isinstance(number, Decimal) else repr(float(number)))


def _at_place(value: Decimal, place: int, mode: str) -> Decimal:
    rounded = value.quantize(Decimal(f"1e{place}"), mode, _WIDE)
    if place > 0:
        rounded = rounded.quantize(Decimal(1), context=_WIDE)
    return rounded if rounded else rounded.copy_abs()


def round_uncertainty(U: float | Decimal, rounding: str = "nearest") -> Decimal:
    """U to two significant digits: "nearest" (halves up) or "up". Print it with format(U, "f")."""
    exact = without_noise(U)
    if not exact:
        return Decimal(0)
    rounded = _at_place(exact, exact.adjusted() - 1, ROUND_UP if rounding == "up" else ROUND_HALF_UP)
    return _at_place(rounded, rounded.adjusted() - 1, ROUND_HALF_UP)  # after a carry, 0.100 is 0.10


def round_to(value: float | Decimal, U: Decimal) -> Decimal:
    """A value to the place of the rounded U's second digit, halves away from zero, and never "-0.0"."""
    exact = value if isinstance(value, Decimal) else Decimal(str(value))
    return _at_place(exact, U.adjusted() - 1, ROUND_HALF_UP) if U else exact


def half_unit(size: float | Decimal) -> float:
    """Half a unit of the second significant digit."""
    return float(f"5e{without_noise(size).adjusted() - 2}")


def percent(probability: float) -> str:
    return f"{without_noise(probability * 100).normalize(_WIDE):f} %"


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
        low, high = _WIDE.subtract(printed, printed_U), _WIDE.add(printed, printed_U)
        text = _plus_minus(printed, printed_U, unit)
    else:
        modes = (ROUND_FLOOR, ROUND_CEILING) if rounding == "up" else (ROUND_HALF_UP, ROUND_HALF_UP)
        low, high = (
            _at_place(_WIDE.add(estimate, without_noise(offset)), printed_U.adjusted() - 1, mode)
            for offset, mode in zip(offsets, modes, strict=True)
        )
        text = _with_interval(printed, printed_U, (low, high), unit, probability)
    printed_k = ""
    if k is not None:
        printed_k = f"{_at_place(without_noise(k), min(-2, without_noise(k).adjusted() - 1), ROUND_HALF_UP):f}"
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
