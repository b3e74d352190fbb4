"""Judges a plan by the manual's sentences, one assignment at a time, and finds the best by trying all."""

from collections import Counter
from datetime import datetime
from fractions import Fraction
from itertools import combinations, product

DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
WEEK = 7 * 1440


def exact(value):
    if isinstance(value, dict):
        return {key: exact(inner) for key, inner in value.items()}
    if isinstance(value, list):
        return [*map(exact, value)]
    return value if value is None or isinstance(value, str | int) else Fraction(value)


def spans_of(intervals):
    """A weekly one stands for itself in three weeks running."""
    for each in intervals:
        if "days" in each:
            start, end = (int(each[key][:2]) * 60 for key in ("start", "end"))
            for day, week in product(each["days"], range(3)):
                midnight = DAYS.index(day) * 1440 + week * WEEK
                yield midnight + start, midnight + end + (1440 if end <= start else 0)
        elif isinstance(each["start"], str):
            yield tuple(datetime.fromisoformat(each[key]).timestamp() / 60 for key in ("start", "end"))
        else:
            yield each["start"], each["end"]


def clash(some, others, rest=0):
    return any(a < d + rest and c < b + rest for a, b in spans_of(some) for c, d in spans_of(others))


def outside(total, low, high):
    return max(0, 0 if low is None else low - total, 0 if high is None else total - high)


class Judge:
    def __init__(self, instance):
        self.given = given = exact(instance)
        self.workers, self.tasks = (
            {member["id"]: given[f"{side}_defaults"] | member for member in given[f"{side}s"]}
            for side in ("worker", "task")
        )
        listed = self._listed()
        self.has_costs = any("cost" in pair for pair in listed.values())
        self.sign = -1 if given.get("maximize", not self.has_costs) else 1
        self.pairs = {ends: pair for ends, pair in listed.items() if self._is_allowed(*ends, pair.get("cost", 0))}
        members, quotas = [*self.workers.values(), *self.tasks.values()], given.get("quotas", [])
        charges = [own for m in members for own in (m.get("priority"), m.get("use_cost"), *m.get("load_costs", []))]
        self.is_weighted = any(
            [self.has_costs, given.get("change_penalty"), *charges, *(q.get("penalty") for q in quotas)]
        )
        self.clashes = {
            (w, t, u): ("slot" in self.tasks[t] and self.tasks[t]["slot"] == self.tasks[u].get("slot"))
            or clash(self.tasks[t].get("times", []), self.tasks[u].get("times", []), worker.get("min_rest", 0))
            for w, worker in self.workers.items()
            for t, u in product(self.tasks, repeat=2)
        }

    def _listed(self):
        given, everything = self.given, [*product(self.workers, self.tasks)]
        if "costs" in given:
            hours = [own for row in given.get("hours", []) for own in row] or [None] * len(everything)
            cells = zip(everything, [cost for row in given["costs"] for cost in row], hours, strict=True)
            return {ends: {"cost": cost, "hours": own} for ends, cost, own in cells if cost is not None}
        listed = {(edge["worker"], edge["task"]): edge for edge in given.get("edges", [])}
        longest = max(len(worker.get("preferences", [])) for worker in self.workers.values())
        table = given.get("rank_costs", range(1, 9))
        for name, worker in self.workers.items():
            for at, task in [
                *((longest, task) for task in worker.get("can_do", [])),
                *enumerate(worker.get("preferences", [])),
            ]:
                listed[name, task] = {"cost": table[min(at, len(table) - 1)]} if longest else {}
        if "default_cost" in given:
            rest = {"cost": given["default_cost"]}
            return {ends: {"cost": 0} | listed.get(ends, rest) for ends in everything}
        return listed or {ends: {} for ends in everything}

    def _is_allowed(self, w, t, cost):
        worker, task, given = self.workers[w], self.tasks[t], self.given
        away = worker.get("unavailable", [])
        return (
            [w, t] not in given.get("forbidden", [])
            and task.get("slot") not in away
            and not clash([each for each in away if isinstance(each, dict)], task.get("times", []))
            and set(task.get("requires", [])) <= set(worker["tags"])
            and not outside(cost, given.get("min_pair_cost"), given.get("max_pair_cost"))
        )

    def most(self, member):
        has_hours = "min_hours" in member or "max_hours" in member
        return member.get("max", None if has_hours else max(1, member.get("min", 0), member.get("min_if_used", 0)))

    def hours(self, ends):
        own = self.pairs[ends].get("hours")
        return self.tasks[ends[1]]["hours"] if own is None else own

    def cost(self, ends):
        return self.sign * self.pairs[ends].get("cost", 0)

    def value(self, ends):
        worker, task = self.workers[ends[0]], self.tasks[ends[1]]
        is_new = {"worker": ends[0], "task": ends[1]} not in self.given.get("previous", [])
        reward = worker.get("priority", 0) + task.get("priority", 0) - is_new * self.given.get("change_penalty", 0)
        return self.cost(ends) * worker.get("cost_factor", 1) - reward

    def cost_of(self, plan):
        """For a list of pairs: the cost to minimise, or None if it breaks a rule."""
        charges = [*self._member_charges(plan), *self._quota_charges(plan)]
        if None in charges or not self._keeps_the_rest(plan):
            return None
        return sum(charges) + sum(map(self.value, plan))

    def _member_charges(self, plan):
        for side, members in enumerate((self.workers, self.tasks)):
            for name, member in members.items():
                own = [ends for ends in plan if ends[side] == name]
                places = sum(self.workers[w].get("seats", 1) for w, _ in own) if side else len(own)
                if (
                    outside(places, member.get("min"), self.most(member))
                    or 0 < len(own) < member.get("min_if_used", 0)
                    or outside(sum(map(self.hours, own)), member.get("min_hours"), member.get("max_hours"))
                    or (not side and any(self.clashes[name, t, u] for (_, t), (_, u) in combinations(own, 2)))
                ):
                    yield None
                loads = member.get("load_costs", [0])
                yield bool(own) * member.get("use_cost", 0) + sum(
                    loads[min(k, len(loads) - 1)] for k in range(len(own))
                )

    def _quota_charges(self, plan):
        for quota in self.given.get("quotas", []):
            chosen = {
                side: [
                    name
                    for name in quota.get(f"{side}s", quota.get("weights", members) if side == "task" else members)
                    if set(members[name]["tags"]) & set(quota.get(f"{side}_tags", "pq"))
                ]
                for side, members in (("worker", self.workers), ("task", self.tasks))
            }
            counted = [(w, t) for w, t in plan if w in chosen["worker"] and t in chosen["task"]]
            each = quota.get("each")
            for part in (
                [[p for p in counted if p[each == "task"] == name] for name in chosen[each]] if each else [counted]
            ):
                excess = outside(self._total(quota, part), quota.get("min"), quota.get("max"))
                yield excess * quota["penalty"] if "penalty" in quota else None if excess else 0

    def _total(self, quota, part):
        if "weights" in quota:
            return sum(quota["weights"][task] for _, task in part)
        if quota["counts"] == "tags":
            return len({tag for _, task in part for tag in self.tasks[task]["tags"]} & set(quota["task_tags"]))
        return sum(map(self.hours, part)) if quota["counts"] == "hours" else len(part)

    def _keeps_the_rest(self, plan):
        for entry in self.given.get("together", []):
            side, names = (0, entry["workers"]) if "workers" in entry else (1, entry["tasks"])
            if len({tuple(sorted(ends[1 - side] for ends in plan if ends[side] == name)) for name in names}) > 1:
                return False
        is_overused = any(outside(uses, 0, self._pair_max(ends)) for ends, uses in Counter(plan).items())
        return not is_overused and self.given.get("size", "any") in ("any", len(plan))

    def _pair_max(self, ends):
        return self.pairs[ends].get("max", self.given.get("pair_max", 1))

    def worst(self, plan):
        """As it is minimised, or None if nothing asks for it."""
        if self.given.get("fair") and self.has_costs:
            side = self.given["fair"] == "tasks"
            return max(sum(self.cost(p) for p in plan if p[side] == name) for name in (self.workers, self.tasks)[side])
        if self.given.get("bottleneck") and self.is_weighted:
            return max(map(self.cost if self.given["bottleneck"] == "cost" else self.value, plan), default=None)
        return None

    def merit(self, plan):
        """Less is better; None if the plan is not valid."""
        if (cost := self.cost_of(plan)) is None:
            return None
        is_free = self.given.get("size") == "any" and self.is_weighted
        return 0 if is_free else -len(plan), self.worst(plan) or 0, cost

    def plans(self):
        """Every plan within the tasks' maximums, which are all small."""
        choices = []
        for name, task in self.tasks.items():
            own = [ends for ends in self.pairs if ends[1] == name]
            ranges = [
                range(1 + min(self.most(task), 3 if self._pair_max(p) is None else self._pair_max(p))) for p in own
            ]
            choices.append(
                [
                    [*Counter(dict(zip(own, uses, strict=True))).elements()]
                    for uses in product(*ranges)
                    if sum(uses) <= self.most(task)
                ]
            )
        return [[ends for part in parts for ends in part] for parts in product(*choices)]
