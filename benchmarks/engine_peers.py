"""The micrometer and JCGM 101 9.5 in Suncal and MetroloPy, for `benchmarks.engine_speed`.

Each function builds its model once and returns what is timed: 10⁶ trials and the half-width of their interval. The
peers get their quickest way, with no units and no set-up in the timed part.
"""

import math
from collections.abc import Callable
from typing import Any

import metrolopy
import suncal

TRIALS = 1_000_000
Run = Callable[[], float]

# symbol: (estimate, distribution, width, degrees of freedom or limit tolerance)
Inputs = dict[str, tuple[float, str, float, float]]
MICROMETER: Inputs = {
    "l": (20001.0, "student", math.sqrt(0.1), 4),
    "dl": (0, "triangular", 1, 0),
    "lw": (20000.2, "normal", 0.05, 0),
    "dlt": (0, "rectangular", 0.2400024, 0),
}
GAUGE_BLOCK: Inputs = {
    "Ls": (50000623, "student", 25, 18),
    "Dd": (215, "student", 6, 24),
    "d1": (0, "student", 4, 5),
    "d2": (0, "student", 7, 8),
    "als": (11.5e-6, "rectangular", 2e-6, 0),
    "th0": (-0.1, "normal", 0.2, 0),
    "cyc": (0, "arcsine", 0.5, 0),
    "dal": (0, "curvilinear", 1e-6, 1e-7),
    "dth": (0, "curvilinear", 0.05, 0.025),
}


def in_suncal(case: str) -> Run:
    micrometer = case == "micrometer"
    model = suncal.Model(
        "y = l + dl - lw - dlt" if micrometer else "y = Ls + Dd + d1 + d2 - Ls*(dal*(th0 + cyc) + als*dth) - 50000000"
    )
    for symbol, (estimate, kind, width, extra) in (MICROMETER if micrometer else GAUGE_BLOCK).items():
        name, settings = {
            "student": ("t", {"scale": width, "df": extra}),
            "normal": ("normal", {"std": width}),
            "rectangular": ("uniform", {"a": width}),
            "curvilinear": ("curvtrap", {"a": width, "d": extra}),
        }.get(kind, (kind, {"a": width}))
        model.var(symbol).measure(estimate).typeb(dist=name, **settings)

    def run() -> float:
        interval = model.monte_carlo(samples=TRIALS).expand(conf=0.95 if micrometer else 0.99, shortest=not micrometer)
        return float(interval.high - interval.low) / 2

    return run


def in_metrolopy(case: str) -> Run:
    if case == "micrometer":
        l, dl, lw, dlt = (_gummy(*entry) for entry in MICROMETER.values())
        result = l + dl - lw - dlt
        result.p, result.cimethod = 0.95, "symmetric"
    else:
        Ls, Dd, d1, d2, als, th0, cyc, dal, dth = (_gummy(*entry) for entry in GAUGE_BLOCK.values())
        result = Ls + Dd + d1 + d2 - Ls * (dal * (th0 + cyc) + als * dth) - 50000000
        result.p, result.cimethod = 0.99, "shortest"

    def run() -> float:
        result.sim(TRIALS)
        low, high = result.cisim
        return float(high - low) / 2

    return run


def _gummy(estimate: float, kind: str, width: float, extra: float) -> Any:
    if kind == "student":
        return metrolopy.gummy(metrolopy.TDist(estimate, width, extra))
    if kind == "normal":
        return metrolopy.gummy(estimate, width)
    if kind == "curvilinear":
        return metrolopy.gummy(metrolopy.CurvlinearTrapDist(estimate, width, extra))
    shapes = {"rectangular": "UniformDist", "triangular": "TriangularDist", "arcsine": "ArcSinDist"}
    return metrolopy.gummy(getattr(metrolopy, shapes[kind])(estimate, half_width=width))
