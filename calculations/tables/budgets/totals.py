"""Totals that only their figures give away."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from calculations.engine import BudgetWarning, quoted
from calculations.tables.budgets.contributions import Contributions
from calculations.tables.budgets.rows import BudgetRow, BudgetRows, note_total
from calculations.tables.budgets.spreads import read_divisor, warning
from calculations.tables.budgets.words import distribution_of, k_in, mentions_total, names_subtotal
from calculations.tables.errors import TableError, TableQuestion

NONE = "none"
_MOST_SUSPECTS = 10  # every choice among them is tried against the sheet's total
_LONGEST_GROUP = 60
_AFTER_TOTAL = ("k", "p", "dof", "expanded")


@dataclass
class Suspect:
    """A row that may be a total. `group` are the rows whose root sum of squares it is, if there are any."""

    row: BudgetRow
    group: list[BudgetRow]
    is_total: bool = False  # beyond doubt
    is_likely: bool = False  # too good for chance
    kind: str = "combined"
    is_of_all: bool = False  # the total of the whole budget

    def __str__(self) -> str:
        if not self.group:
            return "it looks like a total, but is not what the rows above it give"
        times = "k times " if self.kind == "expanded" else ""
        numbers = sorted(row.number for row in self.group)
        return f"it is {times}the root sum of squares of rows {numbers[0]} to {numbers[-1]}"


def take_totals(
    rows: BudgetRows, contributions: Contributions, answer: str | None, only: range | None
) -> list[BudgetWarning]:
    """Move the totals that are still among the inputs out of them. `answer` names the doubtful ones: "4,9"."""
    suspects = _suspects(rows, contributions)
    totals = [suspect for suspect in suspects if suspect.is_total]
    doubtful = [suspect for suspect in suspects if not suspect.is_total]
    _take(rows, totals)
    warnings = [
        warning("total", suspect.row, "this subtotal is not what the rows above it give. It is left out.")
        for suspect in totals
        if not suspect.group and names_subtotal(suspect.row.full_label)
    ]
    if answer is not None:
        _take(rows, _answered(rows, doubtful, answer, only))
        return warnings
    confirmed = _confirmed_by_total(rows, contributions, doubtful)
    if confirmed is not None:
        _take(rows, confirmed)
        message = "It is left out, since the other rows then give the sheet's total."
        return warnings + [warning("assumption", suspect.row, f"{suspect}. {message}") for suspect in confirmed]
    likely = [suspect for suspect in doubtful if suspect.is_likely]
    if any(not (suspect.group and _is_filled_in(rows, suspect.row)) for suspect in likely):
        raise _question(likely)
    message = "It is counted as an input. If it is their total, label it “Subtotal”."
    return warnings + [warning("total", suspect.row, f"{suspect}. {message}") for suspect in likely]


def _suspects(rows: BudgetRows, contributions: Contributions) -> list[Suspect]:
    if all(names_subtotal(row.full_label) for row in rows.inputs):
        return []  # a summary of other budgets
    suspects: list[Suspect] = []
    above: list[BudgetRow] = []  # the nearest first
    totals = set(rows.total_rows)
    mostly_named = 2 * sum(bool(row.label) for row in rows.inputs) > len(rows.inputs)
    for index, row in enumerate(rows.inputs):
        below = [other for other in rows.inputs[index + 1 :] if other.total_kind not in _AFTER_TOTAL]
        last_total = max((number for number in totals if number < row.number), default=0)
        section = [other for other in above if other.number > last_total]
        is_nameless = row.label in ("y", "Y") or (mostly_named and not row.label)
        if not (row.figure and row.figure.value) or _has_limits(row):
            suspect = None
        elif row.total_kind in _AFTER_TOTAL and above and not section and not _has_factors(row):
            suspect = Suspect(row, [], is_total=True, kind=row.total_kind, is_of_all=not below)
        elif mentions_total(row.full_label) or ((is_nameless or _has_total_symbol(row)) and not _has_factors(row)):
            suspect = _judge_named(contributions, row, above, below)
        elif not _has_factors(row):
            if section and any(section[0].number < line.row < row.number for line in rows.skipped):
                section = []  # a title stands between
            suspect = _judge_unnamed(rows, contributions, row, section if below else above, below)
        else:
            suspect = None
        if suspect:
            suspects.append(suspect)
        if suspect and (suspect.is_total or (suspect.is_likely and suspect.group)):
            totals.add(row.number)
        else:
            above.insert(0, row)
    return suspects


def _judge_named(
    contributions: Contributions, row: BudgetRow, above: list[BudgetRow], below: list[BudgetRow]
) -> Suspect | None:
    """A row whose label, or lack of one, suggests a total."""
    is_subtotal = names_subtotal(row.full_label)
    matches = []
    for suspect, error, is_whole in _groups(contributions, row, above, below, rounded_up=True):
        if len(suspect.group) > 1 or is_subtotal:
            in_place = suspect.group[0].number < row.number or not above
            is_close = error < 0.05 or suspect.is_of_all
            suspect.is_total = is_subtotal or (is_whole and in_place and is_close)
            suspect.is_likely = True
            matches.append(suspect)
    if matches:
        return max(matches, key=lambda suspect: suspect.is_total)
    if is_subtotal:
        return Suspect(row, [], is_total=bool(above) and above[0].number + 1 == row.number, is_likely=True)
    if len(above) < 2 or row.total_kind not in ("", "combined", "expanded") or (below and _has_factors(row)):
        return None
    # A total that was not brought up to date is still about as large as its rows.
    is_large = contributions.combined([row]) >= 0.5 * contributions.combined(above[:2])
    return Suspect(row, [], is_likely=is_large, kind=row.total_kind or "combined", is_of_all=not below)


def _judge_unnamed(
    rows: BudgetRows, contributions: Contributions, row: BudgetRow, above: list[BudgetRow], below: list[BudgetRow]
) -> Suspect | None:
    """Among many rows some add up by chance, so the place or the digits must speak for it too."""
    lacks_cells = bool(rows.usual - set(row.cells))
    begins_section = not above or above[0].number + 1 < row.number
    matches = []
    for suspect, error, is_whole in _groups(contributions, row, above, below, rounded_up=lacks_cells):
        if len(suspect.group) > 1:
            in_place = is_whole and (suspect.group[0].number < row.number or begins_section)
            if _is_filled_in(rows, row):
                in_place = in_place and (suspect.is_of_all or error < 0.002)
            suspect.is_likely = in_place or error < 1e-4 or (lacks_cells and error < 0.05)
            matches.append(suspect)
    return max(matches, key=lambda suspect: suspect.is_likely, default=None)


def _groups(
    contributions: Contributions, row: BudgetRow, above: list[BudgetRow], below: list[BudgetRow], *, rounded_up: bool
) -> Iterator[tuple[Suspect, float, bool]]:
    """Each run of neighbours that the row adds up, with the error, and whether a gap or the table's edge ends it."""
    sides = [(above, below, "combined", 1.0), (below, above, "combined", 1.0)]
    if row.total_kind == "expanded" or not below:
        sides.append((above, below, "expanded", float(k_in(row.label) or 2)))
    for side, other_side, kind, k in sides:
        for length in sorted({len(side), *range(1, min(len(side), _LONGEST_GROUP))} - {0}, reverse=True):
            is_whole = length == len(side) or abs(side[length].number - side[length - 1].number) > 1
            error = _error_as_total(contributions, row, side[:length], k, rounded_up=rounded_up)
            if error is not None and (is_whole or k == 1):
                is_of_all = length == len(side) and not other_side
                yield Suspect(row, side[:length], kind=kind, is_of_all=is_of_all), error, is_whole


def _error_as_total(
    contributions: Contributions, row: BudgetRow, group: list[BudgetRow], k: float, *, rounded_up: bool
) -> float | None:
    """By what share the row's figure differs from k times the group's total, if rounding can explain that."""
    figure, unit = row.figure, contributions.unit
    size = figure.size_in(unit) if figure else None
    if figure is None or not size:
        return None
    total = k * contributions.combined(group)
    error = abs(total / size - 1)
    if rounded_up:
        return error if error < 0.5 and figure.agrees_with(total, unit) else None
    half_digit = 0.5 * 10.0 ** int(figure.value.as_tuple().exponent) / abs(float(figure.value))
    tolerance = max(half_digit if half_digit <= 0.05 else 0.01, 0.002)
    if error > tolerance:
        return None
    # Two inputs are often equal, or one twice the other, and small ones beside them add nothing.
    largest = k * max(contributions.by_row[other.number] for other in group)
    return error if abs(largest / size - 1) > tolerance else None


def _has_total_symbol(row: BudgetRow) -> bool:
    """Like uc or “Measurement uncertainty”, but not like “Combined uncertainty of the reference”."""
    return bool(row.total_kind) and len(row.label.split()) < 5


def _has_limits(row: BudgetRow) -> bool:
    shape = distribution_of(row.cells.get("distribution", ""))
    return shape in ("rectangular", "triangular", "trapezoidal", "arcsine") and not names_subtotal(row.full_label)


def _has_factors(row: BudgetRow) -> bool:
    """A divisor or a sensitivity other than 1, which a total seldom has."""
    if "sensitivity" in row.amounts and abs(row.amounts["sensitivity"].value) != 1:
        return True
    try:
        divisor = read_divisor(row)
    except TableError:
        return False
    return divisor is not None and divisor.size != 1


def _is_filled_in(rows: BudgetRows, row: BudgetRow) -> bool:
    """Whether the row is described like every input, in a table that says more of an input than its size."""
    described = bool(rows.usual & {"distribution", "divisor"}) and rows.usual <= set(row.cells)
    return described and bool(row.label) and not mentions_total(row.full_label)


def _confirmed_by_total(
    rows: BudgetRows, contributions: Contributions, doubtful: list[Suspect]
) -> list[Suspect] | None:
    """The rows to leave out for the rest to give the sheet's total, or None where the total does not decide."""
    suspects = sorted(doubtful, key=lambda suspect: not suspect.is_likely)[:_MOST_SUSPECTS]

    def adds_up(left_out: Sequence[Suspect]) -> bool:
        numbers = {suspect.row.number for suspect in left_out}
        return contributions.give_total(rows, [row for row in rows.inputs if row.number not in numbers])

    if adds_up([]):
        too_small_to_tell = any(suspect.is_likely and suspect.group and adds_up([suspect]) for suspect in suspects)
        return None if too_small_to_tell else []
    likely = [suspect for suspect in suspects if suspect.is_likely and suspect.group]
    choices = (choice for count in range(1, len(suspects) + 1) for choice in combinations(suspects, count))
    return next((list(choice) for choice in (likely, *choices) if adds_up(choice)), None)


def _take(rows: BudgetRows, totals: list[Suspect]) -> None:
    numbers = {suspect.row.number for suspect in totals}
    rows.inputs = [row for row in rows.inputs if row.number not in numbers]
    if not rows.inputs:
        raise TableError("No row is left as an input.", code="no_rows")
    for suspect in totals:
        row = suspect.row
        is_subtotal = names_subtotal(row.full_label)
        is_grand_total = suspect.is_of_all and not is_subtotal and suspect.kind not in rows.totals
        note_total(rows, suspect.kind if is_grand_total else "other", row)
        if not is_subtotal and (row.total_kind or mentions_total(row.full_label) or len(totals) > 1):
            rows.total_rows[row.number] = suspect.kind  # it may close a budget of its own


def _question(suspects: list[Suspect]) -> TableQuestion:
    reasons = " ".join(warning("total", suspect.row, f"{suspect}.").message for suspect in suspects)
    numbers = [str(suspect.row.number) for suspect in suspects]
    choices = [(number, f"row {number} is a total: leave it out") for number in numbers]
    if len(numbers) > 1:
        choices.insert(0, (",".join(numbers), f"rows {', '.join(numbers)} are totals: leave them out"))
    choices.append((NONE, "none: count every row as an input"))
    return TableQuestion(f"{reasons} Which rows are totals?", "totals", choices)


def _answered(rows: BudgetRows, doubtful: list[Suspect], answer: str, only: range | None) -> list[Suspect]:
    if answer == NONE:
        return []
    known = {str(row.number): Suspect(row, []) for row in rows.inputs}
    known |= {str(suspect.row.number): suspect for suspect in doubtful}
    numbers = list(dict.fromkeys(answer.replace(" ", "").split(",")))
    if only is not None:  # the answer may have been given for the whole table
        numbers = [number for number in numbers if not number.isdecimal() or int(number[:9]) in only]
    if not set(numbers) <= set(known):
        message = f"Give the totals as rows of inputs, like 4,9, or “none”, not {quoted(answer)}."
        raise TableError(message, code="unknown_choice")
    return [known[number] for number in numbers]
