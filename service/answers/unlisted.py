"""An instance whose pairs are not listed: the listing that its solve, or a client's answer, calls for."""

from service.answers.reading import ends_of, read_prices
from service.answers.references import ProofError
from service.answers.tree_reading import is_tree
from service.instances.instance import Instance, Unlisted
from service.instances.members import Fields
from service.instances.unlisted import with_listing
from service.runtime.budget import Budget
from solvers.checker.unlisted.cells import cells_that_count, memory_to_screen
from solvers.kernels.arrays import NONE
from solvers.model.listing import united
from solvers.model.solution import EMPTY_PLAN, Prices, Solution

TOO_MANY_PAIRS = "The proofs fail: their prices are wrong for more of the points' pairs than can be listed."

_BYTES_PER_CELL = 150


def listed_for(instance: Instance, unlisted: Unlisted, answer: Fields, budget: Budget) -> tuple[Instance, bool]:
    """With the pairs that the answer's plan and bounds depend on; and whether those are all there."""
    whole, proofs = unlisted.whole, answer.get("certificate") or {}
    rows, columns = whole.source.shape
    can_list_all = rows * columns <= budget.settings.max_pairs
    if any(map(is_tree, proofs.values())):
        return unlisted.in_full(), True
    size, objective, infeasible = (
        _prices(instance, proofs.get(kind), budget) for kind in ("size", "objective", "infeasible")
    )
    objective = objective.negated() if objective is not None and instance.maximize else objective
    with budget.borrowed(memory_to_screen(whole)):
        counting = cells_that_count(whole, Solution(EMPTY_PLAN, size, objective, infeasible), budget.stop)
    if can_list_all and not counting.is_complete:
        return unlisted.in_full(), True
    named = ends_of(instance, answer.get("assignments") or [], ("answer", "assignments"))
    left, right = (
        roster.lookup([pair[at] for pair in named]) for at, roster in enumerate((instance.workers, instance.tasks))
    )
    is_known = (left != NONE) & (right != NONE)
    cells = whole.allowed_among(whole.cells_of(left[is_known], right[is_known]))
    cells = united(cells, counting.cells) if counting.is_complete else united(cells)
    budget.reserve(len(cells) * _BYTES_PER_CELL)
    return with_listing(instance, whole.listing(cells, budget.stop)), counting.is_complete


def _prices(instance: Instance, proof: Fields | None, budget: Budget) -> Prices | None:
    """The audit reads them again, and words what is wrong with them."""
    try:
        return None if proof is None else read_prices(instance, proof, budget)
    except ProofError:
        return None
