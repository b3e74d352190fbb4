"""A change from one plan to another, in words: who moves first, and then what it does to the whole."""

from collections import Counter
from dataclasses import dataclass
from typing import Self

import numpy as np

from service.answers.phrases import MOST_NAMED, choice, group_of, listing, name_of, rank_name, sentences
from service.formats.json.writing import text
from service.instances.instance import Instance
from service.runtime.errors import counted
from solvers.analysis.variants import Solved, plan_of, rank_of, uses_of
from solvers.checker.plans import counts_of
from solvers.checker.verdict import Verdict
from solvers.kernels.arrays import Indices, Values
from solvers.kernels.lazy import lazy
from solvers.model import big_integers
from solvers.model.decimals import EXACT, Number, join
from solvers.model.pairs import ends
from solvers.model.solution import Plan

_MOST_MOVERS = 5


@dataclass(frozen=True)
class Change:
    """Both plans are in the instance's pair numbers. With no plan to start from, `before` is None."""

    instance: Instance
    before: Verdict | None
    after: Verdict
    removed: Plan
    added: Plan
    result: Plan

    @classmethod
    def between(cls, instance: Instance, start: Solved, end: Solved) -> Self:
        change = uses_of(instance.problem, end.plan) - uses_of(instance.problem, start.plan)
        before = start.verdict if start.is_feasible else None
        return cls(instance, before, end.verdict, plan_of(-change), plan_of(change), end.plan)

    def judgement(self) -> str:
        """What follows "If ...,"."""
        if self.before is None:
            return "there would be a plan"
        if not len(self.removed.used) and not len(self.added.used):
            return "nothing would change" if self.comparative() == "just as good" else "nobody would move"
        return f"the plan would be {self.comparative()}"

    def comparative(self) -> str:
        old, new = (rank_of(self.instance.problem, verdict) for verdict in (self.before or self.after, self.after))
        return "better" if new < old else "worse" if new > old else "just as good"

    def details(self, subject: int | None = None) -> str:
        """Whole sentences, each after a space. The moves start with the member that was asked about."""
        if self.before is None:
            return f" It would have {figures_in_words(self.instance, self.after, self.result)}."
        return self.moves(subject) + self.totals()

    def moves(self, subject: int | None = None) -> str:
        movers, total = self._in_turn(subject)
        clauses = [*map(self._move_of, self._without_echoes(movers))]
        if total > len(movers):
            clauses.append(f"{counted(total - len(movers), f'more {self.instance.workers.noun}')} would move as well")
        if len(dropped := self._tasks_dropped()):
            clauses.append(f"{group_of(self.instance, dropped)} would be left out")
        return f" {sentences(self.instance, *clauses)}" if clauses else ""

    def totals(self) -> str:
        instance, before, after, parts = self.instance, self.before or self.after, self.after, []
        if after.size != before.size:
            parts.append(f"There would be {counted(after.size, instance.words.unit)} instead of {before.size:,}.")
        if before.worst is not None and after.worst is not None and before.worst != after.worst:
            parts.append(_instead(*_balance(instance, before), _balance(instance, after)[1]))
        if tally := self._choices():
            parts.append(f"In all, that is {tally}.")
        if after.cost != before.cost and (total := _total_name(instance)):
            parts.append(_instead(total, *map(instance.objective_of, (before, after))))
        elif not _total_name(instance):
            parts += self._other_aims()
        return "".join(f" {part}" for part in parts)

    @lazy
    def _ends(self) -> tuple[Indices, Indices, Indices, Values]:
        """For each changed pair: the mover, its partner, the pair and the change. In a pool, both ends move."""
        pairs, amounts = np.append(self.removed.used, self.added.used), np.append(-self.removed.uses, self.added.uses)
        left, right = ends(self.instance.problem, pairs)
        if self.instance.problem.pool:
            return np.append(left, right), np.append(right, left), np.tile(pairs, 2), np.tile(amounts, 2)
        return left, right, pairs, amounts

    def _in_turn(self, subject: int | None) -> tuple[list[int], int]:
        """The first few movers, each next to one that it makes way for; and the number of all."""
        mover, partner, _, amount = self._ends
        order = np.argsort(-amount, kind="stable")
        mover, partner, everyone = mover[order], partner[order], np.unique(mover)
        found = [] if subject is None else [*mover[mover == subject][:1].tolist(), *mover[partner == subject].tolist()]
        for told in range(min(_MOST_MOVERS, len(everyone))):
            found = [*dict.fromkeys(found[: 4 * _MOST_MOVERS])]
            if told == len(found):
                found.append(int(everyone[~np.isin(everyone, found)][0]))
            for place in partner[mover == found[told]][:_MOST_MOVERS].tolist():
                found += [place] if self.instance.problem.pool else mover[partner == place][:_MOST_MOVERS].tolist()
        return [*dict.fromkeys(found)][:_MOST_MOVERS], len(everyone)

    def _without_echoes(self, movers: list[int]) -> list[int]:
        """In a pool, one who only joins an earlier mover has been told of."""
        mover, partner, _, amount = self._ends
        return [
            each
            for at, each in enumerate(movers)
            if (amount[mover == each] < 0).any() or not np.isin(partner[mover == each], movers[:at]).any()
        ]

    def _tasks_dropped(self) -> Indices:
        tasks = np.unique(ends(self.instance.problem, self.removed.used)[1])
        return tasks[:0] if self.instance.problem.pool else tasks[self._loads[tasks] == 0]

    def _move_of(self, member: int) -> str:
        instance, (mover, _, _, amount) = self.instance, self._ends
        lost, won = (self._partners(np.flatnonzero((mover == member) & side)) for side in (amount < 0, amount > 0))
        who, load = name_of(instance, member), int(self._loads[member])
        had = load - big_integers.total(amount[mover == member])
        if instance.problem.pool:
            gain = f"pair with {won} instead of {lost}" if lost else f"pair with {won}"
            return f"{who} would {gain if won else f'lose {lost} and stay single'}"
        move = f"move from {lost} to {won}" if lost and won else f"give up {lost}" if lost else f"take {won}"
        if had and not load:
            return f"{who} would {move} and be left with nothing"
        is_news = had != load and max(had, load) > 1
        return f"{who} would {move}" + (f", for a load of {load:,} instead of {had:,}" if is_news else "")

    @lazy
    def _loads(self) -> Values:
        return counts_of(self.instance.problem, self.result)

    def _partners(self, entries: Values) -> str:
        instance, (_, partner, pair, amount), named = self.instance, self._ends, []
        for at in entries[:MOST_NAMED].tolist():
            what = name_of(instance, int(partner[at])) + choice(instance, int(pair[at]))
            named.append(what if abs(amount[at]) == 1 else f"{counted(abs(amount[at]), instance.words.unit)} of {what}")
        return listing(named, len(entries))

    def _choices(self) -> str:
        """Such as "1 fewer first choice and 1 more third choice"."""
        tally = _tally(self.instance, self.added)
        tally.subtract(_tally(self.instance, self.removed))
        changed = [(kind, count) for kind, count in sorted(tally.items()) if count]
        return listing([counted(abs(n), f"{'more' if n > 0 else 'fewer'} {kind}") for (_, kind), n in changed])

    def _other_aims(self) -> list[str]:
        """The parts of an objective that has no costs, apart from the choices."""
        objective, (_, _, pairs, amounts), parts = self.instance.objective, self._ends, []
        if objective is None:
            return []
        repeats = 2 if self.instance.problem.pool else 1
        pairs, amounts = pairs[: len(pairs) // repeats], amounts[: len(pairs) // repeats]
        if (priorities := objective.priorities) is not None:
            both = (priorities.exact(end, priorities.finest) for end in ends(self.instance.problem, pairs))
            if served := sum(big_integers.dot(each, amounts) for each in both):
                amount = text(join(abs(served), priorities.finest))
                parts.append(f"The priorities that are served would add up to {amount} {_more(served)}.")
        if objective.surcharge and (new := big_integers.total(amounts[~np.isin(pairs, objective.exempt)])):
            differing = counted(abs(new), f"{'more' if new > 0 else 'fewer'} {self.instance.words.unit}")
            parts.append(f"The plan would differ from the previous one in {differing}.")
        return parts


def figures_in_words(instance: Instance, verdict: Verdict, plan: Plan) -> str:
    """Such as "3 sections (2 first choices and 1 second choice)" or "2 assignments and a total cost of 6"."""
    tally = [counted(count, kind) for (_, kind), count in sorted(_tally(instance, plan).items())]
    figures = [counted(verdict.size, instance.words.unit) + (f" ({listing(tally)})" if tally else "")]
    if verdict.worst is not None and verdict.size:
        what, worst = _balance(instance, verdict)
        figures.append(f"a {what} of {text(worst)}")
    if total := _total_name(instance):
        figures.append(f"{'an' if total == 'objective' else 'a'} {total} of {text(instance.objective_of(verdict))}")
    return listing(figures)


def _tally(instance: Instance, plan: Plan) -> Counter[tuple[float, str]]:
    """The assignments by choice, with keys that sort from the best. Empty without preferences."""
    tally: Counter[tuple[float, str]] = Counter()
    if (ranks := instance.ranks_of(plan.used)) is not None:
        for rank in np.unique(ranks).tolist():
            kind = rank_name(instance, rank).replace("not ranked", f"unranked {instance.words.unit}")
            tally[rank if kind.endswith("choice") else np.inf, kind] += big_integers.total(plan.uses[ranks == rank])
    return tally


def _total_name(instance: Instance) -> str:
    """What the objective is to its author; nothing if the author wrote no costs."""
    objective, side = instance.objective, instance.problem.side
    if objective is None:
        return ""
    has_costs = objective.costs is not None and (instance.written is None or instance.written.ranks is None)
    if objective.loads is not None or (side is not None and (side.penalties or side.use_costs)):
        return "objective"
    if not has_costs:
        return ""
    if objective.priorities is not None or objective.surcharge or instance.written is not None:
        return "objective"
    return "total score" if instance.maximize else "total cost"


def _balance(instance: Instance, verdict: Verdict) -> tuple[str, Number]:
    """The name and the value of what comes between the size and the objective."""
    if instance.even is not None:
        return "sum of the squared loads", verdict.worst or 0
    if instance.fair is not None:
        whose = instance.workers if instance.fair == "workers" else instance.tasks
        return f"worst total for one {whose.noun}", instance.as_written(verdict.worst or 0)
    what = "worst score" if instance.maximize else "worst cost"
    is_ranked = instance.written is not None and instance.written.costs_are_ranks
    return "worst rank" if is_ranked else what, instance.as_written(verdict.worst or 0)


def _instead(what: str, before: Number, after: Number) -> str:
    change = EXACT.subtract(after, before)
    difference = f"{text(EXACT.abs(change))} {_more(change)}"
    return f"The {what} would be {text(after)} instead of {text(before)}, which is {difference}."


def _more(change: Number) -> str:
    return "more" if change > 0 else "less"
