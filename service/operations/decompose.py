"""Writes a matrix as a lottery over permutations."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from service.formats.json.document import decode, read_bulk
from service.formats.json.matrix import Matrix
from service.formats.json.texts import Id
from service.formats.json.writing import dumps, in_pieces, text, written, written_list
from service.instances.roster import Roster
from service.instances.warnings import warnings_about
from service.runtime.budget import Budget
from service.runtime.errors import check_failed, invalid, too_large
from service.runtime.record import SolveRecord
from service.runtime.work import Work
from service.schemas.requests import DecomposeRequest
from service.schemas.validation import validate
from solvers.birkhoff.decompose import Terms, TooManyTermsError
from solvers.birkhoff.decompose import decompose as find_terms
from solvers.birkhoff.draw import draw
from solvers.birkhoff.residual import residual_of
from solvers.kernels.arrays import Values
from solvers.model.decimals import CEILING, join
from solvers.model.problem import ABSENT

_SUMS_AGREE_WITHIN = 1000  # one part in so many
_BYTES_PER_CELL = 60


def decompose(work: Work) -> bytes:
    request = validate(DecomposeRequest, decode(work), work.clock.stop, partial(read_bulk, work.budget))
    matrix = request["matrix"]
    _refuse_bad_cells(matrix)
    rows = _labels(request.get("workers"), "worker", matrix.rows, work.budget)
    columns = _labels(request.get("tasks"), "task", matrix.rows, work.budget)
    is_labelled = request.get("workers") is not None or request.get("tasks") is not None
    work.budget.reserve(len(matrix.cells) * _BYTES_PER_CELL)
    work.record.lap("parse")

    overshoot = matrix.cells.largest * matrix.rows // CEILING  # beyond this, a row's sum would not fit
    exponent = matrix.cells.finest + (len(str(overshoot)) if overshoot else 0)
    units = matrix.cells.floor(exponent, CEILING).reshape(matrix.rows, matrix.rows)
    _refuse_unequal_sums(units, exponent)
    term_bytes = _bytes_per_term(rows, columns, is_labelled)
    terms = _terms(units, term_bytes, work.budget)
    if not len(terms.weights):
        raise invalid(
            ("matrix",), "The sums are too unequal: no permutation uses only positive entries.", "unequal_sums"
        )
    work.record.lap("solve")

    residual = residual_of(matrix.cells, terms, exponent, work.clock.stop)
    outcome = "check_failed" if residual is None else "optimal"
    work.record.solves.append(SolveRecord("decompose", "birkhoff", outcome, len(matrix.cells), 2 * matrix.rows))
    if residual is None:
        raise check_failed()
    work.record.lap("verify")

    answer: dict[str, Any] = {
        "terms": _written(terms, exponent, (rows.ids, columns.ids) if is_labelled else None, term_bytes, work.budget)
    }
    answer["residual"] = written(residual)
    if (seed := request.get("seed")) is not None:
        answer["draw"] = draw(terms.weights.tolist(), seed)
    body = dumps(
        answer | {"warnings": warnings_about(rows, work.clock.stop) + warnings_about(columns, work.clock.stop)}
    )
    work.record.lap("render")
    return body


def _refuse_bad_cells(matrix: Matrix) -> None:
    if matrix.rows != matrix.columns or not matrix.rows:
        raise invalid(
            ("matrix",), f"The matrix must be square and not empty, but it is {matrix.rows} x {matrix.columns}."
        )
    digits = matrix.cells.digits
    for is_bad, message in (
        (digits == ABSENT, "Write 0 here, not null."),
        (digits < 0, "An entry cannot be negative."),
    ):
        if is_bad.any():
            raise invalid(("matrix", *divmod(int(is_bad.argmax()), matrix.rows)), message)


def _labels(listed: list[Id] | None, noun: str, count: int, budget: Budget) -> Roster:
    roster = Roster(noun, range(count) if listed is None else listed, budget.stop)
    if len(roster) != count:
        raise invalid((f"{noun}s",), f"The matrix is {count} x {count}, but there are {len(roster)} {noun}s.")
    roster.refuse_repeats(f"{noun}s")
    return roster


def _refuse_unequal_sums(units: Values, exponent: int) -> None:
    sums = np.concatenate((units.sum(axis=1), units.sum(axis=0)))
    least, greatest, usual = int(sums.min()), int(sums.max()), int(np.sort(sums)[len(units)])
    if not greatest:
        raise invalid(("matrix",), "The rows and columns must have a positive sum, but every entry is 0.")
    if (greatest - least) * _SUMS_AGREE_WITHIN > greatest:
        odd, other = (greatest, least) if greatest - usual >= usual - least else (least, greatest)
        (is_column, index), (other_is_column, other_index) = (
            divmod(int((sums == s).argmax()), len(units)) for s in (odd, other)
        )
        message = (
            f"{'Column' if is_column else 'Row'} {index} sums to {text(join(odd, exponent))}, but"
            f" {'column' if other_is_column else 'row'} {other_index} sums to {text(join(other, exponent))}."
            " All rows and columns need the same sum, within 0.1%."
        )
        raise invalid(("matrix",) if is_column else ("matrix", index), message, "unequal_sums")


def _bytes_per_term(rows: Roster, columns: Roster, is_labelled: bool) -> int:
    permutation = 40 + len(dumps(list(range(len(rows)))))
    return permutation + (20 * len(rows) + len(dumps([*rows.ids, *columns.ids])) if is_labelled else 0)


def _terms(units: Values, bytes_per_term: int, budget: Budget) -> Terms:
    limit = budget.settings.max_answer_bytes
    most = min(limit // bytes_per_term, int(np.count_nonzero(units)))
    try:
        with budget.borrowed(most * len(units) * 4):
            terms = find_terms(units, most, budget.stop)
    except TooManyTermsError:
        what = f"The decomposition has more than {most:,} terms, of {bytes_per_term:,} bytes each"
        raise too_large(what, "max_answer_bytes", limit) from None
    return terms


def _written(
    terms: Terms, exponent: int, labels: tuple[Sequence[Id], Sequence[Id]] | None, term_bytes: int, budget: Budget
) -> object:
    def entries(part: slice) -> list[dict[str, Any]]:
        both = zip(written_list(terms.weights[part], exponent), terms.permutations[part].tolist(), strict=True)
        listed: list[dict[str, Any]] = [{"weight": weight, "permutation": permutation} for weight, permutation in both]
        if labels is not None:
            workers, tasks = labels
            for term in listed:
                term["assignments"] = [
                    {"worker": w, "task": tasks[c]} for w, c in zip(workers, term["permutation"], strict=True)
                ]
        return listed

    return in_pieces(len(terms.weights), entries, budget, weight=max(terms.permutations.shape[1], term_bytes // 100))
