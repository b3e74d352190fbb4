"""Warns where an instance is valid but probably asks another question than was meant, and names the field that does."""

from collections.abc import Iterator
from itertools import chain, islice

import numpy as np

from service.instances.instance import Instance
from service.instances.members import Members
from service.instances.slot_labels import slot_warnings
from service.instances.words import WORKER_TASK
from service.runtime.errors import counted, quoted
from service.schemas.suggestions import folded
from solvers.kernels.arrays import NONE
from solvers.model import big_integers
from solvers.model.problem import UNLIMITED

_SAMPLED_IDS, _TAGGED_SEARCHED = 64, 10_000
_SHARED_ONE_IN = 4
"""Two real sides may share a name by chance, but not one name in so many."""

_OF_PEOPLE = ("seats", "preferences")  # a depot has neither
_ROOM_PER_PAIR = 2
"""Both sides have room for so many times as many assignments as there are pairs only if they count units."""


def misreadings_of(instance: Instance, workers: Members, tasks: Members) -> Iterator[str]:
    """The instance has its members' ranges as they were written."""
    if instance.words is WORKER_TASK:
        yield from _one_pool(instance)
        if instance.problem.most is None and "pair_max" not in instance.given and not workers.has(*_OF_PEOPLE):
            yield from _units(instance)
    if instance.objective is not None:
        yield from _priorities(instance, workers, tasks)
    if not instance.problem.pool:
        yield from _unreached_load_costs(instance, workers, 0)
        yield from _unreached_load_costs(instance, tasks, len(workers))
    yield from _tags_alike(workers)
    yield from _tags_alike(tasks) if tasks is not workers else ()
    if instance.maximize and "max_pair_cost" in instance.given and "min_pair_cost" not in instance.given:
        yield 'With "maximize", max_pair_cost forbids the best pairs. To forbid low scores, use "min_pair_cost".'
    if tasks.has("slot"):
        yield from slot_warnings(tasks.stating("slot").values())


def _one_pool(instance: Instance) -> Iterator[str]:
    """Numbers on both sides are usual, so only names count."""
    fewer, more = sorted((instance.workers, instance.tasks), key=len)
    if not len(fewer) or not _is_name(fewer.ids[0]) or not _is_name(more.ids[0]):
        return
    sample = [fewer.ids[at] for at in range(0, len(fewer), 1 + len(fewer) // _SAMPLED_IDS)]
    shared = np.flatnonzero(more.lookup(sample) != NONE)
    if len(shared) * _SHARED_ONE_IN >= len(sample):
        yield (
            f"{quoted(sample[shared[0]])} is both a worker and a task, which count as two, so it may be in two pairs."
            ' To pair people within one pool, list them in "nodes".'
        )


def _tags_alike(side: Members) -> Iterator[str]:
    first: dict[str, str] = {}
    for tag in dict.fromkeys(map(str, chain.from_iterable(islice(side.stating("tags").values(), _TAGGED_SEARCHED)))):
        if (earlier := first.setdefault(folded(tag), tag)) != tag:
            yield f"The tags {quoted(earlier)} and {quoted(tag)} count as two. If they are one, spell them alike."
            return


def _is_name(identifier: str | int) -> bool:
    return isinstance(identifier, str) and not identifier.lstrip("-").isdigit()


def _units(instance: Instance) -> Iterator[str]:
    problem = instance.problem
    if not problem.pairs or big_integers.magnitude(problem.high) <= 1:
        return
    room = min(big_integers.total(side) for side in np.split(problem.high, [problem.workers]))
    is_complete = problem.pairs == problem.workers * problem.tasks and instance.objective is not None
    if (problem.pairs + 1 if is_complete else _ROOM_PER_PAIR * problem.pairs) <= room < UNLIMITED:
        yield (
            f"Both sides have room for {room:,} assignments, but each pair is used at most once, and there"
            f" {'is' if problem.pairs == 1 else 'are'} only {counted(problem.pairs, 'pair')}."
            ' To ship several units along a pair, set "pair_max" to null.'
        )


def _priorities(instance: Instance, workers: Members, tasks: Members) -> Iterator[str]:
    objective = instance.objective
    if objective is None or objective.priorities is None or objective.costs is None:
        return
    if instance.bottleneck and not instance.is_bottleneck_by_cost:
        yield (
            "The bottleneck counts priorities as part of each pair's value, so a high one can hide a bad cost."
            ' To judge by the costs alone, set "bottleneck": "cost".'
        )
    for side in () if instance.problem.size == "any" else dict.fromkeys((workers, tasks)):
        stated = side.stating("priority")
        if len(stated) == len(side) and len(values := set(stated.values())) == 1 and any(values):
            yield (
                f"Every {side.side.one} has the same priority, which changes nothing while the size comes first."
                ' To leave out pairs that cost more than it, set "size": "any".'
            )


def _unreached_load_costs(instance: Instance, side: Members, first: int) -> Iterator[str]:
    rising = [at for at, costs in side.stating("load_costs").items() if len(costs) > 1 and costs[0] != costs[-1]]
    if rising and instance.problem.high[first:][rising].max() <= 1:
        noun, name = side.side.one.capitalize(), quoted(side.roster.ids[rising[0]])
        yield (
            f"{noun} {name} has load_costs for a second {instance.words.unit}, but may have at most one."
            f' To allow more, raise its "{side.side.high}".'
        )
