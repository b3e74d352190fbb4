"""HiGHS and CP-SAT on a plain integer programme. Their libraries cannot share a process, so each run has its own."""

import math
import pickle
import subprocess
import sys
import time
from itertools import accumulate
from typing import NamedTuple

from benchmarks.integer_programmes import Programme

_CP_SAT_WORKERS = 8
"""With fewer, its portfolio lacks the searches that prove bounds. It is slower with 2, even on two cores."""


class Finish(NamedTuple):
    seconds: float
    objective: int | None  # of its best plan
    is_optimal: bool


def run_peer(name: str, programme: Programme, limit: float) -> Finish:
    command = [sys.executable, "-m", __name__]
    child = subprocess.run(command, input=pickle.dumps((name, programme, limit)), stdout=subprocess.PIPE, check=True)
    return Finish(*pickle.loads(child.stdout))


def _highs(programme: Programme, limit: float) -> Finish:
    import highspy

    highs, rows, count = highspy.Highs(), programme.rows, len(programme.cost)
    for option, value in (("output_flag", False), ("time_limit", limit), ("mip_rel_gap", 0.0)):
        highs.setOptionValue(option, value)
    highs.addCols(count, programme.cost, [0] * count, programme.upper, 0, [], [], [])
    highs.changeColsIntegrality(count, list(range(count)), [1] * count)
    *first, entries = accumulate((len(row.weights) for row in rows), initial=0)
    variables, weights = zip(*(entry for row in rows for entry in row.weights.items()), strict=True)
    highs.addRows(len(rows), [row.low for row in rows], [row.high for row in rows], entries, first, variables, weights)
    start = time.perf_counter()
    highs.run()
    seconds, objective = time.perf_counter() - start, highs.getObjectiveValue()
    is_optimal = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return Finish(seconds, round(objective) if math.isfinite(objective) else None, is_optimal)


def _cp_sat(programme: Programme, limit: float) -> Finish:
    from ortools.sat.python import cp_model

    model, solver, total = cp_model.CpModel(), cp_model.CpSolver(), cp_model.LinearExpr.weighted_sum
    variables = [model.new_int_var(0, upper, "") for upper in programme.upper]
    for weights, low, high in programme.rows:
        ends = max(low, cp_model.INT_MIN), min(high, cp_model.INT_MAX)
        model.add_linear_constraint(total([variables[each] for each in weights], list(weights.values())), *ends)
    model.minimize(total(variables, programme.cost))
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = limit, _CP_SAT_WORKERS
    start = time.perf_counter()
    status = solver.solve(model)
    has_plan = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    objective = round(solver.objective_value) if has_plan else None
    return Finish(time.perf_counter() - start, objective, status == cp_model.OPTIMAL)


PEERS = {"HiGHS": _highs, "CP-SAT": _cp_sat}

if __name__ == "__main__":
    peer, *arguments = pickle.load(sys.stdin.buffer)
    pickle.dump(tuple(PEERS[peer](*arguments)), sys.stdout.buffer)
