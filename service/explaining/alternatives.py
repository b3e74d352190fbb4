"""Another plan beside the one that it is compared with: in fields, and in words."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from service.answers.infeasible import account_of
from service.answers.phrases import MOST_NAMED, listing, name, names
from service.answers.plans import make_room
from service.explaining.inquiry import Inquiry, Reply
from service.formats.json.texts import Id
from service.formats.json.writing import in_pieces, text, written
from service.instances.instance import Instance
from service.runtime.budget import Budget
from service.runtime.errors import counted
from solvers.analysis.nearest import nearest_best
from solvers.analysis.variants import Solved, carried, plan_of, uses_of
from solvers.checker.plans import counts_of
from solvers.checker.verdict import Verdict
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Number
from solvers.model.pairs import ends, task_offset
from solvers.model.solution import Plan


@dataclass(frozen=True)
class Comparison:
    """From one plan to another, both in the instance's pair numbers. With no plan to start from, `before` is None."""

    instance: Instance
    before: Verdict | None
    after: Verdict
    removed: Plan
    added: Plan

    @classmethod
    def between(cls, instance: Instance, start: Solved, end: Solved) -> Self:
        change = uses_of(instance.problem, end.plan) - uses_of(instance.problem, start.plan)
        before = start.verdict if start.is_feasible else None
        return cls(instance, before, end.verdict, plan_of(-change), plan_of(change))

    def fields(self, budget: Budget, strays: Sequence[tuple[Id, Id]] = ()) -> Reply:
        """`strays` are further assignments to remove, which are no pairs of the instance."""
        instance, before, after = self.instance, self.before, self.after
        fields = {"status": "optimal" if after.proved else "feasible", **figures_of(instance, after)}
        if before is not None:
            fields["size_change"] = after.size - before.size
            fields["objective_change"] = written(EXACT.subtract(*map(instance.objective_of, (after, before))))
        moves = {"remove": self._rows(self.removed, strays, budget), "add": self._rows(self.added, (), budget)}
        return fields | {"moves": moves}

    def effect(self) -> str:
        """Such as "would raise the objective by 4, to 19"."""
        instance, before, after = self.instance, self.before, self.after
        if before is None:
            return f"would allow a plan with {figures_in_words(instance, after)}"
        parts = []
        if after.size != before.size:
            parts.append(f"give {counted(after.size, instance.words.unit)} instead of {before.size:,}")
        if before.worst is not None and after.worst is not None and before.worst != after.worst:
            parts.append(_shift("the worst value", *map(instance.as_written, (before.worst, after.worst))))
        if after.cost != before.cost:
            parts.append(_shift("the objective", *map(instance.objective_of, (before, after))))
        if parts:
            return f"would {listing(parts)}"
        return "would be just as good" if len(self.removed.used) or len(self.added.used) else "would change nothing"

    def who_moves(self) -> str:
        """Such as " (ana moves from weld to pack)", or nothing."""
        if self.before is None:
            return ""
        moves, total = self._transfers()
        more = [f"{total - len(moves):,} more"] if total > len(moves) else []
        return f" ({'; '.join(moves + more)})" if moves else ""

    def _transfers(self) -> tuple[list[str], int]:
        instance, problem = self.instance, self.instance.problem
        sides = [ends(problem, plan.used) for plan in (self.removed, self.added)]
        if problem.pool:  # both ends move
            sides = [(np.append(left, right), np.append(right, left)) for left, right in sides]
        leaves, joins = ("leaves", "joins") if problem.pool else ("gives up", "takes")
        movers, moves = np.union1d(sides[0][0], sides[1][0]), []
        for worker in movers[:MOST_NAMED].tolist():
            partners = ((right[left == worker] - task_offset(problem)).tolist() for left, right in sides)
            lost, won = (names([instance.tasks.ids[at] for at in own], instance.tasks.noun) for own in partners)
            move = f"moves from {lost} to {won}" if lost and won else f"{leaves} {lost}" if lost else f"{joins} {won}"
            moves.append(f"{name(instance.workers.ids[worker], instance.workers.noun)} {move}")
        return moves, len(movers)

    def _rows(self, plan: Plan, strays: Sequence[tuple[Id, Id]], budget: Budget) -> object:
        instance, left, right = self.instance, self.instance.words.left.end, self.instance.words.right.end
        make_room(instance, counts_of(instance.problem, plan), big_integers.total(plan.uses), budget)
        listed = np.repeat(plan.used, plan.uses)

        def rows(part: slice) -> list[dict[str, Any]]:
            among_strays = slice(max((part.start or 0) - len(listed), 0), max(part.stop - len(listed), 0))
            named = [*zip(*instance.ids_of(listed[part]), strict=True), *strays[among_strays]]
            return [{left: worker, right: task} for worker, task in named]

        return in_pieces(len(listed) + len(strays), rows, budget, instance.row_weight())


@dataclass(frozen=True)
class WhatIf:
    """The best plan of a variant of the instance, compared with some other plan."""

    solved: Solved
    fields: Reply
    comparison: Comparison | None  # None if the variant has no plan
    had_plan: bool

    def consequence(self) -> str:
        """The end of a sentence that opens with the change."""
        if self.comparison is None:
            return f"would {'' if self.had_plan else 'still '}leave no plan: {self.fields['explanation']}"
        return f"{self.comparison.effect()}{self.comparison.who_moves()}."


def what_if(inquiry: Inquiry, variant: Instance) -> WhatIf:
    """The variant has the instance's members, and may lack some of its pairs or have more."""
    return compared(inquiry, variant, inquiry.solve(variant.problem, variant.objective), inquiry.base)


def compared(
    inquiry: Inquiry, variant: Instance, best: Solved, start: Solved, strays: Sequence[tuple[Id, Id]] = ()
) -> WhatIf:
    """`start` is in the pair numbers of the inquiry's instance, and `best` in those of the variant."""
    own, budget = inquiry.instance, inquiry.work.budget
    if (proof := best.solution.infeasible_proof) is not None:
        explanation, blocking = account_of(variant, proof, budget)
        return WhatIf(
            best, {"status": "infeasible", "explanation": explanation, "blocking": blocking}, None, start.is_feasible
        )

    nearest = None
    if start.is_feasible:
        kept = carried(start.plan, own.problem, variant.problem)
        nearest = nearest_best(variant.problem, variant.objective, best, kept, inquiry.solve_total, budget.stop)
    wider, chosen = variant if variant.problem.pairs > own.problem.pairs else own, nearest or best
    comparison = Comparison.between(
        wider,
        start.with_plan(carried(start.plan, own.problem, wider.problem)),
        chosen.with_plan(carried(chosen.plan, variant.problem, wider.problem)),
    )
    fields = comparison.fields(budget, strays) | {"fewest_moves": nearest is not None}
    return WhatIf(best, fields, comparison, start.is_feasible)


def varied(instance: Instance, **changes: Any) -> Instance:
    """With some fields of its problem changed."""
    return replace(instance, problem=replace(instance.problem, **changes))


def figures_of(instance: Instance, verdict: Verdict) -> Reply:
    figures = {"size": verdict.size, "objective": written(instance.objective_of(verdict))}
    return figures if verdict.worst is None else figures | {"worst": written(instance.as_written(verdict.worst))}


def figures_in_words(instance: Instance, verdict: Verdict) -> str:
    size = counted(verdict.size, instance.words.unit)
    if instance.objective is None:
        return size
    worst = "" if verdict.worst is None else f", a worst value of {text(instance.as_written(verdict.worst))}"
    return f"{size}{worst} and an objective of {text(instance.objective_of(verdict))}"


def _shift(what: str, before: Number, after: Number) -> str:
    change = text(EXACT.abs(EXACT.subtract(after, before)))
    return f"{'raise' if after > before else 'lower'} {what} by {change} to {text(after)}"
