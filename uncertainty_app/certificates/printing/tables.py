"""One stage of a stated table as tables that fit the page, with the notes that they need."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from django.utils.html import escape, format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.calibration import Stage, StatedResult
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Content, Entry, StatedColumn, StatedRow, StatedTable, prints_U_95
from uncertainty_app.certificates.printing import columns as marks
from uncertainty_app.certificates.printing.columns import Figures
from uncertainty_app.certificates.printing.layout import PrintedColumn, PrintedTable, aligned, fits
from uncertainty_app.certificates.printing.parts import SIDE_BY_SIDE, Part, from_the_reference, groups_of, joined, split
from uncertainty_app.certificates.printing.prefixes import notations_of
from uncertainty_app.presentation.limits import RAISED, RAISED_BY_METHOD

Rows = dict[int, StatedResult]
_COMPARED = ("reference", "indication")
_KEYS_MAY_TAKE = 0.55


class StageTable:
    def __init__(self, content: Content, table: StatedTable, stage: Stage) -> None:
        self.content, self.is_list = content, table.is_list
        columns, self.rows = table.columns, [row for row in table.rows if row.stage == stage]
        if table.is_list:
            columns, self.rows = _upright(table.columns, self.rows[0])
        self.figures = [replace(one, is_list=table.is_list) for one in _figures(columns, self.rows)]
        self.keys = [one for one in self.figures if one.column.is_key]
        while len(self.keys) > 1 and not fits([one.value_column() for one in self.keys], _KEYS_MAY_TAKE):
            self.keys.remove(max(reversed(self.keys), key=lambda one: not one.column.role))
        self.groups = groups_of([one for one in self.figures if not any(one is key for key in self.keys)], content)

    def tables(self) -> list[PrintedTable]:
        """One where all fits. Otherwise the main result has the first, and all have the same row numbers."""
        start = Part([*self._numbers(), *(one.value_column() for one in self.keys)])
        is_placed = any(key.column.role for key in self.keys)
        parts = [start + joined(self.groups if is_placed else from_the_reference(self.groups))]
        if not parts[0].fits:
            parts = split(start, self.groups, is_placed=is_placed)
        return [PrintedTable(part.printed) for part in parts]

    def statement(self) -> str:
        """A table's only result, in a line."""
        results = [one for one in self.figures if one.has_results]
        is_alone = len(self.content.points) == 1 and sum(one.is_assessed for one in self.figures) == 1
        if self.is_list or len(self.rows) != 1 or len(results) != 1 or (self.content.procedure and not is_alone):
            return ""
        ((entry,), (notation,)) = results[0].entries, results[0].notations
        assert entry.stated is not None
        return f"{results[0].column.heading}: {sentences.with_uncertainty(entry.stated, notation)}"

    def footnotes(self) -> list[tuple[str, str]]:
        entries = [entry for one in self.figures for entry in one.entries]
        raised = set(map(marks.raised_mark, entries))
        notes = [
            (RAISED, sentences.raised_to_cmc(), RAISED in raised),
            (RAISED_BY_METHOD, sentences.raised_by_method(), RAISED_BY_METHOD in raised),
            (marks.OUT_OF_SCOPE, sentences.out_of_scope(), not all(entry.in_scope for entry in entries)),
            (marks.NO_ZONE, sentences.no_acceptance_zone(), any(map(marks.lacks_zone, entries))),
        ]
        return [(mark, text) for mark, text, needed in notes if needed]

    def coverage(self) -> list[SafeString]:
        """Which results share a column, and the sentences on k."""
        shared = " ".join(self._shared_columns())
        return [*([escape(shared)] if shared else []), *self._about_k()]

    def _about_k(self) -> list[SafeString]:
        """They name their column unless they hold for every result."""
        said = [
            (one.column.heading, coverage_notes({row: e.stated for row, e in enumerate(one.entries, 1) if e.stated}))
            for one in self.figures
            if one.has_results
        ]
        if all(notes == said[0][1] for _heading, notes in said):
            return said[0][1] if said else []
        return [format_html("<i>{}:</i> {}", heading, note) for heading, notes in said for note in notes]

    def _numbers(self) -> list[PrintedColumn]:
        outside = [not all(entry.in_scope for entry in row.entries.values()) for row in self.rows]
        has_results = any(one.has_results for one in self.figures)
        if (self.is_list and not has_results) or (len(self.rows) == 1 and not any(outside)):
            return []
        numbers = [str(number) for number in range(1, len(self.rows) + 1)]
        return [PrintedColumn(_("No."), aligned(numbers, [marks.OUT_OF_SCOPE * is_out for is_out in outside]))]

    def _shared_columns(self) -> Iterator[str]:
        for group in self.groups:
            if len(group.figures) > 1:
                yield sentences.shared_uncertainty([one.column.heading for one in group.figures])
            if len(group.figures) > 1 and group.judged:
                yield sentences.shared_limits([one.column.heading for one in group.judged])


def coverage_notes(rows: Mapping[int, StatedResult]) -> list[SafeString]:
    """The sentences on k, naming the rows that each concerns unless it concerns them all."""

    def source(same: Rows) -> SafeString:
        return sentences.source_of_k(list(same.values()))

    def sentence(alike: Rows) -> SafeString:
        sources = _each(alike, sentences.origin, source)
        return sentences.coverage(list(alike.values()), format_html_join(" ", "{}", zip(sources)))

    notes = _each(dict(rows), sentences.kind, sentence)
    if any(map(prints_U_95, rows.values())):
        notes.append(sentences.at_95_percent())
    return notes


def _each(rows: Rows, key: Callable[[StatedResult], object], say: Callable[[Rows], SafeString]) -> list[SafeString]:
    groups: dict[object, Rows] = {}
    for number, result in rows.items():
        groups.setdefault(key(result), {})[number] = result
    said = [(sentences.row_ranges(list(group)), say(group)) for group in groups.values()]
    return [
        words if len(said) == 1 else format_html("<i>{} {}:</i> {}", _("No."), where, words) for where, words in said
    ]


def _upright(columns: Sequence[StatedColumn], row: StatedRow) -> tuple[tuple[StatedColumn, ...], list[StatedRow]]:
    """Constants are listed one under another."""
    listed = [column for column in columns if column.name in row.entries]
    are_checks = all(row.entries[one.name].verdict and not row.entries[one.name].values for one in listed)
    name = StatedColumn(name="name", heading=_("Check") if are_checks else _("Quantity"), is_key=True)
    value = StatedColumn(name="value", heading=_("Finding") if are_checks else _("Value"))
    rows = [StatedRow(entries={"name": Entry(text=one.heading), "value": row.entries[one.name]}) for one in listed]
    return (name, value), rows


def _figures(columns: Sequence[StatedColumn], rows: Sequence[StatedRow]) -> list[Figures]:
    """Reference value, indication and error come to stand side by side, where the last of them stood."""
    entries = {column.name: [row.entries.get(column.name, Entry()) for row in rows] for column in columns}
    columns = [column for column in columns if any(column.name in row.entries for row in rows)]
    main = [column for column in columns if column.role in SIDE_BY_SIDE]
    after = columns[columns.index(main[-1]) + 1 :] if main else []
    before = [column for column in columns if column not in main + after]
    main.sort(key=lambda column: SIDE_BY_SIDE.index(column.role))
    compared = [entries[column.name] for column in main if column.role in _COMPARED]
    figures = []
    for column in before + main + after:
        together = [[entry] for entry in entries[column.name]]
        if column.role in _COMPARED:  # they share their prefix
            together = [
                [other[row] for other in compared if entry.values and other[row].unit == entry.unit]
                for row, entry in enumerate(entries[column.name])
            ]
        notations = notations_of(together, is_exact=column.is_key)
        figures.append(Figures(column, entries[column.name], notations))
    return figures
