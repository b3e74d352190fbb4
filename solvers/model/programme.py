"""A problem and one question about it, restated as an integer programme: what a tree is a proof about.

The variables are the pairs, the indicators and then the *slacks*, which turn charges into plain costs. A slack is in
one rule only. A soft rule has one for each end of its range, and a member has one for each of its load costs. Taken in
their order, the least values that can still keep the rule are the cheapest.
"""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from solvers.kernels.arrays import Flags, Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import Number, scaled, split
from solvers.model.objective import Objective
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.rows import Rows, limits_of, rows_of
from solvers.model.rules import SideRules

Side = Literal["workers", "tasks"]

_MOST_SQUARES = 4096
"""Beyond this count a square grows only linearly here. That is too little, so a bound stays true."""


class Question(NamedTuple):
    """Which plans are meant, and what they cost. With no part given, all are meant and cost nothing."""

    size: int | None = None
    per_pair: int = 0
    objective: Objective | None = None  # with it come the use costs and the penalties
    even: Side | None = None
    per_square: Number = 0  # what each of that side's members adds, times its count squared
    fair_limit: int | None = None  # for each fair sum, in its steps
    banned: Flags | None = None  # by pair


class Slack(NamedTuple):
    rule: int
    weight: int
    cost: int
    lower: int
    upper: int


class Programme(NamedTuple):
    """Minimise `cost` · x over whole x from `lower` to `upper`, such that each row's total is in its range."""

    rows: Rows  # by rule number. A row's slacks are its last entries.
    lower: Values
    upper: Values  # UNLIMITED only for a slack
    cost: Values  # in units of 10^exponent
    exponent: int
    unit: int  # every plan's cost is a multiple of this
    decisions: int  # the number of pairs and indicators


def members_of(problem: Problem, side: Side) -> range:
    return range(problem.workers) if side == "workers" else range(problem.workers, problem.members)


def programme_of(problem: Problem, question: Question) -> Programme:
    """The problem is in list form."""
    side, limits = problem.side or SideRules(), limits_of(problem)
    rows = rows_of(problem, limits, question.size, question.fair_limit)
    exponent = _exponent_of(side, question)
    cost = _costs_of(problem, side, question, exponent)
    loads = _load_costs(question.objective, exponent)
    parts = [scaled(question.per_square, exponent), *(cost for costs in loads.values() for cost in costs)]
    if question.even is not None and question.per_square:
        _add_squares(loads, members_of(problem, question.even), rows, limits, parts[0])
    slacks = [*_load_slacks(loads, rows)]
    soft = [*_soft_slacks(problem, side, rows, exponent if question.objective is not None else None)]
    unit = math.gcd(int(np.gcd.reduce(cost)) if len(cost) else 0, *parts, *(slack.cost for slack in soft)) or 1

    lower, upper = np.zeros(len(cost), np.int64), np.append(limits, np.ones(len(cost) - len(limits), np.int64))
    if problem.pinned is not None:
        lower[problem.pinned] = 1
    if question.banned is not None:
        upper[: problem.pairs][question.banned] = 0
    return _with_slacks(Programme(rows, lower, upper, cost, exponent, unit, len(cost)), slacks + soft)


def _exponent_of(side: SideRules, question: Question) -> int:
    exponents = [0, split(question.per_square)[1]]
    if question.objective is not None:
        exponents += [question.objective.finest, *(split(cost)[1] for cost in side.use_costs.values())]
        exponents += [split(rate)[1] + int(side.sums.exponent[rule]) for rule, rate in side.penalties.items()]
    return min(exponents)


def _costs_of(problem: Problem, side: SideRules, question: Question, exponent: int) -> Values:
    values, use_costs = np.zeros(problem.pairs, np.int64), [0] * len(side.indicators.member)
    if question.objective is not None:
        values = question.objective.values(problem, np.arange(problem.pairs, dtype=np.int32), exponent)
        for indicator, cost in side.use_costs.items():
            use_costs[indicator] = scaled(cost, exponent)
    values = big_integers.add(values, scaled(question.per_pair, exponent))
    return np.concatenate((values, big_integers.array(use_costs)))


def _load_costs(objective: Objective | None, exponent: int) -> dict[int, list[int]]:
    """By member. The last of a list repeats."""
    loads: dict[int, list[int]] = {}
    if objective is not None:
        members, amounts, _, _ = objective.load_steps(exponent)
        for member, amount in zip(members.tolist(), amounts.tolist(), strict=True):
            loads.setdefault(member, []).append(amount)
    return loads


def _add_squares(loads: dict[int, list[int]], members: range, rows: Rows, limits: Values, price: int) -> None:
    for member in members:
        own, reach = loads.get(member, [0]), int(limits[rows.variables_of(member)].sum())
        steps = max(len(own), min(reach, int(rows.high[member]), _MOST_SQUARES))
        loads[member] = [own[min(k, len(own) - 1)] + price * (2 * k + 1) for k in range(steps)]


def _load_slacks(loads: dict[int, list[int]], rows: Rows) -> Iterator[Slack]:
    """Dearest first. They take over the member's range, and its row says that they add up to its count."""
    for member, costs in sorted(loads.items()):
        low, high, last = int(rows.low[member]), int(rows.high[member]), len(costs) - 1
        rows.low[member] = rows.high[member] = 0
        yield Slack(member, -1, costs[last], max(0, low - last), high if high == UNLIMITED else max(0, high - last))
        for k in reversed(range(last)):
            yield Slack(member, -1, costs[k], int(k < low), int(k < high))


def _soft_slacks(problem: Problem, side: SideRules, rows: Rows, exponent: int | None) -> Iterator[Slack]:
    """With no exponent penalties do not count, and a soft rule is no rule."""
    for soft, rate in sorted(side.penalties.items()):
        rule = problem.rules + soft
        if exponent is None:
            rows.low[rule], rows.high[rule] = -UNLIMITED, UNLIMITED
            continue
        ends = {sign: int(end) for sign, end in ((1, rows.low[rule]), (-1, rows.high[rule])) if abs(end) != UNLIMITED}
        step = math.gcd(*ends.values(), *rows.weight[rows.first[rule] : rows.first[rule + 1]].tolist()) or 1
        cost = scaled(rate, exponent - int(rows.exponent[rule])) * step
        yield from (Slack(rule, sign * step, cost, 0, UNLIMITED) for sign in ends)


def _with_slacks(programme: Programme, slacks: list[Slack]) -> Programme:
    """They are in order of their rules."""
    if not slacks:
        return programme
    rule, weight, cost, lower, upper = (big_integers.array(column) for column in zip(*slacks, strict=True))
    rows = programme.rows
    at, numbers = rows.first[rule + 1], programme.decisions + np.arange(len(slacks))
    first: Indices = rows.first + rule.searchsorted(np.arange(len(rows.first))).astype(np.int32)
    weights = np.insert(rows.weight.astype(np.result_type(rows.weight, weight)), at, weight)
    return programme._replace(
        rows=rows._replace(first=first, variable=np.insert(rows.variable, at, numbers), weight=weights),
        lower=np.append(programme.lower, lower),
        upper=np.append(programme.upper, upper),
        cost=np.concatenate((programme.cost, cost)),
    )
