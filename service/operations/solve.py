"""Solves one instance: read, solve, check, write."""

from typing import Any, NamedTuple

from service.answers.certificates import certificate_of
from service.answers.infeasible import account_of
from service.answers.phrases import MOST_NAMED, listing, rule_name
from service.answers.plans import assignments_of, make_room, unassigned_of
from service.formats.json.document import decode
from service.formats.json.writing import dumps, written
from service.instances.building import read_instance
from service.instances.instance import Instance
from service.instances.words import Kind
from service.runtime.errors import ApiError, Fault, check_failed, shortened
from service.runtime.work import SolveRecord, Work
from solvers import routing, solving
from solvers.checker.thresholds import check_bottleneck
from solvers.checker.verdict import Verdict, check
from solvers.flow.laminar import CrossingRulesError
from solvers.kernels.stopping import StoppedError
from solvers.model.solution import Solution
from solvers.rounds.bottleneck import solve_bottleneck

_NOTHING_PAYS = 'No assignment improves the objective, so a size of "any" gives none. The default size is "most".'


class Outcome(NamedTuple):
    """A solution that has passed the checker."""

    status: str  # "optimal", "feasible" or "infeasible"
    algorithm: str
    solution: Solution
    verdict: Verdict


def solve(work: Work, kind: Kind | None = None) -> bytes:
    return answer_to(read_instance(decode(work), work, kind), work)


def answer_to(instance: Instance, work: Work) -> bytes:
    work.lap("parse")
    answer = dumps(answer_of(instance, outcome_of(instance, work), work))
    work.lap("render")
    return answer


def outcome_of(instance: Instance, work: Work) -> Outcome:
    problem = instance.problem
    try:
        route = routing.choose(problem, instance.objective, instance.algorithm)
    except routing.UnsuitableAlgorithmError as error:
        message = f"{error}. These can: {listing(['auto', *error.suitable])}."
        raise ApiError(
            422, "unsuitable_algorithm", "", [Fault(("algorithm",), message)], algorithms=error.suitable
        ) from None
    algorithm, status = route.algorithm, "error"
    try:
        with work.borrowed(routing.memory_for(route, problem, instance.bottleneck)):
            algorithm, solution = _run(instance, route, work)
            work.lap("solve")
            verdict = verdict_on(instance, solution, work)
        work.lap("verify")
        status = _status_of(instance, solution, verdict)
    except StoppedError:
        status = "stopped"
        raise
    except ApiError as error:
        status = error.code if error.status == 500 else "refused"
        raise
    finally:
        work.solves.append(SolveRecord(instance.solver, algorithm, status, problem.pairs, problem.members))
    return Outcome(status, algorithm, solution, verdict)


def verdict_on(instance: Instance, solution: Solution, work: Work) -> Verdict:
    if instance.bottleneck and instance.objective is not None:
        return check_bottleneck(instance.problem, instance.objective, solution, work.stop)
    return check(instance.problem, instance.objective, solution, work.stop)


def answer_of(instance: Instance, outcome: Outcome, work: Work) -> dict[str, Any]:
    solution, verdict = outcome.solution, outcome.verdict
    answer: dict[str, Any] = {"status": outcome.status, "solver": instance.solver, "algorithm": outcome.algorithm}
    if solution.infeasible_proof is not None:
        answer["assignments"] = []
        answer["explanation"], answer["blocking"] = account_of(instance, solution.infeasible_proof, work)
    else:
        make_room(instance, verdict.counts, verdict.size, work)
        answer["size"] = verdict.size
        answer["objective"] = written(instance.objective_of(verdict))
        if verdict.worst is not None:
            answer["worst"] = written(instance.as_written(verdict.worst))
        answer["assignments"] = assignments_of(instance, solution.plan, work)
        answer["unassigned"] = unassigned_of(instance, verdict.counts, work)
    answer["certificate"] = certificate_of(instance, solution, verdict, work)
    is_idle = instance.problem.size == "any" and solution.infeasible_proof is None and not verdict.size
    answer["warnings"] = [*instance.warnings, _NOTHING_PAYS] if is_idle else instance.warnings
    return answer


def _run(instance: Instance, route: routing.Route, work: Work) -> tuple[str, Solution]:
    try:
        if instance.bottleneck and instance.objective is not None:
            return solve_bottleneck(instance.problem, instance.objective, route, work.stop)
        return solving.solve(instance.problem, instance.objective, route, work.stop)
    except CrossingRulesError as error:
        raise _crossing(instance, error.rules) from None


def _status_of(instance: Instance, solution: Solution, verdict: Verdict) -> str:
    if verdict.proved:
        return "optimal" if solution.infeasible_proof is None else "infeasible"
    proof, objective = solution.objective_proof, instance.objective
    is_rounded = verdict.is_rounded or (
        proof is not None and objective is not None and proof.exponent > objective.finest
    )
    if is_rounded and (verdict.gap or 0) > 0 and verdict._replace(cost_proved=True).proved:
        return "feasible"
    raise check_failed()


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
