"""Adds to an instance the rules that its fields state."""

from dataclasses import replace
from functools import partial

import numpy as np

from service.instances.arrays import indices
from service.instances.instance import Instance
from service.instances.naming import Naming, Slots
from service.instances.pair_index import PairIndex
from service.instances.roster import Roster
from service.instances.rule_table import RuleKind
from service.instances.rules import RuleFields, RuleWriter, StatedRules
from service.instances.simplifying import Arrangement, as_stated, for_search, simplest
from service.runtime.budget import Budget
from service.runtime.record import SEARCH
from solvers.kernels.arrays import NONE
from solvers.model import pairs
from solvers.model.decimals import Decimals
from solvers.model.rules import Sums

_BYTES_PER_LISTED_CELL = 30


def with_rules(bare: Instance, fields: RuleFields, hours: Decimals | None, may_bind: bool) -> Instance:
    """In their simplest form. If any may bind, the problem is in list form. `hours` are the pairs' own."""
    restate = partial(_with_stated_rules, bare, fields, hours)
    if not may_bind:
        return replace(bare, restate=restate)
    stated = RuleWriter(fields, bare.problem, hours).rules(is_complete=False)
    if bare.fair is not None or bare.algorithm == SEARCH or stated.use_costs:
        arranged = for_search(bare.problem, stated, _fair_sums(bare, fields.budget), fields.budget.stop)
    else:
        arranged = simplest(bare.problem, stated, fields.budget.stop)
    is_whole = arranged.is_as_stated and fields.calendar is None
    instance = _named(bare, fields, stated, arranged)
    return instance if is_whole else replace(instance, is_simplified=True, restate=restate)


def _with_stated_rules(bare: Instance, fields: RuleFields, hours: Decimals | None) -> Instance:
    if bare.problem.cells is not None:
        fields.budget.reserve(bare.problem.pairs * _BYTES_PER_LISTED_CELL)
        problem, old = pairs.restricted(bare.problem, pairs.allowed(bare.problem), fields.budget.stop)
        bare = replace(bare, problem=problem, objective=bare.objective and bare.objective.restricted(old))
        hours = None if hours is None else hours.take(old)
    stated = RuleWriter(fields, bare.problem, hours).rules(is_complete=True)
    return _named(bare, fields, stated, as_stated(bare.problem, stated, _fair_sums(bare, fields.budget)))


def _fair_sums(instance: Instance, budget: Budget) -> Sums | None:
    if instance.fair is None or (costs := instance.written_costs()) is None:
        return None
    problem = instance.problem
    first, pair = problem.first, np.arange(problem.pairs, dtype=np.int32)
    if instance.fair == "tasks":
        first, pair = PairIndex(problem, budget).by_task
    budget.reserve(problem.pairs * (32 + costs.largest.bit_length() // 4))
    return Sums(first, pair, costs.exact(pair, costs.finest), np.full(len(first) - 1, costs.finest, np.int64))


def _named(bare: Instance, fields: RuleFields, stated: StatedRules, arranged: Arrangement) -> Instance:
    problem, labels, _ = arranged
    groups = labels.take(np.arange(problem.rules - problem.members, dtype=np.int32))
    whole = groups.detail[(groups.kind == RuleKind.QUOTA) & (groups.member == NONE)]
    ids, quotas = fields.quota_ids.ids[:], fields.quota_ids
    if len(whole) < len(quotas):
        quotas = Roster("quota", [ids[at] for at in whole.tolist()], fields.budget.stop)
    slots, calendar = groups.take(indices(groups.kind == RuleKind.SLOT)), fields.calendar
    counts = tuple(
        "weights" if quota.get("weights") is not None else quota.get("counts") or "assignments"
        for quota in fields.document.get("quotas") or ()
    )
    naming = Naming(labels, fields.quota_ids, fields.links, stated.indicators, counts=counts)
    if "tags" in counts:
        naming = naming._replace(tags=fields.quotas.task_tags.labels)
    if calendar is not None:
        naming = naming._replace(time_kind=calendar.kind, time_exponent=calendar.exponent)
        naming = naming._replace(rested=frozenset(calendar.rest.nonzero()[0].tolist()))
    slot_rules = Slots(fields.slots[0], slots.member, slots.detail.astype(np.int32))
    return replace(bare, problem=problem, quotas=quotas, slots=slot_rules, naming=naming)
