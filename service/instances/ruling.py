"""Adds to an instance the rules that its fields state."""

from dataclasses import replace
from functools import partial

import numpy as np

from service.instances.arrays import indices
from service.instances.instance import Instance
from service.instances.listing import BYTES_PER_LISTED_CELL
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


def with_rules(bare: Instance, fields: RuleFields, hours: Decimals | None) -> Instance:
    """In their simplest form. `hours` are the pairs' own. A matrix stays one if no rule needs its pairs listed."""
    restate, stop = partial(_with_stated_rules, bare, fields, hours), fields.budget.stop
    needs_search = bare.fair is not None or bare.algorithm == SEARCH
    if not needs_search and not fields.may_bind(bare.problem):
        return replace(bare, restate=restate)
    listed, hours = _in_list_form(bare, hours, fields.budget)
    stated = RuleWriter(fields, listed.problem, hours).rules(is_complete=False)
    if needs_search or stated.use_costs:
        arranged = for_search(listed.problem, stated, _fair_sums(listed, fields.budget), stop)
    else:
        arranged = simplest(listed.problem, stated, stop)
    if arranged.is_as_stated and fields.calendar is None:
        return _named(listed, fields, stated, arranged)
    problem = arranged.problem
    if not needs_search and problem.side is None and problem.rules == problem.members:
        listed, arranged = bare, arranged._replace(problem=replace(bare.problem, low=problem.low, high=problem.high))
    return replace(_named(listed, fields, stated, arranged), is_simplified=True, restate=restate)


def _with_stated_rules(bare: Instance, fields: RuleFields, hours: Decimals | None) -> Instance:
    listed, hours = _in_list_form(bare, hours, fields.budget)
    stated = RuleWriter(fields, listed.problem, hours).rules(is_complete=True)
    return _named(listed, fields, stated, as_stated(listed.problem, stated, _fair_sums(listed, fields.budget)))


def _in_list_form(bare: Instance, hours: Decimals | None, budget: Budget) -> tuple[Instance, Decimals | None]:
    if bare.problem.cells is None:
        return bare, hours
    budget.reserve(bare.problem.pairs * BYTES_PER_LISTED_CELL)
    problem, old = pairs.restricted(bare.problem, pairs.allowed(bare.problem), budget.stop)
    listed = replace(bare, problem=problem, objective=bare.objective and bare.objective.restricted(old))
    return listed, None if hours is None else hours.take(old)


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
