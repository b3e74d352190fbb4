"""The less usual ways to write an instance as a request's body."""

import io
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from benchmarks.families import seeded
from benchmarks.instances import Edges, encoded

_SHIFTS_A_DAY = 3


def npy(costs: NDArray[Any]) -> bytes:
    np.save(file := io.BytesIO(), costs)
    return file.getvalue()


def arrow(edges: Edges) -> bytes:
    workers, tasks = zip(*_names(edges), strict=True)
    table, file = pa.table({"worker": workers, "task": tasks, "cost": edges.cost}), io.BytesIO()
    with pa.ipc.new_stream(file, table.schema) as writer:
        writer.write_table(table)
    return file.getvalue()


def points(left: NDArray[np.float64], right: NDArray[np.float64], metric: str) -> bytes:
    return encoded({"worker_points": left, "task_points": right, "metric": metric})


def printed(costs: NDArray[Any], layout: str) -> bytes:
    row = f"[{','.join([layout] * costs.shape[1])}]"
    return f'{{"costs":[{",".join(row % tuple(cells) for cells in costs.tolist())}]}}'.encode()


def named_pairs(edges: Edges) -> bytes:
    return encoded({"edges": _names(edges)})


def preferences(edges: Edges) -> bytes:
    lists = _by_cost(edges).items()
    return encoded({"workers": [{"id": worker, "preferences": tasks} for worker, tasks in lists]})


def ranked_edges(edges: Edges) -> bytes:
    """The same instance as `preferences` gives."""
    lists = _by_cost(edges).items()
    return encoded({"edges": [(worker, task, rank) for worker, tasks in lists for rank, task in enumerate(tasks, 1)]})


def daily_quotas(workers: int, days: int) -> tuple[bytes, bytes]:
    """One shift a day for each worker: said by a quota for each worker and day, and by the shifts' slots."""
    shifts = np.arange(days * _SHIFTS_A_DAY).reshape(days, _SHIFTS_A_DAY)
    request = {
        "costs": seeded().integers(100, size=(workers, shifts.size)),
        "worker_defaults": {"max": days // 2},
        "task_defaults": {"max": max(workers // 8, 1)},
    }
    quotas = [
        {"id": f"{worker} {day}", "workers": [worker], "tasks": own, "max": 1}
        for worker in range(workers)
        for day, own in enumerate(shifts)
    ]
    tasks = [{"id": shift, "slot": shift // _SHIFTS_A_DAY} for shift in range(shifts.size)]
    return encoded(request | {"quotas": quotas}), encoded(request | {"tasks": tasks})


def _names(edges: Edges) -> list[tuple[str, str]]:
    return [(f"worker-{w}", f"task-{t}") for w, t in zip(edges.worker.tolist(), edges.task.tolist(), strict=True)]


def _by_cost(edges: Edges) -> dict[str, list[str]]:
    names, lists = _names(edges), dict[str, list[str]]()
    for at in np.lexsort((edges.cost, edges.worker)).tolist():
        lists.setdefault(names[at][0], []).append(names[at][1])
    return lists
