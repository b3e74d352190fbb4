"""Costs that span more digits than floating point has, such as a stand-in of 1e18 or greedy ranks, one tier at a time.

A tier is a set of variables with about the same cost, of which one use outweighs all smaller costs. So its count is
minimised first and then held: this is lexicographic optimisation. The proof splits on that count. With a better count
there is no plan, as the tier's own tree shows once its prices are large enough to drown the true costs. With a worse
one, a single leaf does. In between stands the next tier, and last of all the tree for the costs that are left.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from solvers.kernels.arrays import NO_INDICES, NO_VALUES, Indices, Values
from solvers.model.decimals import join, scaled
from solvers.model.trees import MOST_PRICES, MOST_STEPS, Priced, Split, Tree
from solvers.search.arrays import where
from solvers.search.decomposition import Decomposition, decompose
from solvers.search.grafting import Graft, grafted
from solvers.search.limits import Effort, OutOfTimeError
from solvers.search.minimising import Aim, Result, minimise
from solvers.search.model import Held, Model

_LEAST_WEIGHT = 10**5
"""In units. Floating point copes with smaller costs at once."""

_MOST_TIERS = 64
_SHARE_OF_A_TIER = 0.5
_SLOWER_CHECK = 4
"""The checker takes about so many times as long over a step whose numbers do not fit 64 bits."""

_SPARE_DIGITS = 4
_LEAF = Tree([], NO_INDICES, NO_VALUES, [], [Priced("bound", NO_VALUES)])


class _Tier(NamedTuple):
    terms: Indices
    cost: int
    rest: Values  # by variable: the costs without this tier and those before it

    @property
    def sign(self) -> int:
        return 1 if self.cost > 0 else -1


def minimise_by_tiers(model: Model, effort: Effort, aim: Aim) -> Result:
    """As `minimise`, which is all that it is where the costs have no tiers."""
    if not (tiers := [*_tiers_of(model)]) or not (model.lower <= model.upper).all():
        return minimise(model, effort, aim)
    reserve = effort.reserve
    try:
        result = _TierByTier(model, tiers, decompose(model, effort), effort).run(aim)
    except OutOfTimeError:
        return minimise(model, effort, aim)
    seconds, effort.reserve = effort.reserve - reserve, reserve
    return result._replace(seconds_to_check=seconds)


def _tiers_of(model: Model) -> Iterator[_Tier]:
    cost = model.programme.cost
    if (cost[model.is_endless] < 0).any():  # such a rule cannot go without a price
        return
    for _ in range(_MOST_TIERS):
        if not model.decisions or abs(top := int(cost[abs(cost[: model.decisions]).argmax()])) < (
            _LEAST_WEIGHT * model.programme.unit
        ):
            return
        terms, cost = where(cost[: model.decisions] * (1 if top > 0 else -1) > abs(top) // 2), cost.copy()
        cost[terms] -= top
        floor, ceiling, _ = _range_of(model, cost)
        if ceiling - floor > abs(top):
            return
        yield _Tier(terms, top, cost)


def _range_of(model: Model, cost: Values) -> tuple[int, int, int]:
    """No plan costs less, or more; and the price of the size rule that proves the first."""
    pairs, size, (floor, ceiling) = model.problem.pairs, model.numbers.size, model.cost_range(cost)
    if model.has_low[size] and model.problem.workers > 1 and model.problem.tasks > 1:
        count = int(model.rows.low[size])
        price, top = int(cost[:pairs].min(initial=0)), int(cost[:pairs].max(initial=0))
        least, most = model.cost_range(np.where(np.arange(len(cost)) < pairs, 0, cost))
        ceiling = min(ceiling, most + count * top)
        if least + count * price > floor:
            return least + count * price, ceiling, price
    return floor, ceiling, 0


class _TierByTier:
    def __init__(self, model: Model, tiers: list[_Tier], parts: Decomposition, effort: Effort) -> None:
        self._model, self._tiers, self._parts, self._effort = model, tiers, parts, effort
        self._held: list[Held] = []
        self._before: list[Graft | Split] = []  # the proof's parts, and those that follow the next tier's
        self._after: list[Graft | Split] = []
        self._settled, self._paid = 0, 0  # so many tiers are, and what they cost
        self._bound: int | None = None  # once the proof is whole

    def run(self, aim: Aim) -> Result:
        model, uses, pairs = self._model, aim.start, self._model.problem.pairs
        for tier in self._tiers:
            cost = np.zeros(len(model.lower), np.int64)
            cost[tier.terms] = tier.sign
            result = self._minimise(cost, 1, Aim(uses, share=_SHARE_OF_A_TIER * aim.share))
            if result.plan is None:
                return result
            if self._bound is None:
                self._prove(tier, result)
            uses = result.plan.values[:pairs].astype(np.int64)
            self._held.append(Held(tier.terms, tier.sign, result.plan.cost))
        paid = sum(abs(tier.cost) * held.most for tier, held in zip(self._tiers, self._held, strict=True))
        last = aim._replace(start=uses, offset=aim.offset - paid)
        result = self._minimise(self._tiers[-1].rest, model.programme.unit, last)
        if self._bound is None:
            self._finish(result.tree)
        assert result.plan is not None and self._bound is not None
        plan = model.priced_exactly(result.plan.values[:pairs].astype(np.int64))
        assert plan is not None
        bound = min(self._bound, plan.cost)
        sums = [tier.terms for tier in self._tiers]
        tree = grafted(model.programme, self._parts.schedules(), sums, self._before + self._after)
        return Result(plan, tree._replace(bound=join(bound, model.programme.exponent)), bound == plan.cost)

    def _minimise(self, cost: Values, unit: int, aim: Aim) -> Result:
        result = minimise(self._model.with_costs(cost, unit, self._held), self._effort, aim, self._parts)
        if result.tree is not None and not self._has_room_for(result.tree):
            return result._replace(tree=None, is_finished=result.plan is None)
        self._effort.reserve += _SLOWER_CHECK * result.seconds_to_check * (self._bound is None)
        return result

    def _has_room_for(self, tree: Tree) -> bool:
        grafts = [tree, *(part.tree for part in self._before if isinstance(part, Graft))]
        steps = sum(len(each.steps) for each in grafts) + 3 * len(self._tiers)
        rules = len(self._parts.priced) + len(self._tiers) + sum(len(each.sums) for each in grafts) + 1
        return steps <= MOST_STEPS and steps * rules <= MOST_PRICES

    def _prove(self, tier: _Tier, result: Result) -> None:
        """Counts run the other way where the tier's cost is negative, and so do the subtrees."""
        if result.tree is None:
            self._finish(None)
            return
        programme, number = self._model.programme, self._settled
        least, (floor, ceiling) = scaled(result.tree.bound, programme.exponent), self._model.cost_range()
        finest = int(result.tree.exponents.min(initial=0) + programme.rows.exponent.min(initial=0))
        shift = len(str(ceiling - floor)) + max(0, programme.exponent - finest) + _SPARE_DIGITS
        better = Graft(result.tree, number, {self._rule_of(number): -tier.sign * 10**shift}, shift)
        worse, rest = self._leaf(number + 1)
        if not result.is_finished:
            sides = [better, worse][:: tier.sign]
            self._before += [Split("sum", number, tier.sign * least - (tier.sign > 0)), *sides]
            self._bound = self._paid + abs(tier.cost) * least + rest
            return
        fewer, more = [better, worse][:: tier.sign]
        count = tier.sign * least
        self._before += [Split("sum", number, count - 1), fewer, Split("sum", number, count)]
        self._after.insert(0, more)
        self._settled, self._paid = number + 1, self._paid + tier.cost * count

    def _finish(self, tree: Tree | None) -> None:
        graft, bound = self._leaf(self._settled)
        if tree is not None:
            graft = Graft(tree, self._settled, self._prices_of(self._settled))
            bound = scaled(tree.bound, self._model.programme.exponent)
        self._before.append(graft)
        self._bound = self._paid + bound

    def _leaf(self, tiers: int) -> tuple[Graft, int]:
        """With prices that cancel the first tiers' costs; and what it proves of the other costs."""
        floor, _, price = _range_of(self._model, self._tiers[tiers - 1].rest if tiers else self._model.programme.cost)
        return Graft(_LEAF, 0, self._prices_of(tiers) | ({self._model.numbers.size: price} if price else {})), floor

    def _prices_of(self, tiers: int) -> dict[int, int]:
        return {self._rule_of(number): tier.cost for number, tier in enumerate(self._tiers[:tiers])}

    def _rule_of(self, tier: int) -> int:
        return self._model.numbers.end + tier
