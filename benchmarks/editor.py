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


def main(user: "User") -> None:
    from django.test import Client
    from django.urls import reverse

    from uncertainty_app.budgets.workflow import create_budget

    client = Client(headers={"host": "127.0.0.1"})
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")

    print("| inputs | model | median, ms | 95th percentile, ms |\n| ---: | --- | ---: | ---: |")
    for inputs, linear in ((4, True), (20, True), (20, False), (100, True), (500, True)):
        revision = create_budget(user, budget(inputs, linear=linear))
        draft, url, times = revision.as_draft(), reverse("budgets:save", args=[revision.pk]), []
        for step in range(1, KEYSTROKES + 2):
            draft.inputs[3]["half_width"] = f"0.002{step}"
            body = json.dumps({"draft": draft.to_dict(), "version": step, "editing_period": "bench", "step": step})
            start = time.perf_counter()
            response = client.post(url, body, "application/json")
            times.append(1000 * (time.perf_counter() - start))
            answer = response.json()
            if answer.get("version") != step + 1 or "<table" not in answer["feedback"]["parts"]["table"]:
                raise SystemExit(f"The draft was not saved and evaluated: {answer['feedback']['messages']}")
        warm = times[1:]
        median, slow = statistics.median(warm), statistics.quantiles(warm, n=20)[-1]
        print(f"| {inputs} | {'linear' if linear else 'nonlinear'} | {median:.0f} | {slow:.0f} |", flush=True)


if __name__ == "__main__":
    with laboratory() as administrator:
        main(administrator)
