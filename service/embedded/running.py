"""Runs one operation for a Python caller."""

import os
from collections.abc import Mapping
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from service.embedded.containers import with_plain_containers
from service.embedded.values import body_of, values_in
from service.formats.bodies import HEAD_BYTES, is_binary, is_table
from service.operations.catalogue import OPERATIONS, perform
from service.runtime.errors import ApiError, enforce
from service.runtime.settings import Settings
from service.runtime.work import File, Work
from solvers.library.interrupts import interruptibly

_FILES = (str, bytes, os.PathLike)
_BULK = ("costs", "worker_points", "task_points")
_NEVER = 10**9  # seconds
_BOUNDLESS = 2**62
_KEPT_LIMITS = ("max_nesting", "max_table_bytes")  # they guard against broken or hostile files, not large problems


class Error(ValueError):
    """A refusal. `problem` is the problem document that HTTP would send, and the message is its `detail`.

    >>> try:
    ...     solve({"costs": [[1, 2], [3]]})
    ... except Error as error:
    ...     error.problem["status"], error.problem["errors"][0]["pointer"]
    (422, '/costs/1')
    """

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(problem)
        self.problem = problem

    def __str__(self) -> str:
        return str(self.problem["detail"])


def run(name: str, request: Any, fields: dict[str, Any], *, decimals: bool, limits: bool) -> dict[str, Any]:
    answer: dict[str, Any] = values_in(run_for_bytes(name, request, fields, limits=limits), decimals)
    return answer


def run_for_bytes(name: str, request: Any, fields: dict[str, Any], *, limits: bool, format_: str = "") -> bytes:
    with Work(Settings() if limits else _without_limits()) as work:
        try:
            _fill(work, request, fields, name)
            work.query["format"] = format_
            work.start_clock()
            result = interruptibly(partial(perform, OPERATIONS[name], work), work.clock.stop)
        except ApiError as error:
            result = error
    if isinstance(result, ApiError):
        raise Error(result.document())
    return result


@cache
def _without_limits() -> Settings:
    """Each limit is as high as its setting allows."""
    highest: dict[str, Any] = {
        name: min((rule.le for rule in field.metadata if hasattr(rule, "le")), default=_BOUNDLESS)
        for name, field in Settings.model_fields.items()
        if name.startswith("max_") and name not in _KEPT_LIMITS
    }
    times = {"default_time_limit": _NEVER, "max_time_limit": _NEVER}
    return Settings.model_construct(None, **highest | times)


def _fill(work: Work, request: Any, fields: dict[str, Any], operation: str) -> None:
    if isinstance(request, list | tuple) and request and all(isinstance(each, _FILES) for each in request):
        work.files = [File(_name_of(each), _content_of(each) or b"") for each in request]
        work.query = values_in(body_of(fields), decimals=True)
    elif (content := _content_of(request)) is not None and is_table(content[:HEAD_BYTES], _name_of(request)):
        work.files, work.query = [File(_name_of(request), content)], values_in(body_of(fields), decimals=True)
    elif content is not None and not (fields and _is_json(content)):
        work.body, work.query = bytearray(content), values_in(body_of(fields), decimals=True)
    elif operation == "verify" and (content := _binary_instance_of(request)) is not None:
        work.files, work.query = [File("", content)], values_in(body_of(fields), decimals=True)
        work.body = bytearray(body_of(_document_of(request.get("answer"))))
    else:
        request = _document_of(request)
        if operation == "verify" and fields and isinstance(request, Mapping):
            instance = _document_of(request.get("instance"))
            request, fields = (
                {**request, "instance": {**instance, **fields} if isinstance(instance, Mapping) else instance},
                {},
            )
        if isinstance(request, Mapping):
            parts = {key: _document_of(request[key]) for key in ("instance", "answer") if key in request}
            request = with_plain_containers({**request, **parts, **fields})
            if operation == "solve":
                work.arrays = {key: request.pop(key) for key in _BULK if _is_matrix(request.get(key))}
        work.body = bytearray(body_of(request))
    enforce(work.budget.settings, "max_body_bytes", len(work.body), "The request has {} bytes")


def _binary_instance_of(request: object) -> bytes | None:
    content = _content_of(request.get("instance")) if isinstance(request, Mapping) else None
    return content if content is not None and is_binary(content[:HEAD_BYTES]) else None


def _is_matrix(value: object) -> bool:
    return type(value) is np.ndarray and value.ndim == 2 and value.size > 0 and value.dtype.kind in "iuf"


def _name_of(source: object) -> str:
    is_path = isinstance(source, os.PathLike) or (isinstance(source, str) and source.lstrip()[:1] not in "{[")
    return os.fsencode(Path(str(source)).name).decode(errors="replace") if is_path else ""


def _content_of(source: object) -> bytes | None:
    """None for values, which are no text and no file."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and source.lstrip().startswith(("{", "[")):
        return source.encode(errors="replace")
    return Path(source).read_bytes() if isinstance(source, str | os.PathLike) else None


def _is_json(content: bytes) -> bool:
    return content[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def _document_of(source: object) -> object:
    if (content := _content_of(source)) is None:
        return source
    try:
        return values_in(content, decimals=True)
    except (ValueError, RecursionError) as error:
        raise ApiError(400, "invalid_json", f"The text is not valid JSON: {error}.") from None
