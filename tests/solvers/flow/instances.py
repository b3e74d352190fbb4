"""Random problems that mix all the rules, and HiGHS as their oracle."""

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from solvers.flow.flow import solve
from solvers.kernels.stopping import Stop
from solvers.model.problem import COST_BUDGET, UNLIMITED
from tests.solvers.support import assert_proved, make_costs, make_problem


def pair_sets(problem):
    worker = np.repeat(np.arange(problem.workers), np.diff(problem.first))
    sets = [np.flatnonzero(worker == w) for w in range(problem.workers)]
    sets += [np.flatnonzero(problem.task == t) for t in range(problem.tasks)]
    sets += np.split(problem.groups.pair, problem.groups.first[1:])[:-1]
    return [set(pairs.tolist()) for pairs in sets]


def random_pairs(rng, workers, tasks, density):
    return [(w, t) for w in range(workers) for t in range(tasks) if rng.random() < density]


def laminar_groups(rng, pairs, workers, tasks):
    """Slots within the workers, and quotas over nested ranges of workers or of tasks, or within one task."""
    slot = rng.integers(0, 3, tasks)
    groups = []
    for worker in range(workers):
        if rng.random() < 0.3:
            groups += [[p for p, (w, t) in enumerate(pairs) if w == worker and slot[t] == s] for s in range(2)]
    for side, count in enumerate((workers, tasks)):
        for end in rng.integers(0, count + 1, rng.integers(0, 3)):
            groups.append([p for p, pair in enumerate(pairs) if pair[side] < end])
    if rng.random() < 0.3:
        groups.append([p for p, (w, t) in enumerate(pairs) if t == 0 and w % 2])
    return groups


def random_problem(rng, side=6, scale=1):
    """About half of these are feasible. `scale` multiplies the counts."""
    workers, tasks = rng.integers(0, side + 1, 2).tolist()
    pairs = random_pairs(rng, workers, tasks, rng.choice([0.3, 0.6, 1]))
    groups = laminar_groups(rng, pairs, workers, tasks) if rng.random() < 0.6 else []
    rules = workers + tasks + len(groups)
    low = rng.integers(1, 2 * scale + 1, rules) * (rng.random(rules) < rng.choice([0, 0.1, 0.4]))
    high = low + rng.integers(0, 4 * scale, rules)
    high[rng.random(rules) < 0.2] = rng.choice([UNLIMITED, UNLIMITED - 1, 10**11])
    most = rng.integers(0, 3 * scale + 1, len(pairs)) if scale > 1 or rng.random() < 0.4 else None
    pinned = rng.choice(len(pairs), min(len(pairs), rng.choice([0, 0, 0, 1, 3])), replace=False)
    return make_problem(
        workers,
        tasks,
        pairs,
        low=low,
        high=high,
        most=most,
        pinned=[pair for pair in pinned if most is None or most[pair]],
        groups=groups,
        size=["most", "any", int(rng.integers(0, side * scale))][rng.integers(3)],
    )


def random_costs(rng, problem, largest=None):
    largest = largest or COST_BUDGET // max(problem.members, 1)
    least = rng.choice([0, -largest])
    entries = rng.integers(0, 4, problem.workers) * rng.integers(2)
    loads = [sorted(rng.integers(least, largest + 1, count)) for count in entries]
    return make_costs(rng.integers(least, largest + 1, problem.pairs), loads)


def best_by_highs(problem, costs):
    """The best plan's size and cost, or None. A worker's load cost is the highest of its tangents."""
    pairs, workers = problem.pairs, problem.workers
    counts = np.zeros((problem.rules + 1, pairs + workers + 1))
    for rule, counted in enumerate([*pair_sets(problem), range(pairs)]):
        counts[rule, list(counted)] = 1
    lower, upper = np.zeros(counts.shape[1]), np.zeros(counts.shape[1])
    upper[:pairs] = 1 if problem.most is None else problem.most
    if problem.pinned is not None:
        lower[problem.pinned] = 1
    constraints = [LinearConstraint(counts[:-1], problem.low, np.minimum(problem.high, 10**6))] * bool(problem.rules)
    for worker in range(workers if costs and len(costs.load) else 0):
        load = costs.load[costs.load_first[worker] : costs.load_first[worker + 1]]
        for k, slope in enumerate(load):
            lower[pairs + worker], upper[pairs + worker] = -np.inf, np.inf
            tangent = -slope * counts[worker]
            tangent[pairs + worker] = 1
            constraints.append(LinearConstraint(tangent, load[:k].sum() - slope * k))

    def least(objective, size):
        sized = [] if size == "any" else [LinearConstraint(counts[-1], size, size)]
        found = milp(objective, constraints=constraints + sized, integrality=counts[-1], bounds=Bounds(lower, upper))
        return round(found.fun) if found.success else None

    size = problem.size
    if size == "most":
        if (negated := least(-counts[-1], "any")) is None:
            return None
        size = -negated
    cost = least(np.r_[costs.pair, np.ones(workers), 0] if costs else 0 * counts[-1], size)
    return None if cost is None else (size, cost)


def mixed_instance(seed, largest=20, **shape):
    rng = np.random.default_rng(seed)
    problem = random_problem(rng, **shape)
    weighted = problem.size == "any" or rng.random() < 0.8
    return problem, random_costs(rng, problem, largest) if weighted else None


def proved(problem, costs=None):
    """The solution, and the checker's verdict on it."""
    solution = solve(problem, costs, Stop())
    return solution, assert_proved(problem, costs, solution)
