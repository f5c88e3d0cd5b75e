"""The parts of a page that show a result. A page that uses them links results/results.css."""

from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.safestring import SafeString

from calculations.engine import Evaluation
from uncertainty_app.results.budget_table import ranking_of, table_of
from uncertainty_app.results.comparison import comparison_of
from uncertainty_app.results.distribution import distribution_charts_of
from uncertainty_app.results.statement import statement_of
from uncertainty_app.results.steps import steps_of
from uncertainty_app.results.typesetting import typeset

register = template.Library()


@register.simple_tag
def equation(text: str) -> SafeString:
    return typeset(text)


@register.inclusion_tag("results/statement.html")
def statement(evaluation: Evaluation, with_notes: bool = True) -> dict[str, Any]:
    return statement_of(evaluation) | {"notes": evaluation.notes if with_notes else ()}


@register.inclusion_tag("results/notes.html")
def result_notes(evaluation: Evaluation) -> dict[str, Any]:
    """For a page whose statement has no room for them."""
    return {"notes": evaluation.notes}


@register.inclusion_tag("results/budget_table.html")
def budget_table(evaluation: Evaluation, described: bool = False) -> dict[str, Any]:
    return table_of(evaluation) | {"described": described}


@register.inclusion_tag("results/contribution_chart.html")
def contribution_chart(evaluation: Evaluation) -> dict[str, Any]:
    return ranking_of(evaluation)


@register.inclusion_tag("results/distribution_charts.html")
def distribution_charts(document: Mapping[str, Any], evaluation: Evaluation, width: int = 560) -> dict[str, Any]:
    return {"charts": distribution_charts_of(document, evaluation, width)}


@register.inclusion_tag("results/method_comparison.html")
def method_comparison(evaluation: Evaluation, expanded: bool = False) -> dict[str, Any]:
    return comparison_of(evaluation) | {"expanded": expanded}


@register.inclusion_tag("results/calculation_steps.html")
def calculation_steps(document: Mapping[str, Any], evaluation: Evaluation) -> dict[str, Any]:
    return {"steps": steps_of(document, evaluation)}
