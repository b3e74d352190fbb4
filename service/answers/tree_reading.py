"""Reads a tree that a client sent. Whether it is one whole tree, and whether it holds, is for the checker to say."""

from typing import Any

import numpy as np

from service.answers.references import ProofError, References, checked, shown
from service.instances.members import Fields
from service.runtime.budget import Budget
from service.schemas.values import read_integer
from solvers.kernels.arrays import Indices, Values
from solvers.model import big_integers
from solvers.model.decimals import EXPONENT_RANGE, Number
from solvers.model.trees import MOST_PRICES, MOST_STEPS, Priced, Schedule, Split, Tree

_LARGEST_PRICE = 10**EXPONENT_RANGE
_BYTES_PER_PRICE = 16


def is_tree(proof: object) -> bool:
    return isinstance(proof, dict) and proof.get("steps") is not None


def read_tree(proof: Fields, bound: Number, names: References, budget: Budget) -> Tree:
    """The bound is already that of minimising."""
    return _TreeReader(names, budget).tree(proof, bound)


class _TreeReader:
    def __init__(self, names: References, budget: Budget) -> None:
        self._names, self._budget = names, budget
        self._sums: list[Indices] = []
        self._sum_at: dict[int, int] = {}  # position among the priced rules -> the tree's own sum
        self._prices = 0

    def tree(self, proof: Fields, bound: Number) -> Tree:
        if len(steps := _list_in(proof, "steps")) > MOST_STEPS:
            raise ProofError(f"it has more than {MOST_STEPS:,} steps")
        schedules = [self._schedule(entry) for entry in _list_in(proof, "schedules")]
        priced = [self._priced(at, entry) for at, entry in enumerate(_list_in(proof, "priced"))]
        rules, exponents = np.array(priced, np.int64).reshape(-1, 2).T
        read = [self._step(at, step) for at, step in enumerate(steps)]
        per_square = proof.get("per_square") or 0
        return Tree(schedules, rules.astype(np.int32), exponents.copy(), self._sums, read, bound, per_square)

    def _schedule(self, entry: object) -> Schedule:
        if not isinstance(entry, dict) or not entry.keys() <= {"variables", "rules"}:
            raise ProofError(f"a schedule has variables and rules, and {shown(entry)} is none")
        rules = []
        for name in _list_in(entry, "rules"):
            self._budget.stop.check()
            rules.append(self._names.rule(name))
        self._budget.stop.check()
        return Schedule(self._names.variables(_list_in(entry, "variables")), np.array(rules, np.int32))

    def _priced(self, at: int, entry: object) -> tuple[int, int]:
        self._budget.stop.check()
        fields = entry if isinstance(entry, dict) else {}
        if abs(exponent := checked(read_integer, fields.get("exponent", 0), "an exponent")) > EXPONENT_RANGE:
            raise ProofError(f"the exponent of priced rule {at} is more than {EXPONENT_RANGE} from 0")
        if fields.keys() - {"exponent"} != {"sum"}:
            return self._names.rule(entry, beside="exponent"), exponent
        self._sum_at[at] = len(self._sums)
        self._sums.append(self._names.variables(_list_in(fields, "sum")))
        return self._names.numbers.end + self._sum_at[at], exponent

    def _step(self, at: int, step: object) -> Priced | Split:
        self._budget.stop.check()
        if isinstance(step, dict) and step.keys() == {"split", "at"}:
            return self._split(at, step["split"], checked(read_integer, step["at"], f"step {at}"))
        for kind in ("bound", "empty", "tighten"):
            if isinstance(step, dict) and step.keys() == {kind} and isinstance(step[kind], list):
                return Priced(kind, self._whole_prices(at, step[kind]))
        raise ProofError(f"step {at} is no split, bound, empty or tighten: {shown(step)}")

    def _split(self, at: int, on: object, value: int) -> Split:
        if type(on) is not int:
            return Split("variable", int(self._names.variables([on])[0]), value)
        if on not in self._sum_at:
            raise ProofError(f"step {at} splits on priced rule {shown(on)}, which is no sum")
        return Split("sum", self._sum_at[on], value)

    def _whole_prices(self, at: int, prices: list[Any]) -> Values:
        self._prices += len(prices)
        if self._prices > MOST_PRICES:
            raise ProofError(f"it has more than {MOST_PRICES:,} prices")
        if not set(map(type, prices)) <= {int}:
            prices = [price if type(price) is int else checked(_read_price, price, f"step {at}") for price in prices]
        whole = big_integers.array(prices)
        if (largest := big_integers.magnitude(whole)) >= _LARGEST_PRICE:
            raise ProofError(f"step {at} has a price of more than {EXPONENT_RANGE} digits")
        self._budget.reserve(len(whole) * (_BYTES_PER_PRICE + largest.bit_length() // 8))
        return whole


def _read_price(value: object) -> int:
    return read_integer(value, EXPONENT_RANGE)


def _list_in(holder: Fields, key: str) -> list[Any]:
    found = [] if holder.get(key) is None else holder[key]
    if not isinstance(found, list):
        raise ProofError(f"its {key} must be a list, not {shown(found)}")
    return found
