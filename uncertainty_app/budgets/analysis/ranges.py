"""U across a range of one parameter, with all else as the budget has it."""

import time
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations import engine
from calculations.engine import Budget, BudgetError, Evaluation
from uncertainty_app.common.forms import PlateauForm
from uncertainty_app.presentation.charts import ACCENT, GREY, Axis, Chart
from uncertainty_app.presentation.names import method_name
from uncertainty_app.presentation.numbers import decimal_text, over_unit, significant, with_unit
from uncertainty_app.presentation.statement import provisional

PATIENCE_SECONDS = 10


def free_parameters(budget: Budget) -> dict[str, tuple[Decimal, str]]:
    """The value and unit of each parameter that is not a formula of the others."""
    typed = {name: engine.text_of(amount) for name, amount in budget.parameters.items()}
    return {name: engine.split_amount(text) for name, text in typed.items() if not engine.is_formula(text)}


class RangeForm(PlateauForm, forms.Form):
    """The parameter is chosen by a link, since each one has its own unit and its own range to start from.

    The result is asked for only where the budget states several.
    """

    parameter = forms.CharField(widget=forms.HiddenInput)
    start = forms.CharField(label=gettext_lazy("From"), widget=forms.TextInput({"inputmode": "decimal"}))
    end = forms.CharField(label=gettext_lazy("To"), widget=forms.TextInput({"inputmode": "decimal"}))
    count = forms.IntegerField(label=gettext_lazy("Points"), min_value=2, max_value=50)
    spacing = forms.ChoiceField(
        label=gettext_lazy("Spacing"), choices=[("even", gettext_lazy("Even")), ("log", gettext_lazy("Logarithmic"))]
    )

    def __init__(self, query: QueryDict, budget: Budget) -> None:
        parameters = free_parameters(budget)
        choices = (query.get("parameter", ""), "nominal", *parameters)
        name = next(name for name in choices if name in parameters)
        value, self.unit = parameters[name]
        start, end = (f"{engine.plain_text(at)} {self.unit}".strip() for at in (value / 10, value or Decimal(9)))
        defaults = {"start": start, "end": end, "count": "10", "spacing": "even"}
        symbols = [measurement.symbol for measurement in budget.measurements]
        super().__init__(defaults | {"result": symbols[0]} | query.dict() | {"parameter": name})
        if len(symbols) > 1:
            choice = forms.ChoiceField(label=_("Result"), choices=[(symbol, symbol) for symbol in symbols])
            self.fields = {"result": choice} | self.fields

    def clean_start(self) -> Decimal:
        return self._amount(self.cleaned_data["start"])

    def clean_end(self) -> Decimal:
        return self._amount(self.cleaned_data["end"])

    def clean(self) -> None:
        if self.errors:
            return
        start, end = self.cleaned_data["start"], self.cleaned_data["end"]
        if abs(end - start) <= abs(end) * Decimal("1e-9"):
            self.add_error("end", _("Give two different ends."))
        elif self.cleaned_data["spacing"] == "log" and min(start, end) <= 0:
            self.add_error("spacing", _("Logarithmic spacing needs both ends above zero."))

    @engine.precise
    def values(self) -> list[Decimal]:
        low, high = sorted([self.cleaned_data["start"], self.cleaned_data["end"]])
        steps = self.cleaned_data["count"] - 1
        if self.cleaned_data["spacing"] == "log":
            inner = [low * (high / low) ** (Decimal(step) / steps) for step in range(1, steps)]
        else:
            inner = [(low * (steps - step) + high * step) / steps for step in range(1, steps)]
        # Enough digits to tell the points apart, and few enough to read.
        short = Context(prec=4 + max(abs(low), abs(high)).adjusted() - min((high - low).adjusted(), high.adjusted()))
        return [Decimal(engine.plain_text(value)) for value in (low, *map(short.plus, inner), high)]

    def _amount(self, text: str) -> Decimal:
        try:
            number, unit = engine.split_amount(text)
            if len({engine.parse_unit(unit).scale, engine.parse_unit(self.unit).scale} - {""}) == 2:
                raise ValueError(_("Give it in %s: no offset is added between temperature scales.") % self.unit)
            return engine.convert(number, unit or self.unit, self.unit)
        except ValueError as cause:
            raise forms.ValidationError(str(cause)) from None


@dataclass(frozen=True)
class RangePoint:
    value: Decimal
    error: str = ""
    u: float = 0.0
    U: float = 0.0
    stated_U: Decimal = Decimal(0)
    k: float | None = None
    method: str = ""  # empty for a first-order figure that only Monte Carlo could confirm
    largest: str = ""

    @property
    def shown(self) -> dict[str, str]:
        k = "" if self.k is None else f"{self.k:.2f}"
        U = ("" if self.method else "≈\u00a0") + decimal_text(self.stated_U)
        return {"value": decimal_text(self.value), "u": significant(self.u), "U": U, "k": k}


class Sweep:
    """`checked` is the budget's own result from a finished Monte Carlo run, if it has one."""

    def __init__(
        self, budget: Budget, parameter: str, values: list[Decimal], checked: Evaluation | None, *, log: bool = False
    ) -> None:
        self.budget, self.parameter, self.checked, self.log = budget, parameter, checked, log
        self.own_value, self.unit = free_parameters(budget)[parameter]
        self.whose = f"({budget.measurement.symbol})" if len(budget.measurements) > 1 else ""
        deadline = time.monotonic() + PATIENCE_SECONDS
        too_slow = _("Not calculated: this budget is large. Ask for fewer points.")
        self.points = [self._at(at) if time.monotonic() < deadline else RangePoint(at, too_slow) for at in values]
        self.heading = over_unit(parameter, self.unit)
        self.U_heading = over_unit((_("provisional U") if self.is_provisional else "U") + self.whose, budget.unit)

    @property
    def is_provisional(self) -> bool:
        return any(not point.error and not point.method for point in self.points)

    @property
    def checked_U(self) -> float | None:
        """The one figure of a provisional range that Monte Carlo has given: at the budget's own value."""
        if not (self.is_provisional and self.checked and self.checked.reported):
            return None
        return self.checked.methods[self.checked.reported.method].U

    def comparison(self) -> dict[str, str]:
        if not (self.checked and self.checked_U and (first_order := provisional(self.checked))):
            return {}
        return {
            "value": with_unit(decimal_text(self.own_value), self.unit),
            "stated": with_unit(significant(self.checked_U), self.budget.unit),
            "provisional": with_unit(significant(first_order.U), self.budget.unit),
        }

    def chart(self) -> SafeString | None:
        found = [point for point in self.points if not point.error]
        if not found:
            return None
        x, U = [float(point.value) for point in found], [point.U for point in found]
        low, high = float(self.points[0].value), float(self.points[-1].value)
        x_axis = Axis(self.heading, low, high, log=True) if self.log else Axis.covering(self.heading, [low, high])
        checked = [self.checked_U] if self.checked_U and low <= float(self.own_value) <= high else []
        least, most = min(U + checked), max(U + checked)
        if self.log and most > 20 * least:
            U_axis = Axis(self.U_heading, least / 1.3, most * 1.3, log=True)
        else:
            U_axis = Axis.covering(self.U_heading, [0, 1.05 * most])
        chart = Chart(_("Expanded uncertainty, before rounding"), x_axis, U_axis, height=360)
        if self.is_provisional:
            chart.line(x, U, label=_("Provisional, to first order"), colour=GREY, dashed=True)
        else:
            chart.line(x, U)
        chart.points(x, U, colour=GREY if self.is_provisional else ACCENT)
        if checked:
            chart.points([float(self.own_value)], checked, label=_("Stated, after the Monte Carlo check"))
        return chart.render()

    def table(self) -> tuple[list[str], list[list[Any]]]:
        header = [
            self.heading,
            over_unit(f"u{self.whose}", self.budget.unit),
            self.U_heading,
            "k",
            _("Method"),
            _("Largest"),
        ]
        rows: list[list[Any]] = [
            [point.value, None, None, None, point.error, ""]
            if point.error
            else [point.value, point.u, point.stated_U, point.k, point.method or _("first order"), point.largest]
            for point in self.points
        ]
        return header, rows

    def _at(self, value: Decimal) -> RangePoint:
        document = self.budget.to_dict()
        document["parameters"][self.parameter] = f"{value} {self.unit}"
        if self.whose:
            del document["results"][1:]
        try:
            evaluation = engine.evaluate(document, methods=engine.ANALYTICAL)
        except BudgetError as error:
            return RangePoint(value, error.message)
        reported = evaluation.reported
        result = evaluation.methods[reported.method] if reported else provisional(evaluation)
        if not result or not result.U:
            return RangePoint(value, _("Only Monte Carlo can give U here."))
        return RangePoint(
            value,
            u=evaluation.u,
            U=result.U,
            stated_U=engine.round_uncertainty(result.U, evaluation.rounding),
            k=result.k,
            method=method_name(reported.method) if reported else "",
            largest=max(evaluation.contributions, key=lambda row: abs(row.contribution)).symbol,
        )
