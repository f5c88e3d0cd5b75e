"""The server's time for one keystroke in the budget editor: saving the draft, evaluating it and drawing the result.

Run `python -m benchmarks.editor`. It uses a throwaway SQLite laboratory with the product's own settings.
"""

import json
import statistics
import time
from typing import TYPE_CHECKING, Any

from benchmarks.micrometer import laboratory

if TYPE_CHECKING:
    from uncertainty_app.accounts.models import User

KEYSTROKES = 40
SHAPES: list[dict[str, Any]] = [
    {"readings": ["1.001", "1.003", "0.999", "1.002", "1.000"]},
    {"distribution": "normal", "value": "1", "expanded_uncertainty": "2 µm", "k": "2"},
    {"distribution": "rectangular", "value": "1", "half_width": "= 1 [µm] + 2e-5 * nominal"},
    {"distribution": "triangular", "value": "1", "half_width": "0.002"},
]


def budget(inputs: int, *, linear: bool) -> dict[str, Any]:
    symbols = [f"x_{number}" for number in range(inputs)]
    return {
        "model": "y = " + " + ".join(symbols) + ("" if linear else " + x_0 * x_1 / x_2"),
        "unit": "mm",
        "parameters": {"nominal": "50 mm"},
        "inputs": [{"symbol": name, "unit": "mm", **SHAPES[n % len(SHAPES)]} for n, name in enumerate(symbols)],
    }


def chained() -> dict[str, Any]:
    """Ten equations of twenty inputs, with a built-in function and two stated results."""
    document = budget(20, linear=True)
    document["inputs"][19] = {"symbol": "t", "unit": "°C", "value": "21.3", "resolution": "0.1"}
    steps = [f"s_{n} = s_{n - 1} + x_{2 * n} - x_{2 * n + 1}" for n in range(1, 8)]
    equations = [
        "s_0 = x_0 * x_1 / x_2",
        *steps,
        "y = s_7 * water_density(t) / 1000 [kg/m³]",
        "z = s_7 + x_16 + x_17 + x_18",
    ]
    return document | {"model": "\n".join(equations), "results": [{"symbol": name, "unit": "mm"} for name in "yz"]}


def main(user: "User") -> None:
    from django.test import Client
    from django.urls import reverse

    from uncertainty_app.budgets.workflow import create_budget

    client = Client(headers={"host": "127.0.0.1"})
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    print("| inputs | model | median, ms | 95th percentile, ms | median CPU, ms |\n| ---: | --- | ---: | ---: | ---: |")
    budgets = [
        ("linear", budget(4, linear=True)),
        ("linear", budget(20, linear=True)),
        ("nonlinear", budget(20, linear=False)),
        ("10 equations, 2 results", chained()),
        ("linear", budget(100, linear=True)),
        ("linear", budget(500, linear=True)),
    ]
    for model, document in budgets:
        revision, cpu_times = create_budget(user, document), []
        draft, url, times = revision.as_draft(), reverse("budgets:save", args=[revision.pk]), []
        for step in range(1, KEYSTROKES + 2):
            draft.inputs[3]["half_width"] = f"0.002{step}"
            body = json.dumps({"draft": draft.to_dict(), "version": step, "editing_period": "bench", "step": step})
            start, cpu_start = time.perf_counter(), time.process_time()
            response = client.post(url, body, "application/json")
            times.append(1000 * (time.perf_counter() - start))
            cpu_times.append(1000 * (time.process_time() - cpu_start))
            answer = response.json()
            if answer.get("version") != step + 1 or "<table" not in answer["feedback"]["parts"]["table"]:
                raise SystemExit(f"The draft was not saved and evaluated: {answer['feedback']['messages']}")
        warm = times[1:]
        median, slow = statistics.median(warm), statistics.quantiles(warm, n=20)[-1]
        cpu = statistics.median(cpu_times[1:])
        print(f"| {len(document['inputs'])} | {model} | {median:.0f} | {slow:.0f} | {cpu:.0f} |", flush=True)


if __name__ == "__main__":
    with laboratory() as administrator:
        main(administrator)
