"""Reads a worker-task or professor-course instance into the variables and rules of docs/search.md, for check_trees.py.

A variable is `(worker, task)`, `("workers" or "tasks", id, None)` for a member's indicator, or `(worker, quota, tag,
None)`. Ids are held as text. Every cost is one to minimise.
"""

from collections import defaultdict
from datetime import UTC, datetime, timedelta
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import NamedTuple

DAYS, DAY, WEEK = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"], 1440, 7 * 1440
NO_LIMIT = 10**10  # the uses of a pair that has no `max`
OURS = {"min_load": "min", "max_load": "max", "can_teach": "can_do"}
KNOWN = {
    *("workers", "tasks", "worker_defaults", "task_defaults", "costs", "edges", "hours", "quotas", "together"),
    *("pinned", "forbidden", "previous", "change_penalty", "size", "maximize", "even", "fair", "bottleneck"),
    *("rank_costs", "default_cost", "max_pair_cost", "min_pair_cost", "pair_max"),
    *("algorithm", "time_limit", "max_gap", "seed", "compact"),
}


class Rule(NamedTuple):
    """A soft rule has no range of its own: `low` and `high` say where its penalty starts."""

    weights: dict
    low: object = -inf
    high: object = inf
    penalty: object = 0
    load_costs: tuple = ()


def need(holds, complaint):
    if not holds:
        raise SystemExit(f"not proved: {complaint}")


def ours(word):
    """A department's word as a worker-task instance has it."""
    word = word.replace("professor", "worker").replace("course", "task").replace("credits", "hours")
    return OURS.get(word, word)


def translated(fields):
    """Without the nulls that count as left out."""
    kept = {key: value for key, value in fields.items() if value is not None or "max" in key}
    return {
        ours(key): ours(value) if key in ("each", "counts", "even", "fair", "rule") else value
        for key, value in kept.items()
    }


def pair_of(written):
    ends = written if isinstance(written, list) else [translated(written)[end] for end in ("worker", "task")]
    return str(ends[0]), str(ends[1])


def spans_of(intervals):
    """As (start, end) on one line of minutes or numbers."""
    spans = []
    for each in (each for each in intervals if isinstance(each, dict)):
        start, end = moment_of(each["start"]), moment_of(each["end"])
        if each.get("days") is None:
            spans.append((start, end))
        else:
            end += DAY * (end <= start)
            spans += [(DAYS.index(day) * DAY + start, DAYS.index(day) * DAY + end) for day in each["days"]]
    return spans


def moment_of(written):
    if not isinstance(written, str):
        return written
    if ":" in written[:3]:
        return int(written.split(":")[0]) * 60 + int(written.split(":")[1])
    moment = datetime.fromisoformat(written)
    since = moment.replace(tzinfo=moment.tzinfo or UTC) - datetime(1970, 1, 1, tzinfo=UTC)
    return Fraction(since // timedelta(microseconds=1), 60_000_000)


class Stated:
    def __init__(self, instance):
        self.is_department, self.fields = "professors" in instance, translated(instance)
        need(self.fields.keys() <= KNOWN, f"this checker does not know {sorted(self.fields.keys() - KNOWN)}")
        self.members = {"workers": {}, "tasks": {}}
        self.workers, self.tasks = self.members.values()
        written = self._written_pairs()
        self.times = {task: spans_of(fields.get("times", ())) for task, fields in self.tasks.items()}
        is_weekly = any(each.get("days") for task in self.tasks.values() for each in task.get("times", ()))
        self.shifts = (-WEEK, 0, WEEK) if is_weekly else (0,)
        forbidden = set(map(pair_of, self.fields.get("forbidden", ())))
        self.pairs = {pair: own for pair, own in written.items() if pair not in forbidden and self._allows(pair, own)}
        self.pinned = set(map(pair_of, self.fields.get("pinned", ())))
        has_costs = any(own.get("cost") is not None for own in written.values())
        self.sign = -1 if self.fields.get("maximize", not has_costs) else 1
        self.pairs_of = defaultdict(list)
        for pair in self.pairs:
            self.pairs_of["workers", pair[0]].append(pair)
            self.pairs_of["tasks", pair[1]].append(pair)
        self.previous = set(map(pair_of, self.fields.get("previous", ())))
        self.costs = {pair: self._value(pair) for pair in self.pairs}  # of each variable
        self.indicators = {}  # each one's pairs, and its member
        self.rules = {}  # by name, as a sorted tuple of its items
        self._add_members()
        self._add_quotas()
        self._add_together()
        charges = [*self.costs.values(), *(rule.penalty or any(rule.load_costs) for rule in self.rules.values())]
        self.is_weighted = has_costs or any(charges)

    def range_of(self, side, member):
        """Of its assignments, or of a task's seats."""
        fields = self.members[side][member]
        if self.is_department and side == "tasks":
            return fields.get("sections", 1) * bool(fields.get("required")), fields.get("sections", 1)
        has_hours = fields.get("min_hours") is not None or fields.get("max_hours") is not None
        usual = inf if has_hours else max(1, fields.get("min", 0), fields.get("min_if_used", 0))
        return fields.get("min", 0), inf if fields.get("max", usual) is None else fields.get("max", usual)

    def limit(self, pair):
        return min(self._own_limit(pair, self.pairs[pair]), *(self.range_of(*end)[1] for end in self._ends(pair)))

    def cost_as_written(self, pair):
        return self.sign * (self.pairs[pair].get("cost") or 0)

    def under_way(self, worker, moment):
        rest = self.workers[worker].get("min_rest", 0)
        return {
            pair: 1
            for pair in self.pairs_of["workers", worker]
            for start, end in self.times[pair[1]]
            if any(start <= moment + shift < end + rest for shift in self.shifts)
        }

    def add(self, rule, /, **name):
        self.rules[tuple(sorted(name.items()))] = rule

    def _written_pairs(self):
        fields, pairs = self.fields, {}
        for side, count in (("workers", len(fields.get("costs", ()))), ("tasks", len(fields.get("costs", [()])[0]))):
            for each in fields.get(side, range(count)):
                self._enrol(side, translated(each) if isinstance(each, dict) else {"id": each})
        for worker, row in zip(self.workers, fields.get("costs", ()), strict=False):
            pairs |= {(worker, task): {"cost": cost} for task, cost in zip(self.tasks, row, strict=True)}
        for edge in fields.get("edges", ()):
            pairs[pair_of(edge)] = dict(edge) if isinstance(edge, dict) else {"cost": edge[2] if edge[2:] else None}
        pairs |= self._listed_pairs()
        for pair in pairs:
            for side, member in self._ends(pair):
                self._enrol(side, {"id": member})
        has_form = "edges" in fields or any({"preferences", "can_do"} & own.keys() for own in self.workers.values())
        need(has_form or "default_cost" in fields or not self.is_department, "no professor lists a course")
        if "default_cost" in fields or not (has_form or "costs" in fields):
            everything = ((worker, task) for worker in self.workers for task in self.tasks)
            pairs = {pair: {"cost": fields.get("default_cost")} for pair in everything} | pairs
        self._price_ranks(pairs)
        for worker, row in zip(self.workers, fields.get("hours", ()), strict=False):
            for task, hours in zip(self.tasks, row, strict=True):
                pairs.get((worker, task), {}).setdefault("hours", hours)
        return {pair: own for pair, own in pairs.items() if own["cost"] is not None} if "costs" in fields else pairs

    def _listed_pairs(self):
        worst = max((len(own.get("preferences", ())) for own in self.workers.values()), default=0)
        pairs = {}
        for worker, own in self.workers.items():
            for rank, tie in [(worst + 1, own.get("can_do", [])), *enumerate(own.get("preferences", ()), 1)]:
                listed = {"rank": rank} if worst else {"cost": 0 if "default_cost" in self.fields else None}
                pairs |= {(worker, str(task)): dict(listed) for task in (tie if isinstance(tie, list) else [tie])}
        return pairs

    def _price_ranks(self, pairs):
        table, ranked = self.fields.get("rank_costs"), [own for own in pairs.values() if "rank" in own]
        if isinstance(table, str) and ranked:
            worst = max(own["rank"] for own in ranked) + (len(ranked) < len(pairs))
            sums = [sum(self.range_of(side, each)[1] for each in self.members[side]) for side in self.members]
            base = 10 ** len(str(min(*sums, sum(self._own_limit(*each) for each in pairs.items()))))
            for own in pairs.values():
                rank = own.get("rank", worst)
                own["cost"] = -(base ** (worst - rank)) if table == "greedy" else base ** (rank - 1)
            return
        for own in ranked:
            own["cost"] = table[min(own["rank"], len(table)) - 1] if table else own["rank"]

    def _enrol(self, side, own):
        self.members[side].setdefault(str(own["id"]), translated(self.fields.get(f"{side[:-1]}_defaults", {})) | own)

    def _ends(self, pair):
        return zip(self.members, pair, strict=True)

    def _own_limit(self, pair, own):
        usual = self.tasks[pair[1]].get("sections", 1)
        limit = own.get("max", self.fields.get("pair_max", usual))
        return NO_LIMIT if limit is None else limit

    def _allows(self, pair, own):
        worker, task, cost = self.workers[pair[0]], self.tasks[pair[1]], own.get("cost")
        away = worker.get("unavailable", ())
        is_away = "slot" in task and str(task["slot"]) in map(str, away)
        for (leaves, returns), (start, end) in ((a, b) for a in spans_of(away) for b in self.times[pair[1]]):
            is_away |= any(leaves + shift < end and start < returns + shift for shift in self.shifts)
        most = inf if self.fields.get("max_pair_cost") is None else self.fields["max_pair_cost"]
        is_priced_in = cost is None or self.fields.get("min_pair_cost", -inf) <= cost <= most
        is_qualified = set(map(str, task.get("requires", ()))) <= self._tags("workers", pair[0])
        return not is_away and is_priced_in and is_qualified and self._own_limit(pair, own) > 0

    def _value(self, pair):
        worker, task = self.workers[pair[0]], self.tasks[pair[1]]
        change = 0 if pair in self.previous else self.fields.get("change_penalty", 0)
        priorities = worker.get("priority", 0) + task.get("priority", 0)
        return self.cost_as_written(pair) * worker.get("cost_factor", 1) - priorities + change

    def _hours(self, pair):
        own = self.pairs[pair].get("hours")
        return self.tasks[pair[1]]["hours"] if own is None else own

    def _tags(self, side, member):
        return set(map(str, self.members[side][member].get("tags", ())))

    def _add_members(self):
        for side, member, fields in ((key, *each) for key, own in self.members.items() for each in own.items()):
            name, pairs, (low, high) = {side[:-1]: member}, self.pairs_of[side, member], self.range_of(side, member)
            seats = {pair: self.workers[pair[0]].get("seats", 1) for pair in pairs}
            if side == "tasks" and max(seats.values(), default=1) > 1:
                self.add(Rule(seats, low, high), **name, rule="seats")
                low = 0
            self.add(Rule(dict.fromkeys(pairs, 1), low, high, 0, tuple(fields.get("load_costs", ()))), **name)
            if fields.get("use_cost") or fields.get("min_if_used", 0) > 1:
                self._add_indicator(used := (side, member, None), pairs, (side, member), fields.get("use_cost", 0))
                uses = dict.fromkeys(pairs, 1) | {used: -fields.get("min_if_used", 0)}
                self.add(Rule(uses, 0), **name, rule="min_if_used")
            if side == "workers":
                self._add_calendar(member, fields, pairs)

    def _add_indicator(self, variable, pairs, member, cost=0):
        self.indicators[variable], self.costs[variable] = (pairs, member), cost

    def _add_calendar(self, worker, fields, pairs):
        if "min_hours" in fields or fields.get("max_hours") is not None:
            most = inf if fields.get("max_hours") is None else fields["max_hours"]
            hours = Rule({pair: self._hours(pair) for pair in pairs}, fields.get("min_hours", 0), most)
            self.add(hours, worker=worker, rule="hours")
        for slot in {str(self.tasks[task]["slot"]) for _, task in pairs if "slot" in self.tasks[task]}:
            weights = {pair: 1 for pair in pairs if str(self.tasks[pair[1]].get("slot")) == slot}
            self.add(Rule(weights, 0, 1), worker=worker, slot=slot)
        for start in {start for _, task in pairs for start, _ in self.times[task]}:
            self.add(Rule(self.under_way(worker, start), 0, 1), worker=worker, at=start)

    def _chosen(self, quota, side):
        listed = quota.get("weights") if side == "tasks" and "weights" in quota else quota.get(side)
        tags = quota.get(f"{side[:-1]}_tags")
        members = self.members[side] if listed is None else map(str, listed)
        return {member for member in members if tags is None or self._tags(side, member) & set(map(str, tags))}

    def _add_quotas(self):
        for quota in map(translated, self.fields.get("quotas", ())):
            chosen = {side: self._chosen(quota, side) for side in self.members}
            pairs = [pair for worker in chosen["workers"] for pair in self.pairs_of["workers", worker]]
            pairs = [pair for pair in pairs if pair[1] in chosen["tasks"]]
            low, high = quota.get("min", -inf if "weights" in quota else 0), quota.get("max")
            for member in chosen[f"{quota['each']}s"] if "each" in quota else [None]:
                own = [pair for pair in pairs if member in (None, pair[quota.get("each") == "task"])]
                rule = Rule(
                    self._counted(quota, member, own), low, inf if high is None else high, quota.get("penalty", 0)
                )
                self.add(rule, quota=str(quota["id"]), **({} if member is None else {quota["each"]: member}))

    def _counted(self, quota, member, pairs):
        if "weights" in quota:
            return {pair: quota["weights"][pair[1]] for pair in pairs}
        if quota.get("counts") != "tags":
            return {pair: self._hours(pair) if quota.get("counts") == "hours" else 1 for pair in pairs}
        weights = {}
        for tag in map(str, quota["task_tags"]):
            if tagged := [pair for pair in pairs if tag in self._tags("tasks", pair[1])]:
                self._add_indicator(variable := (member, str(quota["id"]), tag, None), tagged, ("workers", member))
                weights[variable] = 1
        return weights

    def _add_together(self):
        for number, entry in enumerate(map(translated, self.fields.get("together", ()))):
            side, others = ("tasks", self.workers) if "tasks" in entry else ("workers", self.tasks)
            for two, other in ((two, other) for two in pairwise(map(str, entry[side])) for other in others):
                pairs = tuple((other, member) if side == "tasks" else (member, other) for member in two)
                weights = {pair: sign for pair, sign in zip(pairs, (1, -1), strict=True) if pair in self.pairs}
                self.add(Rule(weights, 0, 0), together=number, pairs=pairs)
