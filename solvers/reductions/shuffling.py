"""Numbers a search's members and rules at random, so that none gains from its place in a list, and numbers its
solution back. Every array named `old_...` maps new numbers to old ones."""

from dataclasses import replace

import numpy as np

from solvers.kernels.arrays import NO_INDICES, Indices
from solvers.model.goals import Goal
from solvers.model.lots import lots
from solvers.model.objective import Objective
from solvers.model.pairs import ends
from solvers.model.problem import Groups, Problem
from solvers.model.rules import Indicators, SideRules, Sums
from solvers.model.solution import Plan, Solution
from solvers.model.trees import RuleNumbers, Schedule, Split, Tree, Trees

_WIDTH = 2**62


class Shuffle:
    """The problem is in list form, and is no pool."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self._problem, side, starts = problem, problem.side or SideRules(), RuleNumbers.of(problem)
        self._keys = lots(seed, starts.end, _WIDTH)
        old_workers, old_tasks = self._order(0, problem.workers), self._order(problem.workers, problem.members)
        self._old_member = np.append(old_workers, old_tasks + np.int32(problem.workers))
        self._old_group = self._order(problem.members, problem.rules)
        self._old_side_rule = self._order(starts.side, starts.at_least_one)
        self._old_indicator = self._order(starts.at_least_one, starts.at_most_all)
        self._old_fair = self._order(starts.fair, starts.size)

        self._new_member = _inverse(self._old_member)
        worker, task = (self._new_member[end] for end in ends(problem, np.arange(problem.pairs, dtype=np.int32)))
        self._old_pair = np.lexsort((task, worker)).astype(np.int32)
        self._first = worker[self._old_pair].searchsorted(np.arange(problem.workers + 1)).astype(np.int32)
        self._task = task[self._old_pair] - np.int32(problem.workers)
        self._old_variable = np.append(self._old_pair, self._old_indicator + np.int32(problem.pairs))
        self._new_variable = _inverse(self._old_variable)

        old_link = self._rows(side.indicators.first, side.indicators.pair, self._old_indicator)[2]
        self._old_rule = np.concatenate(
            (
                self._old_member,
                problem.members + self._old_group,
                starts.side + self._old_side_rule,
                starts.at_least_one + self._old_indicator,
                starts.at_most_all + self._old_indicator,
                starts.link + old_link,
                starts.fair + self._old_fair,
            ),
            dtype=np.int32,
        )

    def shuffled(self, goal: Goal) -> Goal:
        problem, rules = self._problem, self._old_rule[: self._problem.rules]
        problem = replace(
            problem,
            first=self._first,
            task=self._task,
            low=problem.low[rules],
            high=problem.high[rules],
            most=None if problem.most is None else problem.most[self._old_pair],
            pinned=None if problem.pinned is None else np.sort(self._new_variable[problem.pinned]),
            groups=Groups(*self._rows(*problem.groups, self._old_group)[:2]),
            side=None if problem.side is None else self._side(problem.side),
        )
        return Goal(problem, self._objective(goal.objective), goal.even, self._objective(goal.bottleneck))

    def restored(self, solution: Solution) -> Solution:
        used = self._old_pair[solution.plan.used]
        order = used.argsort()
        trees = solution.trees and Trees(*(tree and self._tree(tree) for tree in solution.trees))
        return solution._replace(plan=Plan(used[order], solution.plan.uses[order]), trees=trees)

    def _order(self, start: int, end: int) -> Indices:
        return self._keys[start:end].argsort(kind="stable").astype(np.int32)

    def _rows(self, first: Indices, variable: Indices, old_row: Indices) -> tuple[Indices, Indices, Indices]:
        """Lists of variables, in their new order and each ascending; and where each entry was."""
        new_first, old_entry = _gathered(first, old_row)
        row = np.arange(len(old_row)).repeat(np.diff(new_first))
        old_entry = old_entry[np.lexsort((self._new_variable[variable[old_entry]], row))]
        return new_first, self._new_variable[variable[old_entry]], old_entry

    def _sums(self, sums: Sums, old_sum: Indices) -> Sums:
        first, variable, old_entry = self._rows(sums.first, sums.variable, old_sum)
        return Sums(first, variable, sums.weight[old_entry], sums.exponent[old_sum])

    def _side(self, side: SideRules) -> SideRules:
        sets, old_rule = side.indicators, self._old_side_rule
        new_rule, new_indicator = _inverse(old_rule).tolist(), _inverse(self._old_indicator).tolist()
        first, pair, _ = self._rows(sets.first, sets.pair, self._old_indicator)
        return side._replace(
            sums=self._sums(side.sums, old_rule),
            low=side.low[old_rule],
            high=side.high[old_rule],
            penalties={new_rule[rule]: rate for rule, rate in side.penalties.items()},
            indicators=Indicators(first, pair, self._new_member[sets.member[self._old_indicator]]),
            use_costs={new_indicator[indicator]: cost for indicator, cost in side.use_costs.items()},
            fair=None if side.fair is None else self._sums(side.fair, self._old_fair),
        )

    def _objective(self, objective: Objective | None) -> Objective | None:
        if objective is None:
            return None
        load_first, loads = NO_INDICES, None
        if objective.loads is not None:
            load_first, old_load = _gathered(objective.load_first, self._old_member[: len(objective.load_first) - 1])
            loads = objective.loads.take(old_load)
        shuffled = Objective(
            None if objective.costs is None else objective.costs.take(self._old_pair),
            None if objective.priorities is None else objective.priorities.take(self._old_member),
            objective.surcharge,
            np.sort(self._new_variable[objective.exempt]),
            load_first,
            loads,
        )
        shuffled.finest = objective.finest
        return shuffled

    def _tree(self, tree: Tree) -> Tree:
        old = self._old_variable
        return tree._replace(
            schedules=[Schedule(old[each.variables], self._rules(each.rules)) for each in tree.schedules],
            priced=self._rules(tree.priced),
            sums=[old[variables] for variables in tree.sums],
            steps=[
                step._replace(number=int(old[step.number]))
                if isinstance(step, Split) and step.kind == "variable"
                else step
                for step in tree.steps
            ],
        )

    def _rules(self, rules: Indices) -> Indices:
        """The size rule and a tree's own sums come last, and keep their numbers."""
        old = rules.copy()
        is_moved = rules < len(self._old_rule)
        old[is_moved] = self._old_rule[rules[is_moved]]
        return old


def _inverse(order: Indices) -> Indices:
    inverse = np.empty_like(order)
    inverse[order] = np.arange(len(order))
    return inverse


def _gathered(first: Indices, old_row: Indices) -> tuple[Indices, Indices]:
    """Where the rows start in their new order, and where each entry was."""
    lengths = np.diff(first)[old_row]
    new_first = np.concatenate(([0], lengths.cumsum()), dtype=np.int32)
    return new_first, (first[old_row] - new_first[:-1]).repeat(lengths) + np.arange(new_first[-1], dtype=np.int32)
