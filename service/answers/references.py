"""Reads the names of variables and rules in a client's proof. Their shapes have not been validated."""

from collections.abc import Callable
from decimal import Decimal
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from service.formats.json.texts import Id
from service.instances.instance import Instance
from service.instances.roster import Roster
from service.instances.rule_table import RuleKind
from service.runtime.errors import quoted, shortened
from service.schemas.values import described, read_id, read_number
from solvers.kernels.arrays import NONE, Indices
from solvers.kernels.lazy import lazy
from solvers.model.decimals import join, scaled
from solvers.model.pairs import find
from solvers.model.rules import SideRules
from solvers.model.trees import RuleNumbers

Value = TypeVar("Value")

_LONGEST_SHOWN = 160


class ProofError(Exception):
    """A proof does not fit the instance. That makes an answer unproved, but not a request invalid."""


def checked(read: Callable[[Any], Value], value: object, what: str) -> Value:
    try:
        return read(value)
    except ValueError as error:
        raise ProofError(f"{what} is ill-formed ({str(error).rstrip('.')})") from None


def shown(value: object, depth: int = 3) -> str:
    """The start of a value, as JSON."""
    if isinstance(value, dict) and depth:
        entries = [f"{quoted(key)}: {shown(inner, depth - 1)}" for key, inner in islice(value.items(), 5)]
        return shortened(f"{{{', '.join(entries)}}}", _LONGEST_SHOWN)
    if isinstance(value, list) and depth:
        return shortened(f"[{', '.join(shown(inner, depth - 1) for inner in value[:5])}]", _LONGEST_SHOWN)
    if type(value) in (int, Decimal):
        return shortened(str(value), 30)
    return quoted(value) if isinstance(value, str) else described(value)


class References:
    def __init__(self, instance: Instance) -> None:
        self._instance, self._naming = instance, instance.naming
        self.numbers = RuleNumbers.of(instance.problem)
        self._sets = (instance.problem.side or SideRules()).indicators
        self._ends = instance.words.left.one, instance.words.right.one

    def variables(self, names: list[Any]) -> Indices:
        instance, is_pair = self._instance, np.array([type(name) is list for name in names], np.bool_)
        pairs = [name for name in names if type(name) is list]
        if (odd := next((pair for pair in pairs if len(pair) != 2), None)) is not None:
            raise ProofError(f"{shown(odd)} is no pair")
        workers, tasks = ([checked(read_id, pair[end], "a pair") for pair in pairs] for end in (0, 1))
        found = np.empty(len(names), np.int32)
        found[is_pair] = find(instance.problem, instance.workers.lookup(workers), instance.tasks.lookup(tasks))
        found[~is_pair] = [instance.problem.pairs + self._indicator(name) for name in names if type(name) is not list]
        if NONE in found:
            raise ProofError(f"it names {shown(names[found.argmin()])}, which is not an allowed pair")
        return found

    def rule(self, name: object, beside: str = "") -> int:
        """The number of any rule but a tree's own sum. The key `beside` is no part of the name."""
        fields = {key: value for key, value in name.items() if key != beside} if isinstance(name, dict) else {}
        if (rule := self._rule(fields)) is None:
            raise ProofError(f"it names {shown(fields or name)}, which is no rule of this instance, or cannot bind")
        return rule

    def _rule(self, name: dict[str, Any]) -> int | None:
        numbers, keys = self.numbers, name.keys()
        if name == {"rule": "size"}:
            return numbers.size
        for key in ("at_least_one", "at_most_all"):
            if keys == {key}:
                return int(getattr(numbers, key)) + self._indicator(name[key])
        if keys == {"link", "pair"}:
            return self._link(self._indicator(name["link"]), int(self.variables([name["pair"]])[0]))
        if keys == {"together", "pairs"}:
            return self._together(name["together"], name["pairs"])
        member, rest = self._member(name), [key for key in keys if key not in self._ends]
        if not rest:
            return None if member == NONE else member
        return self._of_member(member, rest[0], name[rest[0]]) if len(rest) == 1 else None

    def _of_member(self, member: int, key: str, value: object) -> int | None:
        instance, labelled = self._instance, self._labelled
        if key == "quota":
            return labelled.get((RuleKind.QUOTA, member, _number_in(self._naming.quotas, value)))
        if key == "slot":
            return labelled.get((RuleKind.SLOT, member, _number_in(instance.slots.labels, value)))
        if key == "at":
            moment, exponent = checked(read_number, value, "a moment"), self._naming.time_exponent
            steps = scaled(moment, exponent)
            return labelled.get((RuleKind.OVERLAP, member, steps)) if join(steps, exponent) == moment else None
        if key != "rule" or not isinstance(value, str) or member == NONE:
            return None
        if value == "fair":
            at = member - instance.problem.workers * (instance.fair == "tasks")
            return self.numbers.fair + at if 0 <= at < self.numbers.size - self.numbers.fair else None
        kinds = {instance.words.hours: RuleKind.HOURS, "seats": RuleKind.SEATS, "min_if_used": RuleKind.MIN_IF_USED}
        return labelled.get((kinds[value], member, 0)) if value in kinds else None

    def _member(self, name: dict[str, Any]) -> int:
        worker, task = self._ends
        if worker in name and task in name:
            raise ProofError(f"{shown(name)} names both a {worker} and a {task}")
        if worker in name:
            return _number_in(self._instance.workers, name[worker])
        return self._instance.problem.workers + _number_in(self._instance.tasks, name[task]) if task in name else NONE

    def _indicator(self, name: object) -> int:
        found = None
        if isinstance(name, dict) and (rest := name.keys() - set(self._ends)) in (set(), {"quota", "tag"}):
            quota = _number_in(self._naming.quotas, name["quota"]) if rest else NONE
            tag = _number_in(self._naming.tags, name["tag"]) if rest else NONE
            found = self._indicators.get((self._member(name), quota, tag))
        if found is None:
            raise ProofError(f"it names {shown(name)}, which is no variable of this instance")
        return found

    def _link(self, indicator: int, pair: int) -> int | None:
        start, end = self._sets.first[indicator : indicator + 2].tolist()
        at = start + int(self._sets.pair[start:end].searchsorted(pair))
        return self.numbers.link + at if at < end and self._sets.pair[at] == pair else None

    def _together(self, entry: object, pairs: Any) -> int | None:
        if type(entry) is not int or type(pairs) is not list or [type(p) is list and len(p) for p in pairs] != [2, 2]:
            return None
        one, other = ([self._member({end: own}) for end, own in zip(self._ends, pair, strict=True)] for pair in pairs)
        shared = int(one[0] != other[0])
        link = self._links.get((entry, one[1 - shared], other[1 - shared]))
        is_link = link is not None and one[shared] == other[shared]
        return self._labelled.get((RuleKind.TOGETHER, one[shared], link or 0)) if is_link else None

    @lazy
    def _labelled(self) -> dict[tuple[int, int, int], int]:
        kind, member, detail = self._naming.labels
        return _numbered(
            (kind, member, np.where(kind == RuleKind.MIN_IF_USED, 0, detail)), self._instance.problem.members
        )

    @lazy
    def _indicators(self) -> dict[tuple[int, int, int], int]:
        indicators = self._naming.indicators
        return _numbered((indicators.sets.member, indicators.quota, indicators.tag), 0)

    @lazy
    def _links(self) -> dict[tuple[int, int, int], int]:
        return _numbered(self._naming.links, 0)


def _numbered(columns: tuple[Any, Any, Any], start: int) -> dict[tuple[int, int, int], int]:
    return {key: at for at, key in enumerate(zip(*(column.tolist() for column in columns), strict=True), start)}


def _number_in(roster: Roster, name: object) -> int:
    identifier: Id = checked(read_id, name, f"a {roster.noun}")
    if (number := int(roster.lookup([identifier])[0])) == NONE:
        raise ProofError(f"it names the unknown {roster.noun} {quoted(identifier)}")
    return number
