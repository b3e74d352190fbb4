"""Finds the rule that stands in the way of adding a pair to a plan."""

from collections.abc import Sequence

import numpy as np

from service.answers.outcome import verdict_on
from service.answers.rule_words import number_of, obstacle_in_words
from service.instances.instance import Instance
from solvers.analysis.variants import plan_of
from solvers.kernels.arrays import NONE, Indices
from solvers.kernels.stopping import Stop
from solvers.model.pairs import find, task_offset
from solvers.model.solution import Solution

_PAIRS_CHECKED, _LEAST_PAIRS_A_CHECK = 2_000_000, 5000  # in all; even a tiny check takes as long as so many


class Additions:
    """Each try checks the whole plan, so only so many are made."""

    def __init__(self, instance: Instance, assigned: Sequence[tuple[int, int, int]], stop: Stop) -> None:
        """`assigned` has each assignment's two members and its count."""
        self._tries, self._stop = _PAIRS_CHECKED // max(instance.problem.pairs, _LEAST_PAIRS_A_CHECK), stop
        if self._tries:
            self._instance = instance.as_stated()
            left, right, counts = np.array(assigned, np.int64).reshape(-1, 3).T
            self._uses = np.zeros(self._instance.problem.pairs, np.int64)
            np.add.at(self._uses, self._pairs(left.astype(np.int32), right.astype(np.int32)), counts)

    def obstacle_to(self, one: int, other: int) -> str | None:
        """None if no rule was found."""
        if not self._tries:
            return None
        self._tries -= 1
        instance, uses = self._instance, self._uses.copy()
        if (pair := self._pairs(*np.array(sorted((one, other)), np.int32)[:, None])[0]) == NONE:
            return None
        uses[pair] += 1
        for broken in verdict_on(instance, Solution(plan_of(uses)), self._stop).violations[:1]:
            if broken.kind != "rule" or number_of(instance, broken) >= instance.problem.members:
                return obstacle_in_words(instance, broken)
        return None

    def _pairs(self, left: Indices, right: Indices) -> Indices:
        return find(self._instance.problem, left, right - task_offset(self._instance.problem))
