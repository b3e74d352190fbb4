"""An answer as a sheet: the plan, who is left out and why, and each member's load."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from functools import cached_property
from typing import Any

import numpy as np

from service.answers.additions import Additions
from service.formats.json.text import parse
from service.formats.json.writing import dumps
from service.formats.received import Received
from service.formats.tables.table import listing
from service.formats.tables.writing.delimited import csv_of
from service.formats.tables.writing.report import Entry, Page, Report
from service.formats.tables.writing.workbook import workbook_of
from service.instances.instance import Instance
from service.runtime.budget import Budget
from service.runtime.errors import counted
from solvers.model import pairs
from solvers.model.problem import LARGEST_COUNT

Answer = dict[str, Any]

_HEADLINES = {
    "optimal": "No better plan exists under these rules. That was proved, and the proof was checked.",
    "feasible": "This plan keeps every rule, but it is not proved to be the best.",
    "invalid": "This plan breaks a rule.",
}
_BYTES_PER_ANSWER_BYTE, _BYTES_PER_MEMBER, _BYTES_PER_PAIR = 30, 700, 40
_MOST_NAMED, _MOST_PENALTIES = 6, 200


def report_of(instance: Instance, answer: Answer, received: Received, budget: Budget) -> Report:
    written = dumps({key: value for key, value in answer.items() if key != "certificate"})
    budget.reserve(len(written) * _BYTES_PER_ANSWER_BYTE + instance.problem.members * _BYTES_PER_MEMBER)
    return _Reporter(instance, parse(written, budget.stop), received, budget).report()


def sheet_of(report: Report, format_: str, budget: Budget) -> bytes:
    return (csv_of if format_ == "csv" else workbook_of)(report, budget)


class _Reporter:
    """Members go by their rules' numbers: the workers, and then the tasks."""

    def __init__(self, instance: Instance, answer: Answer, received: Received, budget: Budget) -> None:
        self._instance, self._answer, self._received, self._budget = instance, answer, received, budget
        problem, words = instance.problem, instance.words
        self._sides = [words.left] if problem.pool else [words.left, words.right]
        self._ids = [str(name) for _, roster, _ in instance.tables()[:-1] for name in roster.ids]
        self._ranges = (range(problem.workers), range(pairs.task_offset(problem), problem.members))
        self._stated = self._stated_fields()
        numbers = [{self._ids[member]: member for member in members} for members in self._ranges]
        self._plan = [
            (numbers[0][str(each[words.left.end])], numbers[1][str(each[words.right.end])], each)
            for each in answer["assignments"]
        ]
        self._partners: dict[int, list[int]] = defaultdict(list)
        self._counts: dict[int, int] = defaultdict(int)
        for left, right, each in self._plan:
            for member, partner, seats in ((left, right, 1), (right, left, instance.seats.get(left, 1))):
                self._partners[member].append(partner)
                self._counts[member] += each.get("count", 1) * seats
        self._extras = self._extra_columns()

    def report(self) -> Report:
        answer = self._answer
        is_possible = answer["status"] != "infeasible"
        headings = [heading for at in (0, 1) for heading in self._headings(at)]
        values = self._value_columns()
        rows = [
            [*self._cells(0, left), *self._cells(1, right), *(column[at] for column in values.values())]
            for at, (left, right, _) in enumerate(self._plan)
        ]
        self._budget.reserve_answer(sum(len(cell) for row in rows for cell in row if isinstance(cell, str)))
        headline = _HEADLINES[answer["status"]] if is_possible else f"No plan keeps every rule. {answer['explanation']}"
        return Report(
            answer["status"],
            headline,
            self._gist() if is_possible else headline,
            Page("Plan", [*headings, *values], rows),
            Page("Left out", [*headings, "Why"], list(self._left_out()) if is_possible else []),
            [self._loads(at) for at in range(len(self._sides))] if is_possible and not self._is_pool else [],
            list(self._totals()) if is_possible else [],
            answer["warnings"],
            list(self._received.reading),
        )

    @property
    def _is_pool(self) -> bool:
        return self._instance.problem.pool

    @property
    def _is_steep(self) -> bool:
        """The costs that stand for "greedy" and "generous" tell a reader nothing."""
        return isinstance(self._received.document.get("rank_costs"), str)

    def _stated_fields(self) -> list[dict[str, Any]]:
        """Each member's fields as the request has them."""
        document, stated = self._received.document, []
        for side, members in zip(self._sides, self._ranges, strict=False):
            listed, defaults = document.get(side.many), document.get(side.defaults) or {}
            listed = listed if isinstance(listed, list) and len(listed) == len(members) else [None] * len(members)
            stated += [defaults | each if isinstance(each, dict) else defaults for each in listed]
        return stated

    def _extra_columns(self) -> list[dict[str, dict[str, str]]]:
        extras = [{heading: dict(texts) for heading, texts in labels.items()} for labels in self._received.labels]
        when = {self._ids[task]: _when(self._stated[task]) for task in self._ranges[1]}
        if any(when.values()) and not self._is_pool:
            extras[1]["When"] = when
        return extras

    def _headings(self, at: int) -> list[str]:
        own = ("Member", "Partner")[at] if self._is_pool else self._sides[at].one.capitalize()
        return [own, *self._extras[at]]

    def _cells(self, at: int, member: int) -> list[Entry]:
        self._budget.stop.check()
        name = self._ids[member]
        return [name, *(texts.get(name) or None for texts in self._extras[at].values())]

    def _value_columns(self) -> dict[str, list[Entry]]:
        columns = {key: [each.get(key) for _, _, each in self._plan] for key in ("rank", "cost", "count")}
        if columns["cost"] == columns["rank"] or self._is_steep:
            del columns["cost"]
        headings = {"rank": "Rank", "cost": "Score" if self._instance.maximize else "Cost", "count": "Count"}
        return {headings[key]: cells for key, cells in columns.items() if any(cell is not None for cell in cells)}

    def _left_out(self) -> Iterator[list[Entry]]:
        idle = [member for member in range(len(self._ids)) if member not in self._counts]
        options = self._options_of(idle)
        blanks: list[list[Entry]] = [[None] * len(self._headings(at)) for at in (0, 1)]
        for member in idle:
            why = self._why(member, options.get(member, []))
            if member in self._ranges[0]:
                yield [*self._cells(0, member), *blanks[1], why]
            else:
                yield [*blanks[0], *self._cells(1, member), why]

    def _options_of(self, members: list[int]) -> dict[int, list[int]]:
        """The partners that are allowed to each of these."""
        problem, options = self._instance.problem, defaultdict(list)
        if members:
            is_wanted = np.zeros(problem.members, np.bool_)
            is_wanted[members] = True
            found = np.flatnonzero(pairs.touching(problem, is_wanted) & pairs.allowed(problem)).astype(np.int32)
            self._budget.reserve(len(found) * _BYTES_PER_PAIR)
            left, right = pairs.ends(problem, found)
            for own, partners in ((left, right), (right, left)):
                for member, partner in zip(*(ends[is_wanted[own]].tolist() for ends in (own, partners)), strict=True):
                    options[member].append(partner)
                self._budget.stop.check()
        return options

    def _why(self, member: int, options: list[int]) -> str:
        """What can be seen in the plan itself, without solving again."""
        problem, is_left = self._instance.problem, member in self._ranges[0]
        noun = "partner" if self._is_pool else self._sides[is_left].one
        if not problem.high[member]:
            return "The limit is 0."
        if self._instance.unlisted is not None:
            return f"The plan is better without it, or no {noun} is left for it."
        if not options:
            return f"No {noun} is possible: none is listed, or the rules forbid each one."
        with_room = [each for each in options if self._has_room(each)]
        names = listing([self._ids[each] for each in (with_room or options)[:_MOST_NAMED]], len(with_room or options))
        if not with_room:
            state = "taken" if self._is_pool else "full" if is_left else "fully assigned elsewhere"
            return f"Every possible {noun} is {state}: {names}."
        if self._answer["status"] != "invalid" and (obstacles := self._obstacles(member, with_room[:_MOST_NAMED])):
            return obstacles
        if self._answer["status"] != "optimal":
            return f"This plan found no way to use {names}."
        cause = "break another rule" if problem.size == "most" else "break another rule or not improve the plan"
        return f"Adding {names} would {cause}."

    def _obstacles(self, member: int, partners: list[int]) -> str:
        """Nothing, unless a rule is found against each."""
        causes = defaultdict(list)
        for partner in partners:
            if (cause := self._additions.obstacle_to(member, partner)) is None:
                return ""
            causes[cause].append(self._ids[partner])
        return " ".join(f"With {listing(names)}, {cause}." for cause, names in causes.items())

    @cached_property
    def _additions(self) -> Additions:
        assigned = [(left, right, each.get("count", 1)) for left, right, each in self._plan]
        return Additions(self._instance, assigned, self._budget.stop)

    def _has_room(self, member: int) -> bool:
        most = self._limits(member)[1]
        return most is None or self._counts.get(member, 0) < most

    def _loads(self, at: int) -> Page:
        members = self._ranges[at]
        columns: dict[str, list[Entry]] = {
            "Assignments": [self._counts.get(member, 0) for member in members],
            "At least": [self._limits(member)[0] or None for member in members],
            "At most": [self._limits(member)[1] for member in members],
        }
        for key in ("hours", "credits") if at == 0 else ():
            columns |= self._hours(key)
        columns = {key: cells for key, cells in columns.items() if any(cell is not None for cell in cells)}
        columns[self._sides[1 - at].many.capitalize()] = [
            ", ".join(self._ids[partner] for partner in self._partners.get(member, ())) or None for member in members
        ]
        rows = [
            [*self._cells(at, member), *(cells[row] for cells in columns.values())]
            for row, member in enumerate(members)
        ]
        return Page(("Loads", self._sides[1].many.capitalize())[at], [*self._headings(at), *columns], rows)

    def _limits(self, member: int) -> tuple[int, int | None]:
        """The problem's range, unless seats have moved it into another rule."""
        problem, stated = self._instance.problem, self._stated[member]
        low, high = int(problem.low[member]), int(problem.high[member])
        if self._instance.seats and member not in self._ranges[0]:
            side = self._sides[1]
            low, high = int(Decimal(stated.get("min") or 0)), int(Decimal(stated.get(side.high) or high))
        return low, high if high <= LARGEST_COUNT else None

    def _hours(self, key: str) -> dict[str, list[Entry]]:
        """Only where the tasks state them: a pair's own hours are not in the answer."""
        document, workers = self._received.document, self._ranges[0]
        edges = document.get("edges") or []
        has_own = key in document or not isinstance(edges, list) or any(isinstance(edge, dict) for edge in edges)
        hours = {task: self._stated[task].get(key) for task in self._ranges[1] if task in self._counts}
        if has_own or not hours or None in hours.values():
            return {}
        totals: dict[int, Decimal] = defaultdict(Decimal)
        for worker, task, each in self._plan:
            totals[worker] += Decimal(str(hours[task])) * each.get("count", 1)
        limits = [self._stated[worker].get(f"max_{key}") for worker in workers]
        return {key.capitalize(): [totals[worker] for worker in workers], f"Most {key}": limits}

    def _totals(self) -> Iterator[tuple[str, Entry]]:
        answer = self._answer
        yield "Assignments", answer["size"]
        if self._instance.objective is not None and not self._is_steep:
            is_of_ranks = answer["objective"] == sum(each.get("rank", 0) for _, _, each in self._plan) != 0
            label = "Total score" if self._instance.maximize else "Sum of ranks" if is_of_ranks else "Total cost"
            yield label, answer["objective"]
        for each in answer.get("penalties", [])[:_MOST_PENALTIES]:
            whose = "".join(f" for {each[side.one]}" for side in self._sides if side.one in each)
            yield "Penalty", f"Quota {each['quota']}{whose} is at {each['count']}, which costs {each['paid']}."
        if "worst" in answer:
            yield "Worst", answer["worst"]
        for rank, count in enumerate(answer.get("ranks", [])[:20], 1):
            yield f"Assignments of rank {rank}", count
        for many, share in self._shares_left_out():
            yield f"{many.capitalize()} left out", share

    def _shares_left_out(self) -> Iterator[tuple[str, str]]:
        for side, members in zip(self._sides, self._ranges, strict=False):
            yield side.many, f"{sum(member not in self._counts for member in members):,} of {len(members):,}"

    def _gist(self) -> str:
        left_out = " and ".join(f"{share} {many}" for many, share in self._shares_left_out())
        size = counted(self._answer["size"], "assignment")
        return f"The plan is {self._answer['status']}, with {size}. Left out: {left_out}."


def _when(fields: dict[str, Any]) -> str:
    def span(interval: dict[str, Any]) -> str:
        start, end = (str(interval[key]).replace("T", " ") for key in ("start", "end"))
        with suppress(KeyError, TypeError):
            return f"{' '.join(interval['days'])} {start}-{end}"
        return f"{start} to {end}"

    return "; ".join(map(span, fields.get("times") or [])) or str(fields.get("slot") or "")
