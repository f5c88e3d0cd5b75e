"""The engine's speed and memory, beside Suncal and MetroloPy: python -m benchmarks.engine_speed [PART ...]

The peers are GPL, so run it in an environment of its own that has Plateau and the `peers` dependency group.
The parts are million_trials, analytical_methods, memory and start_up. It exits with 1 when a target is missed.
"""

import json
import os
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

from numpy.lib.introspect import opt_func_info

from calculations.engine import evaluate
from calculations.engine.methods import ANALYTICAL
from calculations.examples.validation import cases

BUDGETS = {case["id"]: case["budget"] for case in cases()}
THERMOCOUPLE = {
    "model": "t = type_k_temperature(E + dE + type_k_emf(t0))",
    "unit": "°C",
    "inputs": [
        {"symbol": "E", "unit": "mV", "readings": ["19.721", "19.724", "19.719", "19.723", "19.722"]},
        {"symbol": "dE", "unit": "mV", "distribution": "rectangular", "half_width": "4 µV"},
        {"symbol": "t0", "unit": "°C", "distribution": "normal", "value": 23, "standard_uncertainty": 0.1},
    ],
}
ROUNDS = 5
TIMES_FASTER = 5  # than the faster peer
THERMOCOUPLE_COST = 5  # times the micrometer's
# NumPy reads this once, when it is imported, so each setting gets a process of its own.
AVX512_SWITCH = "NPY_DISABLE_CPU_FEATURES"
AVX512_TARGETS = "X86_V4 AVX512_ICL AVX512_SPR"
MEASURE_TRIALS = "from benchmarks.engine_speed import time_trials; time_trials()"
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


def medians(
    runs: Mapping[str, Callable[[], object]], rounds: int, clock: Callable[[], float] = time.perf_counter
) -> dict[str, float]:
    """In milliseconds. The runs take turns, so that they all meet the same noise; the first round only warms up."""
    times: dict[str, list[float]] = {name: [] for name in runs}
    for _ in range(rounds + 1):
        for name, run in runs.items():
            start = clock()
            run()
            times[name].append(1000 * (clock() - start))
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


def uses_avx512() -> bool:
    targets = {loop["current"] for loops in opt_func_info().values() for loop in loops.values()}
    return not targets.isdisjoint(AVX512_TARGETS.split())


def time_trials() -> None:
    """Prints JSON. Processor time counts the work of every thread, and not the wait for a busy machine."""
    from benchmarks.engine_peers import in_metrolopy, in_suncal

    def in_plateau(budget: Mapping[str, Any]) -> float | None:
        return evaluate(budget, methods=["monte_carlo"], threads=1).methods["monte_carlo"].U

    runs: dict[str, Callable[[], object]] = {"thermocouple": partial(in_plateau, THERMOCOUPLE)}
    for case in ("micrometer", "jcgm101-9.5"):
        runs[case] = partial(in_plateau, BUDGETS[case])
        runs |= {f"{case} suncal": in_suncal(case), f"{case} metrolopy": in_metrolopy(case)}
    times = medians(runs, ROUNDS, time.process_time)
    print(json.dumps({"avx512": uses_avx512(), "ms": times, "U": {name: run() for name, run in runs.items()}}))


def trials_in_a_process(switched_off: str) -> Any:
    environment = os.environ | {AVX512_SWITCH: switched_off, "OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run([sys.executable, "-c", MEASURE_TRIALS], env=environment, stdout=subprocess.PIPE, check=True)
    return json.loads(run.stdout)


def million_trials() -> bool:
    measured = [trials_in_a_process("")]
    if measured[0]["avx512"]:
        print("\nThis processor has AVX-512, so NumPy is measured with those paths on and off.")
        measured.append(trials_in_a_process(AVX512_TARGETS))
    else:
        print("\nNumPy has no AVX-512 paths on this processor.")
    heading(
        f"10⁶ trials with the interval, processor time, median of {ROUNDS}. Targets: {TIMES_FASTER} times as fast as "
        f"the faster peer, and the thermocouple within {THERMOCOUPLE_COST} times the micrometer's time.",
        *("Budget", "AVX-512", "Plateau", f"MetroloPy {version('metrolopy')}", f"Suncal {version('suncal')}", "Ratio"),
    )
    met = True
    for figures in measured:
        ms, paths = figures["ms"], "on" if figures["avx512"] else "off"
        for case, title in (("micrometer", "Micrometer"), ("jcgm101-9.5", "JCGM 101 9.5")):
            ours, *peers = ms[case], ms[f"{case} metrolopy"], ms[f"{case} suncal"]
            row(title, paths, *(f"{each:.0f} ms" for each in (ours, *peers)), f"{min(peers) / ours:.1f} times as fast")
            met &= min(peers) / ours >= TIMES_FASTER
        cost = ms["thermocouple"] / ms["micrometer"]
        row("Type K inverse", paths, f"{ms['thermocouple']:.0f} ms", "", "", f"{cost:.1f} times the micrometer")
        met &= cost <= THERMOCOUPLE_COST
    print("\nU:", ", ".join(f"{name} {U:.4g}" for name, U in measured[0]["U"].items()))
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
    heading("A new process, median of 3, in ms. Target: Plateau is done first.", "command", "ms")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "micrometer.json")
        path.write_text(json.dumps(BUDGETS["micrometer"]), encoding="utf-8")
        commands = {
            "plateau evaluate micrometer.json": [str(Path(sys.executable).with_name("plateau")), "evaluate", str(path)],
            'python -c "import suncal"': [sys.executable, "-c", "import suncal"],
        }
        run = partial(subprocess.run, check=True, capture_output=True)
        times = medians({name: partial(run, command) for name, command in commands.items()}, 3)
    for name, ms in times.items():
        row(f"`{name}`", f"{ms:.0f}")
    ours, theirs = times.values()
    return ours < theirs


def main() -> int:
    parts = {part.__name__: part for part in (million_trials, analytical_methods, memory, start_up)}
    if unknown := set(sys.argv[1:]) - set(parts):
        raise SystemExit(f"There is no part {', '.join(sorted(unknown))}. Choose from {', '.join(parts)}.")
    missed = [name for name in sys.argv[1:] or parts if not parts[name]()]
    print(f"\nMissed: {', '.join(missed)}." if missed else "\nAll targets are met.")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
