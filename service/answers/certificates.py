"""Prices, under the ids of the rules that they belong to."""

from typing import Any

import numpy as np

from service.answers.columns import Ids, Numbers, table_of
from service.answers.trees import tree_certificate
from service.formats.json.writing import in_pieces, written, written_list
from service.instances.instance import Instance
from service.instances.roster import Roster
from service.runtime.budget import Budget
from solvers.checker.verdict import Verdict
from solvers.kernels.arrays import NONE
from solvers.model.decimals import Number, join
from solvers.model.solution import OddSets, Prices, Solution


def certificate_of(instance: Instance, solution: Solution, verdict: Verdict, budget: Budget) -> dict[str, Any]:
    def proof(prices: Prices, **totals: Number | None) -> dict[str, Any]:
        stated = {name: written(total) for name, total in totals.items() if total is not None}
        return _named_prices(instance, prices, budget) | stated

    if solution.trees is not None:
        return tree_certificate(instance, solution.trees, verdict, budget)
    if solution.infeasible_proof is not None:
        return {"infeasible": proof(solution.infeasible_proof, bound=verdict.infeasible_bound)}
    certificate = {}
    if solution.size_proof is not None:
        certificate["size"] = proof(solution.size_proof, bound=verdict.size_bound)
    if solution.bottleneck_proof is not None and verdict.worst is not None:
        threshold = instance.as_written(verdict.worst)
        certificate["bottleneck"] = proof(solution.bottleneck_proof, threshold=threshold, bound=verdict.worst_bound)
    prices, per_square = solution.objective_proof, None
    if (even := solution.even_proofs) is not None and even.squares is not None:
        certificate["even"] = proof(even.squares, bound=verdict.worst_bound)
        prices, per_square = even.objective, even.per_square or None
    if prices is not None and verdict.cost_bound is not None:
        prices, bound = prices.negated() if instance.maximize else prices, instance.as_written(verdict.cost_bound)
        certificate["objective"] = proof(prices, per_square=per_square, bound=bound, gap=verdict.gap)
    return certificate


def _named_prices(instance: Instance, prices: Prices, budget: Budget) -> dict[str, Any]:
    """Prices of 0 are left out."""
    named: dict[str, Any] = {}
    for key, roster, first in instance.tables():
        price = prices.rule[first : first + len(roster)]
        if len(priced := price.nonzero()[0]):
            named[key] = table_of(Ids(roster, priced), Numbers(price[priced], prices.exponent), budget)
    if instance.problem.rules > instance.first_slot:
        edges = instance.first_slot, instance.first_other, instance.problem.rules
        for key, start, end in zip(("slots", "rules"), edges, edges[1:], strict=False):
            if listed := _listed(instance, prices, start, end, budget):
                named[key] = listed
    if prices.odd_sets is not None and len(prices.odd_sets.price):
        named["odd_sets"] = _odd_sets(instance.workers, prices.odd_sets, prices.exponent)
    if prices.per_pair:
        named["per_pair"] = written(join(prices.per_pair, prices.exponent))
    return named


def _listed(instance: Instance, prices: Prices, start: int, end: int, budget: Budget) -> object:
    priced = start + prices.rule[start:end].nonzero()[0]

    def entries(part: slice) -> list[Any]:
        both = zip(priced[part].tolist(), written_list(prices.rule[priced[part]], prices.exponent), strict=True)
        return [instance.rule_reference(rule) | {"price": price} for rule, price in both]

    return in_pieces(len(priced), entries, budget, instance.row_weight())


def _odd_sets(nodes: Roster, sets: OddSets, exponent: int) -> list[dict[str, Any]]:
    entries: list[dict[str, Any]] = [{"nodes": [], "sets": [], "price": p} for p in written_list(sets.price, exponent)]
    inside = np.flatnonzero(sets.set_of_node != NONE)
    for node, home in zip(Ids(nodes, inside).values(), sets.set_of_node[inside].tolist(), strict=True):
        entries[home]["nodes"].append(node)
    for inner, outer in enumerate(sets.parent.tolist()):
        if outer != NONE:
            entries[outer]["sets"].append(inner)
    return entries
