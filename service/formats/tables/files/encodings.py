"""The text of a CSV file, in whatever encoding it was saved."""

import codecs
import re

from service.formats.tables.sheet import unreadable
from service.runtime.errors import invalid, quoted

_MARKS = (  # UTF-32's mark starts with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_NAMES = {"utf-8-sig": "UTF-8", "mac-roman": "Mac Roman", "cp932": "Shift JIS", "cp949": "EUC-KR"}
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp874", "koi8_r", "cp932", "gb18030", "big5", "cp949"]
_NOT_TEXT = re.compile(r"idna|punycode|.*escape|undefined|utf-7|charmap")
_SAMPLE = 1 << 16


def text_of(file: str, content: bytes, encoding: str | None) -> tuple[str, str, bool]:
    """The text, the encoding's name, and whether that is a guess among code pages."""
    sure = _known(encoding) if encoding else evident_encoding(content)
    chosen = sure or ("utf-8" if _is_utf8(content) else _code_page(content[:_SAMPLE]))
    name = _NAMES.get(chosen, re.sub(r"^CP(?=12)", "Windows-", chosen.upper()))
    try:
        return content.decode(chosen).removeprefix("\ufeff"), name, not sure and chosen != "utf-8"
    except UnicodeError as error:
        at = getattr(error, "start", 0)
        line = content.count(b"\n", 0, at) + 1
        raise unreadable(file, f"line {line:,} is not {name} text. Save it as CSV UTF-8.") from None


def evident_encoding(content: bytes) -> str | None:
    """By a byte-order mark, or by the zero bytes that wide encodings put beside commas and digits."""
    if marked := next((name for mark, name in _MARKS if content.startswith(mark)), None):
        return marked
    head = content[:400]
    zeros = [head[start::4].count(0) * 4 > len(head) // 4 for start in range(4)]
    wide = {"0111": "utf-32-le", "1110": "utf-32-be", "0101": "utf-16-le", "1010": "utf-16-be"}
    return wide.get("".join(str(int(many)) for many in zeros))


def _known(encoding: str) -> str:
    try:
        name = codecs.lookup(encoding).name
        if not _NOT_TEXT.fullmatch(name):
            b"    ".decode(name, "replace")
            return name
    except (LookupError, ValueError):
        pass
    message = f'{quoted(encoding)} is no known encoding. Some are "utf-8", "windows-1250" and "shift_jis".'
    raise invalid(("layout", "encoding"), message, "invalid_layout")


def _is_utf8(content: bytes) -> bool:
    """Also if it is mostly so: one stray byte must not turn every other accent into two wrong letters."""
    text = content.decode(errors="replace")
    faults = text.count("\ufffd") - content.count("\ufffd".encode())
    return not faults or len(text) - len(text.encode("ascii", "ignore")) > 5 * faults


def _code_page(sample: bytes) -> str:
    """Latin text has its accents among plain letters. Other scripts have whole words of high bytes."""
    high = sum(map(len, re.findall(rb"[\x80-\xff]+", sample)))
    if sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample))) * 2 > high:
        from charset_normalizer import from_bytes

        if (best := from_bytes(sample.rpartition(b"\n")[0] or sample, cp_isolation=_OTHER_SCRIPTS).best()) is not None:
            return codecs.lookup(best.encoding).name
    is_from_old_mac = b"\r" in sample and b"\n" not in sample and re.search(rb"[a-z][\x80-\x9f][a-z]", sample)
    if is_from_old_mac or len(re.findall(rb"[a-z][\x80-\x89\x8b-\x90\x98\x99\x9b\x9d\x9f]", sample)) * 3 > high:
        return "mac-roman"
    return "iso8859-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample) else "cp1252"
