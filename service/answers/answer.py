"""The answer to a solve, field by field."""

from typing import Any

import numpy as np

from service.answers.certificates import certificate_of
from service.answers.phrases import pair_name
from service.answers.plan_warnings import plan_warnings
from service.answers.plans import assignments_of, make_room, rank_counts, unassigned_of, unfilled_of
from service.answers.reasons import reasons_of
from service.answers.rule_words import payment_entry
from service.formats.json.edges import NO_LIMIT
from service.formats.json.writing import in_pieces, written
from service.instances.instance import Instance
from service.runtime.budget import Budget
from service.runtime.errors import invalid
from solvers.checker.plans import counts_of
from solvers.checker.verdict import Verdict
from solvers.model.solution import Plan
from solvers.solving import Outcome

_NOT_PROVED = (
    "The search stopped at max_gap, at time_limit or at the size of its proof, so a better plan may exist."
    " The certificate gives each proved bound and gap."
)
_NOTHING_PAYS = 'No assignment improves the objective, so a size of "any" gives none. The default size is "most".'


def answer_of(instance: Instance, outcome: Outcome, budget: Budget) -> dict[str, Any]:
    solution, verdict = outcome.solution, outcome.verdict
    answer: dict[str, Any] = {"status": outcome.status, "solver": instance.solver, "algorithm": outcome.algorithm}
    if instance.cost_decimals is not None:
        answer["cost_decimals"] = instance.cost_decimals
    if solution.is_infeasible:
        answer["assignments"] = []
        answer |= reasons_of(instance, solution, budget)
    else:
        answer |= _plan_fields(instance, solution.plan, verdict, budget)
    answer["certificate"] = certificate_of(instance, solution, verdict, budget)
    doubts = plan_warnings(instance, solution.plan, verdict.counts)
    answer["warnings"] = [*instance.warnings, *doubts, *_remarks(instance, outcome)]
    return answer


def _plan_fields(instance: Instance, plan: Plan, verdict: Verdict, budget: Budget) -> dict[str, Any]:
    problem = instance.problem
    _refuse_endless(instance, plan, verdict.size)
    if instance.compact:
        make_room(instance, counts_of(problem, plan._replace(uses=np.ones_like(plan.uses))), len(plan.used), budget)
    else:
        make_room(instance, verdict.counts, verdict.size, budget)
    fields: dict[str, Any] = {"size": verdict.size, "objective": written(instance.objective_of(verdict))}
    if verdict.worst is not None and instance.even is None:
        fields["worst"] = written(instance.as_written(verdict.worst))
    if (ranks := rank_counts(instance, plan)) is not None:
        fields["ranks"] = ranks
    fields["assignments"] = assignments_of(instance, plan, budget)
    fields["unassigned"] = unassigned_of(instance, verdict.counts, budget)
    if not problem.pool:
        fields["unfilled"] = unfilled_of(instance, plan, verdict.counts, budget)
    if instance.has_soft_quotas:
        fields["penalties"] = _penalties(instance, verdict, budget)
    return fields


def _penalties(instance: Instance, verdict: Verdict, budget: Budget) -> object:
    paid = [*verdict.paid.items()]

    def entries(part: slice) -> list[Any]:
        return [payment_entry(instance, rule, int(verdict.side_totals[rule]), amount) for rule, amount in paid[part]]

    return in_pieces(len(paid), entries, budget, instance.row_weight())


def _refuse_endless(instance: Instance, plan: Plan, size: int) -> None:
    if size >= NO_LIMIT and instance.has_endless_pairs and plan.uses.max() >= NO_LIMIT:
        pair = pair_name(instance, int(plan.used[plan.uses.argmax()]))
        raise invalid(
            (), f"Nothing keeps the pair of {pair} below {NO_LIMIT:,} uses. Give it, or one of its ends, a max."
        )


def _remarks(instance: Instance, outcome: Outcome) -> list[str]:
    if outcome.status == "feasible" and outcome.solution.trees is not None:
        return [_NOT_PROVED]
    is_idle = instance.problem.size == "any" and outcome.status == "optimal" and not outcome.verdict.size
    return [_NOTHING_PAYS] if is_idle else []
