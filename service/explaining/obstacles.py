"""What stands between a member that is left out and each of its own partners, in the plan as it is."""

from typing import NamedTuple

import numpy as np

from service.answers.outcome import verdict_on
from service.answers.phrases import MOST_NAMED, name_of, names_of
from service.answers.rule_words import number_of, obstacle_in_words
from service.explaining.inquiry import Inquiry
from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.runtime.errors import counted
from solvers.analysis.variants import plan_of, uses_of
from solvers.checker.plans import Violation, counts_of
from solvers.kernels.arrays import Indices
from solvers.model.pairs import ends, touching
from solvers.model.solution import Solution


class Obstacles(NamedTuple):
    clauses: list[str]  # each makes a sentence
    members: list[int]  # the partners that have no room, the most wanted first
    quotas: list[int]


def obstacles_of(member: int, inquiry: Inquiry) -> Obstacles:
    instance, problem = inquiry.stated, inquiry.stated.problem
    pairs, partners = _partners_of(instance, member)
    is_full = counts_of(problem, inquiry.base.plan)[partners] >= problem.high[partners]
    found = Obstacles([], partners[is_full][:MOST_NAMED].tolist(), [])
    if is_full.all():
        return found._replace(clauses=[_all_full(instance, member, pairs, partners)])
    causes: dict[str, list[int]] = {}
    for pair, partner in zip(pairs[~is_full][:MOST_NAMED].tolist(), partners[~is_full].tolist(), strict=False):
        uses = uses_of(problem, inquiry.base.plan)
        uses[pair] += 1
        broken = verdict_on(instance, Solution(plan_of(uses)), inquiry.work.clock.stop).violations
        causes.setdefault(_cause(instance, broken[0], found) if broken else "", []).append(partner)
    if is_full.any():
        found.clauses.append(_are_full(instance, partners[is_full]))
    for cause, some in causes.items():
        is_free = (
            f"{'is' if len(some) == 1 else 'are'} free"
            if problem.pool
            else f"{'has' if len(some) == 1 else 'have'} room"
        )
        found.clauses.append(f"{names_of(instance, some)} {is_free}" + (f", but {cause}" if cause else ""))
    return found


def _partners_of(instance: Instance, member: int) -> tuple[Indices, Indices]:
    """Its pairs and their other ends, the most wanted first."""
    problem, objective = instance.problem, instance.objective
    pairs = np.flatnonzero(touching(problem, np.arange(problem.members) == member)).astype(np.int32)
    if objective is not None:
        pairs = pairs[objective.values(problem, pairs, objective.finest).argsort(kind="stable")]
    left, right = ends(problem, pairs)
    return pairs, np.where(left == member, right, left)


def _all_full(instance: Instance, member: int, pairs: Indices, partners: Indices) -> str:
    who, others, words, is_one = (
        name_of(instance, member),
        names_of(instance, partners),
        instance.words,
        len(pairs) == 1,
    )
    if instance.problem.pool:
        return f"{who} can only pair with {others}, who {'is' if is_one else 'are'} taken"
    if member >= instance.problem.workers:
        return f"only {others} can {words.verb} it, and {'has a full load' if is_one else 'their loads are full'}"
    if (ranks := instance.ranks_of(pairs)) is not None and ranks.all():
        if is_one:
            return f"{who}'s only choice, {others}, is full"
        return f"{who}'s {counted(len(pairs), 'choice')} are full: {others}"
    return f"{who} can only {words.verb} {others}, which {'is' if is_one else 'are'} full"


def _are_full(instance: Instance, partners: Indices) -> str:
    others, is_one = names_of(instance, partners), len(partners) == 1
    if partners[0] < instance.problem.workers and not instance.problem.pool:
        return f"{others} {'has a full load' if is_one else 'have full loads'}"
    return f"{others} {'is' if is_one else 'are'} {'taken' if instance.problem.pool else 'full'}"


def _cause(instance: Instance, broken: Violation, found: Obstacles) -> str:
    """A limit that could be raised is noted in `found`."""
    if broken.kind in ("rule", "side"):
        kind, member, detail = instance.label_of(number_of(instance, broken))
        if kind == RuleKind.QUOTA:
            found.quotas.append(detail)
        elif kind in (RuleKind.HOURS, RuleKind.SEATS):
            found.members.append(member)
    return obstacle_in_words(instance, broken)
