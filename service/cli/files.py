"""Runs an operation on files, for the command line. Answers go to standard output, refusals to standard error."""

import sys
from pathlib import Path

from service.formats.json.document import decode
from service.formats.json.encodings import take_utf8
from service.operations.catalogue import OPERATIONS, perform
from service.operations.warmup import is_compiled
from service.runtime.errors import ApiError, enforce, pointer
from service.runtime.settings import Settings
from service.runtime.work import Work
from solvers.kernels.cores import CORES

_NEGATIVE = {"solve": b'{"status":"infeasible"', "batch": b'{"status":"error","error":{'}
_EXIT_CODES = {413: 3, 503: 3, 504: 3, 500: 4}


def run_on_files(command: str, names: list[str], settings: Settings) -> int:
    CORES.count = settings.cores
    if not is_compiled():
        print("matchproof: compiling what this needs; `matchproof compile` prepares everything once", file=sys.stderr)
    try:
        if names.count("-") > 1:
            raise ApiError(400, "usage", "Only one of the files can be standard input.")
        answer = _answer(command, names, [_read(name, settings) for name in names], settings)
    except ApiError as error:
        print(f"matchproof: {error.code}: {error.detail.removesuffix(' More are listed in errors.')}", file=sys.stderr)
        for place, message in error.faults[1:]:
            print(f"  At {pointer(place)}: {message}", file=sys.stderr)
        return _EXIT_CODES.get(error.status, 2)
    sys.stdout.buffer.write(answer + b"\n")
    if command == "verify":
        return int(b'"optimal":true' not in answer[:40])
    return int(command in _NEGATIVE and _NEGATIVE[command] in answer)  # inside a string, its quotes would be escaped


def _read(name: str, settings: Settings) -> bytearray:
    try:
        with Path(name).open("rb") if name != "-" else sys.stdin.buffer as file:
            content = bytearray()
            while piece := file.read(1 << 20):
                content += piece
                enforce(settings, "max_body_bytes", len(content), "The file has {} bytes or more")
    except OSError as error:
        raise ApiError(400, "unreadable", f"Cannot read {name}: {error.strerror}.") from None
    return content


def _answer(command: str, names: list[str], contents: list[bytearray], settings: Settings) -> bytes:
    with Work(settings) as work:
        if command == "verify":
            instance, answer = (_checked_text(*file, settings) for file in zip(names, contents, strict=True))
            contents = [bytearray(b'{"instance":') + instance + b',"answer":' + answer + b"}"]
        work.body = contents.pop()
        work.start_clock()
        result = perform(OPERATIONS[command], work)
    if isinstance(result, ApiError):
        raise result
    return result


def _checked_text(name: str, content: bytearray, settings: Settings) -> bytearray:
    """One of several files as UTF-8. It is decoded on its own, so that an error has the file's name and line."""
    with Work(settings) as work:
        try:
            work.body = content
            work.body = text = take_utf8(work)
            decode(work)
        except ApiError as error:
            raise ApiError(error.status, error.code, f"In {name}: {error.detail}") from None
    return text
