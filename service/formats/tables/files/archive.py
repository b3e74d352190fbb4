"""The zipped XML that both kinds of workbook are made of, read as a stream.

The workbook libraries fill the rectangle around a sheet's cells, which one stray cell makes larger than any memory,
and calamine reads an error cell as an empty one, which would forbid a pair in silence.
"""

import io
import lzma
import math
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from decimal import Decimal
from xml.parsers import expat

from service.formats.tables.sheet import Allowance, Numeral, unreadable
from service.runtime.errors import ApiError
from service.runtime.work import File

Attributes = dict[str, str]

_PIECE = 1 << 18
_MOST_PARTS, _DEEPEST, _LONGEST_TAG = 10_000, 100, 1 << 21  # far beyond any workbook; expat holds each in memory
_BYTES_PER_BYTE = 20  # of XML in which every tag is new, since expat keeps their names
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError, expat.ExpatError),
    *(EOFError, OSError, RuntimeError, LookupError, ValueError, ArithmeticError),
)


class Archive:
    def __init__(self, file: File, allowance: Allowance) -> None:
        self.file, self.allowance = file.name, allowance
        if file.content.count(b"PK\x01\x02") > _MOST_PARTS:
            raise unreadable(file.name, f"it has more than {_MOST_PARTS:,} parts.")
        self._zip = zipfile.ZipFile(io.BytesIO(file.content))
        self._parts = {part.filename.replace("\\", "/").lstrip("/").lower(): part for part in self._zip.infolist()}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def scan(
        self,
        name: str,
        start: Callable[[str, Attributes], None],
        end: Callable[[str], None] | None = None,
        text: Callable[[str], None] | None = None,
    ) -> None:
        """Tags come without their prefix. `zipfile` never gives more than a part's stated size."""
        part = self._parts[name.lower()]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("no spreadsheet compresses so")
        self.allowance.spend(part.file_size)
        parser, fed = _parser_for(start, end, text), 0
        with self._zip.open(part) as stream, self.allowance.budget.borrowed(part.file_size * _BYTES_PER_BYTE):
            while piece := stream.read(_PIECE):
                self.allowance.budget.stop.check()
                parser.Parse(piece)
                if (fed := fed + len(piece)) - parser.CurrentByteIndex > _LONGEST_TAG:
                    raise ValueError("no spreadsheet has so long a tag")
            parser.Parse(b"", True)

    def elements(self, name: str, *tags: str) -> list[tuple[str, Attributes]]:
        """For the small parts. One that is missing has none."""
        found: list[tuple[str, Attributes]] = []

        def keep(tag: str, attributes: Attributes) -> None:
            if tag in tags:
                self.allowance.budget.reserve(1000)
                found.append((tag, {key.rpartition(":")[2]: value for key, value in attributes.items()}))

        if name in self:
            self.scan(name, keep)
        return found


def _parser_for(
    start: Callable[[str, Attributes], None], end: Callable[[str], None] | None, text: Callable[[str], None] | None
) -> expat.XMLParserType:
    depth = 0

    def enter(tag: str, attributes: Attributes) -> None:
        nonlocal depth
        if (depth := depth + 1) > _DEEPEST:
            raise ValueError("no spreadsheet nests so deep")
        start(tag.rpartition(":")[2], attributes)

    def leave(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end is not None:
            end(tag.rpartition(":")[2])

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = enter, leave, text
    return parser


@contextmanager
def damage_refused(file: str) -> Iterator[None]:
    try:
        yield
    except ApiError:
        raise
    except _DAMAGE:
        raise unreadable(file, "the workbook is damaged or cut short. Open it, and save it again.") from None


def numeral_of(stored: str) -> Numeral:
    """To the 15 digits that a spreadsheet shows, so that a stored 1.1000000000000001 is the 1.1 that was typed."""
    if stored.isascii() and stored.isdigit():
        return Numeral(stored)
    if not math.isfinite(number := float(stored)):
        raise ValueError(stored)
    shown = Decimal(f"{number + 0.0:.15g}")
    return Numeral(f"{shown:f}" if abs(shown.adjusted()) < 21 else shown)


def moment_of(moment: datetime) -> str:
    moment += timedelta(milliseconds=500)
    return moment.isoformat(" ", "seconds").removesuffix(" 00:00:00").removesuffix(":00")


def clock_of(seconds: float) -> str:
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{rest:02}" if rest else "")


def _refuse_doctype(*_: object) -> None:
    raise ValueError("no spreadsheet declares entities")
