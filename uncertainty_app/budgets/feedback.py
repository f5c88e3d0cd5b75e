"""What the editor shows after each change."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calculations.engine import Evaluation, Quantity, symbol_key
from calculations.models import Run
from calculations.runs import budget_hash
from uncertainty_app.budgets.budget_file import counted_rows, to_document
from uncertainty_app.budgets.commas import with_decimal_points
from uncertainty_app.budgets.draft import Draft, TypedFields
from uncertainty_app.budgets.editor_request import MOST_INPUTS
from uncertainty_app.budgets.equation_list import listed_equations
from uncertainty_app.budgets.fits.checking import fitted_symbols
from uncertainty_app.budgets.kinds import SPECIFICATIONS
from uncertainty_app.budgets.models import Revision
from uncertainty_app.budgets.validation import Validation, ValidationMessage, validate, warnings_of
from uncertainty_app.presentation.budget_table import table_of
from uncertainty_app.presentation.names import DISTRIBUTION_NAMES
from uncertainty_app.presentation.numbers import beside, significant, with_unit
from uncertainty_app.presentation.typesetting import with_symbols

_PARTS = ("typeset", "statement", "table", "fitted")


def feedback_on(draft: Draft, revision: Revision) -> dict[str, Any]:
    try:
        return feedback(draft, _checked(validate(draft), draft, revision))
    except Exception:
        # An error of ours must not shut the author out of the one page where the text that provokes it can be changed.
        logging.getLogger(__name__).exception("A draft could not be evaluated")
        message = _("Plateau failed to evaluate this budget, and has logged why. Your text is kept.")
        return feedback(Draft(), Validation(messages=[ValidationMessage("error", "internal_error", "model", message)]))


def _checked(validation: Validation, draft: Draft, revision: Revision) -> Validation:
    """Where Monte Carlo has the last word and has already run on this very draft, its result."""
    results = validation.evaluation.results.values() if validation.evaluation else ()
    if any(result.reference == "monte_carlo" for result in results):
        same = revision.runs.filter(budget_hash=budget_hash(to_document(draft)), state=Run.State.FINISHED)
        if (run := same.order_by("-pk").first()) and (evaluation := run.evaluation):
            return replace(validation, evaluation=evaluation, messages=warnings_of(evaluation, draft))
    return validation


def feedback(draft: Draft, validation: Validation) -> dict[str, Any]:
    kinds = {row["key"]: row["kind"] for row in draft.inputs}
    outcomes = {key: _outcome(quantity, kinds[key]) for key, quantity in validation.quantities.items()}
    if evaluation := validation.evaluation:
        for row, figures in _in_the_result(draft, evaluation):
            outcomes[row["key"]] |= figures
    equations = listed_equations(with_decimal_points(draft).settings["model"], evaluation)
    symbols = [row["symbol"].strip() for row in draft.inputs] + [row["name"].strip() for row in draft.parameters]
    symbols += [*fitted_symbols(draft), *(equation.symbol for equation in equations)]
    context = {
        "equations": equations,
        "symbols": symbols,
        "evaluation": evaluation,
        "errors": validation.errors,
        "fits": {curve.index + 1: curve.result() for curve in validation.curves},
    }
    return {
        "parts": {name: render_to_string(f"budgets/editor/{name}.html", context) for name in _PARTS},
        "outcomes": outcomes,
        "messages": [
            {"level": each.level, "code": each.code, "place": each.place, "message": each.message}
            | {"html": with_symbols(each.message, symbols)}
            for each in validation.messages
        ],
        "symbols": None if validation.symbols is None else _rows_to_follow(draft, validation.symbols),
    }


def _in_the_result(draft: Draft, evaluation: Evaluation) -> Iterator[tuple[TypedFields, dict[str, Any]]]:
    """Each uncertain input's u and share, as the budget table has them. With several results it has no one share."""
    if len(evaluation.results) > 1:
        return
    rows = {symbol_key(row["symbol"].strip()): row for row in counted_rows(draft)}
    for line, contribution in zip(table_of(evaluation)["rows"], evaluation.contributions, strict=True):
        if contribution.u and (row := rows.get(symbol_key(contribution.symbol))):
            yield row, {"u": line["u"], "share": line["share"], "bar": contribution.share}


def _outcome(quantity: Quantity, kind: str) -> dict[str, Any]:
    unit = quantity.typed.unit
    estimate = with_unit(beside(quantity.estimate, float(quantity.u)), unit)
    note = ""
    if readings := quantity.typed.readings:
        note = ngettext("%(n)d reading: %(mean)s", "mean of %(n)d: %(mean)s", len(readings))
        note %= {"n": len(readings), "mean": estimate}
    elif quantity.typed.limits:
        note = _("middle: %(value)s") % {"value": estimate}
    elif kind in SPECIFICATIONS:
        limit = significant(float(quantity.width), 4, trim=True)
        note = _("in all: ±%(limit)s") % {"limit": with_unit(limit, unit)}
    elif quantity.typed.confidence is not None and quantity.k:
        note = f"k = {significant(float(quantity.k))}"
    return {
        "shape": quantity.distribution,
        "distribution": str(DISTRIBUTION_NAMES[quantity.distribution]),
        "u": with_unit(significant(float(quantity.u)), unit),
        "note": note,
    }


def _rows_to_follow(draft: Draft, symbols: tuple[str, ...]) -> dict[str, list[str]]:
    """The model's symbols that still lack a row, and the keys of the rows that it has no use for."""
    given = {symbol_key(row["name"].strip()) for row in draft.parameters}
    given.update(map(symbol_key, fitted_symbols(draft)))
    wanted = {symbol_key(symbol): symbol for symbol in symbols if symbol_key(symbol) not in given}
    present = {row["key"]: symbol_key(row["symbol"].strip()) for row in draft.inputs}
    taken = set(present.values())
    spare = [key for key, symbol in present.items() if symbol not in wanted]
    # Of two rows with one symbol, the one that says nothing yet is spare.
    described = {present[row["key"]] for row in draft.inputs if row["kind"]}
    spare += [row["key"] for row in draft.inputs if not row["kind"] and present[row["key"]] in described]
    missing = [symbol for key, symbol in wanted.items() if key not in taken]
    return {"missing": missing[: MOST_INPUTS - len(present)], "spare": spare}
