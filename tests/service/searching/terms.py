"""Seeded tiny instances that need a search, and all their plans by the example checker's reading of the rules."""

import itertools
import json
import random
import runpy
import sys
from collections import Counter
from fractions import Fraction
from unittest import mock

from tests.service.support import ROOT, encoded

with mock.patch.object(sys, "path", [str(ROOT / "examples"), *sys.path]):
    import check_trees

    check = runpy.run_path(str(ROOT / "examples/check.py"))["check"]

WORKERS, TASKS = ["ana", "bo", "cy"], ["w", "x", "y", "z"]


def exactly(document):
    return json.loads(encoded(document), parse_float=Fraction)


def term(seed):
    rng = random.Random(seed)

    def some(**choices):
        return {key: rng.choice(values) for key, (chance, *values) in choices.items() if rng.random() < chance}

    def meeting():
        start = rng.choice([9, 10, 11, 23])
        return [
            {
                "days": rng.sample(["Sun", "Mon"], rng.choice([1, 2])),
                "start": f"{start}:00",
                "end": f"{(start + 2) % 24}:00",
            }
        ]

    workers = [
        {"id": name, "max": rng.choice([1, 2, 3, None]), "tags": [rng.choice("UV")]}
        | some(max_hours=(0.5, 3, 4.5, 6), min_hours=(0.15, 1, 3), min=(0.1, 1), min_rest=(0.15, 60, 600))
        | some(use_cost=(0.15, 1, 2.5), seats=(0.1, 2), load_costs=(0.1, [0, 1.5]), priority=(0.1, 2))
        for name in WORKERS
    ]
    tasks = [
        {"id": name, "hours": rng.choice([1, 1.5, 2, 3]), "tags": ["AB"[at % 2]], "max": rng.choice([1, 1, 2])}
        | some(min=(0.25, 1), times=(0.5, meeting()), slot=(0.2, "early"), load_costs=(0.1, [0, 2]))
        for at, name in enumerate(TASKS)
    ]
    for member in (*workers, *tasks):
        member |= some(min_if_used=(0.15 * (member["max"] != 1), 2))
    edges = [[*pair, rng.randrange(-1, 6)] for pair in rng.sample([*itertools.product(WORKERS, TASKS)], 8)]
    if rng.random() < 0.2:
        edges[0] = dict(zip(("worker", "task", "cost"), edges[0], strict=True), max=2)
    quotas = [
        {"workers": rng.sample(WORKERS, 2), "tasks": rng.sample(TASKS, 2), "max": 1},
        {"each": "worker", "task_tags": ["A"], "max": 1},
        {"each": "task", "worker_tags": [workers[0]["tags"][0]], "max": 1},
        {"each": "worker", "task_tags": ["A", "B"], "counts": "tags", "max": 1},
        {"counts": "hours", "workers": WORKERS[:2], "min": 2.5, "max": 5},
        {"each": "worker", "weights": {"w": 1, "x": -1}, "max": 0},
        {"tasks": TASKS[:3], "min": 2},
    ]
    chosen = [
        {"id": f"q{at}", **quota, **some(penalty=(0.3, 0.5, 2))} for at, quota in enumerate(rng.sample(quotas, 2))
    ]
    instance = {"workers": workers, "tasks": tasks, "edges": edges, "quotas": chosen[: rng.randrange(3)]}
    instance |= some(together=(0.15, [{"tasks": ["y", "z"]}], [{"workers": ["ana", "bo"]}]), maximize=(0.2, True))
    instance |= some(pinned=(0.15, [edges[1][:2]]), size=(0.3, "any", "any", 2), seed=(0.2, seed))
    goals = [
        {"bottleneck": True},
        {"bottleneck": "cost"},
        *({key: side} for key in ("fair", "even") for side in ("workers", "tasks")),
    ]
    return instance | (rng.choice(goals) if instance.get("size") != "any" and rng.random() < 0.3 else {})


def even_flow(seed):
    """Its rules need no search."""
    instance, plain = term(seed), ("id", "min", "max", "priority", "load_costs")
    members = {
        side: [{key: each[key] for key in plain if key in each} for each in instance[side]]
        for side in ("workers", "tasks")
    }
    kept = {key: instance[key] for key in ("edges", "maximize", "pinned", "seed") if key in instance}
    return members | kept | {"quotas": [], "even": ("workers", "tasks")[seed % 2]}


class AllPlans:
    """A plan is a tuple of uses, by position in `pairs`."""

    def __init__(self, instance):
        self.stated = stated = check_trees.Stated(exactly(instance))
        self.pairs, self.size = [*stated.pairs], instance.get("size", "most")
        self._costs = check_trees.Proof(stated, None, stated.costs, is_charged=True)
        self.every = [*itertools.product(*(range(stated.limit(pair) + 1) for pair in self.pairs))]
        self.any_size = [plan for plan in self.every if self._is_valid(plan)]
        self.plans = [plan for plan in self.any_size if self.size in ("most", "any", sum(plan))]

    def values(self, plan):
        values = Counter(dict(zip(self.pairs, plan, strict=True)))
        values.update({key: int(any(values[p] for p in pairs)) for key, (pairs, _) in self.stated.indicators.items()})
        return values

    def _is_valid(self, plan):
        values, rules = self.values(plan), self.stated.rules.values()
        keeps = (rule.penalty or rule.low <= check_trees.total_of(rule.weights, values) <= rule.high for rule in rules)
        return all(values[pin] for pin in self.stated.pinned) and all(keeps)

    def rule(self, written):
        return self._costs.rules[self._costs.name_of(written)]

    def count(self, plan, member):
        return sum(uses for pair, uses in zip(self.pairs, plan, strict=True) if member in pair)

    def rank(self, plan):
        fields, values, balance = self.stated.fields, self.values(plan), 0
        if "even" in fields:
            balance = sum(self.count(plan, member) ** 2 for member in self.stated.members[fields["even"]])
        elif "fair" in fields or ("bottleneck" in fields and any(plan)):
            balance = check_trees.worst_of(self.stated, values)
        return -sum(plan) * (self.size == "most"), balance, self._costs.cost_of(values)

    def plan_of(self, assignments):
        uses = Counter((each["worker"], each["task"]) for each in assignments)
        return tuple(uses[pair] for pair in self.pairs)
