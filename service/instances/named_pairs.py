"""The lists of pairs that a request names by their ids: `forbidden`, `pinned` and `previous`."""

import numpy as np

from service.instances.members import Fields
from service.instances.roster import Roster
from service.instances.warnings import near_misses
from service.runtime.errors import MOST_FAULTS, Fault, quoted, refuse_any
from solvers.kernels.arrays import NO_INDICES, NONE, Indices
from solvers.kernels.stopping import Stop
from solvers.model.pairs import find
from solvers.model.problem import Problem


class NamedPairs:
    """Each method gives pair numbers of the problem, ascending and without repeats."""

    def __init__(self, document: Fields, workers: Roster, tasks: Roster) -> None:
        self._document, self._rosters = document, (workers, tasks)

    def forbidden(self, problem: Problem) -> Indices:
        """To forbid a pair that is not allowed anyway is no error."""
        return _allowed_among(self._resolved(problem, "forbidden"))

    def pinned(self, problem: Problem, warnings: list[str]) -> Indices:
        pinned, faults = self._resolved(problem, "pinned"), []
        for at in (pinned == NONE).nonzero()[0][:MOST_FAULTS].tolist():
            worker, task = map(quoted, self._document["pinned"][at])
            cause = (
                "that pair is not among those allowed, or is ruled out by forbidden, unavailable, requires or its cost"
            )
            faults.append(Fault(("pinned", at), f"{worker} and {task} are pinned together, but {cause}."))
        refuse_any(faults, "pin_not_allowed")
        if len(distinct := _allowed_among(pinned)) < len(pinned):
            order = pinned.argsort(kind="stable")
            worker, task = map(quoted, self._document["pinned"][order[1:][np.diff(pinned[order]) == 0].min()])
            more = "" if problem.pool else ' To have it used more often, give it one of the "quotas", with a "min".'
            warnings.append(f"{worker} and {task} are pinned twice, which counts once.{more}")
        return distinct

    def previous(self, problem: Problem, warnings: list[str], stop: Stop) -> Indices:
        """Ids and pairs that no longer exist are ignored. What looks like a slip gets a warning."""
        named, ends = self._document.get("previous") or (), []
        for end, roster in enumerate(self._rosters):
            ends.append(roster.lookup([pair[end] for pair in named]))
            unknown = [named[at][end] for at in (ends[-1] == NONE).nonzero()[0].tolist()]
            warnings += near_misses(unknown, "previous", roster, stop)
        previous = _allowed_among(find(problem, *ends))
        if not len(previous):
            order = f"[{self._rosters[0].noun}, {self._rosters[1].noun}]"
            cause = f"No entry of previous is an allowed {order} pair" if named else "There is no previous plan"
            warnings.append(f"{cause}, so every assignment pays the change_penalty.")
        return previous

    def _resolved(self, problem: Problem, key: str) -> Indices:
        if not (named := self._document.get(key)):
            return NO_INDICES
        workers = self._rosters[0].resolve([pair[0] for pair in named], lambda at: (key, at, 0))
        tasks = self._rosters[1].resolve([pair[1] for pair in named], lambda at: (key, at, 1))
        return find(problem, workers, tasks)


def _allowed_among(found: Indices) -> Indices:
    if not len(found):
        return found
    ordered = np.sort(found)
    return ordered.compress(np.diff(ordered, prepend=NONE) != 0)
