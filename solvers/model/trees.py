"""The proofs of a search, as docs/search.md describes them. Everything here minimises."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Literal, NamedTuple

from solvers.kernels.arrays import Indices, Values
from solvers.model.problem import Problem
from solvers.model.rules import SideRules

MOST_STEPS = 200_000
MOST_PRICES = 4_000_000
MOST_DEPTH = 5_000
"""A tree may have so many steps, so many prices in all its steps, and so many splits on the way to a leaf."""

MOST_ARCS = 12_000_000
MOST_TOTALS = 4_000_000
"""The graphs of a tree's schedules may have so many arcs together, and the states of one layer so many totals."""


class RuleNumbers(NamedTuple):
    """Where each kind of rule that a tree can name starts. Before them come the problem's own rules."""

    side: int  # + s: side rule s
    at_least_one: int  # + i: indicator i's pairs, less the indicator, are at least 0
    at_most_all: int  # + i: its pairs, less the indicator times the most that they can add up to, are at most 0
    link: int  # + k: `indicators.pair[k]`, less its indicator times the pair's limit, is at most 0
    fair: int  # + s: fair sum s is within the limit that the proof is about
    size: int  # the size rule
    end: int  # + k: the tree's own sum k

    @classmethod
    def of(cls, problem: Problem) -> "RuleNumbers":
        side = problem.side or SideRules()
        sets, starts = side.indicators, [problem.rules]
        fair = 0 if side.fair is None else len(side.fair.exponent)
        for count in (len(side.low), len(sets.member), len(sets.member), len(sets.pair), fair, 1):
            starts.append(starts[-1] + count)
        return cls(*starts)


class Schedule(NamedTuple):
    """Some variables, in the order in which to decide them, and rules that count no others."""

    variables: Indices
    rules: Indices


class Priced(NamedTuple):
    """A step with a price for each of the tree's priced rules. Prices that are left off the end are 0."""

    kind: Literal["bound", "empty", "tighten"]  # the first two are leaves
    prices: Values


class Split(NamedTuple):
    """The steps for "at most `at`" follow, and then those for "at least `at` + 1"."""

    kind: Literal["variable", "sum"]
    number: int  # of the variable, or of the tree's own sum
    at: int


class Tree(NamedTuple):
    """Shows that no plan costs less than `bound`, or that there is no plan. Its steps are in preorder."""

    schedules: Sequence[Schedule]
    priced: Indices  # rule numbers
    exponents: Values  # by priced rule: a price of 1 stands for 10^exponent for each whole 1 of the rule's total
    sums: Sequence[Indices]  # the tree's own: each adds up some variables, and has no range until it is split
    steps: Sequence[Priced | Split]
    bound: int | Decimal = 0  # of no meaning in a proof that there is no plan
    per_square: int | Decimal = 0  # the price of the sum of squares, in the objective's proof of an `even` problem


class Trees(NamedTuple):
    """Either `infeasible`, or those of the others that the problem calls for."""

    size: Tree | None = None  # every use of a pair costs -1
    balance: Tree | None = None  # for plans of the answer's size: `even`, `fair` or `bottleneck`
    objective: Tree | None = None  # for plans of the answer's size whose balance is no worse than the answer's
    infeasible: Tree | None = None  # the rules that it keeps or prices are a small set that cannot all hold
