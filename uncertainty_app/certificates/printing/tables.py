"""The results of one budget and stage as tables that fit the page, with the notes that they need."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations.calibration import conformance_percent, coverage_percent
from calculations.engine import Notation, choose_notation
from uncertainty_app.certificates import sentences
from uncertainty_app.certificates.content import Amount, Conformity, Content, Limits, Point, Section
from uncertainty_app.certificates.printing.layout import PrintedCell, PrintedColumn, PrintedTable, aligned, fits
from uncertainty_app.common.templatetags.plateau import symbol
from uncertainty_app.presentation.numbers import NOTHING, unit_text, with_unit

RAISED, OUT_OF_SCOPE, NO_ZONE = "†", "*", "‡"
Rows = dict[int, Point]


def result_tables(content: Content, section: Section, points: Sequence[Point]) -> list[PrintedTable]:
    """One table where all fits. Otherwise conformity, then the settings, get their own, under the same row numbers."""
    keys = _key_columns(points)
    settings = _amount_columns(points, lambda point: point.parameters, lambda _amounts: "")
    settings += _amount_columns(points, lambda point: point.means, sentences.reading_name)
    results = _result_columns(section, points)
    conformity = _conformity_columns(content, section, points)
    if fits(keys + settings + results + conformity):
        return [PrintedTable(keys + settings + results + conformity)]
    groups = [settings + results] if fits(keys + settings + results) else [settings, results]
    if conformity:
        groups.append([results[0], *conformity])
    tables: list[PrintedTable] = []
    for group in groups:
        for position, column in enumerate(group):
            if position == 0 or not fits([*tables[-1].columns, column]):
                tables.append(PrintedTable(list(keys)))
            tables[-1].columns.append(column)
    return tables


def coverage_notes(points: Sequence[Point]) -> list[SafeString]:
    """The sentences on k, naming the rows that each concerns unless it concerns them all."""

    def source(same: Rows) -> SafeString:
        return sentences.source_of_k(list(same.values()))

    def sentence(alike: Rows) -> SafeString:
        sources = _each(alike, sentences.origin, source)
        return sentences.coverage(list(alike.values()), format_html_join(" ", "{}", zip(sources)))

    notes = _each(dict(enumerate(points, start=1)), sentences.kind, sentence)
    if any(point.prints_U_95 for point in points):
        notes.append(sentences.at_95_percent())
    return notes


def _each(rows: Rows, key: Callable[[Point], object], say: Callable[[Rows], SafeString]) -> list[SafeString]:
    groups: dict[object, Rows] = {}
    for number, point in rows.items():
        groups.setdefault(key(point), {})[number] = point
    said = [(sentences.row_ranges(list(group)), say(group)) for group in groups.values()]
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


def _key_columns(points: Sequence[Point]) -> list[PrintedColumn]:
    numbers = [str(number) for number in range(1, len(points) + 1)]
    columns = [PrintedColumn(_("No."), aligned(numbers, ["" if point.in_scope else OUT_OF_SCOPE for point in points]))]
    if any(point.label for point in points):
        columns.append(PrintedColumn(_("Point"), [PrintedCell(point.label) for point in points]))
    if any(point.nominal for point in points):
        columns.append(_amount_column(_("Nominal value"), "", [point.nominal for point in points]))
    return columns


def _amount_columns(
    points: Sequence[Point], of: Callable[[Point], Sequence[Amount]], name: Callable[[list[Amount]], str]
) -> list[PrintedColumn]:
    by_symbol = [{amount.symbol: amount for amount in of(point)} for point in points]
    symbols = dict.fromkeys(key for amounts in by_symbol for key in amounts)
    columns = {key: [amounts.get(key) for amounts in by_symbol] for key in symbols}
    return [_amount_column(name(list(filter(None, cells))), symbol(key), cells) for key, cells in columns.items()]


def _amount_column(name: str, heading_symbol: str, amounts: Sequence[Amount | None]) -> PrintedColumn:
    values = [amount.value if amount else None for amount in amounts]
    units = {amount.unit for amount in amounts if amount}
    if len(units) == 1:
        given = [Decimal(value) for value in values if value]
        last_places = [Decimal(1).scaleb(int(value.as_tuple().exponent)) for value in given]
        notation = choose_notation(given, last_places, units.pop())
        return PrintedColumn(name, aligned(_noted(notation, values)), heading_symbol, unit_text(notation))
    own_units = [with_unit("", amount.unit) if amount else "" for amount in amounts]
    return PrintedColumn(name, aligned(values, own_units), heading_symbol)


def _result_columns(section: Section, points: Sequence[Point]) -> list[PrintedColumn]:
    notation = section.notation
    estimates = [notation.number(point.estimate, point.U) for point in points]
    columns = [PrintedColumn(_("Result"), aligned(estimates), symbol(section.symbol), unit_text(notation))]

    def add_uncertainty(name: str, heading_symbol: str, field: str, is_shown: Callable[[Point], object]) -> None:
        if not any(map(is_shown, points)):
            return
        values = [notation.number(getattr(point, field), point.U) if is_shown(point) else None for point in points]
        marks = [RAISED if is_shown(point) and point.raised_to_cmc else "" for point in points]
        columns.append(PrintedColumn(name, aligned(values, marks), heading_symbol, unit_text(notation)))

    add_uncertainty(_("Expanded uncertainty"), symbol("U"), "U", lambda point: point.symmetric)
    add_uncertainty(_("Coverage interval from"), "", "low", lambda point: not point.symmetric)
    add_uncertainty(_("Coverage interval to"), "", "high", lambda point: not point.symmetric)
    factors = [point.k if point.symmetric else None for point in points]
    if len(set(filter(None, factors))) > 1:
        columns.append(PrintedColumn(_("Coverage factor"), aligned(factors), symbol("k")))
    degrees = [point.dof if point.symmetric else None for point in points]
    if len(set(filter(None, degrees))) > 1:
        columns.append(PrintedColumn("", aligned(degrees), symbol("ν_eff")))
    if len({point.coverage_probability for point in points}) > 1:
        columns.append(PrintedColumn("", aligned([_coverage(point) for point in points]), symbol("p"), "%"))
    add_uncertainty("", symbol("U_95"), "U_95", lambda point: point.prints_U_95)
    at_95 = with_unit("95", "%")
    add_uncertainty(_("Coverage interval from"), at_95, "low_95", lambda point: point.prints_U_95 and point.low_95)
    add_uncertainty(_("Coverage interval to"), at_95, "high_95", lambda point: point.prints_U_95 and point.high_95)
    return columns


def _coverage(point: Point) -> str | None:
    if point.coverage_probability is None:
        return None
    percent = coverage_percent(point.coverage_probability)
    return f">{percent}" if sentences.covers_more(point) else percent


def _noted(notation: Notation, values: Sequence[str | None]) -> list[str | None]:
    """Exact values, such as limits. In GΩ, the zeros that ended one in Ω would only lengthen it."""
    noted = [value and notation.number(value) for value in values]
    if notation.shift > 0:
        return [value and f"{Decimal(value).normalize():f}" for value in noted]
    return noted


def _conformity_columns(content: Content, section: Section, points: Sequence[Point]) -> list[PrintedColumn]:
    judged = [point.conformity for point in points]
    if not any(judged):
        return []
    names = (_("Tolerance limits"), _("Lower tolerance limit"), _("Upper tolerance limit"))
    columns = _limit_columns([c.tolerance if c else None for c in judged], names, section.notation)
    if content.rule.kind != "simple":
        names = (_("Acceptance limits"), _("Lower acceptance limit"), _("Upper acceptance limit"))
        columns += _limit_columns([c.acceptance if c else None for c in judged], names, section.notation)
    if any(c and c.tur for c in judged):
        columns.append(PrintedColumn("", aligned([c.tur if c else None for c in judged]), "TUR"))
    chances = [conformance_percent(c.probability) if c and c.probability is not None else None for c in judged]
    if any(chances):
        columns.append(PrintedColumn("", aligned(chances), symbol("p_c"), "%"))
    return [*columns, PrintedColumn(_("Verdict"), [_verdict_cell(c) for c in judged])]


def _verdict_cell(conformity: Conformity | None) -> PrintedCell:
    if conformity is None:
        return PrintedCell(NOTHING)
    mark = NO_ZONE if _lacks_zone(conformity) else ""
    return PrintedCell(sentences.verdict_name(conformity.verdict) + mark, emphasis=conformity.verdict)


def _limit_columns(
    limits: Sequence[Limits | None], names: tuple[str, str, str], notation: Notation
) -> list[PrintedColumn]:
    lower = _noted(notation, [pair.lower if pair else None for pair in limits])
    upper = _noted(notation, [pair.upper if pair else None for pair in limits])
    if any(limits) and all(p.lower and p.upper and Decimal(p.lower) == -Decimal(p.upper) for p in limits if p):
        return [PrintedColumn(names[0], aligned([end and f"±{end}" for end in upper]), "", unit_text(notation))]
    ends = ((names[1], lower), (names[2], upper))
    return [PrintedColumn(name, aligned(values), "", unit_text(notation)) for name, values in ends if any(values)]


def _lacks_zone(conformity: Conformity | None) -> bool:
    return conformity is not None and conformity.acceptance is None
