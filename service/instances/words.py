"""The three vocabularies."""

from typing import Literal, NamedTuple

Kind = Literal["worker-task", "professor-course", "pairing"]


class Side(NamedTuple):
    one: str  # "worker"
    many: str  # "workers": the key of its list, its prices and its unassigned
    end: str  # its key in an assignment
    defaults: str = ""
    low: str = "min"
    high: str = "max"


class Words(NamedTuple):
    kind: Kind
    left: Side
    right: Side
    cost: str = "cost"
    unit: str = "assignment"
    verb: str = "do"
    can_do: str = "can_do"
    hours: str = "hours"  # and with "min_" or "max_" before it, the ends of a worker's range


WORKER_TASK = Words(
    "worker-task",
    Side("worker", "workers", "worker", "worker_defaults"),
    Side("task", "tasks", "task", "task_defaults"),
)
PROFESSOR_COURSE = Words(
    "professor-course",
    Side("professor", "professors", "professor", "professor_defaults", "min_load", "max_load"),
    Side("course", "courses", "course", "course_defaults", "required", "sections"),
    cost="rank",
    unit="section",
    verb="teach",
    can_do="can_teach",
    hours="credits",
)
PAIRING = Words("pairing", Side("node", "nodes", "a"), Side("node", "nodes", "b"), unit="pair", verb="pair with")
