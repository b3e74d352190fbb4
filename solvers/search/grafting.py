"""Joins trees that were found for other costs into one for the true costs, by scaling their prices and adding some."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Indices
from solvers.model import big_integers
from solvers.model.programme import Programme
from solvers.model.trees import Priced, Schedule, Split, Tree


class Graft(NamedTuple):
    """A whole tree as a subtree. Its first sums are the shared ones, or the first few of those."""

    tree: Tree
    shared: int  # so many
    added: Mapping[int, int]  # by rule: a price for each step of its total, in the programme's units
    shift: int = 0  # the tree's own prices are multiplied by 10 to this power


def grafted(
    programme: Programme, schedules: Sequence[Schedule], shared: Sequence[Indices], parts: Sequence[Graft | Split]
) -> Tree:
    """The parts are in preorder. No graft has other schedules."""
    end, sums = len(programme.rows.low), list(shared)
    exponents: dict[int, int] = dict.fromkeys(range(end, end + len(shared)), programme.exponent)
    numbering = []
    for part in parts:
        if isinstance(part, Graft):
            moved, own = len(sums) - part.shared, part.tree.priced
            rules = np.where(own >= end + part.shared, own + moved, own).tolist()
            wanted = [*zip(rules, (part.tree.exponents + part.shift).tolist(), strict=True)]
            for rule, exponent in wanted + [(rule, _exponent_of_a_step(programme, rule)) for rule in part.added]:
                exponents[rule] = min(exponent, exponents.get(rule, exponent))
            sums += part.tree.sums[part.shared :]
            numbering.append((rules, moved))
    exponents = dict(sorted(exponents.items()))
    steps: list[Priced | Split] = []
    for part in parts:
        steps += _steps_of(programme, part, *numbering.pop(0), exponents) if isinstance(part, Graft) else [part]
    return Tree(schedules, np.array([*exponents], np.int32), np.array([*exponents.values()], np.int64), sums, steps)


def _exponent_of_a_step(programme: Programme, rule: int) -> int:
    return programme.exponent - (int(programme.rows.exponent[rule]) if rule < len(programme.rows.low) else 0)


def _steps_of(
    programme: Programme, graft: Graft, rules: list[int], moved: int, exponents: dict[int, int]
) -> list[Priced | Split]:
    place = {rule: at for at, rule in enumerate(exponents)}
    places, own = np.array([place[rule] for rule in rules], np.int64), (graft.tree.exponents + graft.shift).tolist()
    factors = np.array([10 ** (each - exponents[rule]) for rule, each in zip(rules, own, strict=True)], object)
    added = np.zeros(len(place), object)
    for rule, price in graft.added.items():
        added[place[rule]] = price * 10 ** (_exponent_of_a_step(programme, rule) - exponents[rule])
    steps: list[Priced | Split] = []
    for step in graft.tree.steps:
        if isinstance(step, Split):
            is_own = step.kind == "sum" and step.number >= graft.shared
            steps.append(step._replace(number=step.number + moved * is_own))
        else:
            prices, count = added * (step.kind != "empty"), len(step.prices)
            prices[places[:count]] += step.prices.astype(object) * factors[:count]
            steps.append(step._replace(prices=big_integers.array(prices.tolist())))
    return steps
