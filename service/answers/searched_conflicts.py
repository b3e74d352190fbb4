"""Says which rules cannot all hold, from the tree that proves it. It keeps or prices a small set of them."""

from collections import defaultdict
from typing import Any

import numpy as np

from service.answers.conflicts import Conflict
from service.answers.phrases import (
    MOST_NAMED,
    exclusions_of,
    listing,
    name,
    name_of,
    names_of,
    pair_name,
    sentences,
)
from service.answers.rule_words import amount_in_words, clash_in_words, range_of
from service.formats.json.writing import in_pieces, text, written
from service.instances.instance import Instance
from service.instances.rule_table import RuleKind
from service.runtime.budget import Budget
from service.runtime.errors import counted
from solvers.analysis.searches import rules_of
from solvers.analysis.variants import pair_ranges
from solvers.kernels.arrays import NO_INDICES, NONE, Flags, Indices
from solvers.model.decimals import Number, join
from solvers.model.pairs import ends
from solvers.model.trees import RuleNumbers, Tree

_MOST_CLAUSES = 8
_MOST_RULES_IN_WORDS = 2000  # each takes some microseconds, and a reader has long stopped

_Range = tuple[Number | None, Number | None]


def conflict_in_tree(instance: Instance, tree: Tree, budget: Budget) -> Conflict:
    rules = _Rules(instance, tree)
    clauses, untold = rules.clauses()
    if untold:
        clauses.append(f"blocking lists {counted(untold, 'more rule')}")
    needy, tight = rules.members_with(0), rules.members_with(1)
    cause = f"{sentences(instance, *clauses)}{exclusions_of(instance, needy)}".strip()
    count = len(rules.ranges) + len(rules.pins) + rules.has_size
    alone = "To fix that, allow more pairs, or ask for less." if needy.any() else "No plan can keep that rule."
    advice = "These rules cannot all hold, so loosen one of them." if count > 1 else alone
    blocking = {"needs": rules.entries(0, "min", budget), "limits": rules.entries(1, "max", budget)}
    return Conflict(cause, advice, blocking, needy, tight)


class _Rules:
    """Those of the request that a tree relies on, each with the ends of its range that may matter."""

    def __init__(self, instance: Instance, tree: Tree) -> None:
        self._instance, problem = instance, instance.problem
        self._rows, numbers = rules_of(problem), RuleNumbers.of(problem)
        used = {*tree.priced.tolist(), *(rule for each in tree.schedules for rule in each.rules.tolist())}
        self.has_size = numbers.size in used and isinstance(problem.size, int)
        stated = [rule for rule in used if rule < numbers.at_least_one]
        ranges = {rule: self._ends_that_bind(rule) for rule in sorted({*stated, *self._limiting_pairs(stated)})}
        ranges |= {rule: (None, ranges[rule][1]) for rule in ranges.keys() - used}
        self.ranges = {rule: ends_ for rule, ends_ in ranges.items() if ends_ != (None, None)}
        self._drop_idle_maximums()
        counted_by = self._rows.take(np.array([*self.ranges], np.int32)).variable
        self._times_counted = np.bincount(counted_by, minlength=problem.pairs) + self.has_size
        self._wanted = self._pairs_in([rule for rule, (low, _) in self.ranges.items() if low]) | self.has_size
        self.pins = NO_INDICES if problem.pinned is None else problem.pinned[self._is_in_play()[problem.pinned]]
        self._wanted[self.pins] = True

    def members_with(self, end: int) -> Flags:
        """Those whose own minimum (0) or maximum (1) takes part, be it of assignments, hours or seats."""
        flags = np.zeros(self._instance.problem.members, np.bool_)
        for rule, ends_ in self.ranges.items():
            kind, member, _ = self._label(rule)
            if ends_[end] is not None and kind in (None, RuleKind.HOURS, RuleKind.SEATS):
                flags[member] = True
        return flags

    def entries(self, end: int, key: str, budget: Budget) -> object:
        instance = self._instance
        limits = [(rule, limit) for rule, ends_ in self.ranges.items() if (limit := ends_[end]) is not None]
        others = [instance.pair_reference(pin) | {key: 1} for pin in self.pins.tolist() if not end]
        others += [{"size": True, key: instance.problem.size}] * self.has_size

        def entry(at: int) -> dict[str, Any]:
            if at >= len(limits):
                return others[at - len(limits)]
            rule, limit = limits[at]
            kind, _, detail = self._label(rule)
            return instance.rule_reference(rule) | {key: detail if kind == RuleKind.MIN_IF_USED else written(limit)}

        count = len(limits) + len(others)
        return in_pieces(count, lambda part: [*map(entry, range(count)[part])], budget, instance.row_weight())

    def clauses(self) -> tuple[list[str], int]:
        """Rules that differ only in their member share a clause. Also the number of rules that find no room."""
        alike: dict[tuple[object, ...], list[int]] = defaultdict(list)
        for rule in [*self.ranges][:_MOST_RULES_IN_WORDS]:
            alike[self._likeness(rule)].append(rule)
        in_turn = sorted(alike.values(), key=lambda rules: not self.ranges[rules[0]][0])[:_MOST_CLAUSES]
        clauses = [f"the size is {self._instance.problem.size:,}"] if self.has_size else []
        if len(self.pins):
            pins = listing([pair_name(self._instance, pin) for pin in self.pins[:MOST_NAMED].tolist()], len(self.pins))
            clauses.append(f"the plan must keep the {'pins' if len(self.pins) > 1 else 'pin'} of {pins}")
        return [*clauses, *map(self._clause, in_turn)], len(self.ranges) - sum(map(len, in_turn))

    def _ends_that_bind(self, rule: int) -> _Range:
        (low, high), rows, kind = range_of(self._instance, rule), self._rows, self._label(rule)[0]
        if kind == RuleKind.TOGETHER:
            return None, 0
        can_be_negative = (rows.weight[rows.first[rule] : rows.first[rule + 1]] < 0).any()
        is_low = low is not None and (low > 0 or can_be_negative)
        return low if is_low else None, high

    def _limiting_pairs(self, rules: list[int]) -> list[int]:
        """The members whose maximum narrows the range of a pair that these rules count. A tree need not name them."""
        problem = self._instance.problem
        pairs = np.flatnonzero(self._pairs_in(rules) | self.has_size).astype(np.int32)
        most = pair_ranges(problem)[1][pairs]
        return [member for end in ends(problem, pairs) for member in np.unique(end[problem.high[end] < most]).tolist()]

    def _drop_idle_maximums(self) -> None:
        """Where only one side's members ask for assignments, a plan never needs to give one more than its minimum."""
        problem, needy = self._instance.problem, [rule for rule, (low, _) in self.ranges.items() if low is not None]
        is_one_side = (
            all(rule < problem.members for rule in needy) and len({rule < problem.workers for rule in needy}) == 1
        )
        only_adds = (self._rows.take(np.array([*self.ranges], np.int32)).weight > 0).all()
        if is_one_side and only_adds and problem.pinned is None and not self.has_size:
            self.ranges |= {rule: (self.ranges[rule][0], None) for rule in needy}

    def _pairs_in(self, rules: list[int]) -> Flags:
        problem, variables = self._instance.problem, self._rows.take(np.array(rules, np.int32)).variable
        flags = np.zeros(problem.pairs, np.bool_)
        flags[variables[variables < problem.pairs]] = True
        if problem.side is not None:
            sets = problem.side.indicators
            is_counted = np.isin(np.arange(len(sets.member)), variables - problem.pairs)
            flags[sets.pair[is_counted.repeat(np.diff(sets.first))]] = True
        return flags

    def _is_in_play(self) -> Flags:
        """A pin only raises totals, so it can matter to any rule but a plain minimum."""
        rules = [rule for rule, (low, high) in self.ranges.items() if high is not None or not low]
        return self._pairs_in(rules) | self.has_size

    def _label(self, rule: int) -> tuple[RuleKind | None, int, int]:
        return (None, rule, 0) if rule < self._instance.problem.members else self._instance.label_of(rule)

    def _likeness(self, rule: int) -> tuple[object, ...]:
        kind, member, detail = self._label(rule)
        tasks = tuple(self._tasks_at_once(rule).tolist()) if kind in (RuleKind.OVERLAP, RuleKind.SLOT) else ()
        if kind == RuleKind.TOGETHER:
            return kind, detail
        is_rested = kind == RuleKind.OVERLAP and member in self._instance.naming.rested
        return kind, member < self._instance.problem.workers, detail, self.ranges[rule], tasks, is_rested

    def _tasks_at_once(self, rule: int) -> Indices:
        """Those that the other rules are about, if they are at least two."""
        pairs = self._rows.variables_of(rule)
        for chosen in (self._wanted[pairs], self._times_counted[pairs] > 1):
            if np.count_nonzero(chosen) > 1:
                return ends(self._instance.problem, pairs[chosen])[1]
        return ends(self._instance.problem, pairs)[1]

    def _clause(self, rules: list[int]) -> str:
        instance, (kind, member, detail) = self._instance, self._label(rules[0])
        members = [self._label(rule)[1] for rule in rules]
        who, each = "" if member == NONE else names_of(instance, members), " each" * (len(rules) > 1)
        if kind in (RuleKind.OVERLAP, RuleKind.SLOT):
            return clash_in_words(instance, rules[0], self._tasks_at_once(rules[0]), f"{who} can{each}")
        if kind == RuleKind.TOGETHER:
            links = instance.naming.links
            both = [int(links.earlier[detail]), int(links.later[detail])]
            return f"{names_of(instance, both)} must go together{self._half_allowed(rules, both)}"
        if kind == RuleKind.MIN_IF_USED:
            return f"{who} must{each} have at least {counted(detail, instance.words.unit)} or none"
        low, amount = self.ranges[rules[0]][0], self._amount(rules[0])
        amount += self._seat_takers(rules)
        if kind == RuleKind.QUOTA:
            quota = f"quota {name(instance.naming.quotas.ids[detail])}"
            return f"{quota} {'allows' if low is None else 'asks for'} {amount}" + (
                f" for {each and 'each of '}{who}" if who else ""
            )
        if low is None:
            is_worker = member < instance.problem.workers
            return f"{who} can{each} {'take' if is_worker else 'have'} {amount}{self._hour_takers(rules)}"
        amount = amount.removeprefix("at least ") if kind is None else amount
        return f"{who} {'each need' if each else 'needs'} {amount}{self._partners(rules)}"

    def _half_allowed(self, rules: list[int], both: list[int]) -> str:
        """The pairs that `together` calls for, and that are not allowed."""
        instance, missing = self._instance, []
        for rule in rules:
            if len(pairs := self._rows.variables_of(rule)) == 1:
                other = both[both[0] in np.concatenate(ends(instance.problem, pairs))]
                worker, task = (name_of(instance, end) for end in sorted((other, self._label(rule)[1])))
                missing.append(f"{worker} cannot {instance.words.verb} {task}")
        return f", but {listing(missing)}" if missing else ""

    def _seat_takers(self, rules: list[int]) -> str:
        instance, pairs = self._instance, self._rows.take(np.array(rules, np.int32)).variable
        if self._label(rules[0])[0] != RuleKind.SEATS:
            return ""
        several = [
            each for each in np.unique(ends(instance.problem, pairs)[0]).tolist() if instance.seats.get(each, 1) > 1
        ]
        return f" ({listing([f'{name_of(instance, each)} takes {instance.seats[each]:,}' for each in several])})"

    def _hour_takers(self, rules: list[int]) -> str:
        """Such as " (Algebra has 4)", for the few tasks that are at stake, if their hours are the same for all."""
        instance, rows = self._instance, self._rows.take(np.array(rules, np.int32))
        if self._label(rules[0])[0] != RuleKind.HOURS:
            return ""
        at = np.flatnonzero(self._wanted[rows.variable])
        tasks = ends(instance.problem, rows.variable[at])[1]
        if not 0 < len(np.unique(tasks)) <= MOST_NAMED:
            return ""
        amounts = map(join, rows.weight[at].tolist(), rows.exponent[rows.rule_of_entry()[at]].tolist())
        found = sorted(set(zip(tasks.tolist(), amounts, strict=True)))
        parts = [f"{name_of(instance, task)} has {text(amount)}" for task, amount in found]
        return f" ({listing(parts)})" if len(found) == len(np.unique(tasks)) else ""

    def _amount(self, rule: int) -> str:
        low, high = self.ranges[rule]
        words = amount_in_words(self._instance, rule, (low if high is None else high) or 0)
        lead, amount = (
            ("a total of ", words.removeprefix("a total of ")) if words.startswith("a total") else ("", words)
        )
        if low is None or high is None:
            return f"{lead}{'at most' if low is None else 'at least'} {amount}"
        return words if low == high else f"{lead}{text(low)} to {amount}"

    def _partners(self, rules: list[int]) -> str:
        """For members with a minimum: who alone can meet it, if they are few."""
        instance, member = self._instance, self._label(rules[0])[1]
        is_worker, verb = member < instance.problem.workers, instance.words.verb
        pairs = self._rows.take(np.array(rules, np.int32)).variable
        partners = np.unique(ends(instance.problem, pairs)[is_worker])
        if len(partners) > MOST_NAMED:
            return ""
        if is_worker:
            tasks = listing([self._with_weight(rules, task) for task in partners.tolist()])
            return f", and can only {verb} {tasks}" if tasks else f", but can {verb} nothing"
        them = "it" if len(rules) == 1 else "either" if len(rules) == 2 and len(partners) < 2 else "them"
        if not len(partners):
            return f", but no {instance.words.left.one} can {verb} {them}"
        return f", and only {names_of(instance, partners)} can {verb} {them}"

    def _with_weight(self, rules: list[int], task: int) -> str:
        """Such as "Algebra (4 credits)", in one worker's hours."""
        instance, rows, rule = self._instance, self._rows, rules[0]
        if len(rules) > 1 or self._label(rule)[0] != RuleKind.HOURS:
            return name_of(instance, task)
        at = rows.first[rule] + int((ends(instance.problem, rows.variables_of(rule))[1] == task).argmax())
        amount = amount_in_words(instance, rule, join(int(rows.weight[at]), int(rows.exponent[rule])))
        return f"{name_of(instance, task)} ({amount})"
