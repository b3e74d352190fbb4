"""The one problem type: allowed pairs, and rules that each keep a count of assignments within a range.

Rules are numbered in one sequence: the workers, then the tasks, then the groups (slots and quotas). A pool has no
tasks: its nodes are the workers, and both ends of a pair are workers.
"""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Indices, Values
from solvers.model.rules import SideRules

UNLIMITED = 2**63 - 1
"""The `high` of a rule that has no upper limit."""

LARGEST_COUNT = 10**10
"""No rule's `low` and no pair's `most` exceeds this, so that their sums stay far inside 64 bits."""

ABSENT = 2**62
"""In a matrix: this cell is not an allowed pair. It is a marker and never takes part in a sum."""

COST_BUDGET = 2**57
"""The largest absolute entry of `Costs`, times the number of workers and tasks, is at most this.

An alternating path has at most one pair per worker or task, so its length is within the budget, which leaves a factor
of 64 below 2^63 for the sums of a few lengths and prices that a kernel forms.
"""

Size = Literal["most", "any"] | int


class Groups(NamedTuple):
    """Rules that count an arbitrary set of pairs. Group g counts `pair[first[g]:first[g + 1]]`, in ascending order."""

    first: Indices
    pair: Indices


NO_GROUPS = Groups(np.zeros(1, np.int32), NO_INDICES)


@dataclass(frozen=True, slots=True, eq=False)
class Problem:
    """Which plans are valid. What they cost is kept apart, in `Costs`.

    Pairs are numbered by worker, then by task, without repeats: worker w has pairs `first[w]` to `first[w + 1] - 1`.
    In a pool each pair is listed once, under its lower node. A problem in matrix form lists no tasks: every cell is
    numbered, row by row, and those that are `ABSENT` in `cells` are not allowed. It has no groups and is not a pool.
    The flow solver alone also takes repeated pairs.
    """

    workers: int
    tasks: int
    first: Indices
    task: Indices  # pair -> its task, or the higher node in a pool; empty in matrix form
    low: Values  # rule -> the least count
    high: Values  # rule -> the greatest count, at least `low`; or UNLIMITED
    size: Size = "most"
    pool: bool = False
    cells: Values | None = None  # matrix form only: flat, with ABSENT where there is no pair
    most: Values | None = None  # pair -> its greatest number of uses; None if that is 1 for all
    pinned: Indices | None = None  # the pairs that are used at least once, ascending; None if there are none
    groups: Groups = NO_GROUPS
    side: SideRules | None = None  # if there are any, only the search can solve it

    @property
    def pairs(self) -> int:
        return int(self.first[-1])

    @property
    def members(self) -> int:
        """The number of workers and tasks, which is also the number of the first group's rule."""
        return self.workers + self.tasks

    @property
    def rules(self) -> int:
        return len(self.low)


class Costs(NamedTuple):
    """Integers to minimise, within `COST_BUDGET`. Solvers only read them.

    The k-th assignment of member m, counting from 0, costs `load[load_first[m] + k]` more. A member's entries never
    decrease, the last one repeats, and a member may have none. `load_first` ends with the workers if no task has any,
    and both arrays are empty if no member has.
    """

    pair: Values  # in matrix form, ABSENT where there is no pair
    largest: int  # no entry but ABSENT is further from zero than this
    load_first: Indices = NO_INDICES
    load: Values = NO_VALUES
