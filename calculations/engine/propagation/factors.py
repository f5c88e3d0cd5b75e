"""Coverage factors. p is the coverage probability; r is the rectangular component's u over that of all the rest."""

import math

from scipy.special import erfinv, ndtri, stdtrit

from calculations.engine.propagation.quantile import check_probability, solve_half_width

_ROOT_3 = math.sqrt(3)


def k_normal(p: float) -> float:
    check_probability(p)
    return float(-ndtri((1 - p) / 2) if p > 0.5 else math.sqrt(2) * erfinv(p))


def k_student(dof: float, p: float) -> float:
    check_probability(p)
    if not dof > 0:
        raise ValueError(f"Degrees of freedom must be above zero, not {dof}.")
    return k_normal(p) if dof > 1e17 else float(-stdtrit(dof, (1 - p) / 2))


def k_rectangular(p: float) -> float:
    check_probability(p)
    return _ROOT_3 * p


def k_trapezoid(r: float, p: float) -> float:
    """The exact factor for the sum of two rectangles whose widths are in the ratio r."""
    _check(r, p)
    narrow = r if r <= 1 else 1 / r
    on_the_slope = 1 - p <= narrow
    reach = 1 + narrow - 2 * math.sqrt(narrow * (1 - p)) if on_the_slope else p
    return _ROOT_3 * reach / math.hypot(1, narrow)


def k_pn(r: float, p: float) -> float:
    """The factor of the P*N distribution, a rectangle convolved with a normal (Fotowicz 2011)."""
    _check(r, p)
    if r == 0:
        return k_normal(p)
    a = _ROOT_3 * r
    if a * (1 - p) > 10:  # the quantile lies on the plateau, ten standard deviations from its edge
        return k_rectangular(p) / math.hypot(1, 1 / r)
    k_n, u = k_normal(p), math.hypot(1, r)
    guess = max(a * p, k_n + (a * p) ** 2 / (a * p + 3))
    return solve_half_width(lambda x: _pn_outside(x, a), p, guess=guess, upper=a + k_n + 1).x / u


def k_three_piece(r: float, p: float) -> float:
    """Normal, trapezoidal or rectangular, by the size of r (Fotowicz)."""
    _check(r, p)
    if r < 1:
        return k_normal(p)
    return k_trapezoid(r, p) if r <= 10 else k_rectangular(p)


def k_extended_rule(r: float, dof: float, p: float) -> float:
    """Fotowicz's extended principle; `dof` is the effective degrees of freedom."""
    _check(r, p)
    if dof > 200:
        return k_three_piece(r, p)
    return k_normal(p) if dof >= 100 else k_student(dof, p)


def k_ps_formula(r: float, dof: float, p: float) -> float:
    """Fotowicz's formula for rectangle*Student, which he gives for 1 ≤ r ≤ 10, dof ≥ 3 and p = 0.95."""
    if not (r > 0 and dof > 0):
        raise ValueError("The rectangle*Student formula needs r and the degrees of freedom above zero.")
    return k_trapezoid(r, p) * (1 + 1 / (dof * r))


def k_dominant(r: float, p: float) -> float:
    """The factor of whichever distribution dominates (Turzeniecka)."""
    _check(r, p)
    return k_normal(p) if r <= 2 else k_rectangular(p)


def _check(r: float, p: float) -> None:
    check_probability(p)
    if not r >= 0:
        raise ValueError(f"The ratio r must be zero or more, not {r}.")


def _pn_outside(x: float, a: float) -> tuple[float, float]:
    """The probability beyond ±x, and twice the density, of a standard normal plus a rectangle of half-width a."""
    if a < 0.005:  # the differences below would cancel: expand in a instead
        correction = a**2 * x / 6 + a**4 * (x**3 - 3 * x) / 120 + a**6 * (x**5 - 10 * x**3 + 15 * x) / 5040
        return 2 * (_normal_tail(x) + _normal_density(x) * correction), 2 * _normal_density(x)
    near, far = _normal_tail(x - a), _normal_tail(x + a)
    integrated = _normal_density(x - a) - (x - a) * near - _normal_density(x + a) + (x + a) * far
    return integrated / a, (near - far) / a


def _normal_tail(z: float) -> float:
    return math.erfc(z / math.sqrt(2)) / 2


def _normal_density(z: float) -> float:
    return math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
