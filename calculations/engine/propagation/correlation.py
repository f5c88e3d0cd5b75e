"""Which inputs vary together: correlations given by hand, and readings taken in pairs (JCGM 100 5.2)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

import numpy as np
from numpy.typing import NDArray

from calculations.engine.budget import schema
from calculations.engine.budget.fits.curve import Curve
from calculations.engine.budget.quantities import Quantity
from calculations.engine.errors import BudgetError, quoted
from calculations.engine.expressions.amounts import Amount
from calculations.engine.expressions.symbols import suggestion, symbol_key
from calculations.engine.units.numbers import precise

Matrix = NDArray[np.float64]
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Group:
    """Two or more uncertain inputs of the model that are not independent, in the order of their symbols."""

    members: tuple[Quantity, ...]
    matrix: Matrix
    paired: bool
    fitted: NDArray[np.object_] | None = None  # the matrix of a fit's coefficients, in decimal with all its digits

    @property
    def exact_rows(self) -> list[list[Decimal]]:
        if self.fitted is not None:
            return [list(row) for row in self.fitted]
        return [[Decimal(repr(r)) for r in row] for row in self.matrix.tolist()]

    @precise
    def root(self) -> Matrix:
        """Its product with its transpose is the matrix. A fit's is Cholesky's, rounded only once it is found."""
        if self.fitted is None:
            return square_root(self.matrix)
        left, columns = self.fitted, []
        for index in range(len(left)):
            columns.append(left[:, index] / left[index, index].sqrt())
            left = left - np.outer(columns[-1], columns[-1])
        return np.tril(np.array(columns, dtype=float).T)

    @property
    def names(self) -> str:
        return _names([member.symbol for member in self.members])

    @property
    def dof(self) -> float:
        return min(member.dof for member in self.members)

    @property
    def is_one_term(self) -> bool:
        """Whether the members are jointly normal or jointly Student, so that any weighted sum of them is too.

        Correlated Student inputs with one ν are taken to share one estimate of variance, as a fit's coefficients do.
        """
        shapes = {member.shape() for member in self.members}
        return len(shapes) == 1 and shapes.pop().kind in ("normal", "student")


def square_root(matrix: Matrix) -> Matrix:
    """The symmetric root: unlike Cholesky's factor it exists at r = ±1, and it is unique."""
    values, vectors = np.linalg.eigh(matrix)
    values[values < 1e-14 * values[-1]] = 0
    root: Matrix = (vectors * np.sqrt(values)) @ vectors.T
    return root


def find_groups(
    quantities: Mapping[str, Quantity],
    varying: set[str],
    correlations: Sequence[tuple[str, str, Amount]],
    paired: Sequence[Sequence[str]],
) -> list[Group]:
    """All entries are checked; only the `varying` inputs, by symbol key, end up in groups."""
    groups = []
    in_pairs: set[str] = set()
    for index, symbols in enumerate(paired):
        members = _paired_members(quantities, symbols, f"paired.{index}", in_pairs)
        members = sorted((member for member in members if member.key in varying), key=lambda member: member.key)
        if len(members) > 1:
            residuals = np.array([[float(r / member.u) for r in member.residuals] for member in members])
            groups.append(Group(tuple(members), np.corrcoef(residuals).astype(float), paired=True))

    links = _links(quantities, correlations, in_pairs)
    for keys in _connected(links, set(links)):
        if np.linalg.eigvalsh(_matrix(links, keys))[0] < -_ROUNDING:
            message = (
                f"No quantities can be correlated as {_names(keys)} are said to be: the matrix is not positive "
                "semi-definite. Check the signs and sizes, and add any pair that is missing."
            )
            raise BudgetError("correlations", message, code="out_of_range", symbols=keys)
    for keys in _connected(links, varying & set(links)):
        groups.append(Group(tuple(quantities[key] for key in keys), _matrix(links, keys), paired=False))
    return sorted(groups, key=lambda group: group.members[0].key)


def fitted_groups(curves: Sequence[Curve], varying: set[str]) -> list[Group]:
    """A fit's coefficients are one group even where they are not correlated, as they share one estimate of s."""
    groups = []
    for curve in curves:
        keys = [quantity.key for quantity in curve.quantities]
        places = [keys.index(key) for key in sorted(varying.intersection(keys))]
        if len(places) > 1:
            exact = curve.correlations[np.ix_(places, places)]
            members = tuple(curve.quantities[place] for place in places)
            groups.append(Group(members, exact.astype(float), paired=False, fitted=exact))
    return groups


def among(groups: Sequence[Group], varying: set[str]) -> list[Group]:
    """What is left of the groups for a result that only these inputs move."""
    left = []
    for group in groups:
        keys = [member.key for member in group.members]
        kept = [key for key in keys if key in varying]
        if kept == keys:
            left.append(group)
            continue
        parts = [kept] if len(kept) > 1 else []
        if not group.paired and group.fitted is None:
            rows = zip(keys, group.matrix.tolist(), strict=True)
            parts = _connected({key: dict(zip(keys, row, strict=True)) for key, row in rows}, set(kept))
        for part in parts:
            places = [keys.index(key) for key in part]
            members = tuple(group.members[place] for place in places)
            block = np.ix_(places, places)
            fitted = None if group.fitted is None else group.fitted[block]
            left.append(replace(group, members=members, matrix=group.matrix[block], fitted=fitted))
    return sorted(left, key=lambda group: group.members[0].key)


def _names(symbols: Sequence[str]) -> str:
    if len(symbols) > 6:
        return f"{', '.join(symbols[:5])} and {len(symbols) - 5} more"
    return f"{', '.join(symbols[:-1])} and {symbols[-1]}"


def _lookup(quantities: Mapping[str, Quantity], symbol: str, path: str, what: str) -> Quantity:
    if (key := symbol_key(symbol)) not in quantities:
        message = f"{what} names {quoted(symbol)}, which is not an input.{suggestion(symbol, quantities)}"
        raise BudgetError(path, message, code="unknown_symbol", symbol=quoted(symbol)[1:-1])
    return quantities[key]


def _paired_members(
    quantities: Mapping[str, Quantity], symbols: Sequence[str], path: str, taken: set[str]
) -> list[Quantity]:
    members = [_lookup(quantities, symbol, path, "A paired group") for symbol in symbols]
    for member in members:
        if member.key in taken:
            message = f"{member.symbol} is paired twice. Put all that was read together in one group."
            raise BudgetError(path, message, code="duplicate", symbol=member.symbol)
        taken.add(member.key)
        if not member.residuals:
            message = f"To be paired, {member.symbol} needs readings and no pooled standard deviation."
            raise BudgetError(path, message, code="not_allowed", symbol=member.symbol)
        if len(member.residuals) != len(members[0].residuals):
            message = (
                f"Paired inputs need equally many readings, but {members[0].symbol} has {len(members[0].residuals)} "
                f"and {member.symbol} has {len(member.residuals)}."
            )
            raise BudgetError(path, message, code="not_allowed", symbol=member.symbol)
    return members


def _links(
    quantities: Mapping[str, Quantity], correlations: Sequence[tuple[str, str, Amount]], in_pairs: set[str]
) -> dict[str, dict[str, float]]:
    links: dict[str, dict[str, float]] = {}
    for index, (first, second, typed) in enumerate(correlations):
        path = f"correlations.{index}"
        one, other = (_lookup(quantities, symbol, path, "A correlation").key for symbol in (first, second))
        subject = f"The correlation of {first} and {second}"
        try:
            r = schema.number(typed, path)
        except BudgetError as error:
            raise error.at(path, f"{subject}: ") from None
        if one == other:
            message = f"A correlation needs two different inputs, not {first} twice."
            raise BudgetError(path, message, code="duplicate", symbol=first)
        if abs(r) > 1:
            message = f"{subject} must lie between -1 and 1, not {quoted(typed)}."
            raise BudgetError(path, message, code="out_of_range", least=-1, most=1)
        if other in links.get(one, ()):
            raise BudgetError(path, f"{subject} is given twice. Remove one.", code="duplicate", symbols=[first, second])
        if r and {one, other} & in_pairs:
            message = f"{subject} involves paired readings, whose correlation is calculated. Use one way or the other."
            raise BudgetError(path, message, code="not_allowed", symbols=[first, second])
        links.setdefault(one, {})[other] = links.setdefault(other, {})[one] = float(r)
    return links


def _connected(links: Mapping[str, Mapping[str, float]], keys: set[str]) -> list[list[str]]:
    left, groups = set(keys), []
    for start in sorted(keys):
        if start in left:
            left.remove(start)
            group = [start]
            for key in group:  # grows as it is walked
                found = [other for other, r in links[key].items() if r and other in left]
                left.difference_update(found)
                group.extend(found)
            if len(group) > 1:
                groups.append(sorted(group))
    return groups


def _matrix(links: Mapping[str, Mapping[str, float]], keys: Sequence[str]) -> Matrix:
    return np.array([[1.0 if row == column else links[row].get(column, 0.0) for column in keys] for row in keys])
