"""Brings a body to plain UTF-8: without gzip, a byte-order mark or the wide encodings that PowerShell writes."""

import codecs
import zlib

from service.runtime.budget import Budget
from service.runtime.errors import ApiError, enforce
from service.runtime.work import Work

_PIECE = 1 << 20
_WORKBOOK_GROWTH = 10  # what zip usually saves on a sheet
GZIP_MAGIC = b"\x1f\x8b"
_MARKS = (  # UTF-32's mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


def expected_size(body: bytearray) -> int:
    """After gzip, if its trailer is honest. A workbook, which a form may hold too, never counts as small."""
    if body.startswith((b"PK", b"--")):
        return max(len(body) * _WORKBOOK_GROWTH, _PIECE)
    return max(len(body), int.from_bytes(body[-4:], "little")) if body.startswith(GZIP_MAGIC) else len(body)


def unzip(work: Work) -> None:
    if work.gzipped or work.body.startswith(GZIP_MAGIC):
        work.body, work.gzipped = _gunzipped(work.body, work.budget), False


def take_utf8(work: Work) -> bytearray:
    """Takes the body out of the work, so that it is freed as soon as it has been read."""
    unzip(work)
    body, work.body = work.body, bytearray()
    if body[:1] == b"{" and body[1:2] != b"\0":
        return body
    mark, encoding = next(((m, name) for m, name in _MARKS if body.startswith(m)), (b"", _unmarked_encoding(body)))
    del body[: len(mark)]
    return body if encoding == "utf-8" else _transcoded(body, encoding, work.budget)


def _unmarked_encoding(body: bytearray) -> str:
    """JSON starts with ASCII, so the zero bytes among the first four give a wide encoding away."""
    zeros = "".join("x" if byte else "0" for byte in body[:4])
    return {"x000": "utf-32-le", "000x": "utf-32-be", "x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros, "utf-8")


def _gunzipped(body: bytearray, budget: Budget) -> bytearray:
    plain = bytearray()
    stream = zlib.decompressobj(wbits=31)
    try:
        for start in range(0, len(body), 1 << 14):
            pending, full = bytes(body[start : start + (1 << 14)]), False
            while pending or (full and not stream.eof):
                budget.stop.check()
                if stream.eof:  # a gzip file may be several, end to end
                    stream = zlib.decompressobj(wbits=31)
                piece = stream.decompress(pending, _PIECE)
                pending, full = stream.unused_data or stream.unconsumed_tail, len(piece) == _PIECE
                enforce(
                    budget.settings, "max_body_bytes", len(plain) + len(piece), "The body unzips to {} bytes or more"
                )
                budget.reserve(len(piece))
                plain += piece
    except zlib.error as error:
        raise ApiError(400, "invalid_gzip", f"The body is not valid gzip: {str(error).split(': ')[-1]}.") from None
    if not stream.eof:
        raise ApiError(400, "invalid_gzip", "The gzip body is cut short.")
    return plain


def _transcoded(body: bytearray, encoding: str, budget: Budget) -> bytearray:
    budget.reserve(len(body) * 3 // 2)
    decoder, plain = codecs.getincrementaldecoder(encoding)(), bytearray()
    for start in range(0, len(body), _PIECE):
        budget.stop.check()
        try:
            plain += decoder.decode(body[start : start + _PIECE], start + _PIECE >= len(body)).encode()
        except UnicodeDecodeError as error:
            detail = f"The body starts as {encoding.upper()}, but is not that near byte {start + error.start:,}."
            raise ApiError(400, "invalid_encoding", f"{detail} Save it as UTF-8.") from None
    return plain
