"""The answer to a solve, field by field."""

from typing import Any

from service.answers.certificates import certificate_of
from service.answers.infeasible import account_of
from service.answers.plans import assignments_of, make_room, unassigned_of
from service.formats.json.writing import written
from service.instances.instance import Instance
from service.runtime.budget import Budget
from solvers.solving import Outcome

_NOTHING_PAYS = 'No assignment improves the objective, so a size of "any" gives none. The default size is "most".'


def answer_of(instance: Instance, outcome: Outcome, budget: Budget) -> dict[str, Any]:
    solution, verdict = outcome.solution, outcome.verdict
    answer: dict[str, Any] = {"status": outcome.status, "solver": instance.solver, "algorithm": outcome.algorithm}
    if solution.infeasible_proof is not None:
        answer["assignments"] = []
        answer["explanation"], answer["blocking"] = account_of(instance, solution.infeasible_proof, budget)
    else:
        make_room(instance, verdict.counts, verdict.size, budget)
        answer["size"] = verdict.size
        answer["objective"] = written(instance.objective_of(verdict))
        if verdict.worst is not None:
            answer["worst"] = written(instance.as_written(verdict.worst))
        answer["assignments"] = assignments_of(instance, solution.plan, budget)
        answer["unassigned"] = unassigned_of(instance, verdict.counts, budget)
    answer["certificate"] = certificate_of(instance, solution, verdict, budget)
    is_idle = instance.problem.size == "any" and solution.infeasible_proof is None and not verdict.size
    answer["warnings"] = [*instance.warnings, _NOTHING_PAYS] if is_idle else instance.warnings
    return answer
