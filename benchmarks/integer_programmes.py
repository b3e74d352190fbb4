"""The plain integer programme of a document from `terms`, as a user of a MIP solver would write it.

It shares no code with the service, so a peer that finds the same objective confirms how the rules were read.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from benchmarks.terms import Document

_DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Row(NamedTuple):
    weights: dict[int, int]  # by variable
    low: float
    high: float


@dataclass
class Programme:
    """Minimise, over whole values from 0 to `upper`."""

    cost: list[int] = field(default_factory=list)
    upper: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)

    def add_variable(self, cost: int, upper: int = 1) -> int:
        self.cost.append(cost)
        self.upper.append(upper)
        return len(self.cost) - 1

    def add_row(self, weights: dict[int, int], low: float | None, high: float | None) -> None:
        """One that cannot bind is left out."""
        row = Row(weights, -math.inf if low is None else low, math.inf if high is None else high)
        ends = [weight * self.upper[variable] for variable, weight in weights.items()]
        if sum(min(end, 0) for end in ends) < row.low or sum(max(end, 0) for end in ends) > row.high:
            self.rows.append(row)


class _Pair(NamedTuple):
    variable: int
    worker: Document
    task: Document
    hours: int


def programme_of(document: Document) -> Programme:
    """A maximised objective is negated."""
    programme, (workers, tasks) = Programme(), _members(document)
    pairs = [
        _Pair(programme.add_variable(-cost if document.get("maximize") else cost), worker, task, hours)
        for worker, task, cost, hours in _allowed(document, workers, tasks)
        if task.get("slot") not in worker.get("unavailable", ())
    ]
    by_worker, by_task = defaultdict(list), defaultdict(list)
    for pair in pairs:
        by_worker[pair.worker["id"]].append(pair)
        by_task[pair.task["id"]].append(pair)
    for task in tasks:
        least = task.get("min", int(task.get("required", False)))
        programme.add_row({pair.variable: 1 for pair in by_task[task["id"]]}, least, task.get("max", max(least, 1)))
    for worker in workers:
        own = by_worker[worker["id"]]
        programme.add_row({pair.variable: 1 for pair in own}, None, worker.get("max"))
        programme.add_row({pair.variable: pair.hours for pair in own}, worker.get("min_hours"), worker.get("max_hours"))
        for clique in _clashes(own, worker.get("min_rest", 0)):
            programme.add_row(dict.fromkeys(clique, 1), None, 1)
    for quota in document.get("quotas", ()):
        for own in {"worker": by_worker.values(), "task": by_task.values(), None: [pairs]}[quota.get("each")]:
            _add_quota(programme, quota, own)
    return programme


def _members(document: Document) -> tuple[list[Document], list[Document]]:
    """With their defaults, and in the words of workers and tasks."""

    def side(listed: list[Document], defaults: Document) -> list[Document]:
        return [{key.replace("credits", "hours"): value for key, value in (defaults | each).items()} for each in listed]

    if "professors" in document:
        return side(document["professors"], {}), side(document["courses"], document["course_defaults"])
    tasks = document.get("tasks") or [{"id": task} for task in range(len(document["costs"][0]))]
    return side(document["workers"], document.get("worker_defaults", {})), side(
        tasks, document.get("task_defaults", {})
    )


def _allowed(
    document: Document, workers: list[Document], tasks: list[Document]
) -> Iterator[tuple[Document, Document, int, int]]:
    """Each with its cost and its hours."""
    worker_of, task_of = ({member["id"]: member for member in side} for side in (workers, tasks))
    for worker, task, cost in document.get("edges", ()):
        yield worker_of[worker], task_of[task], cost, task_of[task].get("hours", 0)
    for w, costs in enumerate(document.get("costs", ())):
        for t, (task, cost) in enumerate(zip(tasks, costs, strict=True)):
            yield workers[w], task, cost, document["hours"][w][t] if "hours" in document else task["hours"]
    for worker in workers:
        for rank, tied in enumerate(worker.get("preferences", ()), 1):
            yield from ((worker, task_of[task], rank, task_of[task]["hours"]) for task in tied)


def _clashes(own: list[_Pair], rest: int) -> list[frozenset[int]]:
    """The maximal sets of one worker's pairs that are under way at one moment, or share a slot."""
    spans = [(start, end + rest, pair.variable) for pair in own for start, end in _spans(pair.task)]
    slots = {pair.task["slot"] for pair in own if "slot" in pair.task}
    sets = {frozenset(variable for start, end, variable in spans if start <= moment < end) for moment, _, _ in spans}
    sets |= {frozenset(pair.variable for pair in own if pair.task.get("slot") == slot) for slot in slots}
    return sorted((each for each in sets if not any(each < other for other in sets)), key=sorted)


def _spans(task: Document) -> Iterator[tuple[int, int]]:
    for time in task.get("times", ()):
        if "days" not in time:
            yield time["start"], time["end"]
        for day in time.get("days", ()):
            start, end = (
                1440 * _DAYS.index(day) + 60 * int(time[at][:2]) + int(time[at][3:]) for at in ("start", "end")
            )
            yield start, end


def _add_quota(programme: Programme, quota: Document, own: list[_Pair]) -> None:
    counted = [pair for pair in own if _counts(quota, pair)]
    weights = {pair.variable: quota["weights"][pair.task["id"]] if "weights" in quota else 1 for pair in counted}
    if quota.get("counts") == "tags":
        weights = {programme.add_variable(0): 1 for _ in quota["task_tags"]}
        for indicator, tag in zip(weights, quota["task_tags"], strict=True):
            for pair in counted:
                if tag in pair.task["tags"]:
                    programme.add_row({pair.variable: 1, indicator: -1}, None, 0)
    if "penalty" in quota:
        weights[programme.add_variable(quota["penalty"], quota.get("min", len(counted)))] = 1 if "min" in quota else -1
    programme.add_row(weights, quota.get("min"), quota.get("max"))


def _counts(quota: Document, pair: _Pair) -> bool:
    tagged = (("worker_tags", pair.worker), ("task_tags", pair.task))
    has_tags = all(set(quota[key]) & set(member["tags"]) for key, member in tagged if key in quota)
    return has_tags and all(pair.task["id"] in quota[key] for key in ("tasks", "weights") if key in quota)
