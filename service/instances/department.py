"""The allowed pairs of a department: ranks from preferences, less the slots in which a professor is away."""

import numpy as np

from service.formats.json.texts import Id
from service.instances.allowed import Allowed, distinct_pairs
from service.instances.members import Members
from service.runtime.budget import Budget
from service.runtime.errors import Place, enforce, invalid, quoted
from service.schemas.suggestions import did_you_mean
from solvers.kernels.arrays import Flags, Indices
from solvers.model.decimals import Decimals

_MOST_WARNINGS = 5


def from_preferences(
    professors: Members, courses: Members, warnings: list[str], budget: Budget
) -> tuple[Allowed, Flags]:
    """The pairs that the professors name, and which of them their calendars leave open."""
    preferences, can_teach = professors.stating("preferences"), professors.stating("can_teach")
    if len(professors) and not preferences and not can_teach:
        warnings.append("No professor has preferences or can_teach, so nobody can be assigned.")
    worst = max(map(len, preferences.values()), default=0)
    owners: list[int] = []
    names: list[Id] = []
    ranks: list[int] = []
    for professor in range(len(professors)):
        budget.stop.check()
        for rank, tie in enumerate(preferences.get(professor, ()), 1):
            if isinstance(tie, list):
                names += tie
                ranks += [rank] * len(tie)
            else:
                names.append(tie)
                ranks.append(rank)
        names += can_teach.get(professor, ())
        ranks += [worst + 1] * (len(names) - len(ranks))
        owners += [professor] * (len(names) - len(owners))
    enforce(budget.settings, "max_pairs", len(names), "There are {} pairs")

    def place_of(at: int) -> Place:
        professor, rank = owners[at], ranks[at]
        inner = at - ranks.index(rank, owners.index(professor))
        if rank > worst:
            return "professors", professor, "can_teach", inner
        is_tie = isinstance(preferences[professor][rank - 1], list)
        return "professors", professor, "preferences", rank - 1, *([inner] if is_tie else [])

    who, what, rank_of = np.array(owners, np.int32), courses.roster.adopt(names, place_of), np.array(ranks, np.int64)
    first, kept, (earlier, later) = distinct_pairs(who, what, (len(professors), len(courses)), budget)
    twice = later[(rank_of[later] <= worst) & (rank_of[later] != rank_of[earlier])]
    if len(twice):
        at = int(twice.min())
        raise invalid(place_of(at), f"The course {quoted(names[at])} already has a better rank in this list.")
    available = _available(professors, courses, who[kept], what[kept], warnings)
    required, sections = np.empty((2, len(courses)), np.int64)
    courses.write_ranges(required, sections)
    costs = Decimals(rank_of[kept]) if worst and available.any() else None
    return Allowed(first, what[kept], costs, sections[what[kept]] if (sections != 1).any() else None), available


def _available(professors: Members, courses: Members, who: Indices, what: Indices, warnings: list[str]) -> Flags:
    stated = professors.stating("unavailable")
    if not stated:
        return np.ones(len(who), np.bool_)
    slots: dict[str, int] = {}
    slot_of = np.zeros(len(courses), np.int64)
    for course, label in courses.stating("slot").items():
        slot_of[course] = slots.setdefault(str(label), len(slots) + 1)
    away = [(professor, str(label)) for professor, labels in stated.items() for label in labels]
    for label in [*dict.fromkeys(label for _, label in away if label not in slots)][:_MOST_WARNINGS]:
        effect = "so being unavailable then changes nothing"
        warnings.append(f"No course is in the slot {quoted(label)}, {effect}.{did_you_mean(label, slots)}")
    closed = [professor << 32 | slots[label] for professor, label in away if label in slots]
    return ~np.isin(who.astype(np.int64) << 32 | slot_of[what], closed)
