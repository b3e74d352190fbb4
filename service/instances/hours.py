"""What each pair counts towards hours: its own, or else its task's."""

import numpy as np

from service.formats.json.matrix import Matrix
from service.instances.members import Members
from service.instances.numbers import narrowed
from service.runtime.errors import counted, invalid, quoted
from solvers.kernels.arrays import Indices, Values
from solvers.kernels.stopping import Stop
from solvers.model.decimals import Decimals
from solvers.model.problem import ABSENT


class Hours:
    """In steps of 10^exponent."""

    def __init__(self, word: str, sides: tuple[Members, Members], own: Decimals | None, stop: Stop) -> None:
        """`own` is by pair."""
        self._word, self._sides, self._own = word, sides, own
        stated = sides[1].stating(word)
        self._by_task = Decimals.of([*map(stated.get, range(len(sides[1])))], stop)
        self.exponent = min(self._by_task.finest, 0 if own is None else own.finest)

    def of(self, pair: Indices, worker: Indices, task: Indices) -> Values:
        """Of some pairs, with their ends. One that has none is refused."""
        is_own = np.zeros(len(pair), np.bool_) if self._own is None else self._own.digits[pair] != ABSENT
        if (lacks := ~is_own & (self._by_task.digits[task] == ABSENT)).any():
            self._refuse(int(worker[lacks.argmax()]), int(task[lacks.argmax()]))
        by_task = self._by_task.exact(task[~is_own], self.exponent)
        if self._own is None:
            return by_task
        own = self._own.exact(pair[is_own], self.exponent)
        hours = np.empty(len(pair), np.result_type(own, by_task))
        hours[is_own], hours[~is_own] = own, by_task
        return narrowed(hours)

    def _refuse(self, worker: int, task: int) -> None:
        (workers, tasks), word = self._sides, self._word
        what, who = quoted(tasks.roster.ids[task]), quoted(workers.roster.ids[worker])
        message = f"The {tasks.side.one} {what} has no {word}, but those of the {workers.side.one} {who} are counted."
        place = (tasks.side.many, task) if tasks.is_listed else ()
        raise invalid(place, f"{message} Give it {word}, even 0, or put them in {tasks.side.defaults}.")


def check_matrix(matrix: Matrix, word: str, workers: Members, tasks: Members) -> None:
    if matrix.rows != len(workers) or (matrix.rows and matrix.columns != len(tasks)):
        members = f"{counted(len(workers), workers.side.one)} and {counted(len(tasks), tasks.side.one)}"
        raise invalid((word,), f"This matrix is {matrix.rows} x {matrix.columns}, but there are {members}.")
    if (is_negative := matrix.cells.digits < 0).any():
        raise invalid((word, *divmod(int(is_negative.argmax()), matrix.columns)), f"The {word} cannot be negative.")
