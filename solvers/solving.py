"""The one checked solve: route, run, check, and only then name the status. Every way in calls `solve_checked`."""

from contextlib import AbstractContextManager, nullcontext
from typing import Literal, NamedTuple

from solvers import routing
from solvers.checker.search.verdict import check_search
from solvers.checker.thresholds import check_bottleneck
from solvers.checker.verdict import Verdict, check
from solvers.kernels.stopping import Stop
from solvers.model.goals import Goal
from solvers.model.objective import Objective
from solvers.model.problem import Problem
from solvers.model.solution import Solution
from solvers.rounds.bottleneck import solve_bottleneck
from solvers.rounds.scaling import solve
from solvers.search import branch_and_price
from solvers.search.limits import Limits

__all__ = ["CheckFailedError", "Observer", "Outcome", "Status", "solve", "solve_checked", "verdict_on"]

Status = Literal["optimal", "feasible", "infeasible"]


class CheckFailedError(RuntimeError):
    """A solver's result did not pass the checker. That is a bug, and the result is withheld."""


class Outcome(NamedTuple):
    """A solution that has passed the checker."""

    status: Status
    algorithm: str  # the one that ran
    solution: Solution
    verdict: Verdict


class Observer:
    """Follows a solve, for a caller that keeps accounts of time and memory. This one keeps none."""

    def running(self, algorithm: str, memory: int) -> AbstractContextManager[object]:
        """Surrounds the run and its check, which take at most about so many bytes. It may raise, to refuse them."""
        return nullcontext()

    def finished(self, phase: Literal["solve", "verify"]) -> None:
        """Called at the end of each phase."""


_UNOBSERVED, _NO_LIMITS = Observer(), Limits()


def solve_checked(
    problem: Problem,
    objective: Objective | None,
    stop: Stop,
    *,
    algorithm: str = "auto",
    bottleneck: bool | Objective = False,
    limits: Limits = _NO_LIMITS,
    observer: Observer = _UNOBSERVED,
) -> Outcome:
    """Without an objective, only the size counts. It raises what `routing.choose` does, and `CheckFailedError`."""
    route = routing.choose(problem, objective, algorithm, stop)
    with observer.running(route.algorithm, routing.memory_for(route, problem, bool(bottleneck))):
        if route.is_search:
            goal = Goal(problem, objective, None, _judged(objective, bottleneck))
            ran, solution = route.algorithm, branch_and_price.solve(goal, limits, stop)
        elif bottleneck and objective is not None:
            ran, solution = solve_bottleneck(problem, objective, route, stop, _judged(objective, bottleneck))
        else:
            ran, solution = solve(problem, objective, route, stop)
        observer.finished("solve")
        verdict = verdict_on(problem, objective, solution, stop, bottleneck=bottleneck)
        observer.finished("verify")
        return Outcome(_status_of(objective, solution, verdict), ran, solution, verdict)


def verdict_on(
    problem: Problem,
    objective: Objective | None,
    solution: Solution,
    stop: Stop,
    *,
    bottleneck: bool | Objective = False,
) -> Verdict:
    """What the checker finds of a solution from anywhere."""
    if problem.side is not None or solution.trees is not None:
        return check_search(Goal(problem, objective, None, _judged(objective, bottleneck)), solution, stop)
    if bottleneck and objective is not None:
        return check_bottleneck(problem, objective, solution, stop, _judged(objective, bottleneck))
    return check(problem, objective, solution, stop)


def _judged(objective: Objective | None, bottleneck: bool | Objective) -> Objective | None:
    """The values whose worst comes first: those given as `bottleneck`, or for True the objective's own."""
    return bottleneck if isinstance(bottleneck, Objective) else objective if bottleneck else None


def _status_of(objective: Objective | None, solution: Solution, verdict: Verdict) -> Status:
    if verdict.exact:
        return "infeasible" if solution.is_infeasible else "optimal"
    if solution.trees is not None and not (solution.is_infeasible or verdict.violations or verdict.faults):
        return "feasible"
    proof = solution.objective_proof
    is_rounded = verdict.is_rounded or (
        proof is not None and objective is not None and proof.exponent > objective.finest
    )
    if is_rounded and (verdict.gap or 0) > 0 and verdict._replace(cost_proved=True).proved:
        return "feasible"
    raise CheckFailedError
