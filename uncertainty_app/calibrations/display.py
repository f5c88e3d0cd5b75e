"""Results as the pages and downloads show them. Nothing here rounds a stated figure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import groupby
from typing import Any

from django.utils.translation import gettext as _

from calculations.calibration import Limits, StatedResult, conformance_percent, coverage_percent
from uncertainty_app.calibrations.models import Point
from uncertainty_app.calibrations.point_result import PointResult, StandardUsed
from uncertainty_app.presentation.limits import place_of_result, sensible_limits
from uncertainty_app.presentation.names import method_name
from uncertainty_app.presentation.numbers import NOTHING, beside, significant, true_minus, with_unit
from uncertainty_app.presentation.verdicts import verdict_label

_LISTED_READINGS = 10


@dataclass(frozen=True)
class ResultRow:
    """One result's cells."""

    result: PointResult

    @property
    def nominal(self) -> str:
        return with_unit(true_minus(self.result.nominal) or NOTHING, self.result.nominal_unit)

    @property
    def estimate(self) -> str:
        return true_minus(self.result.stated.estimate) if self.result.stated else ""

    @property
    def uncertainty(self) -> str:
        return uncertainty_text(self.result.stated)

    @property
    def uncertainty_at_95(self) -> str:
        stated = self.result.require_stated()
        if stated.low_95:
            return true_minus(f"[{stated.low_95}, {stated.high_95}]")
        return stated.U_95 or self.uncertainty

    @property
    def k(self) -> str:
        stated = self.result.stated
        return stated.k if stated and stated.symmetric and stated.k else NOTHING

    @property
    def statement(self) -> str:
        unit = self.result.unit
        if self.result.require_stated().symmetric:
            return with_unit(f"({self.estimate} ± {self.uncertainty})", unit)
        names = {"estimate": with_unit(self.estimate, unit), "interval": with_unit(self.uncertainty, unit)}
        return _("%(estimate)s, coverage interval %(interval)s") % names

    @property
    def tolerance(self) -> str:
        return self._limits(self.result.conformity.tolerance) if self.result.conformity else NOTHING

    @property
    def acceptance(self) -> str:
        conformity = self.result.conformity
        if conformity is None:
            return NOTHING
        return self._limits(conformity.acceptance) if conformity.acceptance else _("none")

    def _limits(self, limits: Limits) -> str:
        return limits_text(sensible_limits(limits, place_of_result(self.result.require_stated())))

    @property
    def conformance(self) -> str:
        conformity = self.result.conformity
        if conformity is None or conformity.probability is None:
            return NOTHING
        return conformance_percent(conformity.probability)

    @property
    def parameters(self) -> list[str]:
        return [with_unit(true_minus(amount.value), amount.unit) for amount in self.result.parameters]

    @property
    def named_parameters(self) -> list[tuple[str, str]]:
        return [(one.symbol, text) for one, text in zip(self.result.parameters, self.parameters, strict=True)]

    @property
    def readings(self) -> list[tuple[str, str]]:
        """As they were typed, the first few of each input."""
        units = {mean.symbol: mean.unit for mean in self.result.means}
        return [
            (symbol, _listed(typed, units.get(symbol, ""))) for symbol, typed in self.result.readings.items() if typed
        ]

    @property
    def calculated(self) -> str:
        return with_unit(self.result.require_stated().U_calculated, self.result.unit)

    def facts(self) -> list[tuple[str, str]]:
        """All that lies behind the row's four figures."""
        result, unit = self.result, self.result.unit
        mean_of = _("Mean of %(symbol)s") if len(result.means) > 1 else _("Mean reading")
        facts = [
            (mean_of % {"symbol": mean.symbol}, with_unit(true_minus(mean.value), mean.unit))
            for mean in result.means
            if len(result.readings[mean.symbol]) > 1
        ]
        for used in result.standards:
            text = _("%(value)s, U = %(U)s, k = %(k)s, certificate %(certificate)s") % vars(_rounded(used))
            facts.append((f"{used.name} ({', '.join(used.pieces)})" if used.pieces else used.name, text))
        stated = result.stated
        if stated is None:
            return facts
        probability = _("not evaluated")
        if stated.coverage_probability:
            probability = with_unit(coverage_percent(stated.coverage_probability), "%")
        facts += [(_("Method"), method_name(stated.method)), (_("Coverage probability"), probability)]
        if stated.U_95:
            facts.append((_("U at 95 %, for the CMC and the verdict"), with_unit(self.uncertainty_at_95, unit)))
        if result.cmc:
            facts.append(
                (_("CMC"), with_unit(f"{Decimal(result.cmc):.6g}" if len(result.cmc) > 12 else result.cmc, unit))
            )
        if stated.raised_to_cmc:
            facts.append((_("U as calculated"), self.calculated))
        if conformity := stated.conformity:
            facts.append((_("Tolerance"), with_unit(self.tolerance, unit)))
            if conformity.acceptance != conformity.tolerance:
                facts.append(
                    (_("Acceptance limits"), with_unit(self.acceptance, unit if conformity.acceptance else ""))
                )
            if conformity.tur:
                facts.append((_("TUR"), conformity.tur))
            facts.append((_("Probability of conformance"), with_unit(self.conformance, "%")))
        return facts


@dataclass(frozen=True)
class ResultsTable:
    """The points of one budget and stage."""

    rows: list[ResultRow]

    @property
    def first(self) -> PointResult:
        """The row that says most about the columns."""
        return next((row.result for row in self.rows if row.result.is_ready), self.rows[0].result)

    @property
    def stage(self) -> str:
        return str(Point.Stage(self.first.stage).label)

    @property
    def has(self) -> dict[str, bool]:
        results = [row.result for row in self.rows]
        judged = [one.conformity for one in results if one.conformity]
        return {
            "label": any(one.label for one in results),
            "tolerance": bool(judged),
            "raised_to_cmc": any(one.stated.raised_to_cmc for one in results if one.stated),
            "U_95": any(one.stated.U_95 for one in results if one.stated),
            "parameters": any(one.parameters for one in results),
            "readings": any(one.readings for one in results),
            "acceptance": any(one.acceptance != one.tolerance for one in judged),
            "out_of_scope": any(one.is_ready and not one.in_scope for one in results),
        }

    @property
    def result_columns(self) -> int:
        """How many columns the reason spans in a row that has no result."""
        has = self.has
        return 3 + has["U_95"] + 4 * has["tolerance"] + has["acceptance"]


def tables_of(results: Sequence[PointResult]) -> list[ResultsTable]:
    grouped = groupby(results, lambda result: (result.revision_id, result.stage))
    return [ResultsTable([ResultRow(result) for result in group]) for _table, group in grouped]


def spreadsheet(results: Sequence[PointResult]) -> tuple[list[str], list[list[Any]]]:
    """A header, and a row for each point with its figures as numbers."""
    rows = [_spreadsheet_row(result) for result in results]
    return list(rows[0]) if rows else [_("Budget")], [list(row.values()) for row in rows]


def _spreadsheet_row(result: PointResult) -> dict[str, Any]:
    def number(text: str | None) -> Decimal | None:
        return Decimal(text) if text else None

    stated, conformity = result.stated, result.conformity
    symmetric = stated if stated and stated.symmetric else None
    tolerance = conformity.tolerance if conformity else Limits()
    acceptance = (conformity and conformity.acceptance) or Limits()
    return {
        _("Budget"): result.title,
        _("Revision"): result.revision_number,
        _("Stage"): str(Point.Stage(result.stage).label),
        _("Label"): result.label,
        _("Nominal value"): number(result.nominal),
        _("Unit of the nominal value"): result.nominal_unit,
        _("Parameters"): "; ".join(f"{one.symbol} = {one.value} {one.unit}".strip() for one in result.parameters),
        _("Readings"): " | ".join(f"{symbol}: {'; '.join(typed)}" for symbol, typed in result.readings.items()),
        _("Standards"): "; ".join(f"{one.name}, {one.certificate}: {one.value}" for one in result.standards),
        _("Result"): stated and number(stated.estimate),
        _("Unit"): result.unit,
        "U": symmetric and number(symmetric.U),
        "k": symmetric and number(symmetric.k),
        _("Interval from"): stated and number(stated.low),
        _("Interval to"): stated and number(stated.high),
        _("Coverage probability"): stated and number(stated.coverage_probability),
        _("Method"): stated.method if stated else "",
        _("U as calculated"): stated and number(stated.U_calculated),
        _("CMC"): number(result.cmc),
        _("Raised to the CMC"): _("yes") if stated and stated.raised_to_cmc else _("no"),
        _("Lower tolerance limit"): number(tolerance.lower),
        _("Upper tolerance limit"): number(tolerance.upper),
        _("Lower acceptance limit"): number(acceptance.lower),
        _("Upper acceptance limit"): number(acceptance.upper),
        _("TUR"): conformity and number(conformity.tur),
        _("Probability of conformance"): conformity and conformity.probability,
        _("Verdict"): verdict_label(result.verdict),
        _("Problem"): result.obstacle,
        _("U at 95 %"): stated and number(stated.U_95),
        _("Warnings"): " ".join(warning.message for warning in result.warnings),
    }


def _rounded(used: StandardUsed) -> StandardUsed:
    """What was interpolated or added up has no digits of its own. One certified value keeps its certificate's."""
    if used.nominal:
        return used
    (value, _space, unit), (U, _space, unit_of_U) = used.value.partition(" "), used.U.partition(" ")
    value, U = beside(Decimal(value), float(U)), significant(float(U), trim=True)
    return replace(used, value=with_unit(value, unit), U=with_unit(U, unit_of_U))


def _listed(typed: list[str], unit: str) -> str:
    shown = typed[:_LISTED_READINGS]
    more = "; …" if len(typed) > len(shown) else ""
    if all(text[-1].isdecimal() for text in shown):
        return with_unit("; ".join(shown) + more, unit)
    return "; ".join(with_unit(text, unit) if text[-1].isdecimal() else text for text in shown) + more


def uncertainty_text(stated: StatedResult | None) -> str:
    """An interval that is not symmetric is never shown as ±."""
    if stated is None:
        return ""
    return stated.U if stated.symmetric else true_minus(f"[{stated.low}, {stated.high}]")


def limits_text(limits: Limits) -> str:
    lower, upper = limits.lower, limits.upper
    if lower is None or upper is None:
        return true_minus(f"≤ {upper}" if lower is None else f"≥ {lower}")
    if Decimal(lower) == Decimal(upper).copy_negate():
        return f"±{upper}"
    return _("%(lower)s to %(upper)s") % {"lower": true_minus(lower), "upper": true_minus(upper)}
