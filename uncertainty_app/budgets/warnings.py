"""Entries that give a result but are seldom what was meant."""

import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from calculations.engine import BudgetWarning, Evaluation, comma_among_points, parse_number, percent, split_equations
from uncertainty_app.budgets.budget_file import counted_rows
from uncertainty_app.budgets.commas import doubtful_comma, formulas_in
from uncertainty_app.budgets.draft import TERMS, Draft
from uncertainty_app.budgets.equation_list import defined_symbol
from uncertainty_app.budgets.kinds import Source, answers

# Student's factor for 95.45 % and two degrees of freedom is 4.53.
_USUAL_K = (1, 5)
# The engine does not compare the decimal marks of these with the value's.
_TERMS = tuple(name for name in TERMS if name != "digits")


def draft_warnings(draft: Draft, evaluation: Evaluation) -> Iterator[BudgetWarning]:
    if evaluation.coverage_probability < 0.5:
        message = _("The coverage probability is only %(p)s. The usual one is written 95 %% or 0.95.")
        message %= {"p": percent(evaluation.coverage_probability)}
        yield BudgetWarning("low_probability", message, "coverage_probability", {"p": evaluation.coverage_probability})
    if draft.settings["method"] == "fixed_k" and _is_unusual(draft.settings["k"]):
        message = _("A fixed k of %(k)s is unusual. It is the coverage factor, often 2.") % draft.settings
        yield BudgetWarning("unusual_k", message, "k", {"k": draft.settings["k"]})
    for index, asked in enumerate(map(answers, counted_rows(draft))):
        if _is_unusual(asked.get("k", "")):
            message = _("k = %(k)s is unusual for %(symbol)s. It is the certificate's coverage factor, often 2.")
            yield BudgetWarning("unusual_k", message % asked, f"inputs.{index}.k", {"k": asked["k"]})
        if asked.get("source") == Source.POINT and _is_fixed(asked.get("reading", "")):
            message = _(
                "%(symbol)s is read at each point, but its percentage is always taken of %(reading)s. "
                "To follow the point, add the parameter nominal and type its name as the reading."
            )
            yield BudgetWarning("fixed_reading", message % asked, f"inputs.{index}.reading")
        typed = {name: asked.get(name, "") for name in ("value", *_TERMS)}
        for name, message in comma_among_points(typed).items():
            if name in _TERMS:
                yield BudgetWarning("ambiguous_number", message, f"inputs.{index}.{name}")
    # These stop a draft, so only a revision that an earlier release checked has both them and a result.
    yield from doubtful_commas(draft)


def doubtful_commas(draft: Draft) -> Iterator[BudgetWarning]:
    for path, formula, values in _formulas(draft):
        if doubt := doubtful_comma(formula):
            message = _(
                "In %(function)s, “%(whole)s,%(fraction)s” may be one number or two. Write %(whole)s.%(fraction)s "
                "for one, or put a space after the comma for two."
            )
            message %= dict(zip(("function", "whole", "fraction"), doubt, strict=True))
            if values:
                message = _("Equation %(equation)s, line %(line)d: %(message)s") % (values | {"message": message})
            yield BudgetWarning("comma_in_arguments", message, path, values)


def _formulas(draft: Draft) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Each with its path in the budget file and, if it is one of several equations, which."""
    equations = split_equations(draft.settings["model"].strip())
    for line, text in equations:
        which = {"equation": defined_symbol(text) or "y", "line": line}
        yield "model", text, which if len(equations) > 1 else {}
    for row in draft.parameters:
        for text in formulas_in(row).values():
            yield f"parameters.{row['name'].strip()}", text, {}
    for index, asked in enumerate(map(answers, counted_rows(draft))):
        for name, text in formulas_in(asked).items():
            yield f"inputs.{index}.{name}", text, {}


def _is_unusual(k: str) -> bool:
    try:
        return not _USUAL_K[0] <= parse_number(k) <= _USUAL_K[1]
    except ValueError:
        return False


def _is_fixed(amount: str) -> bool:
    return bool(re.match(r"[-+−.,0-9]", amount))
