"""Fotowicz's P*N method (2011, eq. 6), its sampled form (eq. 9 to 13) and its three-piece approximation."""

import math
from dataclasses import dataclass
from typing import Any

from calculations.engine.budget.shapes import Shape
from calculations.engine.methods.base import MethodContext, Outcome, exact_distribution, finite_or_none, require_kinds
from calculations.engine.methods.monte_carlo import require_enough_trials
from calculations.engine.propagation.factors import k_normal, k_pn, k_student, k_three_piece
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.sampling.runner import symmetric_interval
from calculations.engine.propagation.sampling.samplers import SumSampler

WITHOUT_STUDENT = ("normal", "rectangular", "triangular", "trapezoidal")
KINDS = (*WITHOUT_STUDENT, "student")
_DRAWS = 1_000_000


@dataclass(frozen=True)
class Split:
    """A budget as its largest rectangular component and all the rest."""

    symbol: str | None
    rectangle: float
    r: float
    student_factors: dict[str, float]  # t(ν)/k_N
    widened_rest: float  # the rest, with those factors

    @property
    def root(self) -> float:
        return math.hypot(self.rectangle, self.widened_rest)

    @property
    def round_r(self) -> float:
        """For rules that jump at round values of r, where rounding noise must not choose the side."""
        return float(f"{self.r:.12g}")

    def details(self) -> dict[str, Any]:
        return {"r": finite_or_none(self.r), "rectangular_symbol": self.symbol, "u_rectangular": self.rectangle}


def split(measurement: Measurement, p: float, kinds: tuple[str, ...] = KINDS) -> Split:
    require_kinds(measurement, kinds)
    shapes = measurement.shapes
    symbol = max(shapes, key=lambda name: shapes[name].rectangular_component)
    rectangle = shapes[symbol].rectangular_component
    rest = {name: shape.u for name, shape in shapes.items()}
    if rectangle:  # what is left of a trapezoid is its narrower rectangle
        rest[symbol] = 0.0 if shapes[symbol].kind == "rectangular" else rectangle * _narrow_share(shapes[symbol])
    by_dof = {dof: k_student(dof, p) / k_normal(p) for dof in {shape.dof for shape in shapes.values()}}
    factors = {name: by_dof[shape.dof] for name, shape in shapes.items() if shape.kind == "student"}
    u_rest = math.hypot(*rest.values())
    return Split(
        symbol if rectangle else None,
        rectangle,
        rectangle / u_rest if u_rest else math.inf,
        factors,
        math.hypot(*(u * factors.get(name, 1) for name, u in rest.items())),
    )


def _narrow_share(shape: Shape) -> float:
    return (1 - shape.beta) / (1 + shape.beta)


def pn(context: MethodContext) -> Outcome:
    parts = split(context.measurement, context.p)
    exact = exact_distribution(context.measurement)
    distribution = exact if exact in ("normal", "student", "rectangular") else "pn"
    return _with_factor(context, parts, "k_pn", k_pn(parts.r, context.p), distribution)


def pn_three_piece(context: MethodContext) -> Outcome:
    parts = split(context.measurement, context.p)
    return _with_factor(context, parts, "k_three_piece", k_three_piece(parts.round_r, context.p), "approximation")


def _with_factor(context: MethodContext, parts: Split, name: str, factor: float, distribution: str) -> Outcome:
    U = factor * parts.root
    details = {
        name: factor,
        "k_normal": k_normal(context.p),
        "student_factors": parts.student_factors,
        "root": parts.root,
    }
    return Outcome(U, U / context.measurement.u, distribution, parts.details() | details)


def pn_sampled(context: MethodContext) -> Outcome:
    parts = split(context.measurement, context.p)
    require_enough_trials(_DRAWS, context.p, "method")
    shapes = [Shape("rectangular", parts.rectangle), Shape("normal", parts.widened_rest)]
    seed = context.monte_carlo.seed
    sampler = SumSampler(shapes, parts.root)
    interval = symmetric_interval(sampler, seed, _DRAWS, context.p, context.threads, context.progress)
    U = (interval.high - interval.low) / 2
    details = {"u_rest": parts.widened_rest, "trials": _DRAWS, "seed": seed, "se_U": interval.half_width_error}
    return Outcome(U, U / context.measurement.u, "sampled", parts.details() | details)
