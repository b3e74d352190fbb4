"""Tiny problems that mix every kind of rule, and their best plans by enumeration in fractions."""

import itertools
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np

from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import Decimals
from solvers.model.goals import Goal
from solvers.model.objective import Objective
from solvers.model.problem import UNLIMITED, Groups, Problem
from solvers.model.rules import Indicators, SideRules, Sums

NUMBERS = {
    "small": lambda r: r.randint(-3, 9),
    "ties": lambda r: r.randint(0, 1),
    "decimals": lambda r: Decimal(r.randint(-300, 900)) / 100,
    "floats": lambda r: Decimal(repr(r.random())),
    "stand-ins": lambda r: r.choice([10**18, 10**18, r.randint(0, 9), r.randint(0, 9), r.randint(0, 9)]),
    "steep": lambda r: r.choice([-1, 1]) * 10 ** r.choice([0, 12, 24, 36]) + r.randint(0, 2),
    "wide": lambda r: Decimal(r.randint(-9, 9)).scaleb(r.choice([-300, -20, 0, 20, 300])),
}


def indices(numbers):
    return np.array(list(numbers), np.int32)


def starts(lists):
    return indices(itertools.accumulate(map(len, lists), initial=0))


def sums_of(terms, exponents):
    weights = big_integers.array([weight for each in terms for weight in each.values()])
    return Sums(starts(terms), indices(itertools.chain(*terms)), weights, np.array(exponents, np.int64))


def random_goal(seed, numbers="small"):
    r = random.Random(seed)
    number, workers, tasks = NUMBERS[numbers], r.randint(1, 3), r.randint(2, 4)
    pairs = sorted(
        r.sample(list(itertools.product(range(workers), range(tasks))), min(workers * tasks, r.randint(3, 8)))
    )
    own = [[p for p, (w, t) in enumerate(pairs) if member in (w, workers + t)] for member in range(workers + tasks)]
    groups = [sorted(r.sample(range(len(pairs)), 2)) for _ in range(r.randint(0, 3))]
    low = [int(r.random() < 0.15) for _ in own + groups]
    high = [r.choice([1, 2, 3, UNLIMITED]) for _ in own] + [1] * len(groups)
    members = r.choices(range(len(own)), k=r.randint(0, 3))
    sets = [r.choice([own[m], own[m][:2]]) for m in members]

    terms, lows, highs = [], [], []
    for _ in range(r.randint(0, 4)):
        member, scale = r.randrange(len(own)), 10**25 if numbers == "wide" and r.random() < 0.3 else 1
        variables = own[member] + [len(pairs) + i for i, m in enumerate(members) if m == member and r.random() < 0.7]
        if r.random() < 0.25:
            variables = r.sample(range(len(pairs) + len(members)), 2)
        terms.append({v: r.choice([-2, -1, 0, 1, 1, 2, 3, 4]) * scale + (scale > 1) for v in variables})
        lows.append(r.choice([-UNLIMITED, -UNLIMITED, 0, r.randint(-1, 3) * scale]))
        highs.append(r.choice([UNLIMITED, max(lows[-1], 0) + r.randint(0, 4) * scale]))

    balance = r.choice([None, None, None, "even", "fair", "bottleneck"])
    is_weighted = balance in ("fair", "bottleneck") or r.random() < 0.85
    costs = [number(r) for _ in pairs]
    loads = [sorted(number(r) for _ in range(r.choice([0, 0, 0, 1, 3]))) for _ in range(workers)]
    flat = Decimals.of(list(itertools.chain(*loads)), Stop()) if any(loads) else None
    objective = Objective(Decimals.of(costs, Stop()), load_first=starts(loads) if flat else indices([]), loads=flat)
    fair = [{p: int(Fraction(costs[p]) * 10**-objective.finest) for p in own[w]} for w in range(workers)]
    side = SideRules(
        sums_of(terms, [r.choice([0, -1]) for _ in terms]),
        big_integers.array(lows),
        big_integers.array(highs),
        {s: abs(number(r)) or 1 for s in range(len(terms)) if is_weighted and r.random() < 0.4},
        Indicators(starts(sets), indices(itertools.chain(*sets)), indices(members)),
        {i: number(r) for i in range(len(members)) if is_weighted and r.random() < 0.6},
        sums_of(fair, [objective.finest] * workers) if balance == "fair" else None,
    )
    problem = Problem(
        workers,
        tasks,
        starts(own[:workers]),
        indices(t for _, t in pairs),
        np.array(low),
        np.array(high),
        r.choice(["most", "most", r.randint(0, 4)] + ["any"] * 2 * (balance is None and is_weighted)),
        most=np.array([r.choice([1, 1, 1, 1, 2, 3]) for _ in pairs]),
        pinned=indices([0]) if r.random() < 0.1 else None,
        groups=Groups(starts(groups), indices(itertools.chain(*groups))),
        side=side,
    )
    even = r.choice(["workers", "tasks"]) if balance == "even" else None
    goal = Goal(problem, objective if is_weighted else None, even, objective if balance == "bottleneck" else None)
    return goal, (own, groups, sets, terms, costs, loads)


def best_by_enumeration(goal, written):
    """The size, balance and cost of the best plan, or None. What does not count is 0."""
    plans = itertools.product(*(range(most + 1) for most in goal.problem.most.tolist()))
    worths = [worth for uses in plans if (worth := _worth(goal, written, uses))]
    return min(worths, key=lambda worth: (-worth[0], *worth[1:]), default=None)


def _worth(goal, written, uses):
    (own, groups, sets, terms, costs, loads), problem, side = written, goal.problem, goal.problem.side
    if (problem.pinned is not None and not uses[0]) or problem.size not in ("most", "any", sum(uses)):
        return None
    counts = [sum(uses[p] for p in each) for each in own + groups]
    if not all(low <= count <= high for low, count, high in zip(problem.low, counts, problem.high, strict=True)):
        return None
    values, cost = [*uses, *(any(uses[p] for p in each) for each in sets)], Fraction()
    for s, (each, low, high) in enumerate(zip(terms, side.low.tolist(), side.high.tolist(), strict=True)):
        total = sum(weight * values[v] for v, weight in each.items())
        outside = max(0, (low - total) * (low != -UNLIMITED), (total - high) * (high != UNLIMITED))
        if outside and s not in side.penalties:
            return None
        cost += outside * Fraction(10) ** int(side.sums.exponent[s]) * Fraction(side.penalties.get(s, 0))
    paid = [Fraction(each) * count for each, count in zip(costs, uses, strict=True)]
    cost += sum(paid) + sum(Fraction(price) * values[len(uses) + i] for i, price in side.use_costs.items())
    cost += sum(Fraction(each[min(k, len(each) - 1)]) for w, each in enumerate(loads) if each for k in range(counts[w]))
    balance = 0
    if goal.even:
        balance = sum(
            c * c for m, c in enumerate(counts[: len(own)]) if (m < problem.workers) == (goal.even == "workers")
        )
    elif goal.bottleneck:
        balance = max((each for each, count in zip(costs, uses, strict=True) if count), default=0)
    elif side.fair:
        balance = max(sum(paid[p] for p in own[w]) for w in range(problem.workers))
    return sum(uses) * (problem.size != "any"), balance, cost * (goal.objective is not None)
