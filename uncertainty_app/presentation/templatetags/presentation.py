"""The parts of a page that show a result. A page that uses them links presentation/results.css."""

from collections.abc import Mapping
from typing import Any

from django import template

from calculations.engine import Evaluation, FitResult
from uncertainty_app.presentation.budget_table import ranking_of, table_of
from uncertainty_app.presentation.comparison import comparison_of
from uncertainty_app.presentation.distribution import distribution_charts_of
from uncertainty_app.presentation.fits import fit_of
from uncertainty_app.presentation.numbers import unit_text, with_unit
from uncertainty_app.presentation.several_results import correlations_of, intermediates_of, stated_results
from uncertainty_app.presentation.statement import statement_of
from uncertainty_app.presentation.steps import steps_of
from uncertainty_app.presentation.typesetting import about, typeset, with_symbols
from uncertainty_app.presentation.verdicts import verdict_label

register = template.Library()
register.filter(unit_text)
register.filter(with_unit)
register.filter(verdict_label)
register.filter(stated_results)
register.filter(about)
register.filter(with_symbols)
register.simple_tag(typeset, name="equation")
register.inclusion_tag("presentation/contribution_chart.html", name="contribution_chart")(ranking_of)
register.inclusion_tag("presentation/intermediate_results.html", name="intermediate_results")(intermediates_of)
register.inclusion_tag("presentation/result_correlations.html", name="result_correlations")(correlations_of)


@register.inclusion_tag("presentation/statement.html")
def statement(evaluation: Evaluation, with_notes: bool = True) -> dict[str, Any]:
    """Of every result that the evaluation states."""
    results = stated_results(evaluation)
    return {
        "statements": [statement_of(result) | {"notes": _notes(result) if with_notes else ()} for result in results]
    }


@register.inclusion_tag("presentation/notes.html")
def result_notes(evaluation: Evaluation) -> dict[str, Any]:
    """For a page whose statement has no room for them."""
    return {"notes": [note for result in stated_results(evaluation) for note in _notes(result)]}


def _notes(result: Evaluation) -> list[str]:
    return [about(note.message, result) for note in result.notes or ()]


@register.inclusion_tag("presentation/budget_table.html")
def budget_table(evaluation: Evaluation, described: bool = False) -> dict[str, Any]:
    return table_of(evaluation) | {"described": described}


@register.inclusion_tag("presentation/distribution_charts.html")
def distribution_charts(document: Mapping[str, Any], evaluation: Evaluation, width: int = 560) -> dict[str, Any]:
    return {"charts": distribution_charts_of(document, evaluation, width)}


@register.inclusion_tag("presentation/method_comparison.html")
def method_comparison(evaluation: Evaluation, expanded: bool = False) -> dict[str, Any]:
    return comparison_of(evaluation) | {"expanded": expanded}


@register.inclusion_tag("presentation/calculation_steps.html")
def calculation_steps(document: Mapping[str, Any], evaluation: Evaluation) -> dict[str, Any]:
    return {"steps": steps_of(document, evaluation)}


@register.inclusion_tag("presentation/fits.html")
def fit_results(evaluation: Evaluation | None, width: int = 560) -> dict[str, Any]:
    return numbered_fits(dict(enumerate(evaluation.fits if evaluation else (), start=1)), width)


@register.inclusion_tag("presentation/fits.html")
def numbered_fits(fits: Mapping[int, FitResult], width: int = 560) -> dict[str, Any]:
    """For a draft, of whose fits only some may be complete."""
    return {"fits": [fit_of(fit, number, width) for number, fit in fits.items()]}
