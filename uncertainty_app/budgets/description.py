"""A revision in words, for those who read it without the editor."""

from dataclasses import dataclass
from typing import Any

from django.db import models
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from calculations.engine import split_equations
from uncertainty_app.budgets.draft import Draft, TypedFields, filled
from uncertainty_app.budgets.equation_list import defined_symbol
from uncertainty_app.budgets.fits.description import fit_facts
from uncertainty_app.budgets.kinds import Kind, answers
from uncertainty_app.budgets.models import InputQuantity, Revision
from uncertainty_app.budgets.typed_inputs import split_readings
from uncertainty_app.presentation.names import method_name

Facts = dict[str, tuple[str, str]]  # a field's label and text, by its name
MOST_SHOWN = 2000  # characters of a list of readings


@dataclass(frozen=True)
class DescribedInput:
    symbol: str
    description: str
    kind: str
    source: str
    facts: list[tuple[str, str]]


def _facts(model: type[models.Model], typed: TypedFields) -> Facts:
    facts = {}
    for name, text in typed.items():
        field: Any = model._meta.get_field(name)
        if text:
            facts[name] = capfirst(str(field.verbose_name)), str(dict(field.flatchoices).get(text, text))
    return facts


def input_facts(row: TypedFields, draft: Draft) -> Facts:
    """Only what counts towards the result."""
    asked = answers(row)
    if draft.settings["model"].strip():
        del asked["sensitivity"]
    if asked["kind"] == Kind.READINGS:
        asked["readings"] = "; ".join(split_readings(asked["readings"]))
        asked["dof"] = asked["pooled_sd"] and asked["dof"]
    return _facts(InputQuantity, asked)


def setting_facts(draft: Draft) -> Facts:
    typed = {name: text.strip() for name, text in draft.settings.items()}
    typed["k"] = (typed["k"] or "2") if typed["method"] == "fixed_k" else ""
    typed["method"] = method_name(typed["method"]) if typed["method"] != "auto" else _("Automatic")
    if filled(draft.results):
        typed["unit"] = ""
    lines = {
        "results": [_described(row) for _place, row in filled(draft.results)],
        "intermediates": [_described(row) for _place, row in filled(draft.intermediates)],
        "parameters": [f"{row['name']} = {row['value'].lstrip('= ')}" for _place, row in filled(draft.parameters)],
        "correlations": [
            "r({first}, {second}) = {coefficient}".format(**r) for _place, r in filled(draft.correlations)
        ],
        "paired": [row["symbols"] for _place, row in filled(draft.paired)],
    }
    return _facts(Revision, typed | {name: "\n".join(texts) for name, texts in lines.items()}) | fit_facts(draft)


def _described(row: TypedFields) -> str:
    text = _("%(symbol)s in %(unit)s") % row if row["unit"] else row["symbol"]
    return f"{text}: {row['description']}" if row["description"] else text


def equation_facts(draft: Draft) -> Facts:
    """By symbol, so that a comparison shows only the equations that differ."""
    facts: Facts = {}
    for line, text in split_equations(draft.settings["model"].strip()):
        symbol = defined_symbol(text) or "y"
        name = f"model.{symbol}"
        if name in facts:
            name += f".{line}"
        facts[name] = _("Equation %(symbol)s") % {"symbol": symbol}, text.strip()
    return facts


def described_input(row: TypedFields, draft: Draft) -> DescribedInput:
    facts = input_facts(row, draft)
    named = {name: facts.pop(name, ("", ""))[1] for name in ("symbol", "description", "kind", "source")}
    return DescribedInput(**named, facts=[(label, shortened(text)) for label, text in facts.values()])


def shortened(text: str) -> str:
    if len(text) <= MOST_SHOWN:
        return text
    return _("%(start)s … (the rest is in the budget's file)") % {"start": text[:MOST_SHOWN]}
