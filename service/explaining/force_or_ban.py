"""What does forcing or banning this pair cost, and who moves?"""

from dataclasses import replace

import numpy as np

from service.answers.phrases import exclusion_of, pair_ends
from service.explaining.alternatives import varied, what_if
from service.explaining.inquiry import Inquiry, Reply
from service.runtime.errors import invalid, quoted
from service.schemas.explain import ForceOrBan
from solvers.analysis.variants import every_pair, part_of
from solvers.kernels.arrays import NO_INDICES, NONE
from solvers.model.pairs import find, task_offset


def read(question: ForceOrBan, inquiry: Inquiry) -> int:
    instance, (worker, task) = inquiry.instance, question["pair"]
    left = instance.workers.resolve([worker], lambda _: ("pair", 0))
    right = instance.tasks.resolve([task], lambda _: ("pair", 1))
    if (pair := int(find(instance.problem, left, right)[0])) == NONE:
        both = f"{quoted(worker)} with {quoted(task)}"
        cause = exclusion_of(instance, int(left[0]), int(right[0]) + task_offset(instance.problem))
        fact = f"{cause} {both}" if cause else f"{both} is not among the allowed pairs"
        raise invalid(("pair",), f"{fact}. To ask about it, allow it in the instance.", "pair_not_allowed")
    return pair


def force(pair: int, inquiry: Inquiry) -> Reply:
    instance = inquiry.instance
    pinned = np.union1d(NO_INDICES if instance.problem.pinned is None else instance.problem.pinned, [pair])
    forced = what_if(inquiry, varied(instance, pinned=pinned.astype(np.int32)))
    worker, who, what = pair_ends(instance, pair)
    return {"then": forced.fields, "sentence": forced.told(f"{who} had to {instance.words.verb} {what}", worker)}


def ban(pair: int, inquiry: Inquiry) -> Reply:
    instance, problem = inquiry.instance, inquiry.instance.problem
    rest, objective, _ = part_of(problem, instance.objective, every_pair(problem) != pair, inquiry.work.clock.stop)
    banned = what_if(inquiry, replace(instance, problem=rest, objective=objective))
    despite = ", in spite of the pin" if problem.pinned is not None and pair in problem.pinned else ""
    worker, who, what = pair_ends(instance, pair)
    condition = f"{who} could not {instance.words.verb} {what}{despite}"
    return {"then": banned.fields, "sentence": banned.told(condition, worker)}
