"""The results of one budget and stage as tables that fit the page, with the notes that they need."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from uncertainty_app.calibrations.rules.figures import conformance_percent, coverage_percent
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Amount, Conformity, Content, Limits, Point, Section
from uncertainty_app.certificates.printing.figures import (
    NOTHING,
    Cell,
    aligned,
    row_ranges,
    with_unit,
)
from uncertainty_app.certificates.printing.layout import Column, Table, fits
from uncertainty_app.common.templatetags.plateau import symbol

RAISED, OUT_OF_SCOPE, NO_ZONE = "†", "*", "‡"
Rows = dict[int, Point]


def result_tables(content: Content, section: Section, points: Sequence[Point]) -> list[Table]:
    """One table where all fits. Otherwise conformity, then the settings, get their own, under the same row numbers."""
    keys = _key_columns(points)
    settings = _amount_columns(points, lambda point: point.parameters, lambda _amounts: "")
    settings += _amount_columns(points, lambda point: point.means, sentences.reading_name)
    results = _result_columns(section, points)
    conformity = _conformity_columns(content, section, points)
    if fits(keys + settings + results + conformity):
        return [Table(keys + settings + results + conformity)]
    groups = [settings + results] if fits(keys + settings + results) else [settings, results]
    if conformity:
        groups.append([results[0], *conformity])
    tables: list[Table] = []
    for group in groups:
        for position, column in enumerate(group):
            if position == 0 or not fits([*tables[-1].columns, column]):
                tables.append(Table(list(keys)))
            tables[-1].columns.append(column)
    return tables


def coverage_notes(points: Sequence[Point]) -> list[SafeString]:
    """The sentences on k, naming the rows that each concerns unless it concerns them all."""

    def source(same: Rows) -> SafeString:
        return sentences.source_of_k(list(same.values()))

    def sentence(alike: Rows) -> SafeString:
        sources = _each(alike, sentences.origin, source)
        return sentences.coverage(list(alike.values()), format_html_join(" ", "{}", zip(sources)))

    return _each(dict(enumerate(points, start=1)), sentences.kind, sentence)


def _each(rows: Rows, key: Callable[[Point], object], say: Callable[[Rows], SafeString]) -> list[SafeString]:
    groups: dict[object, Rows] = {}
    for number, point in rows.items():
        groups.setdefault(key(point), {})[number] = point
    said = [(row_ranges(list(group)), say(group)) for group in groups.values()]
    return [
        words if len(said) == 1 else format_html("<i>{} {}:</i> {}", _("No."), where, words) for where, words in said
    ]


def footnotes(points: Sequence[Point]) -> list[tuple[str, str]]:
    notes = [
        (RAISED, sentences.raised_to_cmc(), any(point.raised_to_cmc for point in points)),
        (OUT_OF_SCOPE, sentences.out_of_scope(), not all(point.in_scope for point in points)),
        (NO_ZONE, sentences.no_acceptance_zone(), any(_lacks_zone(point.conformity) for point in points)),
    ]
    return [(mark, text) for mark, text, needed in notes if needed]


def _key_columns(points: Sequence[Point]) -> list[Column]:
    numbers = [str(number) for number in range(1, len(points) + 1)]
    columns = [Column(_("No."), aligned(numbers, ["" if point.in_scope else OUT_OF_SCOPE for point in points]))]
    if any(point.label for point in points):
        columns.append(Column(_("Point"), [Cell(point.label) for point in points]))
    if any(point.nominal for point in points):
        columns.append(_amount_column(_("Nominal value"), "", [point.nominal for point in points]))
    return columns


def _amount_columns(
    points: Sequence[Point], of: Callable[[Point], Sequence[Amount]], name: Callable[[list[Amount]], str]
) -> list[Column]:
    by_symbol = [{amount.symbol: amount for amount in of(point)} for point in points]
    symbols = dict.fromkeys(key for amounts in by_symbol for key in amounts)
    columns = {key: [amounts.get(key) for amounts in by_symbol] for key in symbols}
    return [_amount_column(name(list(filter(None, cells))), symbol(key), cells) for key, cells in columns.items()]


def _amount_column(name: str, heading_symbol: str, amounts: Sequence[Amount | None]) -> Column:
    values = [amount.value if amount else None for amount in amounts]
    units = {amount.unit for amount in amounts if amount}
    if len(units) == 1:
        return Column(name, aligned(values), heading_symbol, units.pop())
    own_units = [with_unit("", amount.unit) if amount else "" for amount in amounts]
    return Column(name, aligned(values, own_units), heading_symbol)


def _result_columns(section: Section, points: Sequence[Point]) -> list[Column]:
    unit = section.unit
    columns = [Column(_("Result"), aligned([point.estimate for point in points]), symbol(section.symbol), unit)]

    def stated(field: str, *, symmetric: bool, marked: bool = True) -> list[Cell]:
        shown = [point if point.symmetric == symmetric else None for point in points]
        marks = [RAISED if marked and point and point.raised_to_cmc else "" for point in shown]
        return aligned([getattr(point, field) if point else None for point in shown], marks)

    with_U = [point for point in points if point.symmetric]
    if with_U:
        columns.append(Column(_("Expanded uncertainty"), stated("U", symmetric=True), symbol("U"), unit))
    if len(with_U) < len(points):
        columns.append(Column(_("Coverage interval from"), stated("low", symmetric=False), "", unit))
        columns.append(Column(_("Coverage interval to"), stated("high", symmetric=False), "", unit))
    if len({point.k for point in with_U if point.k}) > 1:
        columns.append(Column(_("Coverage factor"), stated("k", symmetric=True, marked=False), symbol("k")))
    if len({point.dof for point in with_U if point.dof}) > 1:
        columns.append(Column("", stated("dof", symmetric=True, marked=False), symbol("ν_eff")))
    if len({point.coverage_probability for point in points}) > 1:
        percents = [point.coverage_probability and coverage_percent(point.coverage_probability) for point in points]
        columns.append(Column("", aligned(percents), symbol("p"), "%"))
    return columns


def _conformity_columns(content: Content, section: Section, points: Sequence[Point]) -> list[Column]:
    judged = [point.conformity for point in points]
    if not any(judged):
        return []
    names = (_("Tolerance limits"), _("Lower tolerance limit"), _("Upper tolerance limit"))
    columns = _limit_columns([c.tolerance if c else None for c in judged], names, section.unit)
    if content.rule.kind != "simple":
        names = (_("Acceptance limits"), _("Lower acceptance limit"), _("Upper acceptance limit"))
        columns += _limit_columns([c.acceptance if c else None for c in judged], names, section.unit)
    if any(c and c.tur for c in judged):
        columns.append(Column("", aligned([c.tur if c else None for c in judged]), "TUR"))
    chances = [conformance_percent(c.probability) if c and c.probability is not None else None for c in judged]
    if any(chances):
        columns.append(Column("", aligned(chances), symbol("p_c"), "%"))
    return [*columns, Column(_("Verdict"), [_verdict_cell(c) for c in judged])]


def _verdict_cell(conformity: Conformity | None) -> Cell:
    if conformity is None:
        return Cell(NOTHING)
    mark = NO_ZONE if _lacks_zone(conformity) else ""
    return Cell(sentences.verdict_name(conformity.verdict) + mark, emphasis=conformity.verdict)


def _limit_columns(limits: Sequence[Limits | None], names: tuple[str, str, str], unit: str) -> list[Column]:
    lower = [pair.lower if pair else None for pair in limits]
    upper = [pair.upper if pair else None for pair in limits]
    if any(limits) and all(p.lower and p.upper and Decimal(p.lower) == -Decimal(p.upper) for p in limits if p):
        return [Column(names[0], aligned([end and f"±{end}" for end in upper]), "", unit)]
    ends = ((names[1], lower), (names[2], upper))
    return [Column(name, aligned(values), "", unit) for name, values in ends if any(values)]


def _lacks_zone(conformity: Conformity | None) -> bool:
    return conformity is not None and conformity.acceptance is None
