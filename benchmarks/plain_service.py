"""The service that one would write in an afternoon: FastAPI and pydantic over the best peer, with no certificate."""

import lap
import numpy as np
from fastapi import FastAPI
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment
from pydantic import BaseModel
from scipy.optimize import linear_sum_assignment

SCIPY_IS_FASTEST_BELOW = 100

app = FastAPI()


class MatrixRequest(BaseModel):
    costs: list[list[int]]


class EdgesRequest(BaseModel):
    edges: list[tuple[str, str, int]]


class Assignment(BaseModel):
    worker: int | str
    task: int | str
    cost: int


class Answer(BaseModel):
    status: str = "optimal"
    size: int
    objective: int
    assignments: list[Assignment]


def _answer(assignments: list[Assignment]) -> Answer:
    return Answer(size=len(assignments), objective=sum(each.cost for each in assignments), assignments=assignments)


@app.get("/readyz")
def ready() -> bool:
    return True


@app.post("/matrix")
def solve_matrix(request: MatrixRequest) -> Answer:
    costs = np.array(request.costs, np.float64)
    tasks = linear_sum_assignment(costs)[1] if len(costs) < SCIPY_IS_FASTEST_BELOW else lap.lapjv(costs)[1]
    return _answer([Assignment(worker=w, task=t, cost=request.costs[w][t]) for w, t in enumerate(tasks.tolist())])


@app.post("/edges")
def solve_edges(request: EdgesRequest) -> Answer:
    workers: dict[str, int] = {}
    tasks: dict[str, int] = {}
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(
        np.array([workers.setdefault(worker, len(workers)) for worker, _, _ in request.edges]),
        np.array([tasks.setdefault(task, len(tasks)) for _, task, _ in request.edges]),
        np.array([cost for _, _, cost in request.edges]),
    )
    solver.solve()
    task_names = list(tasks)
    return _answer(
        [
            Assignment(worker=name, task=task_names[solver.right_mate(at)], cost=solver.assignment_cost(at))
            for name, at in workers.items()
        ]
    )
