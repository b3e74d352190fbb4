"""The analyses of a problem that no flow can solve. Each is one or more searches of a problem made from it."""

from dataclasses import replace

import numpy as np

from solvers.analysis.coverage import Coverage
from solvers.analysis.variants import Solve, UnprovedError, every_pair, pair_ranges, uses_of, without_charges
from solvers.checker.plans import counts_of
from solvers.kernels.arrays import Flags, Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import Decimals
from solvers.model.objective import Objective
from solvers.model.pairs import touching
from solvers.model.problem import UNLIMITED, Problem
from solvers.model.rows import Rows, counts, joined, limits_of, rows_of
from solvers.model.rules import Indicators, SideRules, Sums
from solvers.model.solution import Plan


def rules_of(problem: Problem) -> Rows:
    """The members, the groups and the side rules, followed by others."""
    return rows_of(problem, limits_of(problem), None, None)


def totals_of(problem: Problem, plan: Plan) -> Values:
    """By side rule, in its steps."""
    side, uses = problem.side or SideRules(), uses_of(problem, plan)
    is_used = np.diff(np.append(0, np.cumsum(uses[side.indicators.pair] > 0))[side.indicators.first]) > 0
    terms = side.sums.weight.astype(object) * np.append(uses, is_used)[side.sums.variable]
    return big_integers.array(np.diff(np.append(0, np.cumsum(terms))[side.sums.first]).tolist())


def coverage_by_search(problem: Problem, largest: Plan, solve: Solve) -> Coverage:
    """Asks for the plan that shows most of what has not been seen, until one shows nothing new."""
    problem = replace(without_charges(problem), size=big_integers.total(largest.uses))
    is_in = counts_of(problem, largest)[: problem.members] > 0
    seen = Coverage(is_in, ~is_in)
    for flags, aim in ((seen.can_be_in, _to_assign), (seen.can_be_out, _to_leave_out)):
        while (unseen := ~flags & (True if flags is seen.can_be_in else problem.low[: problem.members] == 0)).any():
            found, known = solve(*aim(problem, unseen)), np.count_nonzero(flags)
            is_in = counts_of(problem, found.plan)[: problem.members] > 0
            seen.can_be_in[is_in] = seen.can_be_out[~is_in] = True
            if np.count_nonzero(flags) > known:
                continue
            if not found.verdict.exact:
                raise UnprovedError
            break
    return seen


def _to_assign(problem: Problem, members: Flags) -> tuple[Problem, Objective]:
    return problem, Objective(Decimals(-touching(problem, members).astype(np.int64)))


def _to_leave_out(problem: Problem, members: Flags) -> tuple[Problem, Objective]:
    """Each of the members gets a use cost."""
    side, chosen = problem.side or SideRules(), np.flatnonzero(members).astype(np.int32)
    old, new = side.indicators, rules_of(problem).take(chosen)
    first = np.append(old.first, old.first[-1] + new.first[1:])
    sets = Indicators(first, np.append(old.pair, new.variable), np.append(old.member, chosen))
    use_costs = dict.fromkeys(range(len(old.member), len(sets.member)), 1)
    return replace(problem, side=side._replace(indicators=sets, use_costs=use_costs)), Objective()


def with_soft_minimums(problem: Problem, yielding: Indices) -> Problem:
    """Its best plan falls short by the fewest units: of these side rules' minimums, and of all other kinds."""
    problem = without_charges(problem)
    side, needy = problem.side or SideRules(), np.flatnonzero(problem.low).astype(np.int32)
    pins = np.flatnonzero(pair_ranges(problem)[0]).astype(np.int32)
    hard = [Rows(*side.sums, side.low.copy(), side.high)]
    hard[0].low[yielding] = -UNLIMITED
    soft = [rules_of(problem).take(np.append(needy, problem.rules + yielding).astype(np.int32))]
    soft.append(counts(np.arange(len(pins) + 1, dtype=np.int32), pins, low=1))
    if isinstance(problem.size, int):
        everything = np.array([0, problem.pairs], np.int32), every_pair(problem)
        hard.append(counts(*everything, high=problem.size))
        soft.append(counts(*everything, low=problem.size))
    first, variable, weight, exponent, low, high = joined([*hard, *soft])
    sums = Sums(first, variable, weight, exponent)
    first_soft = sum(len(part.low) for part in hard)
    high[first_soft:] = UNLIMITED
    side = side._replace(sums=sums, low=low, high=high, penalties=dict.fromkeys(range(first_soft, len(low)), 1))
    return replace(problem, low=np.zeros_like(problem.low), pinned=None, size="any", side=side)


def with_side_lowered(problem: Problem, yielding: Indices, plan: Plan) -> Problem:
    """Each of these side rules' minimums is lowered to what the plan gives, if that is less."""
    if problem.side is None:
        return problem
    low = problem.side.low.astype(object)
    low[yielding] = np.minimum(low[yielding], totals_of(problem, plan)[yielding])
    return replace(problem, side=problem.side._replace(low=big_integers.array(low.tolist())))
