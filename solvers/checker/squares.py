"""Judges an `even` solution: no plan of its size has a smaller sum of squares, and none with that sum costs less."""

from solvers.checker.bound import Squares, lower_bound
from solvers.checker.plans import is_well_formed
from solvers.checker.verdict import Verdict, check
from solvers.kernels.stopping import Stop
from solvers.model import big_integers
from solvers.model.decimals import EXACT
from solvers.model.objective import Objective
from solvers.model.problem import Problem
from solvers.model.programme import Side, members_of
from solvers.model.solution import EvenProofs, Solution


def check_even(problem: Problem, objective: Objective | None, side: Side, solution: Solution, stop: Stop) -> Verdict:
    verdict = check(problem, objective, solution._replace(objective_proof=None), stop)
    if solution.infeasible_proof is not None or not is_well_formed(problem, solution.plan):
        return verdict
    members, proofs = members_of(problem, side), solution.even_proofs or EvenProofs(None)
    counts = verdict.counts[members.start : members.stop]
    squares, least, bound = big_integers.dot(counts, counts), None, None
    if proofs.squares is not None:
        least = lower_bound(problem, Objective(), proofs.squares, verdict.size, stop, Squares(members, 1))
    if objective is not None and proofs.objective is not None and proofs.per_square >= 0:
        charged = Squares(members, proofs.per_square) if proofs.per_square else None
        if (total := lower_bound(problem, objective, proofs.objective, verdict.size, stop, charged)) is not None:
            bound = EXACT.fma(proofs.per_square, -squares, total)
    return verdict._replace(
        cost_bound=bound,
        cost_proved=objective is None
        or (bound is not None and 0 <= EXACT.subtract(verdict.cost, bound) <= verdict.allowed_gap),
        worst=squares,
        worst_bound=least,
        worst_proved=least == squares,
    )
