"""Which rules the schedules keep, and which are priced (Dantzig and Wolfe, 1960).

A schedule is one member's, and keeps the rules that concern that member alone. The members are of the side that has
more of the hard rules. Where a member's rules would make too large a diagram, the costliest are priced instead.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Flags, Indices
from solvers.model.pairs import workers_of
from solvers.model.problem import UNLIMITED
from solvers.model.rows import Rows
from solvers.model.rules import SideRules
from solvers.model.trees import MOST_ARCS, Schedule
from solvers.search.arrays import Reals, greatest_by_row, starts_of, sums_by_row, where
from solvers.search.compilation import ENDLESS, Blocks, Compiler
from solvers.search.diagram import Diagram
from solvers.search.limits import Effort
from solvers.search.model import Model
from solvers.search.ordering import places_of

ARC_BUDGET = MOST_ARCS // 2
_WORK_PER_ARC = 2e-8

_KNAPSACK_WEIGHT = 4
"""A rule with unequal weights loses about so many times as much by being priced as one that only counts."""


class Decomposition(NamedTuple):
    diagram: Diagram
    priced: Indices  # rule numbers
    kept: Indices
    keeper: Indices  # kept rule -> its block
    order: Indices  # the pairs and indicators of the kept rules, by block
    block: Indices  # by variable; the number of blocks for one that is in none
    work: float  # of making the diagram

    def schedules(self) -> list[Schedule]:
        blocks, by_block = len(self.diagram.block_first) - 1, self.keeper.argsort(kind="stable")
        variables = np.split(self.order, starts_of(self.block[self.order], blocks)[1:-1])
        rules = np.split(self.kept[by_block], starts_of(self.keeper, blocks)[1:-1])
        return [Schedule(*parts) for parts in zip(variables, rules, strict=True) if len(parts[1])]


def decompose(model: Model, effort: Effort, most_arcs: int = ARC_BUDGET) -> Decomposition:
    before, is_link = effort.work, np.zeros(len(model.binds), np.bool_)
    is_link[model.numbers.link : model.numbers.fair] = True
    block, home, blocks = _best_side(model, model.binds & ~is_link & model.is_narrow & (most_arcs > 0))
    local = where(home < blocks)
    rules = model.rows.take(local)
    place = _places(model, rules, block, blocks)
    compiler = Compiler(_blocks_of(model, rules, block, place, blocks), most_arcs, effort.stop)
    _compile(compiler, home[local], _burdens(model, local, rules, place), blocks, most_arcs, effort)

    kept, is_priced = local[compiler.is_kept], model.binds.copy()
    is_priced[kept] = False
    is_counted = np.zeros(len(block), np.bool_)
    is_counted[model.rows.take(kept).variable] = True
    order = where(is_counted[: model.decisions])
    order = order[np.lexsort((place[order], block[order]))]
    sets = (model.problem.side or SideRules()).indicators
    is_priced[is_link] &= is_priced[model.numbers.at_most_all : model.numbers.link].repeat(np.diff(sets.first))
    block = np.where(is_counted, block, np.int32(blocks))
    return Decomposition(compiler.finished(), where(is_priced), kept, home[kept], order, block, effort.work - before)


def _best_side(model: Model, is_eligible: Flags) -> tuple[Indices, Indices, int]:
    """Each variable's block, each rule's, and their number, which also stands for none."""
    problem, rows = model.problem, model.rows
    members, lengths = (problem.side or SideRules()).indicators.member, np.diff(rows.first)
    is_decision = rows.variable < model.decisions
    sizes = np.where(is_decision, abs(rows.weight), 0)
    is_knapsack = greatest_by_row(rows.first, sizes, 0) > 1
    hardness = lengths * np.where(is_knapsack, _KNAPSACK_WEIGHT, np.arange(len(lengths)) >= problem.members)
    options = []
    for owner, own, blocks in (
        (workers_of(problem), members, problem.workers),
        (problem.task, members - problem.workers, problem.tasks),
    ):
        block = np.concatenate((owner, np.where((own >= 0) & (own < blocks), own, blocks)), dtype=np.int32)
        of_entry = np.append(block, np.int32(blocks))[np.minimum(rows.variable, len(block))]
        highest = greatest_by_row(rows.first, np.where(is_decision, of_entry, -1), -1)
        lowest = -greatest_by_row(rows.first, np.where(is_decision, -of_entry, -blocks), -blocks)
        home = np.where(is_eligible & (lowest == highest), highest, blocks).astype(np.int32)
        is_worthwhile = np.bincount(home, 1 + is_knapsack, blocks + 1) > 1  # one count is as tight when it is priced
        home[~is_worthwhile[home]] = blocks
        options.append((hardness[home < blocks].sum(), np.append(block, home[model.slack_rule]), home, blocks))
    return max(options, key=lambda option: option[0])[1:]


def _places(model: Model, rules: Rows, block: Indices, blocks: int) -> Reals:
    """A slack comes straight after the last other variable of its rule."""
    is_decision, rule = rules.variable < model.decisions, rules.rule_of_entry()
    plain = rules._replace(first=starts_of(rule[is_decision], len(rules.low)), variable=rules.variable[is_decision])
    place = places_of(plain, block, blocks, model.problem.pairs)
    place[np.lexsort((place, block))] = np.arange(len(place))
    last = greatest_by_row(plain.first, place[plain.variable].astype(np.int64), 0)
    place[rules.variable[~is_decision]] = last[rule[~is_decision]] + 0.5
    return place


def _blocks_of(model: Model, rules: Rows, block: Indices, place: Reals, blocks: int) -> Blocks:
    is_free = model.lower < model.upper
    variable = where(is_free & (block < blocks))
    variable = variable[np.lexsort((place[variable], block[variable]))]
    position = np.zeros(len(block), np.int32)
    position[variable] = np.arange(len(variable))
    weight, counts = rules.weight.astype(np.int64), is_free[rules.variable]
    fixed = sums_by_row(rules.first, weight * model.lower[rules.variable] * ~counts)
    low, high = (ends.clip(-ENDLESS, ENDLESS).astype(np.int64) - fixed for ends in (rules.low, rules.high))
    terms = where(counts)
    terms = terms[position[rules.variable[terms]].argsort(kind="stable")]
    return Blocks(
        starts_of(block[variable], blocks),
        variable,
        model.lower[variable],
        model.upper[variable],
        variable >= model.decisions,
        starts_of(position[rules.variable[terms]], len(variable)),
        rules.rule_of_entry()[terms],
        weight[terms],
        low,
        high,
    )


def _burdens(model: Model, local: Indices, rules: Rows, place: Reals) -> Reals:
    """Roughly what each rule adds to the logarithm of its diagram's width, over all layers."""
    places = place[rules.variable].astype(np.int64)
    span = greatest_by_row(rules.first, places, 0) + greatest_by_row(rules.first, -places, 0)
    limit = np.where(rules.high == UNLIMITED, rules.low, rules.high)
    totals = np.minimum(limit, model.most[local]) - model.least[local]
    burdens: Reals = span * np.log2(2.0 + abs(totals).astype(np.float64))
    return burdens


def _compile(compiler: Compiler, home: Indices, burdens: Reals, blocks: int, most_arcs: int, effort: Effort) -> None:
    """Members tend to be alike, so each starts from about as many rules given up as the one before needed."""
    by_burden, first = np.lexsort((-burdens, home)), starts_of(home, blocks).tolist()
    waiting, given_up = len(np.unique(home)), 0
    for block in range(blocks):
        own, before = by_burden[first[block] : first[block + 1]], compiler.arcs
        share = (most_arcs - before) * 2 // (waiting + 1)
        waiting -= len(own) > 0
        given_up //= 2
        compiler.is_kept[own[:given_up]] = False
        while not compiler.add(block, share):
            effort.spend(share * _WORK_PER_ARC)
            given_up = 2 * given_up or 1
            compiler.is_kept[own[:given_up]] = False
        effort.spend((compiler.arcs - before) * _WORK_PER_ARC)
