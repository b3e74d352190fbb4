"""Every rule that a tree can name, as a range on a weighted sum of variables, in the order of `RuleNumbers`."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Indices, Values
from solvers.model import big_integers
from solvers.model.pairs import ends
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.rules import Indicators, SideRules


class Rows(NamedTuple):
    """`Sums` with a range for each. An end that does not exist is UNLIMITED, or its negative."""

    first: Indices
    variable: Indices
    weight: Values
    exponent: Values
    low: Values
    high: Values

    def variables_of(self, rule: int) -> Indices:
        return self.variable[self.first[rule] : self.first[rule + 1]]

    def rule_of_entry(self) -> Indices:
        return np.repeat(np.arange(len(self.low), dtype=np.int32), np.diff(self.first))

    def take(self, rules: Indices) -> "Rows":
        lengths = self.first[rules + 1] - self.first[rules]
        first = np.concatenate(([0], np.cumsum(lengths)), dtype=np.int32)
        entries = np.repeat(self.first[rules] - first[:-1], lengths) + np.arange(first[-1], dtype=np.int32)
        by_rule = (column[rules] for column in (self.exponent, self.low, self.high))
        return Rows(first, self.variable[entries], self.weight[entries], *by_rule)


def joined(parts: Sequence[Rows]) -> Rows:
    lengths = np.concatenate([[0], *(np.diff(part.first) for part in parts)])
    columns = (np.concatenate([part[at] for part in parts]) for at in range(1, len(Rows._fields)))
    return Rows(np.cumsum(lengths, dtype=np.int32), *columns)  # type: ignore[arg-type]


def counts(first: Indices, variable: Indices, low: Values | int = -UNLIMITED, high: Values | int = UNLIMITED) -> Rows:
    """Rows in which every weight is 1."""
    zeros = np.zeros(len(first) - 1, np.int64)
    return Rows(first, variable, np.ones(len(variable), np.int64), zeros, zeros + low, zeros + high)


def limits_of(problem: Problem) -> Values:
    """For each pair, the least of its own limit, its worker's and its task's."""
    worker, task = ends(problem, np.arange(problem.pairs, dtype=np.int32))
    by_ends = np.minimum(problem.high[worker], problem.high[task])
    limits: Values = np.minimum(by_ends, 1 if problem.most is None else problem.most)
    return limits


def rows_of(problem: Problem, limits: Values, size: int | None, fair_limit: int | None) -> Rows:
    """A rule that the question does not have is there with no range."""
    side, pairs = problem.side or SideRules(), np.arange(problem.pairs, dtype=np.int32)
    by_task = problem.task.argsort(kind="stable").astype(np.int32)
    task_first = problem.task[by_task].searchsorted(np.arange(problem.tasks + 1)).astype(np.int32)
    own = joined([counts(problem.first, pairs), counts(task_first, by_task), counts(*problem.groups)])
    parts = [own._replace(low=problem.low, high=problem.high), Rows(*side.sums, side.low, side.high)]
    if len(side.indicators.member):
        parts += _indicator_rows(problem, side.indicators, limits)
    if side.fair is not None:
        ranged = counts(side.fair.first, side.fair.variable)
        high = ranged.high if fair_limit is None else big_integers.array([fair_limit] * len(ranged.high))
        parts.append(Rows(*side.fair, ranged.low, high))
    everything = np.array([0, problem.pairs], np.int32)
    return joined([*parts, counts(everything, pairs) if size is None else counts(everything, pairs, size, size)])


def _indicator_rows(problem: Problem, sets: Indicators, limits: Values) -> list[Rows]:
    own = problem.pairs + np.arange(len(sets.member), dtype=np.int32)
    reach = np.diff(np.concatenate(([0], np.cumsum(limits[sets.pair])))[sets.first])
    singles = np.arange(len(sets.pair) + 1, dtype=np.int32)
    return [
        _less(counts(sets.first, sets.pair, low=0), own, np.ones(len(own), np.int64)),
        _less(counts(sets.first, sets.pair, high=0), own, np.minimum(reach, problem.high[sets.member])),
        _less(counts(singles, sets.pair, high=0), own.repeat(np.diff(sets.first)), limits[sets.pair]),
    ]


def _less(rows: Rows, variable: Indices, times: Values) -> Rows:
    """Subtracts a multiple of one more variable in each row."""
    return rows._replace(
        first=np.add(rows.first, np.arange(len(rows.first)), dtype=np.int32),
        variable=np.insert(rows.variable, rows.first[1:], variable),
        weight=np.insert(rows.weight, rows.first[1:], -times),
    )
