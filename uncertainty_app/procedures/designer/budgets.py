"""The budgets that a procedure's results use, and what there is to fill in each."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from django.utils.text import slugify
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.calibration import FIT_FIELDS
from calculations.engine import BudgetError, convert, is_formula, split_amount, symbol_key, text_of
from uncertainty_app.budgets.models import Revision
from uncertainty_app.common.searching import is_id
from uncertainty_app.procedures.designer.fields import NUMBERS
from uncertainty_app.procedures.designer.form import Entry, Form

State = Revision.State
MOST_SUGGESTIONS = 4
INPUT_FIGURES = {
    "value": gettext_lazy("value"),
    "half_width": gettext_lazy("limit ±a"),
    "resolution": gettext_lazy("resolution"),
    "standard_uncertainty": gettext_lazy("standard uncertainty u"),
    "expanded_uncertainty": gettext_lazy("expanded uncertainty U"),
    "k": gettext_lazy("coverage factor k"),
    "pooled_sd": gettext_lazy("pooled standard deviation"),
    "dof": gettext_lazy("degrees of freedom"),
    "beta": gettext_lazy("top ÷ base, β"),
    "limit_tolerance": gettext_lazy("limits known to ±"),
}
_WIDTHS = ("half_width", "resolution", "standard_uncertainty", "expanded_uncertainty")


@dataclass(frozen=True)
class Target:
    """Something in a budget that a formula may fill."""

    name: str
    description: str
    unit: str = ""
    takes: str = "number"  # or "series", "standard" or "setting"
    is_needed: bool = False
    is_usual: bool = True  # the others are shown only when asked for


class Budgets:
    """Those that the form's results have chosen. One keeps the name that it has in the stored draft."""

    def __init__(self, form: Form, linked: Mapping[str, Revision]) -> None:
        chosen = [column["budget"] for column in form.columns if column["kind"] == "result"]
        pks = [int(pk) for pk in chosen if is_id(pk)]
        names = {revision.budget_id: name for name, revision in linked.items()}
        self.by_name: dict[str, Revision] = {}
        for revision in Revision.objects.filter(pk__in=pks).order_by("pk"):
            name = names.pop(revision.budget_id, None) or self._free_name(revision, linked)
            self.by_name[name] = revision

    def _free_name(self, revision: Revision, linked: Mapping[str, Revision]) -> str:
        name = slugify(revision.title)[:40].replace("-", "_") or "budget"
        while name in linked or name in self.by_name:
            name += f"_{revision.number}"
        return name

    def name_of(self, pk: str) -> str:
        return next((name for name, revision in self.by_name.items() if str(revision.pk) == pk), "")

    @cached_property
    def documents(self) -> dict[str, dict[str, Any]]:
        return {name: revision.document() for name, revision in self.by_name.items()}

    def targets(self, column: Entry) -> dict[str, Target]:
        """By the key of each symbol."""
        document = self.documents.get(self.name_of(column["budget"]), {})
        return {symbol_key(target.name): target for target in _targets(document)}

    @cached_property
    def options(self) -> dict[str, str]:
        current = Revision.objects.filter(state__in=[State.APPROVED, State.DRAFT, State.IN_REVIEW])
        offered = [*self.by_name.values(), *current.only("title", "number", "state").order_by("title", "-number")]
        labels = {str(revision.pk): f"{revision} ({revision.get_state_display().lower()})" for revision in offered}
        return {"": _("Choose a budget…")} | labels


def _targets(budget: Mapping[str, Any]) -> Iterator[Target]:
    for name, amount in (budget.get("parameters") or {}).items():
        text, unit = text_of(amount), ""
        with suppress(ValueError):
            unit = split_amount(text)[1]
        description = _("parameter, %(example)s in the budget") % {"example": text}
        yield Target(name, description, unit, "setting", is_needed=not is_formula(text))
    for entry in budget.get("inputs") or ():
        symbol, unit = entry.get("symbol", ""), entry.get("unit", "")
        source = entry.get("source", "budget")
        takes = "series" if entry.get("readings") else "number"
        if source == "standard":
            takes = "standard"
        yield Target(symbol, entry.get("description", ""), unit, takes, is_needed=source != "budget")
        for figure, label in INPUT_FIGURES.items():
            own_unit = unit if figure in (*_WIDTHS, "value", "pooled_sd") else ""
            yield Target(f"{symbol}.{figure}", str(label), own_unit, "setting", is_usual=False)
    for place, _fit in enumerate(budget.get("fits") or ()):
        for figure in FIT_FIELDS:
            description = _("%(figure)s of fit %(number)d") % {"figure": figure, "number": place + 1}
            yield Target(f"fits.{place}.{figure}", description, takes="series", is_usual=figure in ("x", "y"))


def suggestions(target: Target, columns: list[Entry]) -> list[str]:
    """Formulas that could fill it, from these columns and constants. One of the same name comes first."""
    formulas = []
    for column in sorted(columns, key=lambda column: symbol_key(column.name) != symbol_key(target.name)):
        if column.name and column.cell_type in NUMBERS and _has_fitting_unit(column, target):
            formulas += _formulas_from(column, target)
    return formulas[:MOST_SUGGESTIONS]


def _formulas_from(column: Entry, target: Target) -> list[str]:
    kind, name = column["kind"], column.name
    if target.takes == "standard":
        return [name, f"correction({name})"] if kind == "standard" else []
    if target.takes == "series":
        return [name] if column.cell_type == "series" else []
    if symbol_key(name) == symbol_key(target.name):
        return [name]
    if target.takes == "setting":
        return [name] if kind in ("set", "calculated") and column.cell_type == "number" else []
    if target.is_needed and kind in ("observed", "calculated"):
        return [f"mean({name})" if column.cell_type == "series" else name]
    return []


def _has_fitting_unit(column: Entry, target: Target) -> bool:
    unit = column["unit"].strip()
    if not unit or not target.unit:
        return unit == target.unit or column["kind"] == "standard"
    try:
        convert(Decimal(1), unit, target.unit)
    except BudgetError:
        return False
    return True
