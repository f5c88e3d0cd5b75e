"""How a result was calculated: each step with the budget's own numbers, to be followed on a calculator."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from itertools import combinations, islice
from typing import Any

from django.utils.html import escape
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from calculations import engine
from calculations.engine import Budget, Evaluation, FitResult, MethodResult, Reported
from uncertainty_app.common.templatetags.plateau import symbol
from uncertainty_app.presentation.comparison import interval_text
from uncertainty_app.presentation.names import method_name
from uncertainty_app.presentation.numbers import beside, decimal_text, significant, unit_ratio, with_unit
from uncertainty_app.presentation.several_results import rows_of
from uncertainty_app.presentation.standard_uncertainties import five_digits as _n
from uncertainty_app.presentation.standard_uncertainties import raised, workings_of
from uncertainty_app.presentation.statement import stated_text

_MOST_CORRELATIONS = 45
_MOST_CANCELLED = 100  # times u²: five digits then give u to about three
_AFTER_PN = ("", "pn", "convolution", "monte_carlo")


@dataclass(frozen=True)
class CalculationStep:
    title: str
    text: SafeString
    workings: list[SafeString]


def steps_of(document: Budget | Mapping[str, Any], evaluation: Evaluation) -> list[CalculationStep]:
    return list(_Calculation(Budget.of(document).for_result(evaluation.symbol), evaluation).steps())


def _step(title: str, text: str, *workings: str) -> CalculationStep:
    return CalculationStep(title, _marked_up(text), [_marked_up(working) for working in workings if working])


def _marked_up(text: str) -> SafeString:
    """Text in which [[u_R]] stands for a symbol, since neither a symbol nor a unit can hold square brackets."""
    parts = re.split(r"\[\[([^\]]+)\]\]", text)
    return SafeString("".join(symbol(part) if index % 2 else escape(part) for index, part in enumerate(parts)))


def _root_of_squares(terms: Iterable[str], more: str = "") -> str:
    return f"√({' + '.join(map(raised, terms))}{more})"


def _fit_step(label: str, fit: FitResult) -> CalculationStep:
    counts = {"points": len(fit.x), "dof": fit.dof}
    if fit.s is None:
        text = _(
            "The curve is fitted to %(points)s points by least squares. The uncertainties given for the points set "
            "those of the coefficients, which are jointly normal."
        )
        scatter = f"[[χ]]² = {_n(fit.chi_squared)}, [[ν]] = {fit.dof}"
    else:
        text = _(
            "The curve is fitted to %(points)s points by least squares. The residuals [[e]] set the uncertainties of "
            "the coefficients, which are jointly Student with %(dof)s degrees of freedom."
        )
        squares = math.fsum(residual**2 for residual in fit.residuals)
        scatter = f"[[s]] = √(Σ[[e]]² / [[ν]]) = √({_n(squares)} / {fit.dof}) = {with_unit(_n(fit.s), fit.y_unit)}"
    coefficients = (
        f"[[{name}]] = {with_unit(beside(Decimal(repr(estimate)), u, 5), unit)}, "
        f"[[u]]([[{name}]]) = {with_unit(_n(u), unit)}"
        for name, estimate, u, unit in zip(fit.coefficients, fit.estimates, fit.u, fit.units, strict=True)
    )
    return _step(_("Fit %s") % label, text % counts, scatter, *coefficients)


class _Calculation:
    def __init__(self, budget: Budget, evaluation: Evaluation) -> None:
        self.budget, self.measurement, self.evaluation = budget, budget.measurement, evaluation
        self.rows = {row.symbol: row for row in evaluation.contributions if row.contribution}
        self.p = engine.percent(evaluation.coverage_probability)

    def amount(self, value: float | None) -> str:
        return with_unit(_n(value), self.evaluation.unit)

    def steps(self) -> Iterator[CalculationStep]:
        evaluation = self.evaluation
        yield from self.inputs()
        yield self.combination()
        chosen = evaluation.reported.method if evaluation.reported else ""
        # P*N is shown whenever auto would have tried it, so that it can be seen why it was passed over.
        shown = [name for name in ("pn", chosen, evaluation.reference) if name != "pn" or chosen in _AFTER_PN]
        for name in dict.fromkeys(shown):
            if (result := evaluation.methods.get(name)) and result.applies:
                yield from self.method(name, result)
        if evaluation.reported:
            yield from self.conclusion(evaluation.reported)
        else:
            yield _step(_("Statement"), _("The result to report needs a Monte Carlo run, which has not finished."))

    def inputs(self) -> Iterator[CalculationStep]:
        listed = {row.symbol for row in rows_of(self.evaluation)}
        for curve in (fitted.curve for fitted in self.budget.resolved.fits):
            if listed.intersection(curve.fit.coefficients):
                yield _fit_step(curve.label, curve.result())
            listed.difference_update(curve.fit.coefficients)
        uncertain = [quantity for quantity in self.measurement.quantities if quantity.u and quantity.symbol in listed]
        if uncertain:
            workings = (working for quantity in uncertain for working in workings_of(quantity))
            yield _step(_("Standard uncertainties"), _("Each follows from what is known about the input."), *workings)

    def combination(self) -> CalculationStep:
        evaluation, groups = self.evaluation, self.measurement.groups
        text = _("A contribution is an input's sensitivity times its [[u]]. Independent ones add in squares.")
        if not self.rows:
            return _step(_("Combination"), _("To first order no input moves the result, so [[u]] is zero."))
        equation = self.measurement.output.equation
        if equation and not equation.is_alone:
            text += " " + _("The sensitivities pass through all the equations, so each input counts once.")
        covariance, coefficients = "", []
        if groups:
            text += " " + _("Each correlated pair adds twice the product of its contributions and its coefficient.")
            if any(group.paired for group in groups):
                text += " " + _("For readings taken together, the coefficient comes from the readings themselves.")
            added = evaluation.u**2 - math.fsum(row.contribution**2 for row in self.rows.values())
            if -added > _MOST_CANCELLED * evaluation.u**2:
                text += " " + _("Here the terms nearly cancel, so the sum needs more digits than are shown.")
            covariance = f" {'+' if added >= 0 else '−'} {_n(abs(added))}"
            pairs = (
                self.covariance(one.symbol, other.symbol, group.matrix[i, j])
                for group in groups
                for (i, one), (j, other) in combinations(enumerate(group.members), 2)
                if group.matrix[i, j]
            )
            coefficients = list(islice(pairs, _MOST_CORRELATIONS + 1))
            coefficients[_MOST_CORRELATIONS:] = ["…"] * (len(coefficients) > _MOST_CORRELATIONS)
        root = _root_of_squares((_n(abs(row.contribution)) for row in self.rows.values()), covariance)
        products = (
            f"[[{row.symbol}]]: {with_unit(_n(row.sensitivity), unit_ratio(evaluation.unit, row.unit))} × "
            f"{with_unit(_n(row.u), row.unit)} = {self.amount(row.contribution)}"
            for row in self.rows.values()
            if abs(row.sensitivity) != 1 or row.unit != evaluation.unit
        )
        u = f"[[u]] = {root} = {self.amount(evaluation.u)}"
        return _step(_("Combination"), text, *products, *coefficients, u)

    def covariance(self, one: str, other: str, r: float) -> str:
        factors = [r, *(self.rows[name].contribution if name in self.rows else 0 for name in (one, other))]
        product = " × ".join(f"({_n(factor)})" if factor < 0 else _n(factor) for factor in factors)
        return f"[[r]]([[{one}]], [[{other}]]) = {_n(r)}: 2 × {product} = {_n(2 * math.prod(factors))}"

    def method(self, name: str, result: MethodResult) -> Iterator[CalculationStep]:
        label, U = method_name(name), f"[[U]] = {self.amount(result.U)}"
        if "r" in result.details:
            yield self.ratio(result)
        if "student_factors" in result.details:
            yield from self.pn(label, result)
        elif name == "convolution":
            text = _("The contributions' own distributions are convolved, and the interval that holds %s is read off.")
            linearised = "" if self.evaluation.linear else " " + _("This is exact only for the linearised model.")
            yield _step(label, text % self.p + linearised, *self.group_terms(), U)
        elif name == "monte_carlo":
            text = _("The model is evaluated for %(trials)s draws of the inputs, from seed %(seed)s.") % {
                "trials": f"{result.trials:,}".replace(",", "\u00a0"),
                "seed": result.seed,
            }
            kind = _("shortest") if result.interval == "shortest" else _("probabilistically symmetric")
            text += " " + _("[[U]] is half the %(kind)s interval that holds %(p)s.") % {"kind": kind, "p": self.p}
            error = _("standard error %s") % with_unit(significant(result.se_U, 2), self.evaluation.unit)
            yield _step(
                label, text, f"{interval_text(self.evaluation, result)} {self.evaluation.unit}", f"{U}, {error}"
            )
        elif name == "pn_sampled":
            text = _("[[U]] is half the interval of a million draws of the rectangle plus a normal for all the rest.")
            yield _step(label, text, f"[[u_rest]] = {self.amount(result.u_rest)}", U)
        else:
            yield self.by_factor(name, result)

    def group_terms(self) -> Iterator[str]:
        for group in self.measurement.groups:
            if term := self.measurement.terms.get(group.names):
                names = ", ".join(f"[[{member.symbol}]]" for member in group.members)
                if term.kind == "normal":
                    yield _("%s count as one normal term") % names + f": [[u]] = {self.amount(term.u)}"
                else:
                    figures = f": [[u]] = {self.amount(term.u)}, [[ν]] = {_n(term.dof)}"
                    yield _("%s count as one Student term") % names + figures

    def by_factor(self, name: str, result: MethodResult) -> CalculationStep:
        evaluation = self.evaluation
        workings: list[str] = []
        text = _("The budget prescribes the factor.") if name == "fixed_k" else _("The rule gives the factor.")
        if name == "gum":
            text = _("[[k]] is Student's factor for %s at the effective degrees of freedom, rounded down.") % self.p
        if name in ("gum", "extended_rule"):
            terms = " + ".join(
                f"{raised(_n(abs(row.contribution)), '⁴')}/{_n(row.dof)}" for row in self.rows.values() if row.dof
            )
            if not self.measurement.copula_groups:
                workings += self.group_terms()
            how = f"{raised(_n(evaluation.u), '⁴')} / ({terms}) = " if terms and not self.measurement.groups else ""
            workings.append(f"[[ν_eff]] = {how}{_n(evaluation.dof) if evaluation.dof else '∞'}")
        u = result.details.get("u", evaluation.u)
        if u != evaluation.u:
            text += " " + _("Here [[u]] includes the second-order terms (JCGM 100 5.1.2).")
        workings.append(f"[[U]] = [[k]] [[u]] = {_n(result.k)} × {_n(u)} = {self.amount(result.U)}")
        return _step(method_name(name), f"{text} {result.details.get('note', '')}", *workings)

    def ratio(self, result: MethodResult) -> CalculationStep:
        title, name, u_R = _("The ratio r"), result.rectangular_symbol, result.u_rectangular
        if name is None:
            return _step(title, _("No contribution has a rectangular component."), "[[r]] = 0")
        row = self.rows[name]
        text = _("The largest rectangular component comes from %s.") % f"[[{name}]]"
        how = ""
        if row.distribution == "triangular":
            text += " " + _("A triangle is the sum of two equal rectangles.")
            how = f"{_n(abs(row.contribution))} / √2 = "
        elif row.distribution == "trapezoidal":
            text += " " + _("A trapezoid is the sum of two rectangles, and the wider one counts.")
            how = f"{_n(abs(row.contribution))} × (1 + [[β]])/√(2(1 + [[β]]²)) = "
        rest = _root_of_squares([_n(self.evaluation.u)], f" − {raised(_n(u_R))}")
        r = "∞" if result.r is None else f"{_n(u_R)} / {rest} = {_n(result.r)}"
        return _step(title, text, f"[[u_R]] = {how}{self.amount(u_R)}", f"[[r]] = [[u_R]] / √([[u]]² − [[u_R]]²) = {r}")

    def pn(self, label: str, result: MethodResult) -> Iterator[CalculationStep]:
        factors: dict[str, float] = result.student_factors
        if factors:
            yield _step(
                _("Student factors"),
                _("A Student contribution is widened by its own factor for %s over the normal one.") % self.p,
                *(
                    f"[[{name}]]: [[t]]({_n(self.rows[name].dof)}) / [[k_N]] = "
                    f"{_n(factor * result.k_normal)} / {_n(result.k_normal)} = {_n(factor)}"
                    for name, factor in factors.items()
                ),
            )
        proof = ""
        if "k_pn" in result.details:
            name, k = "[[k_PN]]", result.k_pn
            if result.r:
                proof = ", " + _("which solves %(equation)s, with %(terms)s") % {
                    "equation": "([[G]]([[x]] + [[a]]) − [[G]]([[x]] − [[a]]))/(2[[a]]) = (1 + [[p]])/2",
                    "terms": "[[x]] = [[k_PN]] √(1 + [[r]]²), [[a]] = √3 [[r]], "
                    "[[G]]([[z]]) = [[z]] Φ([[z]]) + φ([[z]])",
                }
            text = _(
                "[[k_PN]] is the %s factor of a rectangle plus a normal whose standard deviations are in the ratio "
                "[[r]]. The coverage-factor explorer tabulates it."
            )
        else:
            name, k = "[[k_3]]", result.k_three_piece
            text = _("[[k_3]] is the %s factor of a normal below [[r]] = 1, a trapezoid up to 10, a rectangle above.")
        root = _root_of_squares(
            _n(abs(row.contribution)) + (f" × {_n(factors[row.symbol])}" if row.symbol in factors else "")
            for row in self.rows.values()
        )
        U = f"[[U]] = {name} × {root} = {_n(k)} × {_n(result.root)} = {self.amount(result.U)}"
        yield _step(label, text % self.p, f"{name} = {_n(k)}{proof}", U)

    def check(self, name: str) -> Iterator[CalculationStep]:
        evaluation = self.evaluation
        checked, reference = evaluation.methods.get(name), evaluation.methods.get(evaluation.reference)
        if not (reference and reference.U and checked and checked.U and checked.agrees is not None):
            return
        figures = {
            "method": method_name(name),
            "gap": with_unit(significant(max(checked.d_low or 0, checked.d_high or 0), 2), evaluation.unit),
            "allowed": self.amount(engine.half_unit(reference.U)),
        }
        text = _(
            "The ends of the interval by %(method)s lie up to %(gap)s from the reference's. Half a unit of the "
            "last printed digit is %(allowed)s."
        )
        if checked.agrees:
            finding = _("It agrees.")
        elif checked.details.get("confirmed"):
            finding = _(
                "Monte Carlo still confirms it: the two values of [[U]] differ by no more than that or than three "
                "standard errors, and the interval of the trials is nearly centred."
            )
        else:
            finding = _("It does not agree.")
        yield _step(_("Check"), f"{text % figures} {finding}", self.other_digit(name))

    def other_digit(self, name: str) -> str:
        """Why auto may pass over P*N although it agrees."""
        pn, exact = (self.evaluation.methods.get(method) for method in ("pn", "convolution"))
        if name != "pn" or not (pn and pn.U and exact and exact.U):
            return ""
        printed = [engine.round_uncertainty(U, self.evaluation.rounding) for U in (pn.U, exact.U)]
        if printed[0] == printed[1]:
            return ""
        by_pn, by_convolution = (with_unit(decimal_text(U), self.evaluation.unit) for U in printed)
        text = _("P*N would print [[U]] as %(pn)s, and the convolution as %(exact)s.")
        return text % {"pn": by_pn, "exact": by_convolution}

    def conclusion(self, reported: Reported) -> Iterator[CalculationStep]:
        evaluation = self.evaluation
        result = evaluation.methods[reported.method]
        checked = reported.method
        if checked in _AFTER_PN and (pn := evaluation.methods.get("pn")) and pn.applies:
            yield from self.check("pn")
        if checked not in ("pn", evaluation.reference):
            yield from self.check(checked)
        text = _("The method reported is %s.") % method_name(reported.method) + " "
        if evaluation.rounding == "up":
            text += _("[[U]] is rounded up to two digits, and the estimate to the nearest at the same place.")
        else:
            text += _("[[U]] is rounded to two digits, and the estimate to the same place.")
        estimate = with_unit(beside(Decimal(evaluation.estimate_text), result.U or 0, 5), evaluation.unit)
        k = ""
        if result.U and result.k:
            u = "[[u_trials]]" if evaluation.stated_u[1] == "trials" else "[[u]]"
            k = f"[[k]] = [[U]] / {u} = {_n(result.U)} / {_n(result.U / result.k)} = {reported.k}"
        yield _step(
            _("Statement"),
            text,
            f"[[{evaluation.symbol}]] = {estimate}, [[U]] = {self.amount(result.U)}",
            k,
            f"[[{evaluation.symbol}]]{stated_text(evaluation, reported)}",
        )
