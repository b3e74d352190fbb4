"""The Lagrangian subproblem at one node: the cheapest values of the free variables at given prices.

Its variables are numbered anew, the diagram's layers first, and count from their lower ends. Pricing runs over a
zero-suppressed form of the diagram (Minato, 1993), in which only an arc that adds something takes a step.
"""

from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import Indices, Values
from solvers.kernels.compiling import inlined, kernel, step
from solvers.search.arrays import Links, Reals
from solvers.search.diagram import Diagram
from solvers.search.relaxation import Columns, Ranges, Relaxation

_DEAD_END, END = 0, 1
_SLIGHT = 1e-12


class Choices(NamedTuple):
    """Choice c adds `amount[c]` to its variable and leads to `take[c]`, or leads to `skip[c]`. Both come before it."""

    root: Links  # by block
    variable: Links
    amount: Reals
    take: Links
    skip: Links


class Subproblem(NamedTuple):
    variable: Indices  # -> its number in the programme
    span: Reals
    layers: int
    columns: Columns
    constant: float  # the cost of the lower ends
    offset: Reals  # by row: what the lower ends add
    ends: Reals  # [0] to [1]: by row, its range less that
    box: Reals  # [0] to [1]: by row, the prices that are of use
    choices: Choices

    @property
    def work(self) -> float:
        """Of one evaluation."""
        return 1e-9 * (1.5 * len(self.choices.take) + 2 * len(self.columns.row) + 4 * (len(self.span) + self.box.size))


class Response(NamedTuple):
    """The subproblem's solution at some prices."""

    reduced: Reals  # by variable
    values: Reals
    totals: Reals  # by row
    distance: Reals  # choice -> the least that the rest of its block costs


def subproblem_of(relaxation: Relaxation, diagram: Diagram, ranges: Ranges) -> Subproblem:
    """The diagram is restricted to the ranges."""
    loose, whole = relaxation.loose, relaxation.columns
    variable = np.concatenate((diagram.variable, loose[ranges.lower[loose] < ranges.upper[loose]]))
    span, cost = np.empty((2, len(variable)))
    columns = Columns(
        cost, np.empty(len(variable) + 1, np.int32), np.empty_like(whole.row), np.empty_like(whole.weight)
    )
    by_row, box = np.zeros((5, len(ranges.low))), relaxation.box.copy()
    offset, ends = by_row[0], by_row[1:3]
    constant = _add_lower_ends(whole, ranges, offset, ends)
    _restrict_columns(whole, ranges, variable, span, columns, ends, box, by_row[3:])
    entries = columns.first[-1]
    columns = Columns(cost, columns.first, columns.row[:entries], columns.weight[:entries])

    links, amount = np.empty((3, len(diagram.tail) + 2), np.uint32), np.empty(len(diagram.tail) + 2)
    choices = Choices(np.empty(len(diagram.block_first) - 1, np.uint32), links[0], amount, links[1], links[2])
    count = _suppress_zeros(diagram, ranges.lower, choices, np.zeros(diagram.nodes, np.uint32))
    choices = Choices(choices.root, links[0, :count], amount[:count], links[1, :count], links[2, :count])
    return Subproblem(variable, span, len(diagram.variable), columns, constant, offset, ends, box, choices)


def blank_response(sub: Subproblem) -> Response:
    reduced, values = np.empty((2, len(sub.span)))
    return Response(reduced, values, np.empty(sub.box.shape[1]), np.empty(len(sub.choices.take)))


@kernel
def _add_lower_ends(whole: Columns, ranges: Ranges, offset: Reals, ends: Reals) -> float:
    constant = 0.0
    for variable in range(len(ranges.lower)):
        lower = ranges.lower[variable]
        if lower:
            constant += whole.cost[variable] * lower
            for entry in range(whole.first[variable], whole.first[variable + 1]):
                offset[whole.row[entry]] += whole.weight[entry] * lower
    for row in range(len(offset)):
        ends[0, row], ends[1, row] = ranges.low[row] - offset[row], ranges.high[row] - offset[row]
    return constant


@kernel
def _restrict_columns(
    whole: Columns, ranges: Ranges, variables: Indices, span: Reals, own: Columns, ends: Reals, box: Reals, reach: Reals
) -> None:
    """An end of a row that cannot be passed needs no price."""
    entries = 0
    own.first[0] = 0
    for at, variable in enumerate(variables):
        span[at], own.cost[at] = ranges.upper[variable] - ranges.lower[variable], whole.cost[variable]
        for entry in range(whole.first[variable], whole.first[variable + 1]):
            own.row[entries], own.weight[entries] = whole.row[entry], whole.weight[entry]
            reach[int(whole.weight[entry] > 0), whole.row[entry]] += whole.weight[entry] * span[at]
            entries += 1
        own.first[at + 1] = entries
    for row in range(len(ranges.low)):
        if ends[0, row] <= reach[0, row] + _SLIGHT:
            box[1, row] = max(box[0, row], min(box[1, row], 0.0))
        if ends[1, row] >= reach[1, row] - _SLIGHT:
            box[0, row] = min(box[1, row], max(box[0, row], 0.0))


@kernel
def _suppress_zeros(diagram: Diagram, lower: Values, choices: Choices, choice_at: Links) -> int:
    count, end = 2, diagram.nodes - 1
    for block in range(len(choices.root) - 1, -1, -1):
        choice_at[end] = END
        for layer in range(diagram.block_first[block + 1] - 1, diagram.block_first[block] - 1, -1):
            least = lower[diagram.variable[layer]]
            for arc in range(np.uint64(diagram.first[layer]), np.uint64(diagram.first[layer + 1])):
                tail, onward = np.uint32(diagram.tail[arc]), choice_at[np.uint32(diagram.head[arc])]
                if diagram.value[arc] > least:
                    choices.variable[count], choices.amount[count] = layer, diagram.value[arc] - least
                    choices.take[count], choices.skip[count] = onward, choice_at[tail]
                    onward = count
                    count += 1
                choice_at[tail] = onward
            end = diagram.tail[diagram.first[layer]]
        choices.root[block] = choice_at[end]
    return count


@kernel
def evaluate(sub: Subproblem, prices: Reals, response: Response) -> float:
    """The bound at these prices."""
    return respond(sub, prices, response)


@step
def respond(sub: Subproblem, prices: Reals, response: Response) -> float:
    columns, choices, reduced, distance = sub.columns, sub.choices, response.reduced, response.distance
    bound = sub.constant
    for row in range(len(prices)):
        response.totals[row] = 0.0
        if prices[row]:
            bound += prices[row] * sub.ends[int(prices[row] < 0), row]
    for variable in range(np.uint64(len(reduced))):
        cost = columns.cost[variable]
        for entry in range(np.uint64(columns.first[variable]), np.uint64(columns.first[variable + np.uint64(1)])):
            cost -= prices[np.uint32(columns.row[entry])] * columns.weight[entry]
        reduced[variable], response.values[variable] = cost, 0.0
    distance[_DEAD_END], distance[END] = np.inf, 0.0
    for choice in range(np.uint64(2), np.uint64(len(distance))):
        taken = distance[choices.take[choice]] + reduced[choices.variable[choice]] * choices.amount[choice]
        skipped = distance[choices.skip[choice]]
        distance[choice] = taken if taken < skipped else skipped
    for choice in choices.root:
        bound += distance[choice]
        while choice > END:
            if distance[choice] < distance[choices.skip[choice]]:
                _use(columns, int(np.int64(choices.variable[choice])), choices.amount[choice], response)
                choice = choices.take[choice]
            else:
                choice = choices.skip[choice]
    for variable in range(sub.layers, len(reduced)):
        if reduced[variable] < 0:
            bound += reduced[variable] * sub.span[variable]
        if reduced[variable] < -_SLIGHT:
            _use(columns, variable, sub.span[variable], response)
    return bound


@inlined
def _use(columns: Columns, variable: int, amount: float, response: Response) -> None:
    response.values[variable] = amount
    for entry in range(columns.first[variable], columns.first[variable + 1]):
        response.totals[columns.row[entry]] += columns.weight[entry] * amount


@kernel
def error_of(sub: Subproblem, whole: Columns, ranges: Ranges, prices: Reals) -> float:
    """More than floating point can take from the bound, or from that of any values that cost about as little."""
    size = abs(sub.constant)
    for variable in range(len(whole.cost)):
        upper = ranges.upper[variable]
        if upper:
            paid = 0.0
            for entry in range(whole.first[variable], whole.first[variable + 1]):
                paid += abs(prices[whole.row[entry]] * whole.weight[entry])
            size += (paid + max(0.0, -whole.cost[variable])) * upper
    for row in range(len(prices)):
        if prices[row]:
            size += abs(prices[row] * sub.ends[int(prices[row] < 0), row])
    return size * 1e-13
