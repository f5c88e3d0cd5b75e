"""What a page calls the engine's methods and distributions."""

from django.utils.translation import gettext_lazy as _

METHOD_NAMES = {
    "gum": _("GUM (Welch–Satterthwaite)"),
    "fixed_k": _("Fixed k"),
    "pn": _("P*N"),
    "convolution": _("Exact convolution"),
    "monte_carlo": _("Monte Carlo"),
    "pn_sampled": _("P*N, sampled"),
    "pn_three_piece": _("P*N, three-piece factor"),
    "extended_rule": _("Extended rule"),
    "ps_formula": _("Rectangle*Student formula"),
    "dominant": _("Dominant component"),
    "linear_model": _("Turzeniecka's lines"),
}
DISTRIBUTION_NAMES = {
    "constant": _("constant"),
    "normal": _("normal"),
    "student": _("Student"),
    "rectangular": _("rectangular"),
    "triangular": _("triangular"),
    "trapezoidal": _("trapezoidal"),
    "arcsine": _("U-shaped"),
    "curvilinear_trapezoidal": _("curvilinear"),
}


def method_name(method: str) -> str:
    return str(METHOD_NAMES[method])
