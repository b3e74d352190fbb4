"""A multipart form: its files, and its other parts, which count as a query does."""

import re
from typing import Any

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from service.formats.tables.sheet import cleaned
from service.runtime.budget import Budget
from service.runtime.errors import ApiError
from service.runtime.work import File

_START = re.compile(rb"(?:\r\n)?--([ -~]{1,200})\r\n(?i:content-[a-z-]+):")
_MOST_PARTS = 100


def starts_like_a_form(head: bytes) -> bool:
    return bool(_START.match(head))


def parts_of(body: bytes, budget: Budget) -> tuple[list[File], dict[str, str]]:
    """The boundary is taken from the first line, since the content type is ignored."""
    budget.reserve(2 * len(body))
    files, fields = [], {}
    for headers, content in _split(body, budget):
        options = parse_options_header(headers.get(b"content-disposition", b""))[1]
        name = options.get(b"name", b"").decode(errors="replace")
        if name != "layout" and (b"filename" in options or name in ("file", "files", "file[]")):
            file_name = cleaned(options.get(b"filename", b"").decode(errors="replace"))
            if content or file_name:  # a browser sends an empty part for a picker that was not used
                files.append(File(file_name, content))
        elif content.strip():
            fields[name] = content.decode("utf-8-sig", "replace")
    return files, fields


def _split(body: bytes, budget: Budget) -> list[tuple[dict[bytes, bytes], bytes]]:
    parts: list[tuple[dict[bytes, bytes], bytearray]] = []
    name, value, ended = bytearray(), bytearray(), []

    def begin_part() -> None:
        if len(parts) == _MOST_PARTS:
            raise _invalid(f"it has more than {_MOST_PARTS} parts")
        parts.append(({}, bytearray()))

    def end_header() -> None:
        parts[-1][0][bytes(name).lower()] = bytes(value)
        del name[:], value[:]

    callbacks: Any = {
        "on_part_begin": begin_part,
        "on_header_field": lambda data, start, end: name.extend(data[start:end]),
        "on_header_value": lambda data, start, end: value.extend(data[start:end]),
        "on_header_end": end_header,
        "on_part_data": lambda data, start, end: parts[-1][1].extend(data[start:end]),
        "on_end": lambda: ended.append(True),
    }
    try:
        parser = MultipartParser(found[1] if (found := _START.match(body)) else b"", callbacks)
        for start in range(0, len(body), 1 << 20):
            budget.stop.check()
            parser.write(body[start : start + (1 << 20)])
    except FormParserError:
        raise _invalid("a part's boundary or headers are malformed") from None
    if not ended:
        raise _invalid("it is cut short")
    return [(headers, bytes(content)) for headers, content in parts]


def _invalid(cause: str) -> ApiError:
    return ApiError(400, "invalid_form", f"The body starts as a multipart form, but {cause}.")
