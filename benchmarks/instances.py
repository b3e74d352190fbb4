"""Instances as arrays, which is how the peers get them, and as request bodies, which is how the service does."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import orjson
from numpy.typing import NDArray

Integers = NDArray[np.int64]


class Outcome(NamedTuple):
    """What all who solve an instance must agree on. The size is None where best plans may differ in it."""

    size: int | None
    objective: float

    def confirm(self, other: "Outcome", peer: str) -> None:
        """Integers must agree exactly; other numbers within the service's allowed gap and a peer's rounding."""
        exact = isinstance(self.objective, int) and isinstance(other.objective, int)
        tolerance = 0 if exact else 2e-9 * abs(self.objective)
        if other.size not in (None, self.size) or abs(self.objective - other.objective) > tolerance:
            raise RuntimeError(f"matchproof found {self}, but {peer} found {other}")


def encoded(request: dict[str, Any]) -> bytes:
    return orjson.dumps(request, option=orjson.OPT_SERIALIZE_NUMPY)


@dataclass(frozen=True)
class Matrix:
    """Minimise."""

    costs: NDArray[Any]

    def body(self) -> bytes:
        return encoded({"costs": self.costs})

    def body_with_loads(self) -> bytes:
        """For a tall matrix: the columns share the rows evenly."""
        return encoded({"costs": self.costs, "task_defaults": {"max": len(self.costs) // self.costs.shape[1]}})


@dataclass(frozen=True)
class Edges:
    """As many pairs as possible, then the least cost. Pairs are sorted and do not repeat."""

    workers: int
    tasks: int
    worker: Integers
    task: Integers
    cost: Integers  # empty if there are no costs
    all_assigned: bool = False  # known beforehand, which lets a peer use a faster formulation

    def request(self) -> dict[str, Any]:
        columns = [self.worker, self.task, self.cost] if len(self.cost) else [self.worker, self.task]
        return {"workers": np.arange(self.workers), "tasks": np.arange(self.tasks), "edges": np.column_stack(columns)}

    def body(self) -> bytes:
        return encoded(self.request())

    def body_with_lists(self) -> bytes:
        rows = enumerate(np.split(self.task, self.worker.searchsorted(np.arange(1, self.workers))))
        return encoded({"workers": [{"id": f"worker-{w}", "can_do": [f"task-{t}" for t in own]} for w, own in rows]})

    def body_with_names(self) -> bytes:
        edges = zip(self.worker.tolist(), self.task.tolist(), self.cost.tolist(), strict=True)
        return encoded({"edges": [(f"worker-{worker}", f"task-{task}", cost) for worker, task, cost in edges]})


@dataclass(frozen=True)
class Loads:
    """Each worker gets one task, and each task `low` to `high` workers. A quota caps a set of tasks together."""

    edges: Edges
    low: int
    high: int
    quota_tasks: Integers  # a row of tasks for each quota; no rows if there are none
    quota_high: int

    def body(self) -> bytes:
        quotas = [{"id": at, "tasks": tasks, "max": self.quota_high} for at, tasks in enumerate(self.quota_tasks)]
        return encoded(self.edges.request() | {"task_defaults": {"min": self.low, "max": self.high}, "quotas": quotas})


@dataclass(frozen=True)
class Pool:
    """The greatest weight at any size, or without weights the most pairs."""

    nodes: int
    ends: Integers  # a row of two nodes for each edge
    weight: Integers  # empty if there are no weights

    def body(self) -> bytes:
        request = {"nodes": np.arange(self.nodes), "edges": self.ends}
        if len(self.weight):
            request |= {"edges": np.column_stack([self.ends, self.weight])}
            return encoded(request | {"maximize": True, "size": "any"})
        return encoded(request)
