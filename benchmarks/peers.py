"""Each peer in its fastest formulation. Only the solving call is on the clock: its model or graph is built before."""

from typing import Any

import igraph
import lap
import numpy as np
import ot
import rustworkx
from numpy.typing import NDArray
from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph, csr_array

from benchmarks.instances import Edges, Integers, Loads, Matrix, Outcome, Pool
from benchmarks.timing import Clock

_LARGEST_PADDED_SIDE = 6000


def _lying_flat(matrix: Matrix) -> NDArray[Any]:
    """With no more rows than columns."""
    return matrix.costs.T if len(matrix.costs) > matrix.costs.shape[1] else matrix.costs


def _matrix_outcome(matrix: Matrix, col_of_row: NDArray[Any]) -> Outcome:
    return Outcome(len(col_of_row), _lying_flat(matrix)[np.arange(len(col_of_row)), col_of_row].sum().item())


def scipy_dense(matrix: Matrix, clock: Clock) -> Outcome:
    costs = matrix.costs.astype(np.float64)
    with clock:
        rows, cols = linear_sum_assignment(costs)
    return Outcome(len(rows), matrix.costs[rows, cols].sum().item())


def lap_dense(matrix: Matrix, clock: Clock) -> Outcome | None:
    """It pads a rectangle to a square, which for a thin one would take gigabytes."""
    if max(matrix.costs.shape) > _LARGEST_PADDED_SIDE:
        return None
    costs = np.ascontiguousarray(_lying_flat(matrix), np.float64)
    with clock:
        col_of_row, _ = lap.lapjv(costs, extend_cost=costs.shape[0] != costs.shape[1], return_cost=False)
    return _matrix_outcome(matrix, col_of_row)


def pot_dense(matrix: Matrix, clock: Clock) -> Outcome:
    """In a rectangle, one more row takes the spare columns at no cost."""
    costs = np.ascontiguousarray(_lying_flat(matrix), np.float64)
    costs -= min(costs.min(), 0)  # negative costs can make it report that there is no plan
    (rows, cols), supply = costs.shape, np.ones(len(costs))
    if rows < cols:
        costs, supply = np.vstack([costs, np.zeros(cols)]), np.append(supply, cols - rows)
    with clock:
        plan = ot.emd(supply, np.ones(cols), costs, numItermax=10**9, center_dual=False, check_marginals=False)
    return _matrix_outcome(matrix, plan[:rows].argmax(axis=1))


def _edges_outcome(edges: Edges, task_of_worker: NDArray[Any]) -> Outcome:
    used = task_of_worker[edges.worker] == edges.task
    return Outcome(int(used.sum()), int(edges.cost[used].sum()))


def _joined(*arcs: tuple[Integers | int, ...]) -> list[Integers]:
    """Several sets of arcs as one, field by field. A plain number holds for its whole set."""
    return [np.concatenate(field) for field in zip(*(np.broadcast_arrays(*each) for each in arcs), strict=True)]


def _csr(rows: Integers, cols: Integers, values: NDArray[Any], shape: tuple[int, int]) -> csr_array:
    return csr_array((values, (rows.astype(np.int32), cols.astype(np.int32))), shape)


def scipy_sparse(edges: Edges, clock: Clock) -> Outcome:
    """It must assign every worker, so where that may fail each gets a dear task of its own. Zero would mean no pair."""
    idle = np.arange(0 if edges.all_assigned else edges.workers)
    dear = edges.workers * int(edges.cost.max()) + 1
    row, col, cost = _joined((edges.worker, edges.task, edges.cost), (idle, edges.tasks + idle, dear))
    graph = _csr(row, col, cost + 1.0, (edges.workers, edges.tasks + len(idle)))
    with clock:
        _, task_of_worker = csgraph.min_weight_full_bipartite_matching(graph)
    return _edges_outcome(edges, task_of_worker)


def ortools_assignment(edges: Edges, clock: Clock) -> Outcome | None:
    """It needs a perfect matching, so a mirror image of the graph takes any spare tasks.

    It cannot leave a worker out: a cost dear enough for that makes it give up for fear of overflow.
    """
    if not edges.all_assigned:
        return None
    arcs: list[tuple[Integers | int, ...]] = [(edges.worker, edges.task, edges.cost)]
    if edges.workers < edges.tasks:
        tasks = np.arange(edges.tasks)
        arcs += [
            (edges.workers + edges.task, edges.tasks + edges.worker, edges.cost),
            (edges.workers + tasks, tasks, 0),
        ]
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(*_joined(*arcs))
    with clock:
        status = solver.solve()
    if status != solver.OPTIMAL:
        return None
    return _edges_outcome(edges, np.array([solver.right_mate(worker) for worker in range(edges.workers)]))


def _network(edges: Edges, *more_arcs: tuple[Integers | int, ...]) -> SimpleMinCostFlow:
    """Workers, who supply one unit each, then tasks. An arc is a tail, a head, a capacity and a cost."""
    solver = SimpleMinCostFlow()
    pairs = (edges.worker, edges.workers + edges.task, 1, edges.cost)
    solver.add_arcs_with_capacity_and_unit_cost(*_joined(pairs, *more_arcs))
    solver.set_nodes_supplies(np.arange(edges.workers), np.ones(edges.workers, np.int64))
    return solver


def ortools_flow(edges: Edges, clock: Clock) -> Outcome:
    solver = _network(edges)
    solver.set_nodes_supplies(edges.workers + np.arange(edges.tasks), np.full(edges.tasks, -1))
    with clock:
        if edges.all_assigned and edges.workers == edges.tasks:
            solver.solve()
        else:
            solver.solve_max_flow_with_min_cost()
    return Outcome(solver.maximum_flow(), solver.optimal_cost())


def ortools_loads(loads: Loads, clock: Clock) -> Outcome:
    """A task keeps its minimum, and passes the rest to the sink, through its quota if it has one."""
    edges, (quotas, tasks_each) = loads.edges, loads.quota_tasks.shape
    task, sink = edges.workers + np.arange(edges.tasks), edges.workers + edges.tasks
    quota, outlet = sink + 1 + np.arange(quotas), np.full(edges.tasks, sink)
    outlet[loads.quota_tasks] = quota[:, None]
    quota_room = loads.quota_high - tasks_each * loads.low
    solver = _network(edges, (task, outlet, loads.high - loads.low, 0), (quota, sink, quota_room, 0))
    solver.set_nodes_supplies(task, np.full(edges.tasks, -loads.low))
    solver.set_node_supply(sink, edges.tasks * loads.low - edges.workers)
    with clock:
        solver.solve()
    return Outcome(solver.maximum_flow(), solver.optimal_cost())


def _size_outcome(mate: NDArray[Any]) -> Outcome:
    size = int(np.count_nonzero(mate >= 0))
    return Outcome(size, size)


def scipy_cardinality(edges: Edges, clock: Clock) -> Outcome:
    graph = _csr(edges.worker, edges.task, np.ones(len(edges.task), np.int8), (edges.workers, edges.tasks))
    with clock:
        task_of_worker = csgraph.maximum_bipartite_matching(graph, perm_type="column")
    return _size_outcome(task_of_worker)


def igraph_cardinality(edges: Edges, clock: Clock) -> Outcome:
    """The public method wraps this one, and then checks its result in Python."""
    graph = igraph.Graph(edges.workers + edges.tasks, np.column_stack([edges.worker, edges.workers + edges.task]))
    is_task = [False] * edges.workers + [True] * edges.tasks
    with clock:
        mate = graph._maximum_bipartite_matching(is_task, None)
    return _size_outcome(np.array(mate[: edges.workers]))


def rustworkx_pool(pool: Pool, clock: Clock) -> Outcome:
    weights = pool.weight.tolist() or [1] * len(pool.ends)
    graph: rustworkx.PyGraph[int, int] = rustworkx.PyGraph()
    graph.add_nodes_from(range(pool.nodes))
    graph.add_edges_from([(a, b, weight) for (a, b), weight in zip(pool.ends.tolist(), weights, strict=True)])
    with clock:
        pairs = rustworkx.max_weight_matching(graph, weight_fn=int)
    return Outcome(None, sum(graph.get_edge_data(a, b) for a, b in pairs))
