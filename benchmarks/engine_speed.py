"""The engine's speed and memory, beside Suncal and MetroloPy: python -m benchmarks.engine_speed

The peers are GPL, so run it in an environment of its own that has Plateau and the `peers` dependency group.
It exits with 1 when a target is missed.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL
from calculations.examples.validation import cases

BUDGETS = {case["id"]: case["budget"] for case in cases()}
KINDS: list[dict[str, Any]] = [
    {"distribution": "rectangular", "half_width": "0.5 µm"},
    {"readings": ["1.001", "1.002", "1.003", "1.002", "1.0015"]},
    {"distribution": "normal", "expanded_uncertainty": "0.4 µm", "k": 2},
    {"distribution": "triangular", "half_width": "1 µm"},
]
# Linux carries a parent's peak over into a child's ru_maxrss, but not into its VmHWM.
MEASURE_MEMORY = """
import json, sys, time
from calculations.engine import evaluate
start = time.perf_counter()
evaluate(json.load(sys.stdin), methods=["monte_carlo"])
with open("/proc/self/status", encoding="ascii") as status:
    peak = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
print(time.perf_counter() - start, peak * 1024 / 1e6)
"""


def medians(runs: Mapping[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """In milliseconds. The runs take turns, so that they all meet the same noise; the first round only warms up."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    for _ in range(rounds + 1):
        for name, run in runs.items():
            start = time.perf_counter()
            run()
            times[name].append(1000 * (time.perf_counter() - start))
    return {name: statistics.median(values[1:]) for name, values in times.items()}


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def budget_of(inputs: int, linear: bool) -> dict[str, Any]:
    terms = [f"{1 + i / 7:.3f}*x{i}" + ("" if linear else f"*(1 + x{(i + 1) % inputs}/1 [m])") for i in range(inputs)]
    return {
        "model": "y = " + " + ".join(terms),
        "unit": "µm",
        "inputs": [{"symbol": f"x{i}", "unit": "mm", **KINDS[i % len(KINDS)]} for i in range(inputs)],
    }


def million_trials() -> bool:
    from benchmarks.engine_peers import in_metrolopy, in_suncal

    heading(
        "10⁶ trials with the interval, median of 11, in ms. Target: at most a third of the faster peer.",
        *("budget", "Plateau", f"Suncal {version('suncal')}", f"MetroloPy {version('metrolopy')}"),
        *("share of the faster peer", "U: Plateau, Suncal, MetroloPy"),
    )
    met = True
    for case in ("micrometer", "jcgm101-9.5"):
        ours = partial(evaluate, BUDGETS[case], methods=["monte_carlo"])
        peers = {"suncal": in_suncal(case), "metrolopy": in_metrolopy(case)}
        times = medians({"ours": ours, **peers}, 11)
        share = times["ours"] / min(times["suncal"], times["metrolopy"])
        answers = [ours().methods["monte_carlo"].U, *(run() for run in peers.values())]
        cells = [*(f"{ms:.0f}" for ms in times.values()), f"{share:.2f}"]
        row(case, *cells, ", ".join(f"{U:.4g}" for U in answers))
        met &= share <= 1 / 3
    return met


def analytical_methods() -> bool:
    heading(
        "All non-sampling methods, from the budget's dict, median of 9, in ms. Target: under 20 ms for 20 inputs.",
        *("inputs", "linear model", "per input", "nonlinear model", "per input"),
    )
    each = {}
    for inputs in (20, 100, 250, 500):
        runs = {str(linear): partial(evaluate, budget_of(inputs, linear), ANALYTICAL) for linear in (True, False)}
        times = medians(runs, 9).values()
        row(inputs, *(cell for ms in times for cell in (f"{ms:.1f}", f"{ms / inputs:.2f}")))
        each[inputs] = max(times) / inputs
    return each[20] < 1 and each[500] < 1.5 * each[20]


def memory() -> bool:
    if sys.platform != "linux":
        print("\nPeak memory is measured on Linux only.")
        return True
    heading("Peak memory of the whole process. Target: under 500 MB.", "budget", "trials", "interval", "s", "MB")
    met = True
    for name, budget, trials, interval in (
        ("micrometer", BUDGETS["micrometer"], 10**6, "symmetric"),
        ("micrometer", BUDGETS["micrometer"], 10**8, "symmetric"),
        ("jcgm101-9.5", BUDGETS["jcgm101-9.5"], 10**8, "shortest"),
        ("500 inputs, nonlinear", budget_of(500, False), 10**5, "symmetric"),
        ("500 inputs, nonlinear", budget_of(500, False), 10**6, "symmetric"),
    ):
        text = json.dumps(budget | {"monte_carlo": {"trials": trials, "interval": interval}})
        run = subprocess.run(
            [sys.executable, "-c", MEASURE_MEMORY], input=text.encode(), capture_output=True, check=True
        )
        seconds, peak = map(float, run.stdout.split())
        row(name, f"{trials:.0e}", interval, f"{seconds:.2f}", f"{peak:.0f}")
        met &= peak < 500
    return met


def start_up() -> bool:
    heading("A new process, median of 5, in ms. Target: Plateau is done first.", "command", "ms")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "micrometer.json")
        path.write_text(json.dumps(BUDGETS["micrometer"]), encoding="utf-8")
        commands = {
            "plateau evaluate micrometer.json": [str(Path(sys.executable).with_name("plateau")), "evaluate", str(path)],
            'python -c "import suncal"': [sys.executable, "-c", "import suncal"],
        }
        run = partial(subprocess.run, check=True, capture_output=True)
        times = medians({name: partial(run, command) for name, command in commands.items()}, 5)
    for name, ms in times.items():
        row(f"`{name}`", f"{ms:.0f}")
    ours, theirs = times.values()
    return ours < theirs


def main() -> int:
    missed = [part.__name__ for part in (million_trials, analytical_methods, memory, start_up) if not part()]
    print(f"\nMissed: {', '.join(missed)}." if missed else "\nAll targets are met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
