"""What changed between two drafts, input by input, and what each change does to U."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import zip_longest

from calculations.engine import ANALYTICAL, BudgetError, Contribution, Evaluation, convert, evaluate
from uncertainty_app.budgets.budget_file import Document, counted_rows, to_document
from uncertainty_app.budgets.description import MOST_SHOWN, Facts, input_facts, setting_facts, shortened
from uncertainty_app.budgets.draft import Draft, TypedFields
from uncertainty_app.budgets.kinds import Kind
from uncertainty_app.common.changes import FieldChange
from uncertainty_app.presentation.numbers import percentage, significant, with_unit

# Each effect costs an evaluation within the request.
MOST_EFFECTS = 25
ABOUT = "≈\u00a0"


@dataclass(frozen=True)
class InputChange:
    before: TypedFields | None
    after: TypedFields | None
    symbol: str
    fields: list[FieldChange]
    contribution_before: str = ""
    contribution_after: str = ""
    effect: str = ""  # on U, of this change alone
    is_estimate: bool = False  # whether the effect is by the GUM, in place of the stated method


@dataclass(frozen=True)
class Differences:
    settings: list[FieldChange]
    inputs: list[InputChange]
    unchanged: int

    @property
    def has_estimates(self) -> bool:
        return any(change.is_estimate for change in self.inputs)


def differences(old: Draft, new: Draft) -> Differences:
    pairs = _paired_rows(counted_rows(old), counted_rows(new))
    changes = []
    for before, after in pairs:
        fields = _changed(input_facts(before, old) if before else {}, input_facts(after, new) if after else {})
        if fields:
            changes.append(InputChange(before, after, (after or before or {})["symbol"].strip(), fields))
    return Differences(_changed(setting_facts(old), setting_facts(new)), changes, len(pairs) - len(changes))


def _paired_rows(old: list[TypedFields], new: list[TypedFields]) -> list[tuple[TypedFields | None, TypedFields | None]]:
    """By symbol, as the equation sees them; then by key, which follows a row that was renamed."""
    left = list(old)
    matched: dict[str, TypedFields] = {}
    for name in ("symbol", "key"):
        for row in new:
            if row["key"] not in matched and (same := next((r for r in left if r[name] == row[name]), None)):
                matched[row["key"]] = same
                left.remove(same)
    return [*((matched.get(row["key"]), row) for row in new), *((row, None) for row in left)]


def _changed(old: Facts, new: Facts) -> list[FieldChange]:
    texts = {name: (old.get(name, ("", ""))[1], new.get(name, ("", ""))[1]) for name in new | old}
    return [
        FieldChange((new | old)[name][0], *_from_first_difference(before, after))
        for name, (before, after) in texts.items()
        if before != after
    ]


def _from_first_difference(before: str, after: str) -> tuple[str, str]:
    """Long texts, such as a logger's readings, are cut so that the change is in what remains."""
    differing = (place for place, (old, new) in enumerate(zip_longest(before, after)) if old != new)
    if max(len(before), len(after)) > MOST_SHOWN and (start := next(differing) - 40) > 0:
        before, after = f"… {before[start:]}", f"… {after[start:]}"
    return shortened(before), shortened(after)


def differences_with_effects(old: Draft, new: Draft, before: Evaluation, after: Evaluation) -> Differences:
    found = differences(old, new)
    inputs = [
        replace(change, contribution_before=_size(before, change.before), contribution_after=_size(after, change.after))
        for change in found.inputs
    ]
    inputs[:MOST_EFFECTS] = [_with_effect(change, old, new, before, after) for change in inputs[:MOST_EFFECTS]]
    return replace(found, inputs=inputs)


def _contribution(evaluation: Evaluation, row: TypedFields) -> Contribution:
    return next(each for each in evaluation.contributions if each.symbol == row["symbol"].strip())


def _size(evaluation: Evaluation, row: TypedFields | None) -> str:
    return with_unit(significant(abs(_contribution(evaluation, row).contribution)), evaluation.unit) if row else ""


def _with_effect(change: InputChange, old: Draft, new: Draft, before: Evaluation, after: Evaluation) -> InputChange:
    """An added or removed input is weighed against the same budget with that input exact."""
    if change.before and change.after:
        # The changed row may use a parameter that came with it.
        known = {row["name"].strip() for row in old.parameters}
        added = [row for row in new.parameters if row["name"].strip() not in known]
        changed = change.after | {"symbol": change.before["symbol"]}
        start, end = old, replace(_with_row(old, change.before, changed), parameters=old.parameters + added)
    elif change.before:
        start, end = old, _with_row(old, change.before, _made_exact(change.before, before))
    elif change.after:
        start, end = _with_row(new, change.after, _made_exact(change.after, after)), new
    documents = to_document(start), to_document(end)
    evaluated = (to_document(old), before), (to_document(new), after)
    first, second = (_stated_U(document, evaluated) for document in documents)
    mark = ""
    if not (first and second):
        # First order would show no effect for an input that acts only through a product with another.
        by_gum = ({**document, "method": "gum", "second_order": True} for document in documents)
        mark, (first, second) = ABOUT, (_stated_U(document, ()) for document in by_gum)
    if not (first and second):
        return change
    return replace(change, effect=mark + percentage(second / first - 1, signed=True), is_estimate=bool(mark))


def _with_row(draft: Draft, row: TypedFields, other: TypedFields) -> Draft:
    return replace(draft, inputs=[other if each is row else each for each in draft.inputs])


def _made_exact(row: TypedFields, evaluation: Evaluation) -> TypedFields:
    return row | {"kind": Kind.EXACT.value, "value": _contribution(evaluation, row).estimate_text}


def _stated_U(document: Document, evaluated: Iterable[tuple[Document, Evaluation]]) -> float | None:
    """None where it would take a Monte Carlo run that has not been made."""
    evaluation = next((result for same, result in evaluated if same == document), None)
    if evaluation is None:
        needed = ("pn", "convolution") if document["method"] == "auto" else (document["method"],)
        try:
            evaluation = evaluate(document, methods=[name for name in needed if name in ANALYTICAL])
        except BudgetError:
            return None
    return evaluation.methods[evaluation.reported.method].U if evaluation.reported else None


def change_of_U(before: Evaluation, after: Evaluation) -> dict[str, str]:
    """The stated U of each, unrounded, and the change. Empty while either awaits its Monte Carlo run."""
    if not (before.reported and after.reported):
        return {}
    old, new = (before.methods[before.reported.method].U or 0.0), (after.methods[after.reported.method].U or 0.0)
    figures = {
        "before": with_unit(significant(old, 4), before.unit),
        "after": with_unit(significant(new, 4), after.unit),
    }
    try:
        old = float(convert(Decimal(repr(old)), before.unit, after.unit))
    except BudgetError:
        return figures
    return figures | ({"change": percentage(new / old - 1, signed=True)} if old else {})
