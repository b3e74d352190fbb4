"""The best plan of a variant of the instance, beside the plan that it is compared with."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from service.answers.plans import make_room
from service.answers.reasons import reasons_of
from service.explaining.changes import Change
from service.explaining.inquiry import Inquiry, Reply
from service.formats.json.texts import Id
from service.formats.json.writing import in_pieces, written
from service.instances.instance import Instance
from service.runtime.budget import Budget
from solvers.analysis.nearest import nearest_best
from solvers.analysis.variants import Solved, carried
from solvers.checker.plans import counts_of
from solvers.checker.verdict import Verdict
from solvers.model import big_integers
from solvers.model.decimals import EXACT
from solvers.model.solution import Plan

UNPROVED = " The search stopped early, so a better plan may exist."


@dataclass(frozen=True)
class WhatIf:
    solved: Solved
    fields: Reply
    change: Change | None  # None if the variant has no plan
    had_plan: bool
    is_proved: bool  # both plans are

    def told(self, condition: str, subject: int | None = None) -> str:
        """From a condition such as "ana had to do weld"."""
        if self.change is None:
            still = "" if self.had_plan else "still "
            return f"If {condition}, there would {still}be no plan. {self.fields['explanation']}"
        opening = f"If {condition}, {self.change.judgement()}."
        return opening + self.change.details(subject) + ("" if self.is_proved else UNPROVED)


def what_if(inquiry: Inquiry, variant: Instance) -> WhatIf:
    """The variant has the instance's members, and may lack some of its pairs or have more."""
    return compared(inquiry, variant, inquiry.solved(variant), inquiry.base)


def compared(
    inquiry: Inquiry, variant: Instance, best: Solved, start: Solved, strays: Sequence[tuple[Id, Id]] = ()
) -> WhatIf:
    """`start` is in the pair numbers of the inquiry's instance, and `best` in those of the variant."""
    own, budget = inquiry.instance, inquiry.work.budget
    if not best.is_feasible:
        fields = {"status": "infeasible", **reasons_of(variant, best.solution, budget)}
        return WhatIf(best, fields, None, start.is_feasible, is_proved=True)

    nearest = None
    if start.is_feasible and best.verdict.exact:
        kept = carried(start.plan, own.problem, variant.problem)
        nearest = inquiry.if_quick(
            lambda: nearest_best(variant.problem, variant.objective, best, kept, inquiry.solve_tied, budget.stop)
        )
    wider, chosen = variant if variant.problem.pairs > own.problem.pairs else own, nearest or best
    change = Change.between(
        wider,
        start.with_plan(carried(start.plan, own.problem, wider.problem)),
        chosen.with_plan(carried(chosen.plan, variant.problem, wider.problem)),
    )
    fields = fields_of(change, budget, strays) | {"fewest_moves": nearest is not None}
    return WhatIf(best, fields, change, start.is_feasible, best.verdict.exact and inquiry.base.verdict.exact)


def varied(instance: Instance, **changes: Any) -> Instance:
    """With some fields of its problem changed."""
    return replace(instance, problem=replace(instance.problem, **changes))


def fields_of(change: Change, budget: Budget, strays: Sequence[tuple[Id, Id]] = ()) -> Reply:
    """`strays` are further assignments to remove, which are no pairs of the instance."""
    instance, before, after = change.instance, change.before, change.after
    fields = {"status": "optimal" if after.exact else "feasible", **figures_of(instance, after)}
    if before is not None:
        fields["size_change"] = after.size - before.size
        fields["objective_change"] = written(EXACT.subtract(*map(instance.objective_of, (after, before))))
    moves = {
        "remove": _rows(instance, change.removed, strays, budget),
        "add": _rows(instance, change.added, (), budget),
    }
    return fields | {"moves": moves}


def figures_of(instance: Instance, verdict: Verdict) -> Reply:
    figures = {"size": verdict.size, "objective": written(instance.objective_of(verdict))}
    if verdict.worst is None or instance.even is not None:
        return figures
    return figures | {"worst": written(instance.as_written(verdict.worst))}


def _rows(instance: Instance, plan: Plan, strays: Sequence[tuple[Id, Id]], budget: Budget) -> object:
    left, right = instance.words.left.end, instance.words.right.end
    make_room(instance, counts_of(instance.problem, plan), big_integers.total(plan.uses), budget)
    listed = np.repeat(plan.used, plan.uses)

    def rows(part: slice) -> list[dict[str, Any]]:
        among_strays = slice(max((part.start or 0) - len(listed), 0), max(part.stop - len(listed), 0))
        named = [*zip(*instance.ids_of(listed[part]), strict=True), *strays[among_strays]]
        return [{left: worker, right: task} for worker, task in named]

    return in_pieces(len(listed) + len(strays), rows, budget, instance.row_weight())
