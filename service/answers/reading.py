"""Reads a plan and prices that a client sent, back into numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from service.answers.phrases import name
from service.answers.references import ProofError, References
from service.formats.json.texts import Id
from service.instances.instance import Instance
from service.instances.members import Fields
from service.instances.roster import Roster
from service.runtime.budget import Budget
from service.runtime.errors import Place, invalid, pointer, quoted
from solvers.checker.plans import MOST_VIOLATIONS
from solvers.kernels.arrays import NONE, Indices
from solvers.model.decimals import Decimals, Number
from solvers.model.pairs import find
from solvers.model.solution import OddSets, Plan, Prices

_TABLES = ("workers", "tasks", "professors", "courses", "nodes", "quotas")


def ends_of(instance: Instance, assignments: Sequence[Fields], place: Place) -> list[tuple[Id, Id]]:
    left, right = instance.words.left.end, instance.words.right.end
    for at, assignment in enumerate(assignments):
        if left not in assignment or right not in assignment:
            raise invalid(
                (*place, at), f"For this instance, an assignment has the fields {quoted(left)} and {quoted(right)}."
            )
    return [(assignment[left], assignment[right]) for assignment in assignments]


def counts_in(assignments: Sequence[Fields]) -> list[int]:
    return [assignment.get("count") or 1 for assignment in assignments]


def read_plan(
    instance: Instance, named: Sequence[tuple[Id, Id]], place: Place, counts: Sequence[int] | None = None
) -> tuple[Plan, list[dict[str, Any]]]:
    """The plan of the assignments that are allowed pairs, and violations for the others."""
    workers = instance.workers.lookup([pair[0] for pair in named])
    tasks = instance.tasks.lookup([pair[1] for pair in named])
    found, violations = find(instance.problem, workers, tasks), []
    for rank, at in enumerate((found == NONE).nonzero()[0][:MOST_VIOLATIONS].tolist()):
        worker, task = named[at]
        code, message = "pair_not_allowed", f"{quoted(worker)} with {quoted(task)} is not an allowed pair."
        if NONE in (workers[at], tasks[at]):
            roster, unknown = (instance.workers, worker) if workers[at] == NONE else (instance.tasks, task)
            code, message = "unknown_id", roster.unknown(unknown, hint=rank < 3)
        violations.append({"code": code, "message": message, "pointer": pointer((*place, at))})
    used, mention = np.unique(found[found != NONE], return_inverse=True)
    uses = np.zeros(len(used), np.int64)
    np.add.at(uses, mention, 1 if counts is None else np.array(counts, np.int64)[found != NONE])
    return Plan(used, uses), violations


def read_prices(instance: Instance, proof: Fields, budget: Budget) -> Prices:
    rules: list[Indices] = []
    amounts: list[Number] = []
    tables = {key: (roster, first) for key, roster, first in instance.tables()}
    for key in _TABLES:
        priced = {identifier: price for identifier, price in (proof.get(key) or {}).items() if price}
        if priced and key not in tables:
            raise ProofError(f"it has prices for {key}, and the instance has none")
        if priced:
            roster, first = tables[key]
            numbers = roster.lookup(list(priced))
            if NONE in numbers:
                raise ProofError(_unpriceable(instance, roster, list(priced)[numbers.argmin()]))
            rules.append(numbers + np.int32(first))
            amounts += priced.values()
    slots = [entry for entry in proof.get("slots") or () if entry["price"]]
    rules.append(_slot_rules(instance, slots))
    amounts += [entry["price"] for entry in slots]
    if others := [entry for entry in proof.get("rules") or () if entry["price"]]:
        rules.append(_other_rules(instance, others, budget))
        amounts += [entry["price"] for entry in others]
    sets = proof.get("odd_sets") or []
    numbers_read = Decimals.of([*amounts, *(entry["price"] for entry in sets), proof.get("per_pair") or 0], budget.stop)
    budget.reserve(instance.problem.rules * (40 + numbers_read.largest.bit_length() // 4))
    exact = numbers_read.exact(np.arange(len(numbers_read), dtype=np.int32), numbers_read.finest)
    rule = np.zeros(instance.problem.rules, exact.dtype)
    rule[np.concatenate(rules)] = exact[: len(amounts)]
    odd_sets = OddSets(*_nesting(instance, sets), exact[len(amounts) : -1]) if sets else None
    return Prices(rule, int(exact[-1]), odd_sets, numbers_read.finest)


def _unpriceable(instance: Instance, roster: Roster, identifier: Id) -> str:
    if roster is instance.quotas and NONE not in instance.naming.quotas.lookup([identifier]):
        return f"it has a price for the quota {quoted(identifier)}, which cannot bind or is no plain count"
    return f"it has a price for the unknown {roster.noun} {quoted(identifier)}"


def _slot_rules(instance: Instance, entries: list[Fields]) -> Indices:
    slots, end = instance.slots, instance.words.left.end
    if any(end not in entry for entry in entries):
        raise ProofError(f"a slot's price does not name its {end}")
    workers = instance.workers.lookup([entry[end] for entry in entries]) if entries else slots.worker[:0]
    wanted = workers.astype(np.int64) << 32 | slots.labels.lookup([entry["slot"] for entry in entries])
    known = slots.worker.astype(np.int64) << 32 | slots.label
    if (unknown := ~np.isin(wanted, known)).any():
        entry = entries[int(unknown.argmax())]
        raise ProofError(f"it has a price for {name(entry[end], end)} in slot {name(entry['slot'])}, which is no rule")
    if len(np.unique(wanted)) < len(wanted):
        raise ProofError("it prices one slot twice")
    return (instance.first_slot + known.searchsorted(wanted)).astype(np.int32)


def _other_rules(instance: Instance, entries: list[Fields], budget: Budget) -> Indices:
    names, rules = References(instance), dict[int, None]()
    for entry in entries:
        budget.stop.check()
        rule = names.rule(entry, beside="price")
        if rule in rules or not instance.first_other <= rule < instance.problem.rules:
            raise ProofError("its rules list one twice, or one whose price belongs elsewhere")
        rules[rule] = None
    return np.array([*rules], np.int32)


def _nesting(instance: Instance, sets: list[Fields]) -> tuple[Indices, Indices]:
    if not instance.problem.pool:
        raise ProofError("it has odd sets, which only a pairing can have")
    listed = [node for entry in sets for node in entry.get("nodes") or ()]
    nodes = instance.workers.lookup(listed)
    if NONE in nodes:
        raise ProofError(f"an odd set has the unknown node {quoted(listed[nodes.argmin()])}")
    if len(np.unique(nodes)) < len(nodes):
        raise ProofError("a node is listed twice in its odd sets")
    set_of_node, parent = np.full(instance.problem.workers, NONE, np.int32), np.full(len(sets), NONE, np.int32)
    set_of_node[nodes] = np.repeat(np.arange(len(sets)), [len(entry.get("nodes") or ()) for entry in sets])
    for outer, entry in enumerate(sets):
        for inner in entry.get("sets") or ():
            if inner >= outer or parent[inner] != NONE:
                raise ProofError(f"odd set {outer} lists set {inner}, which is not an earlier set or is listed twice")
            parent[inner] = outer
    return set_of_node, parent
