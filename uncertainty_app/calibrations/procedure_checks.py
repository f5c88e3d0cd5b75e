"""What is wrong or doubtful in a calibration by a procedure, in sentences that say where."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calculations.calibration import AS_LEFT, CONSTANTS, Address, Cell, Message, Results, StatedResult
from uncertainty_app.calibrations.models import Point
from uncertainty_app.calibrations.tables import row_numbers, tables_in
from uncertainty_app.calibrations.worksheet import Worksheet

_NAMED_ROWS = 6


def unready_cells(sheet: Worksheet) -> list[str]:
    figures = sheet.figures
    missing = [message for message in figures.missing if message.address.row]
    waiting = [Message("waiting", sheet.result_at(address).obstacle, address) for address in figures.waiting]
    # That a whole column is incomplete says nothing more while its cells are named.
    empty = [
        message for message in figures.missing if not (message.address.row or (missing and message.address.column))
    ]
    return placed(figures, [*figures.errors, *missing, *empty, *waiting])


def changed_cells(then: Results, now: Results, *, results_too: bool) -> list[str]:
    """The causes, if any cell has one. Otherwise, and only if asked, the figures that differ."""
    causes, differing = list(now.errors), []
    for address, cell in then.cells.items():
        current = now.cells.get(address, Cell("empty"))
        if current.state == "error":
            continue
        if cell.standard != current.standard and cell.standard:
            names = {"name": cell.standard.name}
            message = _("The standard %(name)s or its certificate has changed since submission.") % names
            causes.append(Message("standard_changed", message, address))
        elif cell.cmc != current.cmc:
            causes.append(Message("cmc_changed", _("The CMC has changed since submission."), address))
        elif results_too and (address not in now.cells or _printed(then, address) != _printed(now, address)):
            differing.append(Message("changed", _("The result is no longer the one that was submitted."), address))
    return placed(then, causes or differing)


def _printed(figures: Results, address: Address) -> tuple[object, ...]:
    cell = figures.cells[address]
    return figures.printed(address), cell.verdict, cell.stated and decisive_figures(cell.stated)


def decisive_figures(stated: StatedResult) -> tuple[object, ...]:
    """Those that may not change between submission and issue."""
    interval = stated.estimate, stated.U, stated.U_95, stated.low, stated.high
    factor = stated.k, stated.method, stated.distribution, stated.dof
    judged = stated.conformity
    return interval, factor, judged and (judged.tolerance, judged.acceptance, judged.tur, judged.verdict)


def warnings_about(stated: StatedResult | None) -> Iterator[tuple[str, str]]:
    """Codes and messages."""
    if stated and stated.conformity and stated.conformity.acceptance is None:
        yield "guard_bands_overlap", _("The guard bands overlap, so no result could be accepted.")
    if stated and not stated.coverage_probability:
        yield "no_coverage_probability", _("The coverage probability of the fixed k was not evaluated.")


def warned_cells(figures: Results) -> Iterator[tuple[str, str]]:
    """Codes and sentences."""
    by_code = defaultdict(list)
    for warning in figures.warnings:
        by_code[warning.code].append(warning)
    for address, cell in figures.in_order():
        for code, message in warnings_about(cell.stated):
            by_code[code].append(Message(code, message, address))
    for code, messages in by_code.items():
        yield from ((code, line) for line in placed(figures, messages, name_all=True))


def placed(figures: Results, messages: Iterable[Message], *, name_all: bool = False) -> list[str]:
    """One line for each message in each column, naming the rows that it concerns."""
    tables, numbers = tables_in(figures.procedure), row_numbers(figures)
    rows: dict[tuple[str, str, str, str], list[int]] = {}
    for message in messages:
        name, key, column = message.address
        row = figures.layout.rows.get((name, key))
        found = rows.setdefault((name, row.stage if row else "", column, message.message), [])
        if row and name != CONSTANTS and numbers[name, key] not in found:
            found.append(numbers[name, key])
    lines = []
    for (name, stage, column, text), found in rows.items():
        table = tables[name]
        parts = [table.title] if name else []
        if stage == AS_LEFT:
            parts.append(Point.Stage.AS_LEFT.label.lower() if parts else str(Point.Stage.AS_LEFT.label))
        if found:
            listed = [str(number) for number in sorted(found)]
            if len(listed) > _NAMED_ROWS and not name_all:
                listed = [*listed[:_NAMED_ROWS], "…"]
            parts.append(ngettext("row %(listed)s", "rows %(listed)s", len(found)) % {"listed": ", ".join(listed)})
        if column in table.by_name:
            heading = f"“{table.heading(table.by_name[column])}”"
            if heading not in text:
                parts.append(heading)
        lines.append(f"{', '.join(parts)}: {text}" if parts else text)
    return lines
