"""The steps that lead to one or more results, each run once on a block of trials."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np

from calculations.engine.expressions.graph import Graph
from calculations.engine.propagation.measurement import Measurement
from calculations.engine.propagation.sampling.deviations import Rule, rule_for
from calculations.engine.propagation.sampling.draws import Trials
from calculations.engine.units.numbers import precise


@dataclass(frozen=True)
class _Task:
    """Steps are known by their places in the graph that the results share."""

    after: int  # the step that must have run
    step: int
    operation: str
    arguments: tuple[int, ...]
    rule: Rule


class DeviationModel:
    """Inputs are given by symbol key, as deviations in SI units, and are left unchanged."""

    @precise
    def __init__(self, measurements: Sequence[Measurement]) -> None:
        tasks: dict[int, list[_Task]] = {}
        self._leaves: dict[str, int] = {}
        self._results: list[int] = []
        self._steps_to: list[set[int]] = []
        for measurement in measurements:
            graph = measurement.graph
            origins = graph.origins
            moving = graph.moving_steps()
            for index in moving:
                if graph.steps[index].arguments and origins[index] not in tasks:
                    tasks[origins[index]] = _tasks_of(measurement, origins, index)
            self._leaves |= {key: origins[index] for key, index in graph.leaves.items()}
            self._results.append(origins[-1])
            self._steps_to.append({origins[index] for index in moving})
        self._plan = sorted((task for own in tasks.values() for task in own), key=lambda task: (task.after, task.step))

        # A step's trials are let go after their last use, unless they are a result.
        last_use = {step: place for place, task in enumerate(self._plan) for step in task.arguments}
        self._spent: list[list[int]] = [[] for _ in self._plan]
        for step in tasks.keys() - self._results:
            self._spent[last_use[step]].append(step)
        is_new = (task.step not in task.arguments for task in self._plan)
        held = accumulate(new - len(spent) for new, spent in zip(is_new, self._spent, strict=True))
        self.most_pending = max(held, default=0)

    @property
    def only_adds_and_multiplies(self) -> bool:
        return all(task.operation in ("+", "*") for task in self._plan)

    def run(self, inputs: Mapping[str, Trials], out: Trials) -> None:
        """Writes each result's deviations into its row."""
        changes = self._changes_of(inputs)
        for _ in self._work_through(changes):
            pass
        for row, step in zip(out, self._results, strict=True):
            row[:] = changes.get(step, 0.0)

    def failures(self, inputs: Mapping[str, Trials], result: int) -> Counter[str]:
        """How many trials each operation on the way to this result is the first to lose."""
        counts: Counter[str] = Counter()
        lost = np.zeros(len(next(iter(inputs.values()))), bool)
        changes = self._changes_of(inputs)
        for task in self._work_through(changes):
            if task.step in self._steps_to[result]:
                failed = ~np.isfinite(changes[task.step]) & ~lost
                counts[task.operation] += int(failed.sum())
                lost |= failed
        return +counts

    def _changes_of(self, inputs: Mapping[str, Trials]) -> dict[int, Trials]:
        return {self._leaves[key]: trials for key, trials in inputs.items()}

    def _work_through(self, changes: dict[int, Trials]) -> Iterator[_Task]:
        for task, spent in zip(self._plan, self._spent, strict=True):
            changes[task.step] = task.rule(*[changes.get(step, 0.0) for step in task.arguments])
            for step in spent:
                del changes[step]
            yield task


def _tasks_of(measurement: Measurement, origins: Sequence[int], index: int) -> list[_Task]:
    graph = measurement.graph
    step = graph.steps[index]
    if step.operation == "+":
        return _term_by_term(graph, origins, index)
    rule = rule_for(step, [graph.steps[i] for i in step.arguments], measurement.slopes.local[index])
    return [_Task(origins[index], origins[index], step.operation, tuple(origins[i] for i in step.arguments), rule)]


def _term_by_term(graph: Graph, origins: Sequence[int], index: int) -> list[_Task]:
    """A sum takes in its terms in order, each as soon as it is ready, so that a long one does not hold them all."""
    step, total = graph.steps[index], origins[index]
    terms = [(i, sign) for i, sign in zip(step.arguments, step.signs, strict=True) if graph.steps[i].degree]
    ready = [total]
    for term, _ in reversed(terms):  # an input waits for the next term that has to be worked out
        ready.append(origins[term] if graph.steps[term].arguments else ready[-1])
    tasks: list[_Task] = []
    for (term, sign), after in zip(terms, accumulate(ready[:0:-1], max), strict=True):
        if tasks:
            tasks.append(_Task(after, total, "+", (total, origins[term]), _add if sign > 0 else _subtract))
        else:
            tasks.append(_Task(after, total, "+", (origins[term],), np.positive if sign > 0 else np.negative))
    return tasks


def _add(total: Trials, change: Trials) -> Trials:
    return np.add(total, change, out=total)


def _subtract(total: Trials, change: Trials) -> Trials:
    return np.subtract(total, change, out=total)
