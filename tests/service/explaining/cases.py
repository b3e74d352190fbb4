"""Seeded small instances with all their plans, and the checks that several kinds of answer share."""

import random
from collections import Counter
from fractions import Fraction

from service.schemas.explain import Explanation
from service.schemas.validation import adapter_of
from tests.service import generators, oracle
from tests.service.support import call

FAMILIES = {
    "one-to-one": lambda rng, style: generators.worker_task(rng, style, loads=False),
    "rosters": lambda rng, style: generators.worker_task(rng, style, most=3),
    "departments": generators.department,
    "pools": generators.pairing,
}
SEEDS = 40
WORDS = {
    "workers": (("worker", "task"), ("worker", "task")),
    "professors": (("professor", "course"), ("professor", "course")),
    "nodes": (("node",), ("a", "b")),
}


def cases(family):
    for seed in range(SEEDS):
        rng = random.Random(f"{family} {seed}")
        style = rng.choice(["small", "small", "small", "decimal"])
        instance = FAMILIES[family](rng, style)
        if rng.random() < 0.3:
            flatten_costs(instance)
        if "workers" in instance and rng.random() < 0.3 and family == "rosters":
            add_worker_quota(rng, instance)
        if instance.get("size") != "any" and rng.random() < 0.2:
            instance["bottleneck"] = True
        yield Case(instance), rng


def flatten_costs(instance):
    """Many ties, so that the fewest moves are a real choice."""
    for row in instance.get("costs", ()):
        row[:] = [None if cost is None else int(cost) % 2 for cost in row]
    for edge in instance.get("edges", ()):
        if isinstance(edge, dict):
            edge["cost"], edge["max"] = 0, 3


def add_worker_quota(rng, instance):
    low = rng.choice([0, 0, 2])
    quota = {"id": "team", "workers": [each["id"] for each in instance["workers"][:2]], "min": low, "max": low + 1}
    instance.setdefault("quotas", []).append(quota)


class Case:
    """A plan is a tuple of uses, by position in `program.pairs`."""

    def __init__(self, instance):
        self.instance, self.program = instance, oracle.program_of(instance)
        self.nouns, self.ends = next(words for key, words in WORDS.items() if key in instance)
        self.members = [(noun, each["id"]) for noun in self.nouns for each in instance[f"{noun}s"]]
        self.any_size = list(oracle.all_plans(self.program))
        size = self.program.size
        self.plans = [plan for plan in self.any_size if isinstance(size, str) or sum(plan) == size]

    def ask(self, *questions):
        """The base plan, or None; and the answers."""
        result = call("explain", {"instance": self.instance, "questions": questions})
        adapter_of(Explanation).validate_python(result)
        assert all(answer["sentence"][-1] == "." for answer in result["answers"])
        base = result["base"]
        return None if base["status"] == "infeasible" else self.plan_of(base["assignments"]), result["answers"]

    def plan_of(self, assignments):
        pairs = [tuple(each[end] for end in self.ends) for each in assignments]
        uses = Counter(tuple(sorted(pair)) if len(self.nouns) == 1 else pair for pair in pairs)
        assert set(uses) <= set(self.program.pairs)
        return tuple(uses[pair] for pair in self.program.pairs)

    def count(self, plan, rule):
        """Members come first among the program's limits, in the order of `members`."""
        return sum(plan[at] for at in self.program.limits[rule][0])

    def objective(self, plan):
        return self.program.sign * oracle.cost_of(self.program, plan) if self.program.sign else sum(plan)

    def rank(self, plan):
        values = [value for value, uses in zip(self.program.values, plan, strict=True) if uses]
        worst = max(values, default=0) if self.instance.get("bottleneck") else 0
        return -sum(plan) if self.program.size == "most" else 0, worst, oracle.cost_of(self.program, plan)

    def best_of(self, plans):
        best = min(map(self.rank, plans), default=None)
        return [plan for plan in plans if self.rank(plan) == best]

    def moved(self, start, alternative):
        """The plan that the moves lead to, once the alternative's figures are found to be its own."""
        removed, added = (self.plan_of(alternative["moves"][key]) for key in ("remove", "add"))
        plan = tuple(
            had - less + more for had, less, more in zip(start or [0] * len(added), removed, added, strict=True)
        )
        assert not any(less and more for less, more in zip(removed, added, strict=True))
        assert (alternative["size"], Fraction(alternative["objective"])) == (sum(plan), self.objective(plan)), (
            self.instance
        )
        if start is None:
            assert "size_change" not in alternative
        else:
            assert alternative["size_change"] == sum(plan) - sum(start)
            assert Fraction(alternative["objective_change"]) == self.objective(plan) - self.objective(start)
        return plan

    def assert_nearest_best(self, alternative, start, plans):
        assert alternative["status"] == ("optimal" if plans else "infeasible"), self.instance
        if plans:
            plan, best = self.moved(start, alternative), self.best_of(plans)
            assert plan in best, self.instance
            assert alternative["fewest_moves"] == (start is not None)
            assert start is None or distance(plan, start) == min(distance(each, start) for each in best), self.instance


def distance(one, other):
    return sum(abs(a - b) for a, b in zip(one, other, strict=True))
