"""Why is this member left out?

Two variants answer. One requires the member, and its best plan gives the price. The other also requires all that the
member's side has now, and the proof that it has no plan names the rivals and the places that they compete for.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from service.answers.conflicts import Conflict
from service.answers.phrases import MOST_NAMED, choice, exclusions_of, listing, name_of, sentences
from service.answers.reasons import conflict_of
from service.explaining.alternatives import varied, what_if
from service.explaining.changes import Change
from service.explaining.inquiry import Inquiry, Reply, named_in
from service.explaining.limits import member_raised, quota_raised
from service.explaining.obstacles import Obstacles, obstacles_of
from service.instances.instance import Instance
from service.runtime.errors import counted
from service.schemas.explain import Reason, WhyUnassigned
from solvers.analysis.variants import without_charges
from solvers.model.pairs import ends, touching
from solvers.model.problem import LARGEST_COUNT

_MOST_REMEDIES_TRIED = 2


def read(question: WhyUnassigned, inquiry: Inquiry) -> int:
    return named_in(question, inquiry.instance.tables()[:-1])


def answer(member: int, inquiry: Inquiry) -> Reply:
    instance, who = inquiry.instance, name_of(inquiry.instance, member)
    if (plain := _plain_reason(member, inquiry)) is not None:
        return {"reason": plain[0], "sentence": plain[1]}

    low = instance.problem.low.copy()
    low[member] = 1
    variant = varied(instance, low=low)
    assigned = what_if(inquiry, variant)
    if assigned.change is None:
        contest = _contest_fields(inquiry, conflict_of(variant, assigned.solved.solution, inquiry.work.budget))
        told = sentences(instance, f"{who} is left out of every valid plan", f"Suppose that {who} had to be assigned")
        told += f" {assigned.fields['explanation']}"
        return {"reason": "ruled_out", **contest, "if_assigned": assigned.fields, "sentence": told}

    crowded = _with_everyone_kept(instance, member, inquiry)
    kept = inquiry.solve_plain(crowded.problem, None)
    conflict = None if kept.is_feasible else conflict_of(crowded, kept.solution, inquiry.work.budget)
    obstacles = obstacles_of(member, inquiry)
    clauses = [f"{who} is left out", *obstacles.clauses, *(conflict.rivalry if conflict else ())]
    clauses += _others_left_out(member, inquiry) if conflict and conflict.rivalry else []
    told = f"{sentences(instance, *clauses)} {assigned.told(f'{who} were assigned', member)}"
    return {
        "reason": _reason(assigned.change, is_contested=conflict is not None),
        **_contest_fields(inquiry, conflict),
        "if_assigned": assigned.fields,
        "sentence": told + (_remedy(member, obstacles, inquiry) if conflict else ""),
    }


def _plain_reason(member: int, inquiry: Inquiry) -> tuple[Reason, str] | None:
    """Those that take no further solve."""
    instance, base = inquiry.instance, inquiry.base
    problem, words, who = instance.problem, instance.words, name_of(instance, member)
    is_left = member < problem.workers
    if base.is_feasible and base.verdict.counts[member]:
        left, right = ends(problem, base.plan.used)
        own = np.flatnonzero((left == member) | (right == member))
        partners, pairs = (left + right - member)[own].tolist(), base.plan.used[own[:MOST_NAMED]].tolist()
        named = [
            name_of(instance, other) + choice(instance, pair) for other, pair in zip(partners, pairs, strict=False)
        ]
        return "assigned", sentences(instance, f"{who} is assigned, to {listing(named, len(own))}")
    if not inquiry.stated.problem.high[member]:
        field = (words.left if is_left else words.right).high
        return "ruled_out", sentences(instance, f"{who} is left out, because {field} is 0 there. Raise it")
    if not touching(problem, alone := np.arange(problem.members) == member).any():
        cause = f"there is no {words.right.one} that {who} can" if is_left else f"no {words.left.one} can"
        told = sentences(instance, f"{who} is left out, because {cause} {words.verb}{'' if is_left else ' it'}")
        return "nobody_eligible", told + exclusions_of(instance, alone)
    if not base.is_feasible:
        return "infeasible", sentences(instance, f"{who} is left out like everyone else, because there is no plan")
    return None


def _others_left_out(member: int, inquiry: Inquiry) -> list[str]:
    """A contest is one place short, however many places the whole plan lacks."""
    instance, counts = inquiry.instance, inquiry.base.verdict.counts
    _, roster, first = instance.tables()[member >= instance.problem.workers]
    others = int(np.count_nonzero(counts[first : first + len(roster)] == 0)) - 1
    return [f"{counted(others, f'other {roster.noun}')} {'are' if others > 1 else 'is'} left out too"] if others else []


def _with_everyone_kept(instance: Instance, member: int, inquiry: Inquiry) -> Instance:
    """The member gets an assignment, and nobody on its side loses one."""
    problem = instance.problem
    side = slice(problem.workers) if member < problem.workers else slice(problem.workers, problem.members)
    low = problem.low.copy()
    low[side] = inquiry.base.verdict.counts[side].clip(max=LARGEST_COUNT)
    low[member] = 1
    return replace(instance, problem=replace(without_charges(problem), low=low, size="most"), objective=None)


def _reason(change: Change, is_contested: bool) -> Reason:
    if change.comparative() != "worse":
        return "too_few_places" if is_contested else "equally_good"
    return "others_preferred" if len(change.removed.used) else "too_costly"


def _contest_fields(inquiry: Inquiry, conflict: Conflict | None) -> Reply:
    if conflict is None:
        return {}
    group, places = inquiry.members(conflict.needy), inquiry.members(conflict.tight)
    return {"group": group, "places": places, "blocking": conflict.blocking}


def _remedy(member: int, obstacles: Obstacles, inquiry: Inquiry) -> str:
    """A limit to raise, once a solve has shown that this is enough; or nothing."""
    if inquiry.instance.problem.pool:
        return ""
    quotas = [(quota_raised, quota) for quota in dict.fromkeys(obstacles.quotas)]
    for raise_limit, number in [*quotas, *((member_raised, each) for each in obstacles.members)][:_MOST_REMEDIES_TRIED]:
        raised = raise_limit(inquiry, number, 1)
        if raised.instance.problem.pairs != inquiry.instance.problem.pairs:
            continue
        problem = _with_everyone_kept(raised.instance, member, inquiry).problem
        found = inquiry.if_quick(partial(inquiry.solve_plain, problem, None))
        if found is not None and found.is_feasible:
            who = name_of(inquiry.instance, member)
            return f" If {raised.condition}, there would be room for {who} as well."
    return ""
