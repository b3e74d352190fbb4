"""The way in from Python: the operations as functions, with values in place of bodies. `matchproof` exports these."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from service.embedded.running import Error, run, run_for_bytes

__all__ = ["Error", "batch", "decompose", "explain", "import_tables", "solve", "solve_to_sheet", "verify"]

Document = Mapping[str, Any]
Source = Document | str | bytes | os.PathLike[str]
"""A document, the bytes of a request's body, JSON text, or the path of a file."""
Files = Sequence[str | bytes | os.PathLike[str]]
"""Spreadsheets that belong together, each as a path or as bytes."""


def solve(
    instance: Source | Files, /, *, decimals: bool = False, limits: bool = False, **fields: Any
) -> dict[str, Any]:
    """The best plan for an instance of any kind, with its certificate: what `POST /v1/solve` answers.

    `costs` may be a NumPy array, a SciPy sparse matrix, or a DataFrame whose labels are the ids. Further keywords are
    fields of the instance. With `decimals`, fractions come back as `Decimal`s. With `limits`, the server's limits on
    size and time apply. A refusal raises `Error`; an instance with no valid plan is an answer.

    >>> answer = solve({"workers": ["ana", "bo"], "tasks": ["weld", "pack"], "costs": [[4, 7], [3, 9]]})
    >>> answer["status"], answer["objective"], answer["assignments"][0]
    ('optimal', 10, {'worker': 'ana', 'task': 'pack', 'cost': 7})
    """
    return run("solve", instance, fields, decimals=decimals, limits=limits)


def solve_to_sheet(
    instance: Source | Files, /, format: Literal["xlsx", "csv"] = "xlsx", *, limits: bool = False, **fields: Any
) -> bytes:
    """As `solve`, but the answer is the bytes of a workbook or a CSV file.

    >>> solve_to_sheet(b"cost,weld,pack\\nana,4,7\\nbo,3,9", "csv").splitlines()[1]
    b'ana,pack,7,assigned,,optimal'
    """
    return run_for_bytes("solve", instance, fields, limits=limits, format_=format)


def import_tables(
    files: str | bytes | os.PathLike[str] | Files, /, *, decimals: bool = False, limits: bool = False, **fields: Any
) -> dict[str, Any]:
    """Reads spreadsheets into an instance, as `POST /v1/import` does. Keywords are `values`, `layout` and fields.

    >>> import_tables(b"name,weld,pack\\nana,4,7\\nbo,3,", values="costs")["instance"]["costs"]
    [[4, 7], [3, None]]
    """
    return run("import", files, fields, decimals=decimals, limits=limits)


def verify(
    instance: Source, answer: Source | None = None, *, decimals: bool = False, limits: bool = False, **fields: Any
) -> dict[str, Any]:
    """Checks an answer from anywhere against its instance, with no solver: what `POST /v1/verify` answers.

    >>> instance = {"costs": [[4, 7], [3, 9]]}
    >>> verify(instance, solve(instance))["optimal"]
    True
    """
    request = instance if answer is None else {"instance": instance, "answer": answer}
    return run("verify", request, fields, decimals=decimals, limits=limits)


def explain(
    instance: Source, questions: Iterable[Document] | None = None, *, decimals: bool = False, limits: bool = False
) -> dict[str, Any]:
    """Answers questions about an instance's best plan, as `POST /v1/explain` does. It takes that whole request too.

    >>> found = explain({"costs": [[4, 7], [3, 9]]}, [{"ask": "next_best", "count": 1}])
    >>> found["base"]["objective"], len(found["answers"])
    (10, 1)
    """
    request = instance if questions is None else {"instance": instance, "questions": questions}
    return run("explain", request, {}, decimals=decimals, limits=limits)


def batch(
    instances: Iterable[Document] | Source, /, *, decimals: bool = False, limits: bool = False, **fields: Any
) -> dict[str, Any]:
    """Solves many instances, as `POST /v1/batch` does. It takes that whole request too. A bad item fails alone.

    >>> [answer["status"] for answer in batch([{"costs": [[1]]}, {"cost": [[1]]}])["answers"]]
    ['optimal', 'error']
    """
    request = instances if isinstance(instances, Mapping | str | bytes | os.PathLike) else {"instances": instances}
    return run("batch", request, fields, decimals=decimals, limits=limits)


def decompose(matrix: Any, /, *, decimals: bool = False, limits: bool = False, **fields: Any) -> dict[str, Any]:
    """Writes a matrix as a lottery over permutations, as `POST /v1/decompose` does. It takes that whole request too.

    >>> decompose([[0.75, 0.25], [0.25, 0.75]])["terms"][0]
    {'weight': 0.75, 'permutation': [0, 1]}
    """
    request = matrix if isinstance(matrix, Mapping | str | bytes | os.PathLike) else {"matrix": matrix}
    return run("decompose", request, fields, decimals=decimals, limits=limits)
