"""Checks an answer from anywhere against its instance. It runs no solver and trusts no total."""

import math
from typing import Any

from service.answers.outcome import verdict_on
from service.answers.reading import ends_of, read_plan, read_prices
from service.answers.references import ProofError, References
from service.answers.rule_words import violation_entry
from service.answers.tree_reading import is_tree, read_tree
from service.answers.trees import in_direction
from service.answers.unlisted import TOO_MANY_PAIRS, listed_for
from service.formats.json.writing import dumps, text, written
from service.formats.tables.writing.report import format_of
from service.instances.building import read_inner_instance
from service.instances.instance import Instance
from service.instances.members import Fields
from service.operations.checked_sheets import checked_sheet, request_in
from service.runtime.errors import ApiError, invalid
from service.runtime.work import Work
from service.schemas.requests import VerifyRequest
from service.schemas.validation import validate
from solvers.checker.verdict import Verdict
from solvers.kernels.lazy import lazy
from solvers.model.decimals import Number, negated
from solvers.model.solution import EMPTY_PLAN, EvenProofs, Plan, Prices, Solution
from solvers.model.trees import Tree, Trees

_BYTES_PER_PAIR = 40
_BYTES_PER_ENTRY = 200  # of a rule, while a tree is checked
_UNBOUNDED = "bounds nothing: it prices the unlimited side of a rule, or a size rule that the instance does not have"
_NOT_EXACT = "The proof leaves a gap of {}. That is within the tolerance, but a plan may be better by so much."


def verify(work: Work) -> bytes:
    document, received = request_in(work)
    format_, request = format_of(work.query, work.accept), validate(VerifyRequest, document, work.clock.stop)
    del document
    instance, answer = read_inner_instance(request["instance"], work, "instance", may_defer=True), request["answer"]
    is_covered = True
    if instance.unlisted is not None:
        instance, is_covered = listed_for(instance, instance.unlisted, answer, work.budget)
    if not is_covered:
        answer = {**answer, "certificate": {}}
    has_trees = not instance.problem.pool and any(map(is_tree, (answer.get("certificate") or {}).values()))
    if has_trees or instance.problem.side is not None:
        instance = _as_stated(instance)
    problem = instance.problem
    if problem.rules > problem.members or problem.pool or instance.bottleneck:
        work.budget.reserve(problem.pairs * _BYTES_PER_PAIR)
    audit = (_TreeAudit if has_trees or problem.side is not None else _Audit)(instance, answer, work)
    result = audit.of_infeasibility() if answer.get("status") == "infeasible" else audit.of_plan()
    if not is_covered:
        result["proof_faults"] = [TOO_MANY_PAIRS]
    work.record.lap("verify")
    if format_ != "json":
        return checked_sheet(
            instance, dict(answer), result, received._replace(document=request["instance"]), format_, work
        )
    return dumps(result)


def _as_stated(instance: Instance) -> Instance:
    try:
        return instance.as_stated()
    except ApiError as error:
        raise error.under("instance") from None


def _agree_as_doubles(stated: Number, true: Number) -> bool:
    nearest = float(text(true))
    return stated == true or (math.isfinite(nearest) and float(text(stated)) == nearest)


class _Audit:
    """Of an answer whose proofs are prices."""

    def __init__(self, instance: Instance, answer: Fields, work: Work) -> None:
        self._instance, self._answer, self._work = instance, answer, work
        self._faults: list[str] = []
        self._warnings, self._is_exact = list(instance.warnings), True

    def of_infeasibility(self) -> dict[str, Any]:
        bound = self._infeasible_bound()
        if self._answer.get("assignments"):
            self._faults.append("The answer says that no plan exists, and yet it has assignments.")
        return self._result(False, not self._faults, None, None, bound, [])

    def of_plan(self) -> dict[str, Any]:
        instance = self._instance
        plan, violations = self._plan_in(instance)
        verdict = self._verdict(plan)
        broken = verdict.violations
        if broken and instance.is_simplified:  # so that they are the request's own rules
            instance = _as_stated(instance)
            broken = verdict_on(instance, Solution(self._plan_in(instance)[0]), self._work.clock.stop).violations
        violations += [violation_entry(instance, violation) for violation in broken]
        objective, bound = instance.objective_of(verdict), self._bound(verdict)
        worst = None if verdict.worst is None or instance.even else instance.as_written(verdict.worst)
        self._compare(size=verdict.size, objective=objective, worst=worst)
        optimal = verdict.proved and not violations and not self._faults
        if optimal and verdict.gap:
            self._is_exact = False
            self._warnings.append(_NOT_EXACT.format(text(verdict.gap)))
        return self._result(not violations, optimal, verdict.size, objective, bound, violations) | self._more(verdict)

    def _compare(self, **totals: Number | None) -> None:
        """A total that has passed through a double is as good as the true one."""
        for total, true in totals.items():
            stated = self._answer.get(total)
            if stated is not None and true is not None and not _agree_as_doubles(stated, true):
                misstated = (
                    f"The answer states that its {total} is {text(stated)}, but its assignments give {text(true)}."
                )
                self._faults.append(misstated)
                self._warnings.append(misstated)

    def _plan_in(self, instance: Instance) -> tuple[Plan, list[dict[str, Any]]]:
        place = ("answer", "assignments")
        if (assignments := self._answer.get("assignments")) is None:
            raise invalid(place, 'An answer has "assignments", unless its "status" is "infeasible".')
        counts = [assignment.get("count") or 1 for assignment in assignments]
        return read_plan(instance, ends_of(instance, assignments, place), place, counts)

    def _infeasible_bound(self) -> Number | None:
        prices = self._prices("infeasible")
        self._work.record.lap("parse")
        if prices is None:
            return None
        solution = Solution(EMPTY_PLAN, infeasible_proof=prices)
        bound = verdict_on(self._instance, solution, self._work.clock.stop).infeasible_bound
        self._note("infeasible", prices, bound is not None and bound < 0, bound, "below 0")
        return bound

    def _verdict(self, plan: Plan) -> Verdict:
        instance = self._instance
        solution = Solution(
            plan,
            self._prices("size") if instance.problem.size == "most" else None,
            self._prices("objective") if instance.objective is not None else None,
            bottleneck_proof=self._prices("bottleneck") if instance.bottleneck and len(plan.used) else None,
        )
        squares = self._prices("even") if instance.even else None
        if instance.even:
            per_square = ((self._answer.get("certificate") or {}).get("objective") or {}).get("per_square") or 0
            solution = solution._replace(even_proofs=EvenProofs(squares, solution.objective_proof, per_square))
        self._work.record.lap("parse")
        verdict = verdict_on(instance, solution, self._work.clock.stop)
        self._note("even", squares, verdict.worst_proved, verdict.worst_bound, f"the sum of squares, {verdict.worst}")
        objective = f"the objective of {text(instance.objective_of(verdict))}"
        self._note("size", solution.size_proof, verdict.size_proved, verdict.size_bound, f"the size of {verdict.size}")
        self._note("bottleneck", solution.bottleneck_proof, verdict.worst_proved, verdict.worst_bound, "below 0")
        self._note("objective", solution.objective_proof, verdict.cost_proved, self._bound(verdict), objective)
        return verdict

    def _more(self, verdict: Verdict) -> dict[str, Any]:
        """Fields that only this kind of audit has."""
        return {}

    def _prices(self, kind: str) -> Prices | None:
        proof = (self._answer.get("certificate") or {}).get(kind)
        try:
            if proof is None:
                raise ProofError("the certificate does not have it")
            if is_tree(proof):
                raise ProofError("it is a tree, which a pairing cannot have")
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
        return {
            "feasible": feasible,
            "optimal": optimal,
            "exact": optimal and self._is_exact,
            "size": size,
            "objective": None if objective is None else written(objective),
            "bound": None if bound is None else written(bound),
            "violations": violations,
            "proof_faults": self._faults,
            "warnings": self._warnings,
        }


class _TreeAudit(_Audit):
    """Of an answer whose proofs are trees. The instance is as it was stated."""

    def _infeasible_bound(self) -> Number | None:
        if (tree := self._tree("infeasible")) is None:
            return None
        verdict = self._checked(Solution(EMPTY_PLAN, trees=Trees(infeasible=tree)))
        return verdict.infeasible_bound

    def _verdict(self, plan: Plan) -> Verdict:
        instance, balance = self._instance, self._instance.balance
        has_balance = balance is not None and (balance != "bottleneck" or len(plan.used) > 0)
        trees = Trees(
            self._tree("size") if instance.problem.size == "most" else None,
            self._tree(str(balance)) if has_balance else None,
            self._tree("objective") if instance.objective is not None else None,
        )
        verdict = self._checked(Solution(plan, trees=trees))
        for kind, bound, reached in (
            ("size", None if verdict.size_bound is None else negated(verdict.size_bound), -verdict.size),
            (str(balance), verdict.worst_bound, verdict.worst),
            ("objective", verdict.cost_bound, verdict.cost),
        ):
            if bound is not None and reached is not None and bound != reached and not self._admits_a_gap:
                found, needed = (text(in_direction(instance, kind, total)) for total in (bound, reached))
                self._faults.append(f"The {kind} proof gives a bound of {found}, which is not the plan's {needed}.")
        return verdict

    def _more(self, verdict: Verdict) -> dict[str, Any]:
        more = {"size_bound": verdict.size_bound} if self._instance.problem.size == "most" else {}
        if (balance := self._instance.balance) is not None:
            bound = verdict.worst_bound
            more["worst_bound"] = None if bound is None else in_direction(self._instance, balance, bound)
        return {key: None if bound is None else written(bound) for key, bound in more.items()}

    @property
    def _admits_a_gap(self) -> bool:
        return self._answer.get("status") == "feasible"

    @lazy
    def _names(self) -> References:
        return References(self._instance)

    def _tree(self, kind: str) -> Tree | None:
        proof = (self._answer.get("certificate") or {}).get(kind)
        try:
            if proof is None:
                raise ProofError("the certificate does not have it")
            if not is_tree(proof):
                raise ProofError("it has no steps, and here every proof is a tree")
            if (bound := 0 if kind == "infeasible" else proof.get("bound")) is None:
                raise ProofError("it states no bound")
            return read_tree(proof, in_direction(self._instance, kind, bound), self._names, self._work.budget)
        except ProofError as error:
            self._faults.append(f"The {kind} proof fails: {error}.")
            return None

    def _checked(self, solution: Solution) -> Verdict:
        instance, work, problem = self._instance, self._work, self._instance.problem
        work.record.lap("parse")
        if any(solution.trees or ()):
            work.before_search()  # a short tree can take as long to check as a search takes
        entries = problem.pairs + len(problem.groups.pair) + (len(problem.side.sums.variable) if problem.side else 0)
        work.budget.reserve(entries * _BYTES_PER_ENTRY)
        verdict = verdict_on(instance, solution, work.clock.stop)
        for kind, fault in verdict.faults.items():
            self._faults.append(f"The {instance.balance if kind == 'balance' else kind} proof fails: {fault}.")
        return verdict
