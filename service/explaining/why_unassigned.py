"""Why is this member left out?

Two variants answer. One requires the member, and its best plan gives the price. The other also requires all that the
member's side has now, and the proof that it has no plan names the rivals and the places that they compete for.
"""

from dataclasses import replace

import numpy as np

from service.answers.infeasible import account_of
from service.answers.phrases import MOST_NAMED, exclusions_of, listing, rule_name
from service.explaining.alternatives import Comparison, varied, what_if
from service.explaining.inquiry import Inquiry, Reply, named_rule
from service.instances.instance import Instance
from service.schemas.explain import Reason, WhyUnassigned
from solvers.analysis.variants import rank_of
from solvers.model import big_integers
from solvers.model.pairs import ends, touching
from solvers.model.problem import LARGEST_COUNT
from solvers.model.solution import Prices

_OPENINGS: dict[Reason, str] = {
    "too_few_places": "There are too few places",
    "others_preferred": "Others were preferred",
    "too_costly": "It is not worth it",
    "equally_good": "It is a tie",
}


def read(question: WhyUnassigned, inquiry: Inquiry) -> int:
    return named_rule(question, inquiry.instance.tables()[:-1])


def answer(member: int, inquiry: Inquiry) -> Reply:
    instance, who = inquiry.instance, rule_name(inquiry.instance, member)
    if (plain := _plain_reason(member, inquiry)) is not None:
        return {"reason": plain[0], "sentence": plain[1]}

    low = instance.problem.low.copy()
    low[member] = 1
    assigned = what_if(inquiry, varied(instance, low=low))
    if assigned.comparison is None:
        contest = _contest_fields(inquiry, assigned.solved.solution.infeasible_proof, assigned.fields["blocking"])
        sentence = f"Assigning {who} {assigned.consequence()}"
        return {"reason": "ruled_out", **contest, "if_assigned": assigned.fields, "sentence": sentence}

    crowded = _with_everyone_kept(member, inquiry)
    proof = inquiry.solve_total(crowded.problem, None).solution.infeasible_proof
    contest = _contest_fields(inquiry, proof, proof and account_of(crowded, proof, inquiry.work.budget)[1])
    reason = _reason(assigned.comparison, inquiry, is_contested=proof is not None)
    rivalry = "" if proof is None else f"{_rivalry(inquiry, proof)}, and "
    sentence = f"{_OPENINGS[reason]}: {rivalry}assigning {who} {assigned.consequence()}"
    return {"reason": reason, **contest, "if_assigned": assigned.fields, "sentence": sentence}


def _plain_reason(member: int, inquiry: Inquiry) -> tuple[Reason, str] | None:
    """Those that take no further solve."""
    instance, base = inquiry.instance, inquiry.base
    problem, words, who = instance.problem, instance.words, rule_name(instance, member)
    is_left = member < problem.workers
    if base.is_feasible and base.verdict.counts[member]:
        left, right = ends(problem, base.plan.used)
        partners = np.concatenate((right[left == member], left[right == member]))
        named = listing([rule_name(instance, rule) for rule in partners[:MOST_NAMED].tolist()], len(partners))
        return "assigned", f"The plan does assign {who}, to {named}."
    if not problem.high[member]:
        return "ruled_out", f"No plan can assign {who}, whose {(words.left if is_left else words.right).high} is 0."
    if not touching(problem, alone := np.arange(problem.members) == member).any():
        excluded = exclusions_of(instance, alone)
        if is_left:
            return "nobody_eligible", f"There is no {words.right.one} that {who} can {words.verb}.{excluded}"
        return "nobody_eligible", f"There is no {words.left.one} who can {words.verb} {who}.{excluded}"
    if not base.is_feasible:
        return "infeasible", f"Nobody is assigned, {who} included, because the instance has no plan."
    return None


def _with_everyone_kept(member: int, inquiry: Inquiry) -> Instance:
    """The member gets an assignment, and nobody on its side loses one."""
    problem = inquiry.instance.problem
    side = slice(problem.workers) if member < problem.workers else slice(problem.workers, problem.members)
    low = problem.low.copy()
    low[side] = inquiry.base.verdict.counts[side].clip(max=LARGEST_COUNT)
    low[member] = 1
    return replace(varied(inquiry.instance, low=low, size="most"), objective=None)


def _reason(comparison: Comparison, inquiry: Inquiry, is_contested: bool) -> Reason:
    problem = inquiry.instance.problem
    if rank_of(problem, comparison.after) <= rank_of(problem, inquiry.base.verdict):
        return "too_few_places" if is_contested else "equally_good"
    return "others_preferred" if len(comparison.removed.used) else "too_costly"


def _contest_fields(inquiry: Inquiry, proof: Prices | None, blocking: object) -> Reply:
    if proof is None:
        return {}
    return {"group": inquiry.members(proof.rule < 0), "places": inquiry.members(proof.rule > 0), "blocking": blocking}


def _rivalry(inquiry: Inquiry, proof: Prices) -> str:
    problem, limits = inquiry.instance.problem, proof.rule > 0
    group, places = inquiry.named(proof.rule < 0), inquiry.named(limits)
    if problem.pool:
        others = f"compete for {places}" if places else "have no other partners"
        return f"{group} cannot all pair up among themselves and {others}"
    if not places:
        return f"{group} cannot all be served within the other rules"
    return f"{group} compete for {places}, with room for {big_integers.total(problem.high[limits]):,}"
