"""The figures of the coverage-factor papers, for any coverage probability."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.utils.translation import gettext as _

from calculations import engine
from calculations.engine import PN, RectangleStudent, StudentStudent
from uncertainty_app.presentation.charts import ACCENT, BLUE, GREY, ORANGE, PALETTE, PURPLE, Axis, Chart
from uncertainty_app.presentation.numbers import percentage

# A pair of close ratios wherever a rule changes its factor, so that the jump is drawn upright.
_RATIOS = sorted({*np.geomspace(0.1, 100, 73), *(at * by for at in (0.5, 1, 2, 7, 9, 10) for by in (0.9999, 1.0001))})
_RATIO_AXIS = Axis("r", 0.1, 100, log=True)
_DRAWN_RATIOS = (0.5, 1, 2, 5, 10)
# The rows of table 1 in Fotowicz 2011.
_TABLE_RATIOS = [*(n / 10 for n in range(10)), *(n / 5 for n in range(5, 51)), 20, 50, 100, math.inf]


@dataclass(frozen=True)
class Approximation:
    label: str
    colour: str
    k: Callable[[float], float | None]  # None where its author does not offer it


@dataclass(frozen=True)
class Explorer:
    p: float
    r: float
    dof: float
    second_dof: float

    def factors_at_r(self) -> list[dict[str, object]]:
        """The exact factor and each approximation to it, for the two sums with a rectangle."""
        sums = (
            (_("Rectangle and normal (P*N)"), self._k_pn, self._pn_approximations()),
            (_("Rectangle and Student"), self._k_ps, self._ps_approximations()),
        )
        groups: list[dict[str, object]] = []
        for title, exact_factor, approximations in sums:
            exact = exact_factor(self.r)
            offered = ((approximation.label, approximation.k(self.r)) for approximation in approximations)
            rows = [(label, f"{k:.4f}", percentage(k / exact - 1, 2, signed=True)) for label, k in offered if k]
            groups.append({"title": title, "exact": f"{exact:.4f}", "rows": rows})
        return groups

    def charts(self) -> list[Chart]:
        dof = f"{self.dof:g}"
        return [
            _densities(_("Density of P*N"), PN),
            _densities(_("Density of rectangle*Student, ν = %s") % dof, lambda r: RectangleStudent(r, self.dof)),
            self._rectangle_factors(),
            self._student_factors(),
            self._errors(_("Error of approximations to P*N"), self._exact_pn, self._pn_approximations()),
            self._errors(
                _("Error of approximations to rectangle*Student, ν = %s") % dof,
                self._exact_ps,
                self._ps_approximations(),
            ),
        ]

    def table(self) -> list[list[tuple[str, str]]]:
        """Rows of six (r, k_PN) pairs, to be read down the columns."""
        cells = [("∞" if math.isinf(r) else f"{r:g}", f"{self._k_pn(r):.4f}") for r in _TABLE_RATIOS]
        return [cells[row::10] for row in range(10)]

    def _k_pn(self, r: float) -> float:
        return engine.k_pn(r, self.p)

    def _k_ps(self, r: float) -> float:
        return RectangleStudent(r, self.dof).coverage_factor(self.p)

    @cached_property
    def _exact_pn(self) -> list[float]:
        return [self._k_pn(r) for r in _RATIOS]

    @cached_property
    def _exact_ps(self) -> list[float]:
        return [self._k_ps(r) for r in _RATIOS]

    def _pn_approximations(self) -> list[Approximation]:
        p = self.p
        return [
            Approximation(_("Normal factor (GUM)"), GREY, lambda r: engine.k_normal(p)),
            Approximation(_("Dominant distribution"), BLUE, lambda r: engine.k_dominant(r, p)),
            Approximation(
                _("Turzeniecka's lines"),
                ORANGE,
                lambda r: engine.k_linear_model(r, p)[0] if p in engine.TURZENIECKA_PROBABILITIES else None,
            ),
            Approximation(_("Three-piece rule"), ACCENT, lambda r: engine.k_three_piece(r, p)),
        ]

    def _ps_approximations(self) -> list[Approximation]:
        p, dof = self.p, self.dof
        widening = engine.k_student(dof, p) / engine.k_normal(p)

        def effective_dof(r: float) -> float:
            return dof * (1 + r * r) ** 2

        def by_formula(r: float) -> float | None:
            return engine.k_ps_formula(r, dof, p) if p == 0.95 and dof >= 3 and 1 <= r <= 10 else None

        return [
            Approximation(_("Welch–Satterthwaite (GUM)"), GREY, lambda r: _k_gum(effective_dof(r), p)),
            Approximation(_("Extended rule"), BLUE, lambda r: engine.k_extended_rule(r, effective_dof(r), p)),
            Approximation(_("Rectangle*Student formula"), ORANGE, by_formula),
            Approximation(
                _("P*N method"), ACCENT, lambda r: self._k_pn(r) * math.hypot(r, widening) / math.hypot(r, 1)
            ),
        ]

    def _rectangle_factors(self) -> Chart:
        normal, rectangular = engine.k_normal(self.p), engine.k_rectangular(self.p)
        k_axis = _factor_axis([*self._exact_pn, *self._exact_ps, normal, rectangular])
        chart = Chart(_("Coverage factor with a rectangle"), _RATIO_AXIS, k_axis)
        chart.line(_RATIOS, self._exact_pn, label="P*N")
        chart.line(_RATIOS, self._exact_ps, label=_("Rectangle*Student, ν = %g") % self.dof, colour=ORANGE)
        chart.level(normal, label=_("Normal"))
        chart.level(rectangular, label=_("Rectangular"), colour=PURPLE)
        chart.points([self.r] * 2, [self._k_pn(self.r), self._k_ps(self.r)], colour=GREY)
        return chart

    def _student_factors(self) -> Chart:
        first, second = self.dof, self.second_dof
        ratios = np.geomspace(0.01, 100, 81)
        exact = [StudentStudent(ratio, first, second).coverage_factor(self.p) for ratio in ratios]
        by_gum = [_k_gum((1 + ratio**2) ** 2 / (ratio**4 / first + 1 / second), self.p) for ratio in ratios]
        title = _("Coverage factor of Student*Student, ν₁ = %(first)g, ν₂ = %(second)g")
        chart = Chart(
            title % {"first": first, "second": second},
            Axis("r = u₁/u₂", 0.01, 100, log=True),
            _factor_axis(exact + by_gum),
        )
        chart.line(ratios, by_gum, label=_("Welch–Satterthwaite (GUM)"), colour=GREY)
        chart.line(ratios, exact, label=_("Exact"))
        return chart

    def _errors(self, title: str, exact: Sequence[float], approximations: Sequence[Approximation]) -> Chart:
        curves = {
            rule: {r: 100 * (k / true - 1) for r, true in zip(_RATIOS, exact, strict=True) if (k := rule.k(r))}
            for rule in approximations
        }
        errors = [error for curve in curves.values() for error in curve.values()]
        chart = Chart(title, _RATIO_AXIS, Axis.covering(_("error of k / %"), [0, *errors]))
        chart.upright(self.r)
        for approximation, curve in curves.items():
            if curve:
                chart.line(list(curve), list(curve.values()), label=approximation.label, colour=approximation.colour)
        return chart


def _k_gum(effective_dof: float, p: float) -> float:
    return engine.k_student(math.floor(effective_dof + 1e-9), p)


def _factor_axis(values: Sequence[float]) -> Axis:
    if max(values) > 20 * min(values):
        return Axis("k", min(values) / 1.2, max(values) * 1.2, log=True)
    return Axis.covering("k", values)


def _densities(title: str, distribution: Callable[[float], PN | RectangleStudent]) -> Chart:
    half = np.linspace(0, 4, 101)
    chart = Chart(title, Axis("y / u", -4, 4), Axis(_("density"), 0, 0.4))
    for r, colour in zip(_DRAWN_RATIOS, PALETTE, strict=False):
        density = distribution(r).pdf(half)
        chart.line([*-half[:0:-1], *half], [*density[:0:-1], *density], label=f"r = {r:g}", colour=colour)
    return chart
