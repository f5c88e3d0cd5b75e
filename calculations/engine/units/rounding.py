"""Rounding in decimal (JCGM 100 7.2.6)."""

from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal

WIDE = Context(prec=1000)
_TWELVE_DIGITS = Context(prec=12)


def without_noise(number: float | Decimal) -> Decimal:
    """Without a double's noise: 2 × 0.035 is 0.07000000000000001, and must neither round up to 0.071 nor pass 0.07."""
    return _TWELVE_DIGITS.create_decimal(number if isinstance(number, Decimal) else repr(float(number)))


def round_at(value: Decimal, place: int, mode: str) -> Decimal:
    rounded = value.quantize(Decimal(f"1e{place}"), mode, WIDE)
    if place > 0:
        rounded = rounded.quantize(Decimal(1), context=WIDE)
    return rounded if rounded else rounded.copy_abs()


def round_uncertainty(U: float | Decimal, rounding: str = "nearest") -> Decimal:
    """U to two significant digits: "nearest" (halves up) or "up". Print it with format(U, "f")."""
    exact = without_noise(U)
    if not exact:
        return Decimal(0)
    rounded = round_at(exact, exact.adjusted() - 1, ROUND_UP if rounding == "up" else ROUND_HALF_UP)
    return round_at(rounded, rounded.adjusted() - 1, ROUND_HALF_UP)  # after a carry, 0.100 is 0.10


def round_to(value: float | Decimal, U: Decimal) -> Decimal:
    """A value to the place of the rounded U's second digit, halves away from zero, and never "-0.0"."""
    exact = value if isinstance(value, Decimal) else Decimal(str(value))
    return round_at(exact, U.adjusted() - 1, ROUND_HALF_UP) if U else exact


def half_unit(size: float | Decimal) -> float:
    """Half a unit of the second significant digit."""
    return float(f"5e{without_noise(size).adjusted() - 2}")


def percent(probability: float) -> str:
    return f"{without_noise(probability * 100).normalize(WIDE):f} %"
