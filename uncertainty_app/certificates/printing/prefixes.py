"""The prefix with which each row of a column is printed: 12 mV, and not 12 000 µV."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from calculations.engine import Notation, choose_notation, with_prefix
from uncertainty_app.certificates.content import Entry
from uncertainty_app.presentation.limits import last_place


@dataclass(frozen=True)
class _Size:
    """Of figures that are printed together. `U` is their uncertainty, or ten of their last place."""

    largest: Decimal
    U: Decimal
    unit: str
    stands_alone: bool = False  # its unit follows each number, so keeping it would gain nothing

    def is_large(self, notation: Notation) -> bool:
        """Where every digit is significant, as in 10 000.025 g, a prefix would save none."""
        largest, U = self.largest.scaleb(-notation.shift), self.U.scaleb(-notation.shift)
        return (largest >= 10_000 and U >= 1) or (largest >= 1000 and U >= 1000)

    def is_small(self, notation: Notation) -> bool:
        """The unit that the laboratory chose is given up less readily than a prefix that another row would like."""
        least = Decimal("0.1") if notation.shift or self.stands_alone else Decimal("0.001")
        return 0 < self.largest.scaleb(-notation.shift) < least

    @property
    def own(self) -> Notation:
        plain = Notation(self.unit)
        if not (self.is_large(plain) or self.is_small(plain)):
            return plain
        magnitude = max(self.largest.adjusted(), self.U.adjusted() + 1)  # 0.70 mg, not 700 µg
        return with_prefix(self.unit, magnitude) or choose_notation([self.largest], [self.U], self.unit)


def notations_of(rows: Sequence[Sequence[Entry]], *, is_exact: bool = False) -> list[Notation]:
    """One for each row, whose entries share a unit. It is the same for all rows wherever one suits them all."""
    sizes = [_size(entries, is_exact) for entries in rows]
    known = [size for size in sizes if size]
    if len({size.unit for size in known}) == 1:
        for notation in dict.fromkeys([Notation(known[0].unit), *(size.own for size in known)]):
            if _suits_all(notation, known):
                return [notation] * len(rows)
    if all(entry.stated for entries in rows for entry in entries if entry.values):
        sizes = [size and replace(size, stands_alone=True) for size in sizes]
    return [size.own if size else Notation("") for size in sizes]


def _suits_all(notation: Notation, sizes: Sequence[_Size]) -> bool:
    """A small figure may stay among larger ones that have about as many places."""
    if any(size.is_large(notation) and size.own != notation for size in sizes):
        return False
    small = [size.U for size in sizes if size.is_small(notation) and size.own != notation]
    others = [size.U for size in sizes if size.largest and not size.is_small(notation)]
    return not small or bool(others and min(small) * 10 >= min(others))


def resolution_of(entry: Entry, *, is_exact: bool = False) -> str:
    """In the form of a U, whose second digit is the entry's last. The zeros that end a nominal value mean nothing."""
    if entry.stated:
        return entry.stated.U
    numbers = [Decimal(value).normalize() if is_exact else Decimal(value) for value in entry.values]
    return f"{Decimal(10).scaleb(min(map(last_place, numbers))):f}"


def _size(entries: Sequence[Entry], is_exact: bool) -> _Size | None:
    numeric = [entry for entry in entries if entry.values]
    if not numeric:
        return None
    figures = [value for entry in numeric for value in entry.values]
    figures += [entry.stated.U for entry in numeric if entry.stated]
    U = min(Decimal(resolution_of(entry)) for entry in numeric)
    largest = max(abs(Decimal(figure)) for figure in figures)
    limits = [abs(Decimal(end)) for one in numeric if one.limits for end in (one.limits.lower, one.limits.upper) if end]
    if limits and max(limits) <= 1000 * largest:
        largest = max(largest, *limits)
    if is_exact:
        U = min(U, Decimal(100))
    return _Size(largest, U, numeric[0].unit)
