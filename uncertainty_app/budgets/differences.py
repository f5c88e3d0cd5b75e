"""What changed between two drafts, input by input, and what each change does to U."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import zip_longest

from calculations.engine import ANALYTICAL, BudgetError, Contribution, Evaluation, convert, evaluate
from uncertainty_app.budgets.budget_file import Document, counted_rows, to_document
from uncertainty_app.budgets.description import MOST_SHOWN, Facts, equation_facts, input_facts, setting_facts, shortened
from uncertainty_app.budgets.draft import Draft, TypedFields, filled
from uncertainty_app.budgets.kinds import Kind
from uncertainty_app.common.changes import FieldChange
from uncertainty_app.presentation.numbers import percentage, significant, with_unit

# Each effect costs an evaluation within the request.
MOST_EFFECTS = 25
ABOUT = "≈\u00a0"


@dataclass(frozen=True)
class Effect:
    """What one input's change does to one result."""

    result: str
    contribution_before: str
    contribution_after: str
    on_U: str = ""  # of this change alone
    is_estimate: bool = False  # whether that is by the GUM, in place of the stated method


@dataclass(frozen=True)
class InputChange:
    before: TypedFields | None
    after: TypedFields | None
    symbol: str
    fields: list[FieldChange]
    effects: tuple[Effect, ...] = ()  # on each result that both drafts state


@dataclass(frozen=True)
class Differences:
    settings: list[FieldChange]
    inputs: list[InputChange]
    unchanged: int

    @property
    def has_estimates(self) -> bool:
        return any(effect.is_estimate for change in self.inputs for effect in change.effects)


def differences(old: Draft, new: Draft) -> Differences:
    pairs = _paired_rows(counted_rows(old), counted_rows(new))
    changes = []
    for before, after in pairs:
        fields = _changed(input_facts(before, old) if before else {}, input_facts(after, new) if after else {})
        if fields:
            changes.append(InputChange(before, after, (after or before or {})["symbol"].strip(), fields))
    return Differences(_changed_settings(old, new), changes, len(pairs) - len(changes))


def _changed_settings(old: Draft, new: Draft) -> list[FieldChange]:
    before, after = setting_facts(old), setting_facts(new)
    equations = equation_facts(old), equation_facts(new)
    changed_equations = _changed(*equations)
    # Without a list of results the first equation is the result, so the order can matter too.
    has_same_first = list(equations[0])[:1] == list(equations[1])[:1]
    if max(map(len, equations)) > 1 and changed_equations and (has_same_first or filled(new.results)):
        before.pop("model", None)
        after.pop("model", None)
        return changed_equations + _changed(before, after)
    return _changed(before, after)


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
    pairs = _paired_results(before, after)
    inputs = []
    for number, change in enumerate(found.inputs):
        effects = [Effect(now.symbol, _size(then, change.before), _size(now, change.after)) for then, now in pairs]
        if number < MOST_EFFECTS:
            # The budgets that are weighed have the earlier revision's equations, unless the input is new.
            symbols = [then.symbol if change.before else now.symbol for then, now in pairs]
            found_effects = _effects_on_U(change, symbols, (old, before), (new, after))
            effects = [
                replace(effect, on_U=on_U, is_estimate=is_estimate)
                for effect, (on_U, is_estimate) in zip(effects, found_effects, strict=True)
            ]
        inputs.append(replace(change, effects=tuple(effects)))
    return replace(found, inputs=inputs)


def _paired_results(before: Evaluation, after: Evaluation) -> list[tuple[Evaluation, Evaluation]]:
    """By symbol. An only result may also have been renamed."""
    old, new = before.results, after.results
    if len(old) == len(new) == 1:
        return [(before, after)]
    return [(old[symbol], result) for symbol, result in new.items() if symbol in old]


def _contribution(evaluation: Evaluation, row: TypedFields) -> Contribution:
    return next(each for each in evaluation.contributions if each.symbol == row["symbol"].strip())


def _size(evaluation: Evaluation, row: TypedFields | None) -> str:
    return with_unit(significant(abs(_contribution(evaluation, row).contribution)), evaluation.unit) if row else ""


def _effects_on_U(
    change: InputChange, symbols: list[str], earlier: tuple[Draft, Evaluation], later: tuple[Draft, Evaluation]
) -> Iterator[tuple[str, bool]]:
    """For each of these results, the relative change of U and whether it is only an estimate."""
    documents = [to_document(draft) for draft in _without_and_with(change, *earlier, *later)]
    evaluated = [(to_document(draft), evaluation) for draft, evaluation in (earlier, later)]
    stated = [_stated_U(document, evaluated) for document in documents]
    by_gum = []
    if not all(symbol in U for U in stated for symbol in symbols):
        # First order would show no effect for an input that acts only through a product with another.
        by_gum = [_stated_U(document | {"method": "gum", "second_order": True}, ()) for document in documents]
    for symbol in symbols:
        if effect := _relative_change(stated, symbol):
            yield effect, False
        elif effect := _relative_change(by_gum, symbol):
            yield ABOUT + effect, True
        else:
            yield "", False


def _relative_change(without_and_with: list[dict[str, float]], symbol: str) -> str:
    first, second = (U.get(symbol) for U in without_and_with)
    return percentage(second / first - 1, signed=True) if first and second else ""


def _without_and_with(
    change: InputChange, old: Draft, before: Evaluation, new: Draft, after: Evaluation
) -> tuple[Draft, Draft]:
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
    return start, end


def _with_row(draft: Draft, row: TypedFields, other: TypedFields) -> Draft:
    return replace(draft, inputs=[other if each is row else each for each in draft.inputs])


def _made_exact(row: TypedFields, evaluation: Evaluation) -> TypedFields:
    return row | {"kind": Kind.EXACT.value, "value": _contribution(evaluation, row).estimate_text}


def _stated_U(document: Document, evaluated: Iterable[tuple[Document, Evaluation]]) -> dict[str, float]:
    """By result. Without those for which it would take a Monte Carlo run that has not been made."""
    evaluation = next((result for same, result in evaluated if same == document), None)
    if evaluation is None:
        needed = ("pn", "convolution") if document["method"] == "auto" else (document["method"],)
        try:
            evaluation = evaluate(document, methods=[name for name in needed if name in ANALYTICAL])
        except BudgetError:
            return {}
    return {symbol: U for symbol, result in evaluation.results.items() if (U := _U(result))}


def _U(result: Evaluation) -> float | None:
    return result.methods[result.reported.method].U if result.reported else None


def changes_of_U(before: Evaluation, after: Evaluation) -> list[dict[str, str]]:
    """For each result, the stated U of both, unrounded, and the change. Empty while a Monte Carlo run is awaited."""
    if not all(result.reported for evaluation in (before, after) for result in evaluation.results.values()):
        return []
    pairs = _paired_results(before, after)
    changes = [_was(old) | _is(new) | _change_of_U(old, new) for old, new in pairs]
    old_symbols, new_symbols = {old.symbol for old, _new in pairs}, {new.symbol for _old, new in pairs}
    changes += [_is(result) for symbol, result in after.results.items() if symbol not in new_symbols]
    return changes + [_was(result) for symbol, result in before.results.items() if symbol not in old_symbols]


def _was(result: Evaluation) -> dict[str, str]:
    statement = result.reported.text if result.reported else ""
    return {"symbol": result.symbol, "before": _U_text(result), "earlier_statement": statement}


def _is(result: Evaluation) -> dict[str, str]:
    return {"symbol": result.symbol, "after": _U_text(result)}


def _U_text(result: Evaluation) -> str:
    return with_unit(significant(_U(result) or 0.0, 4), result.unit)


def _change_of_U(before: Evaluation, after: Evaluation) -> dict[str, str]:
    old, new = _U(before) or 0.0, _U(after) or 0.0
    try:
        old = float(convert(Decimal(repr(old)), before.unit, after.unit))
    except BudgetError:
        return {}
    return {"change": percentage(new / old - 1, signed=True)} if old else {}
