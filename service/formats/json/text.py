"""The ordinary JSON parser, which keeps decimals exact and notices repeated keys, and all its error messages."""

import json
import re
from collections import Counter
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any

from service.runtime.errors import ApiError, Fault
from service.schemas.markers import RepeatedKey
from solvers.kernels.stopping import Stop

ENDS_TOO_SOON = "it ends too soon. Is it cut short, or is a closing bracket or quote missing?"
NO_CONSTANTS = "JSON has no NaN or Infinity. Write null for a pair that is not allowed."

_SURROGATES = re.compile(r"\\(?:\\|u[dD][89abAB]..\\u[dD][c-fC-F]..|(u[dD][89a-fA-F]..))")
_LONGEST_INTEGER = 400
_LONG_RUN, _DIGITS_TO_ZERO = b"0" * _LONGEST_INTEGER, bytes.maketrans(b"123456789", b"0" * 9)


class TextError(Exception):
    """Not JSON. The position is a byte offset into the text that was parsed."""

    def __init__(self, position: int, cause: str, code: str = "invalid_json") -> None:
        super().__init__(cause)
        self.position, self.cause, self.code = position, cause, code

    def in_body(self, body: bytearray, position: int) -> ApiError:
        """The refusal, given where the fault lies in the whole body."""
        line_start = body.rfind(b"\n", 0, position) + 1
        line = body.count(b"\n", 0, line_start) + 1
        before = body[line_start:position]
        column = 1 + (len(before) if before.isascii() else len(before.decode(errors="replace")))
        near = body[max(line_start, position - 20) : position + 20].decode(errors="replace").splitlines()
        cause = _comma_cause(body, position) or self.cause if self.code == "invalid_json" else self.cause
        detail = f"The body is not valid JSON at line {line}, column {column}: {cause}"
        detail += f" Near: {near[0].strip()}" if near and near[0].strip() else ""
        return ApiError(400, self.code, detail, [Fault((), detail)], line=line, column=column, position=position)


def parse(raw: bytes | bytearray, stop: Stop, constant: Callable[[str], object] | None = None) -> Any:
    """`constant` gives the value of each `NaN` in the text."""
    try:
        text = raw.decode()
    except UnicodeDecodeError as error:
        cause = f"byte 0x{raw[error.start]:02X} is not UTF-8. Is it a legacy code page such as Windows-1252?"
        raise TextError(error.start, f"{cause} Save the text as UTF-8.", "invalid_encoding") from None

    def build_object(pairs: list[tuple[str, Any]]) -> dict[str, Any] | RepeatedKey:
        stop.check()
        built = dict(pairs)
        return built if len(built) == len(pairs) else RepeatedKey(Counter(k for k, _ in pairs).most_common(1)[0][0])

    try:
        value = json.loads(
            text,
            object_pairs_hook=build_object,
            parse_float=_decimal,
            parse_int=_integer if _LONG_RUN in raw.translate(_DIGITS_TO_ZERO) else None,
            parse_constant=constant,
        )
    except json.JSONDecodeError as error:
        raise TextError(len(text[: error.pos].encode()), _cause(error)) from None
    if "\\ud" in text or "\\uD" in text:
        _refuse_lone_surrogates(text)
    return value


def _decimal(written: str) -> Decimal:
    try:
        return Decimal(written)
    except InvalidOperation:  # an exponent of twenty digits; validation refuses it as out of range
        return Decimal("1e999999")


def _integer(written: str) -> int | Decimal:
    """`int` takes quadratic time, and refuses more than 4,300 digits."""
    return int(written) if len(written) <= _LONGEST_INTEGER else Decimal(written)


def _refuse_lone_surrogates(text: str) -> None:
    for match in _SURROGATES.finditer(text):
        if match[1]:
            raise TextError(len(text[: match.start()].encode()), f"\\{match[1]} is half of a surrogate pair.")


def _cause(error: json.JSONDecodeError) -> str:
    rest = error.doc[error.pos : error.pos + 5]
    if not error.doc[: error.pos + 1].strip():
        return "it is empty. Send a JSON object."
    if not rest:
        return ENDS_TOO_SOON
    if rest.startswith(("'", "“", "”", "‘", "’")):  # noqa: RUF001
        return 'strings and keys need straight double quotes (").'
    if rest.startswith(("//", "/*", "#")):
        return "JSON has no comments."
    if rest.startswith(("True", "False", "None")):
        return "write true, false and null in small letters, as JSON spells them."
    if rest.lower().startswith(("nan", "inf", "-inf", "+inf")):
        return NO_CONSTANTS
    if error.msg == "Extra data":
        return "more follows the end of the document. Use /v1/batch for several instances."
    if rest[0].isdigit() and error.msg.startswith("Expecting property"):
        return "expected a key in double quotes. If this is a decimal comma, write a point instead."
    return error.msg[0].lower() + error.msg[1:].removesuffix(" at").removesuffix(" starting") + "."


def _comma_cause(body: bytearray, position: int) -> str | None:
    """Python versions differ on whether they point at a trailing comma or at the bracket after it."""
    before, after = body[max(0, position - 200) : position].rstrip(), bytes(body[position : position + 200])
    closes = after[:1] in (b"]", b"}") and before.endswith(b",")
    if closes or (after[:1] == b"," and after[1:].lstrip()[:1] in (b"]", b"}")):
        return "a trailing comma stands before the closing bracket. Remove it."
    return None
