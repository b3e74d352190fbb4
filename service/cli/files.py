"""Runs an operation on files, for the command line. Answers go to standard output, refusals to standard error."""

import os
import shlex
import sys
from pathlib import Path

from service.formats.bodies import HEAD_BYTES, is_binary, is_table
from service.formats.json.document import decode
from service.formats.json.encodings import take_utf8
from service.formats.json.writing import dumps
from service.formats.tables.files.encodings import evident_encoding
from service.formats.tables.files.opening import starts_like_json
from service.operations.catalogue import OPERATIONS, perform
from service.operations.warmup import is_compiled
from service.runtime.errors import ApiError, enforce, pointer
from service.runtime.settings import Settings
from service.runtime.work import File, Work
from solvers.kernels.cores import CORES

_REFUSED_ITEM = b'{"status":"error","error":{'
_EXIT_CODES = {413: 3, 503: 3, 504: 3, 500: 4}


def run_on_files(
    command: str, names: list[str], settings: Settings, query: dict[str, str] | None = None, output: str | None = None
) -> int:
    CORES.count = settings.cores
    if not is_compiled():
        print("matchproof: compiling what this needs; `matchproof compile` prepares everything once", file=sys.stderr)
    try:
        if names.count("-") > 1:
            raise ApiError(400, "usage", "Only one of the files can be standard input.")
        with Work(settings) as work:
            work.query = _completed(query or {}, names, output)
            _fill(work, command, names, [_read(name, settings) for name in names])
            work.start_clock()
            answer = perform(OPERATIONS[command], work)
        if isinstance(answer, ApiError):
            raise answer
        _write(answer + b"\n" * (work.media_type == "application/json"), output)
    except ApiError as error:
        _complain(error)
        return _EXIT_CODES.get(error.status, 2)
    for remark in work.remarks:
        print(_printable(remark), file=sys.stderr)
    if command == "verify":
        return int(b'"optimal":true' not in answer[:40])
    if command == "solve":
        return int(work.record.solves[-1].outcome == "infeasible")
    return int(command == "batch" and _REFUSED_ITEM in answer)  # inside a string, its quotes would be escaped


def _completed(query: dict[str, str], names: list[str], output: str | None) -> dict[str, str]:
    """With the layout that a file holds, and the format that the output's name asks for."""
    if "layout" in query and not query["layout"].lstrip().startswith("{"):
        content = _read(query["layout"], Settings())
        query["layout"] = content.decode(evident_encoding(bytes(content)) or "utf-8", "replace")
    if output not in (None, "-"):
        if any(Path(name).resolve() == Path(output).resolve() for name in names):
            raise ApiError(400, "usage", f"The answer would overwrite {output}, which is read. Choose another name.")
        if (suffix := Path(output).suffix[1:].lower()) in ("csv", "xlsx"):
            query.setdefault("format", suffix)
        elif suffix in ("xls", "ods", "tsv") and "format" not in query:
            raise ApiError(400, "usage", f"An answer cannot be written as .{suffix}. Use .xlsx, .csv or .json.")
    elif query.get("format") == "xlsx" and sys.stdout.isatty():
        raise ApiError(400, "usage", "A workbook cannot be shown in a terminal. Add -o plan.xlsx.")
    return query


def _complain(error: ApiError) -> None:
    readings, detail = error.extra.get("readings", []), error.detail.removesuffix(" More are listed in errors.")
    lines = [f"matchproof: {error.code}: {detail.rpartition(' (1) ')[0] or detail if readings else detail}"]
    lines += [f"  At {pointer(place)}: {message}" for place, message in error.faults[1:]]
    for reading in readings:
        layout = reading["layout"]
        option = f"--values {layout['values']}" if error.code == "values_needed" else ""
        lines += [f"  {reading['description']}", f"    {option or '--layout ' + shlex.quote(dumps(layout).decode())}"]
    print("\n".join(map(_printable, lines)), file=sys.stderr)


def _printable(line: str) -> str:
    """A sheet's name may hold what a terminal would obey."""
    return "".join(letter if letter.isprintable() else " " for letter in line)


def _write(answer: bytes, output: str | None) -> None:
    if output in (None, "-"):
        sys.stdout.buffer.write(answer)
        return
    try:
        Path(output).write_bytes(answer)
    except OSError as error:
        raise ApiError(400, "unwritable", f"Cannot write {output}: {error.strerror}.") from None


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


def _fill(work: Work, command: str, names: list[str], contents: list[bytearray]) -> None:
    head = bytes(contents[0][:HEAD_BYTES])
    if command == "verify" and is_binary(head):
        work.files, work.body = (
            [File("", bytes(contents[0]))],
            _checked_text(names[1], contents[1], work.budget.settings),
        )
    elif command == "verify" and not work.query:
        instance, answer = (_checked_text(*file, work.budget.settings) for file in zip(names, contents, strict=True))
        work.body = bytearray(b'{"instance":') + instance + b',"answer":' + answer + b"}"
    elif command == "verify":
        raise ApiError(400, "usage", "An instance in JSON takes no --set. Put its fields in it.")
    elif len(names) > 1 or (command in ("solve", "import") and is_table(head, names[0])):
        titles = ("" if name == "-" else os.fsencode(Path(name).name).decode(errors="replace") for name in names)
        work.files = [File(title, bytes(content)) for title, content in zip(titles, contents, strict=True)]
    elif work.query.keys() - {"format"} and starts_like_json(head):
        raise ApiError(400, "usage", "An instance in JSON takes no --values, --layout or --set. Put its fields in it.")
    else:
        work.body = contents.pop()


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
