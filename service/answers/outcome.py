"""Hands an instance to the checked solve, keeps the accounts of it, and words its refusals."""

from contextlib import AbstractContextManager

from service.answers.phrases import MOST_NAMED, listing, rule_name
from service.instances.instance import Instance
from service.runtime.errors import ApiError, Fault, check_failed, shortened
from service.runtime.record import SEARCH, SolveRecord, relative_gap
from service.runtime.work import Work
from solvers import solving
from solvers.checker.verdict import Verdict
from solvers.flow.laminar import CrossingRulesError
from solvers.kernels.stopping import Stop, StoppedError
from solvers.model.solution import Solution
from solvers.routing import UnsuitableAlgorithmError
from solvers.solving import Outcome


class _Accounts(solving.Observer):
    def __init__(self, work: Work) -> None:
        self._work = work
        self.algorithm: str | None = None  # None until one has been chosen

    def running(self, algorithm: str, memory: int) -> AbstractContextManager[object]:
        self.algorithm = algorithm
        if algorithm == SEARCH:
            self._work.before_search()
        return self._work.budget.borrowed(memory)

    def finished(self, phase: str) -> None:
        self._work.record.lap(phase)


def outcome_of(instance: Instance, work: Work) -> Outcome:
    problem, accounts, status, gap = instance.problem, _Accounts(work), "error", None
    try:
        outcome = _solved(instance, work.clock.stop, accounts)
        status, accounts.algorithm = outcome.status, outcome.algorithm
        gap = _gap_of(outcome)
    except StoppedError:
        status = "stopped"
        raise
    except ApiError as error:
        status = error.code if error.status == 500 else "refused"
        raise
    finally:
        if (algorithm := accounts.algorithm) is not None:
            solve = SolveRecord(instance.solver, algorithm, status, problem.pairs, problem.members, gap)
            work.record.solves.append(solve)
    return outcome


def _gap_of(outcome: Outcome) -> float | None:
    """In the first goal that is not proved."""
    verdict = outcome.verdict
    if outcome.status != "feasible":
        return 0.0 if outcome.status == "optimal" else None
    if not verdict.size_proved:
        return relative_gap(verdict.size, verdict.size_bound)
    if not verdict.worst_proved:
        return relative_gap(verdict.worst or 0, verdict.worst_bound)
    return relative_gap(verdict.cost, verdict.cost_bound)


def verdict_on(instance: Instance, solution: Solution, stop: Stop) -> Verdict:
    return solving.verdict_on(instance.problem, instance.objective, solution, stop, bottleneck=instance.bottleneck)


def _solved(instance: Instance, stop: Stop, observer: solving.Observer) -> Outcome:
    try:
        return solving.solve_checked(
            instance.problem,
            instance.objective,
            stop,
            algorithm=instance.algorithm,
            bottleneck=instance.bottleneck,
            observer=observer,
        )
    except UnsuitableAlgorithmError as error:
        fault = Fault(("algorithm",), f"{error}. These can: {listing(['auto', *error.suitable])}.")
        raise ApiError(422, "unsuitable_algorithm", "", [fault], algorithms=error.suitable) from None
    except CrossingRulesError as error:
        raise _crossing(instance, error.rules) from None
    except solving.CheckFailedError:
        raise check_failed() from None


def _crossing(instance: Instance, rules: list[int]) -> ApiError:
    named = listing([rule_name(instance, rule) for rule in rules[:MOST_NAMED]], len(rules))
    left, right = instance.words.left.many, instance.words.right.many
    message = (
        f"The rules for {named} cross: each counts some pairs of the next, but neither contains the other, so no exact"
        f" method is fast. Make overlapping quotas nested or disjoint, split one along its {left} or {right},"
        " or drop one."
    )
    quotas = [
        rule - instance.problem.members for rule in rules if instance.problem.members <= rule < instance.first_slot
    ]
    references = [
        {
            key: name if isinstance(name, int) else shortened(name, 40)
            for key, name in instance.rule_reference(rule).items()
        }
        for rule in rules[:7]
    ]
    faults = [
        Fault(("quotas", at), f"This is {rule_name(instance, instance.problem.members + at)}, one of those.")
        for at in quotas
    ]
    return ApiError(422, "crossing_rules", message, faults, rules=references)
