"""Writes the proofs of a search, as docs/search.md specifies."""

from collections.abc import Callable
from typing import Any

import numpy as np

from service.formats.json.writing import in_pieces, written, written_list
from service.instances.instance import Instance
from service.runtime.budget import Budget
from solvers.checker.verdict import Verdict
from solvers.kernels.arrays import NONE, Indices
from solvers.kernels.lazy import lazy
from solvers.model.decimals import EXACT, Number, negated
from solvers.model.rules import SideRules
from solvers.model.trees import Priced, RuleNumbers, Split, Tree, Trees

_PRICES_PER_ROW = 5  # so many are about as long as an assignment


def tree_certificate(instance: Instance, trees: Trees, verdict: Verdict, budget: Budget) -> dict[str, Any]:
    writer = _TreeWriter(instance, budget)
    if trees.infeasible is not None:
        return {"infeasible": writer.tree(trees.infeasible)}
    certificate = {}
    for key, tree, reached in (
        ("size", trees.size, -verdict.size),
        (instance.balance, trees.balance, verdict.worst),
        ("objective", trees.objective, verdict.cost),
    ):
        if key is not None and tree is not None and reached is not None:
            totals = {"bound": in_direction(instance, key, tree.bound), "gap": EXACT.subtract(reached, tree.bound)}
            totals |= {"per_square": tree.per_square} if tree.per_square else {}
            certificate[key] = {name: written(total) for name, total in totals.items()} | writer.tree(tree)
    return certificate


def in_direction(instance: Instance, proof: str, bound: Number) -> Number:
    """Turns a tree's bound from minimising to the direction of the request, or back."""
    return negated(bound) if proof == "size" else bound if proof == "even" else instance.as_written(bound)


class _TreeWriter:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._numbers = RuleNumbers.of(instance.problem)
        self._sets = (instance.problem.side or SideRules()).indicators

    def tree(self, tree: Tree) -> dict[str, Any]:
        def schedule(at: int) -> dict[str, Any]:
            variables, rules = tree.schedules[at]
            return {"variables": self._variables(variables), "rules": [self._rule(r, tree) for r in rules.tolist()]}

        def priced(at: int) -> dict[str, Any]:
            return self._rule(int(tree.priced[at]), tree) | {"exponent": int(tree.exponents[at])}

        positions = {rule - self._numbers.end: at for at, rule in enumerate(tree.priced.tolist())}
        longest = max((len(each.variables) + len(each.rules) for each in tree.schedules), default=1)
        return {
            "schedules": self._list(len(tree.schedules), schedule, longest),
            "priced": self._list(len(tree.priced), priced, 1),
            "steps": self._list(
                len(tree.steps), lambda at: self._step(tree.steps[at], positions), len(tree.priced) // _PRICES_PER_ROW
            ),
        }

    def _list(self, count: int, entry: Callable[[int], object], weight: int) -> object:
        weight = max(weight, 1) * self._row_weight
        return in_pieces(count, lambda part: [*map(entry, range(count)[part])], self._budget, weight)

    @lazy
    def _row_weight(self) -> int:
        return self._instance.row_weight()

    def _step(self, step: Priced | Split, sum_positions: dict[int, int]) -> dict[str, Any]:
        if isinstance(step, Priced):
            return {step.kind: written_list(np.trim_zeros(step.prices, "b"), 0)}
        on = sum_positions[step.number] if step.kind == "sum" else self._variable(step.number)
        return {"split": on, "at": int(step.at)}

    def _variable(self, variable: int) -> object:
        return self._variables(np.array([variable], np.int32))[0]

    def _variables(self, variables: Indices) -> list[object]:
        pairs = self._instance.problem.pairs
        ends = zip(*self._instance.ids_of(variables[variables < pairs].astype(np.int32)), strict=True)
        return [next(ends) if each < pairs else self._indicator(each - pairs) for each in variables.tolist()]

    def _indicator(self, indicator: int) -> dict[str, Any]:
        naming = self._instance.naming
        whose = self._instance.rule_reference(int(self._sets.member[indicator]))
        if (quota := int(naming.indicators.quota[indicator])) == NONE:
            return whose
        return whose | {
            "quota": naming.quotas.ids[quota],
            "tag": naming.tags.ids[int(naming.indicators.tag[indicator])],
        }

    def _rule(self, rule: int, tree: Tree) -> dict[str, Any]:
        instance, numbers = self._instance, self._numbers
        if rule < numbers.at_least_one:
            return instance.rule_reference(rule)
        if rule < numbers.at_most_all:
            return {"at_least_one": self._indicator(rule - numbers.at_least_one)}
        if rule < numbers.link:
            return {"at_most_all": self._indicator(rule - numbers.at_most_all)}
        if rule < numbers.fair:
            indicator = int(self._sets.first.searchsorted(rule - numbers.link, "right")) - 1
            return {"link": self._indicator(indicator), "pair": self._variable(self._sets.pair[rule - numbers.link])}
        if rule < numbers.size:
            member = rule - numbers.fair + instance.problem.workers * (instance.fair == "tasks")
            return instance.rule_reference(member) | {"rule": "fair"}
        return {"rule": "size"} if rule == numbers.size else {"sum": self._variables(tree.sums[rule - numbers.end])}
