"""The methods that find U, by name."""

from calculations.engine.methods import convolution, gum, monte_carlo, pn, rules
from calculations.engine.methods.base import Method

METHODS = {
    method.name: method
    for method in (
        Method("gum", "GUM (Welch–Satterthwaite)", gum.gum),
        Method("fixed_k", "Fixed k", gum.fixed_k),
        Method("pn", "P*N", pn.pn),
        Method("convolution", "Exact convolution", convolution.convolution),
        Method("monte_carlo", "Monte Carlo", monte_carlo.monte_carlo, samples=True, run_together=monte_carlo.together),
        Method("pn_sampled", "P*N, sampled", pn.pn_sampled, samples=True),
        Method("pn_three_piece", "P*N, three-piece factor", pn.pn_three_piece),
        Method("extended_rule", "Extended rule", rules.extended_rule),
        Method("ps_formula", "Rectangle*Student formula", rules.ps_formula),
        Method("dominant", "Dominant component", rules.dominant),
        Method("linear_model", "Turzeniecka's lines", rules.linear_model),
    )
}
MAIN_METHODS = ("gum", "fixed_k", "pn", "convolution", "monte_carlo")
ANALYTICAL = tuple(name for name, method in METHODS.items() if not method.samples)
