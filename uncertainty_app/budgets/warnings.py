"""Entries that give a result but are seldom what was meant."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from calculations.engine import BudgetWarning, Evaluation, comma_among_points, parse_number, percent
from uncertainty_app.budgets.budget_file import counted_rows
from uncertainty_app.budgets.draft import Draft
from uncertainty_app.budgets.kinds import Source, answers

# Student's factor for 95.45 % and two degrees of freedom is 4.53.
_USUAL_K = (1, 5)
# The engine never sees these fields as they were typed.
_REWRITTEN = ("resolution", "percent_of_reading", "reading", "percent_of_range", "range", "digit", "floor")
_COMMA_IN_MIN_OR_MAX = re.compile(r"\b(?:min|max)\s*\(.*(?<![\w.])[0-9]+,[0-9]", re.DOTALL)


def draft_warnings(draft: Draft, evaluation: Evaluation) -> Iterator[BudgetWarning]:
    if evaluation.coverage_probability < 0.5:
        message = _("The coverage probability is only %(p)s. The usual one is written 95 %% or 0.95.")
        message %= {"p": percent(evaluation.coverage_probability)}
        yield BudgetWarning("low_probability", message, "coverage_probability", {"p": evaluation.coverage_probability})
    if draft.settings["method"] == "fixed_k" and _is_unusual(draft.settings["k"]):
        message = _("A fixed k of %(k)s is unusual. It is the coverage factor, often 2.") % draft.settings
        yield BudgetWarning("unusual_k", message, "k", {"k": draft.settings["k"]})
    formulas = {"model": draft.settings["model"]}
    formulas |= {f"parameters.{row['name'].strip()}": row["value"] for row in draft.parameters}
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
        typed = {name: asked.get(name, "") for name in ("value", *_REWRITTEN)}
        for name, message in comma_among_points(typed).items():
            if name in _REWRITTEN:
                yield BudgetWarning("ambiguous_number", message, f"inputs.{index}.{name}")
        formulas |= {f"inputs.{index}.{name}": text for name, text in asked.items() if text.startswith("=")}
    for path, formula in formulas.items():
        if _COMMA_IN_MIN_OR_MAX.search(formula):
            message = _("In min and max a comma separates arguments: 0,5 is 0 and 5. Write decimals with a point.")
            yield BudgetWarning("comma_in_arguments", message, path)


def _is_unusual(k: str) -> bool:
    try:
        return not _USUAL_K[0] <= parse_number(k) <= _USUAL_K[1]
    except ValueError:
        return False


def _is_fixed(amount: str) -> bool:
    return bool(re.match(r"[-+−.,0-9]", amount))
