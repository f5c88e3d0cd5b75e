"""Published rules of thumb for k: two by Fotowicz, two by Turzeniecka. Each gives U = k·u."""

from typing import Any

from calculations.engine import factors, turzeniecka
from calculations.engine.errors import NotApplicable
from calculations.engine.methods.base import Job, Outcome
from calculations.engine.methods.pn import WITHOUT_STUDENT, Split, split
from calculations.engine.statement import percent


def extended_rule(job: Job) -> Outcome:
    parts = split(job.measurement, job.p)
    dof = float(f"{job.measurement.dof:.10g}")
    return _outcome(job, parts, factors.k_extended_rule(parts.round_r, dof, job.p))


def ps_formula(job: Job) -> Outcome:
    parts = split(job.measurement, job.p)
    shapes = job.measurement.shapes.values()
    if sorted(shape.kind for shape in shapes) != ["rectangular", "student"]:
        raise NotApplicable("It needs exactly one rectangular and one Student contribution.")
    r, dof = parts.round_r, min(shape.dof for shape in shapes)
    if job.p != 0.95:
        raise NotApplicable("It holds only for a coverage probability of 95 %.")
    if not 1 <= r <= 10:
        raise NotApplicable(f"It holds for r from 1 to 10, and here r is {r:.4g}.")
    if dof < 3:
        raise NotApplicable(f"It needs at least 3 degrees of freedom, and here there are {dof:g}.")
    return _outcome(job, parts, factors.k_ps_formula(r, dof, job.p))


def dominant(job: Job) -> Outcome:
    parts = split(job.measurement, job.p, WITHOUT_STUDENT)
    return _outcome(job, parts, factors.k_dominant(parts.round_r, job.p))


def linear_model(job: Job) -> Outcome:
    parts = split(job.measurement, job.p, WITHOUT_STUDENT)
    if job.p not in turzeniecka.PROBABILITIES:
        raise NotApplicable(f"Its lines exist only for {', '.join(map(percent, turzeniecka.PROBABILITIES))}.")
    k, joined = turzeniecka.k_linear_model(parts.round_r, job.p)
    note = "No line is published for this r: the ends of the two neighbouring lines are joined." if joined else ""
    return _outcome(job, parts, k, joined=joined, note=note)


def _outcome(job: Job, parts: Split, k: float, **details: Any) -> Outcome:
    return Outcome(k * job.measurement.u, k, "approximation", parts.details() | details)
