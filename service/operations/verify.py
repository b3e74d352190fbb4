"""Checks an answer from anywhere against its instance. It runs no solver and trusts no total."""

from typing import Any

from service.answers.outcome import verdict_on
from service.answers.reading import ProofError, ends_of, read_plan, read_prices, violation_entry
from service.formats.json.document import decode
from service.formats.json.writing import dumps, text, written
from service.instances.building import read_inner_instance
from service.instances.instance import Instance
from service.instances.members import Fields
from service.runtime.errors import invalid
from service.runtime.work import Work
from service.schemas.requests import VerifyRequest
from service.schemas.validation import validate
from solvers.checker.verdict import Verdict
from solvers.model.decimals import Number
from solvers.model.solution import EMPTY_PLAN, Prices, Solution

_BYTES_PER_PAIR = 40
_UNBOUNDED = "bounds nothing: it prices the unlimited side of a rule, or a size rule that the instance does not have"


def verify(work: Work) -> bytes:
    request = validate(VerifyRequest, decode(work, depth=2), work.clock.stop)
    instance, answer = read_inner_instance(request["instance"], work, "instance"), request["answer"]
    problem = instance.problem
    if problem.rules > problem.members or problem.pool or instance.bottleneck:
        work.budget.reserve(problem.pairs * _BYTES_PER_PAIR)
    audit = _Audit(instance, answer, work)
    result = audit.of_infeasibility() if answer.get("status") == "infeasible" else audit.of_plan()
    work.record.lap("verify")
    return dumps(result)


class _Audit:
    def __init__(self, instance: Instance, answer: Fields, work: Work) -> None:
        self._instance, self._answer, self._work = instance, answer, work
        self._faults: list[str] = []

    def of_infeasibility(self) -> dict[str, Any]:
        prices, bound = self._prices("infeasible"), None
        self._work.record.lap("parse")
        if prices is not None:
            bound = verdict_on(
                self._instance, Solution(EMPTY_PLAN, infeasible_proof=prices), self._work.clock.stop
            ).infeasible_bound
            self._note("infeasible", prices, bound is not None and bound < 0, bound, "below 0")
        if self._answer.get("assignments"):
            self._faults.append("The answer says that no plan exists, and yet it has assignments.")
        return self._result(False, not self._faults, None, None, bound, [])

    def of_plan(self) -> dict[str, Any]:
        instance, place = self._instance, ("answer", "assignments")
        if self._answer.get("assignments") is None:
            raise invalid(place, 'An answer has "assignments", unless its "status" is "infeasible".')
        plan, violations = read_plan(instance, ends_of(instance, self._answer["assignments"], place), place)
        solution = Solution(
            plan,
            self._prices("size") if instance.problem.size == "most" else None,
            self._prices("objective") if instance.objective is not None else None,
            bottleneck_proof=self._prices("bottleneck") if instance.bottleneck and len(plan.used) else None,
        )
        self._work.record.lap("parse")
        verdict = verdict_on(instance, solution, self._work.clock.stop)
        violations += [violation_entry(instance, violation) for violation in verdict.violations]
        objective, bound = instance.objective_of(verdict), self._bound(verdict)
        self._note("size", solution.size_proof, verdict.size_proved, verdict.size_bound, f"the size of {verdict.size}")
        self._note("bottleneck", solution.bottleneck_proof, verdict.worst_proved, verdict.worst_bound, "below 0")
        self._note(
            "objective", solution.objective_proof, verdict.cost_proved, bound, f"the objective of {text(objective)}"
        )
        optimal = verdict.proved and not violations and not self._faults
        return self._result(not violations, optimal, verdict.size, objective, bound, violations)

    def _prices(self, kind: str) -> Prices | None:
        proof = (self._answer.get("certificate") or {}).get(kind)
        try:
            if proof is None:
                raise ProofError("the certificate does not have it")
            prices = read_prices(self._instance, proof, self._work.budget)
            return prices.negated() if kind == "objective" and self._instance.maximize else prices
        except ProofError as error:
            self._faults.append(f"The {kind} proof fails: {error}.")
            return None

    def _bound(self, verdict: Verdict) -> Number | None:
        if self._instance.objective is not None:
            return None if verdict.cost_bound is None else self._instance.as_written(verdict.cost_bound)
        size = self._instance.problem.size
        return size if isinstance(size, int) else verdict.size_bound

    def _note(self, kind: str, prices: Prices | None, holds: bool, bound: Number | None, target: str) -> None:
        if prices is not None and not holds:
            finding = _UNBOUNDED if bound is None else f"gives a bound of {text(bound)}, which is not {target}"
            self._faults.append(f"The {kind} proof {finding}.")

    def _result(
        self,
        feasible: bool,
        optimal: bool,
        size: int | None,
        objective: Number | None,
        bound: Number | None,
        violations: list[dict[str, Any]],
    ) -> dict[str, Any]:
        warnings = list(self._instance.warnings)
        for total, true in (("size", size), ("objective", objective)):
            stated = self._answer.get(total)
            if stated is not None and true is not None and stated != true and float(text(stated)) != float(text(true)):
                warnings.append(
                    f"The answer states that its {total} is {text(stated)}, but its assignments give {text(true)}."
                )
        return {
            "feasible": feasible,
            "optimal": optimal,
            "size": size,
            "objective": None if objective is None else written(objective),
            "bound": None if bound is None else written(bound),
            "violations": violations,
            "proof_faults": self._faults,
            "warnings": warnings,
        }
