"""Why a stated U is far from the one that the GUM's method gives, and what the choices are."""

import math
from collections.abc import Iterator
from itertools import pairwise

from calculations.engine.budget.shapes import BOUNDED_KINDS, Shape
from calculations.engine.methods import METHODS
from calculations.engine.propagation.convolution import Convolution
from calculations.engine.propagation.factors import k_student
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.results.comparison import Comparison
from calculations.engine.results.evaluation import Note
from calculations.engine.units.notation import choose_notation
from calculations.engine.units.rounding import round_uncertainty

_FAR = 0.10
_BOTH_VALID = "Both are valid: keep this result, or choose the GUM method if your procedure asks for it."


def gum_note(comparison: Comparison, chosen: str) -> Iterator[Note]:
    gum, stated = comparison.outcomes.get("gum"), comparison.outcomes[chosen]
    if gum is None or abs(stated.U / gum.U - 1) <= _FAR:
        return
    budget = comparison.budget
    printed = round_uncertainty(gum.U, budget.rounding)
    notation = choose_notation([budget.measurement.estimate], [printed], budget.unit)
    is_larger = stated.U > gum.U
    cause, choices = _explained(comparison, chosen, _main_cause(comparison, chosen, is_larger), is_larger)
    message = (
        f"U is {100 * abs(stated.U / gum.U - 1):.0f} % {'larger' if is_larger else 'smaller'} than the GUM method's "
        f"{notation.number(printed, printed)}{notation.suffix}, because {cause}. {choices}"
    )
    yield Note("far_from_gum", message, "method")


def _main_cause(comparison: Comparison, chosen: str, is_larger: bool) -> str:
    """Go from the GUM's U to the stated one, dropping one simplification at a time. The longest step is the cause."""
    if chosen == "fixed_k":
        return "fixed_k"
    measurement, p = comparison.measurement, comparison.budget.coverage_probability
    terms = measurement.terms.values()
    steps = {"gum": comparison.outcomes["gum"].U}
    if any(term.kind == "student" for term in terms):
        unbounded = [Shape("normal", term.u) if term.kind in BOUNDED_KINDS else term for term in terms]
        steps["dof"] = Convolution(unbounded).half_width(p)[0]
    if any(term.kind in BOUNDED_KINDS for term in terms):
        steps["shape"] = measurement.convolution.half_width(p)[0]
    if comparison.reference == "monte_carlo" and (sampled := comparison.outcomes.get("monte_carlo")):
        if measurement.copula_groups and sampled.u_from != "trials":
            steps["correlation"] = sampled.U
        elif not measurement.linear:
            steps["curvature"] = sampled.U
    steps["method"] = comparison.outcomes[chosen].U
    direction = 1 if is_larger else -1
    lengths = {name: direction * (after - before) for (_, before), (name, after) in pairwise(steps.items())}
    return max(lengths, key=lengths.__getitem__)


def _explained(comparison: Comparison, chosen: str, cause: str, is_larger: bool) -> tuple[str, str]:
    measurement = comparison.measurement
    match cause:
        case "fixed_k":
            return (
                f"k is fixed at {comparison.budget.k:g}, where the GUM's is {comparison.outcomes['gum'].k:.2f}",
                "Keep it if your procedure prescribes this k, or choose the automatic method.",
            )
        case "dof":
            return _few_degrees_of_freedom(measurement, comparison.budget.coverage_probability, is_larger)
        case "shape":
            bounded = {name: term.u for name, term in measurement.terms.items() if term.kind in BOUNDED_KINDS}
            name = max(bounded, key=bounded.__getitem__)
            kind = measurement.terms[name].kind.replace("_", " ").replace("arcsine", "U-shaped")
            return (
                f"the {kind} distribution of {name} shapes the result, which the GUM takes as bell-shaped",
                _BOTH_VALID,
            )
        case "correlation":
            names = measurement.copula_groups[0].names
            return f"the correlated inputs {names} do not add up to the bell shape that the GUM assumes", _BOTH_VALID
        case "curvature":
            return (
                "the model is not linear over the range of its inputs, and the GUM's method linearises it",
                "Keep this result: choose the GUM method only if your procedure demands it.",
            )
    return (
        f"the method {chosen} ({METHODS[chosen].label}) makes other simplifications",
        "Keep it if your procedure prescribes it, or choose the automatic method.",
    )


def _few_degrees_of_freedom(measurement: Measurement, p: float, is_larger: bool) -> tuple[str, str]:
    students = {name: term for name, term in measurement.terms.items() if term.kind == "student"}
    k_normal = k_student(math.inf, p)
    widening = {name: term.u * (k_student(term.dof, p) - k_normal) for name, term in students.items()}
    name = max(widening, key=widening.__getitem__)
    dof = students[name].dof
    own_readings = {quantity.symbol for quantity in measurement.varying if quantity.residuals}
    paired_readings = {group.names for group in measurement.groups if group.paired}
    choices = _BOTH_VALID
    if name in own_readings | paired_readings:
        basis = f"{dof + 1:g} readings"
        pooling = " give a pooled standard deviation," if name in own_readings else ""
        choices = (
            f"Both are valid: keep this result, take more readings,{pooling} or choose the GUM method if your "
            "procedure asks for it."
        )
    else:
        basis = "1 degree of freedom" if dof == 1 else f"{dof:g} degrees of freedom"
    if is_larger:
        effect = "the GUM's method allows less for that than the exact distribution does"
    elif measurement.dof - math.floor(measurement.dof) < 0.01:
        effect = "the GUM's method allows more for that than the exact distribution does"
    else:
        effect = f"the GUM's method rounds the effective degrees of freedom, {measurement.dof:.2f}, down"
    return f"the uncertainty of {name} rests on only {basis}, and {effect}", choices
