"""How each input's standard uncertainty follows from what was given, for the steps of a calculation.

In the text, [[u_R]] stands for a symbol.
"""

import math
from collections.abc import Iterator

from django.utils.translation import gettext as _

from calculations.engine import Quantity, percent
from uncertainty_app.presentation.numbers import significant, with_unit

_ROOTS = {"rectangular": "√3", "triangular": "√6", "arcsine": "√2"}


def five_digits(value: float | None) -> str:
    return significant(value, 5, trim=True)


def raised(term: str, power: str = "²") -> str:
    return f"({term}){power}" if "×" in term else term + power


def workings_of(quantity: Quantity) -> Iterator[str]:
    name = f"[[{quantity.symbol}]]"
    if quantity.terms:
        yield f"{name}: {_data_sheet(quantity)}"
    if quantity.typed.resolution is not None:
        yield f"{name}: {_resolution(quantity)}"
    if quantity.confidence:
        yield f"{name}: {_confidence(quantity, quantity.confidence)}"
    yield f"[[u]]({name}) = {_division(quantity)}{with_unit(five_digits(float(quantity.u)), quantity.typed.unit)}"


def _data_sheet(quantity: Quantity) -> str:
    terms = []
    for term in quantity.terms:
        of = five_digits(float(term.of))
        if term.name == "floor":
            terms.append(of)
        elif term.name == "digits":
            terms.append(f"{five_digits(float(term.share))} × {of}")
        else:
            terms.append(f"{with_unit(five_digits(float(100 * term.share)), '%')} × {of}")
    width = "[[U]]" if quantity.k else "[[a]]"
    total = with_unit(five_digits(float(quantity.width)), quantity.typed.unit)
    return _("the data sheet's terms add up to %s") % f"{width} = {' + '.join(terms)} = {total}"


def _resolution(quantity: Quantity) -> str:
    half_width = float(quantity.width)
    a = with_unit(five_digits(half_width), quantity.typed.unit)
    if quantity.typed.reads == "twice":
        return _("a resolution [[d]] that is read twice gives a triangle with %s") % f"[[a]] = [[d]] = {a}"
    halving = f"[[a]] = [[d]]/2 = {five_digits(2 * half_width)} / 2 = {a}"
    return _("a resolution [[d]] gives a rectangle with %s") % halving


def _confidence(quantity: Quantity, level: float) -> str:
    figures = {"p": percent(level), "k": five_digits(float(quantity.k or 0)), "dof": five_digits(_finite(quantity.dof))}
    if quantity.dof == math.inf:
        return _("the normal factor for %(p)s is [[k]] = %(k)s") % figures
    return _("Student's factor for %(p)s and [[ν]] = %(dof)s is [[k]] = %(k)s") % figures


def _finite(dof: float) -> float | None:
    return dof if dof < math.inf else None


def _division(quantity: Quantity) -> str:
    typed, shape = quantity.typed, quantity.shape(float(quantity.u))
    if typed.readings is not None:
        n = len(typed.readings)
        spread = "s" if typed.pooled_sd is None else "s_pooled"
        return f"[[{spread}]]/√[[n]] = {five_digits(shape.u * math.sqrt(n))} / √{n} = "
    if quantity.k:
        return f"[[U]]/[[k]] = {five_digits(float(quantity.width))} / {five_digits(float(quantity.k))} = "
    if typed.standard_uncertainty is not None:
        return ""
    a = five_digits(shape.half_width)
    if shape.kind == "trapezoidal":
        return f"[[a]] √((1 + [[β]]²)/6) = {a} × √((1 + {five_digits(shape.beta)}²)/6) = "
    if shape.kind == "curvilinear_trapezoidal":
        d = five_digits(shape.half_width * shape.tolerance_ratio)
        return f"√([[a]]²/3 + [[d]]²/9) = √({raised(a)}/3 + {raised(d)}/9) = "
    return f"[[a]]/{_ROOTS[shape.kind]} = {a} / {_ROOTS[shape.kind]} = "
