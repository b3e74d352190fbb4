"""The best plan so far."""

from solvers.kernels.arrays import Values
from solvers.search.limits import Effort
from solvers.search.model import Candidate, Model

_WORK_PER_PLAN, _WORK_PER_ENTRY = 4e-5, 1e-8


class Incumbent:
    def __init__(self, model: Model, effort: Effort, ceiling: int | None = None) -> None:
        """With a ceiling, which no plan costs more than, any plan will do."""
        self._model, self._effort, self._takes_any = model, effort, ceiling is not None
        self.best: Candidate | None = None
        self.floor, dearest = model.cost_range()
        unit = model.programme.unit
        self.cost = (
            (dearest if ceiling is None else ceiling) // unit + 1
        ) * unit  # with no plan, more than any can cost

    @property
    def is_enough(self) -> bool:
        return self._takes_any and self.best is not None

    def offer(self, uses: Values) -> Candidate | None:
        """Returns the plan, whether it is better or not, if it keeps the rules."""
        self._effort.work += _WORK_PER_PLAN + _WORK_PER_ENTRY * len(self._model.rows.variable)
        plan = self._model.priced_exactly(uses)
        if plan is not None and (self.best is None or plan.cost < self.cost):
            self.best, self.cost = plan, plan.cost
        return plan
