"""Reads a plan and prices that a client sent, back into numbers."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from service.answers.phrases import capitalised, name, pair_name, rule_name
from service.formats.json.texts import Id
from service.instances.instance import Instance
from service.instances.members import Fields
from service.runtime.budget import Budget
from service.runtime.errors import Place, counted, invalid, pointer, quoted
from solvers.checker.plans import MOST_VIOLATIONS, Violation
from solvers.kernels.arrays import NONE, Indices
from solvers.model.decimals import Decimals, Number
from solvers.model.pairs import find
from solvers.model.problem import UNLIMITED
from solvers.model.solution import OddSets, Plan, Prices

_TABLES = ("workers", "tasks", "professors", "courses", "nodes", "quotas")


class ProofError(Exception):
    """The prices do not fit the instance. That makes an answer unproved, but not a request invalid."""


def ends_of(instance: Instance, assignments: Sequence[Fields], place: Place) -> list[tuple[Id, Id]]:
    left, right = instance.words.left.end, instance.words.right.end
    for at, assignment in enumerate(assignments):
        if left not in assignment or right not in assignment:
            raise invalid(
                (*place, at), f"For this instance, an assignment has the fields {quoted(left)} and {quoted(right)}."
            )
    return [(assignment[left], assignment[right]) for assignment in assignments]


def read_plan(instance: Instance, named: Sequence[tuple[Id, Id]], place: Place) -> tuple[Plan, list[dict[str, Any]]]:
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
    used, uses = np.unique(found[found != NONE], return_counts=True)
    return Plan(used, uses.astype(np.int64)), violations


def violation_entry(instance: Instance, violation: Violation) -> dict[str, Any]:
    kind, number, count, low, high = violation
    code, limit = (
        ("below_min", f"needs at least {low:,}") if count < low else ("above_max", f"may have at most {high:,}")
    )
    reference: dict[str, Any] = {"size": True}
    subject = "The plan"
    if kind == "rule":
        reference, subject = instance.rule_reference(number), capitalised(rule_name(instance, number), instance)
    elif kind == "pair":
        reference, subject = instance.pair_reference(number), f"The pair of {pair_name(instance, number)}"
    message = f"{subject} has {counted(count, instance.words.unit)}, but {limit}."
    if kind == "pair" and count < low:
        code, message = "pin_not_kept", f"{subject} is pinned, but not in the plan."
    return {"code": code, "message": message, **reference, "count": count, "min": low} | (
        {} if high == UNLIMITED else {"max": high}
    )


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
                raise ProofError(
                    f"it has a price for the unknown {roster.noun} {quoted(list(priced)[numbers.argmin()])}"
                )
            rules.append(numbers + np.int32(first))
            amounts += priced.values()
    slots = [entry for entry in proof.get("slots") or () if entry["price"]]
    rules.append(_slot_rules(instance, slots))
    amounts += [entry["price"] for entry in slots]
    sets = proof.get("odd_sets") or []
    numbers_read = Decimals.of([*amounts, *(entry["price"] for entry in sets), proof.get("per_pair") or 0], budget.stop)
    budget.reserve(instance.problem.rules * (40 + numbers_read.largest.bit_length() // 4))
    exact = numbers_read.exact(np.arange(len(numbers_read), dtype=np.int32), numbers_read.finest)
    rule = np.zeros(instance.problem.rules, exact.dtype)
    rule[np.concatenate(rules)] = exact[: len(amounts)]
    odd_sets = OddSets(*_nesting(instance, sets), exact[len(amounts) : -1]) if sets else None
    return Prices(rule, int(exact[-1]), odd_sets, numbers_read.finest)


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
