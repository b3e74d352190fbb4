"""What a solver returns: a plan, and a price for each rule that proves it best."""

from decimal import Decimal
from typing import NamedTuple

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Indices, Values
from solvers.model.trees import Trees


class OddSets(NamedTuple):
    """Nested sets of a pool's nodes. Each counts the pairs inside it: 0 to half its size, rounded down."""

    set_of_node: Indices  # node -> the innermost set that holds it, or NONE
    parent: Indices  # set -> the next set around it, which has a higher number; or NONE
    price: Values


class Prices(NamedTuple):
    """A proof. Every price in it stands for itself times 10^exponent.

    An array may hold Python integers (dtype object) where a price does not fit in 64 bits.
    """

    rule: Values
    per_pair: int = 0  # the price of the size rule
    odd_sets: OddSets | None = None
    exponent: int = 0

    def negated(self) -> "Prices":
        """The same proof for the opposite direction and negated values."""
        sets = self.odd_sets and self.odd_sets._replace(price=-self.odd_sets.price)
        return Prices(-self.rule, -self.per_pair, sets, self.exponent)


class EvenProofs(NamedTuple):
    """For plans of the answer's size. In both, each member of the even side is also charged for its count squared."""

    squares: Prices | None  # 1 for each square, and nothing else costs anything
    objective: Prices | None = None  # the costs, and `per_square` for each square
    per_square: int | Decimal = 0


class Plan(NamedTuple):
    used: Indices  # pair numbers, ascending
    uses: Values  # how often each is used: at least once


EMPTY_PLAN = Plan(NO_INDICES, NO_VALUES)


class Solution(NamedTuple):
    """Either a plan with its proofs, or an empty plan with `infeasible_proof`."""

    plan: Plan
    size_proof: Prices | None = None  # if the size is "most": maximising, with every pair worth 1
    objective_proof: Prices | None = None  # if there are costs: minimising them
    infeasible_proof: Prices | None = None  # maximising, with every pair worth 0: the bound is negative
    bottleneck_proof: Prices | None = None  # infeasible: this size, from the pairs better than the plan's worst
    trees: Trees | None = None  # a search's proofs, in place of all the prices
    even_proofs: EvenProofs | None = None  # with `even`, in place of `objective_proof`

    @property
    def is_infeasible(self) -> bool:
        return self.infeasible_proof is not None or (self.trees is not None and self.trees.infeasible is not None)
