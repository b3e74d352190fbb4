"""Numbers as people write them. Whether 1,234 is more than a thousand is decided by the table's other cells."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from service.formats.tables.sheet import Numeral

Number = int | Decimal

_SIGNS = "$€£¥₹"
_NUMBER = re.compile(
    rf"(?P<sign>[-+(]?) ?[{_SIGNS}]? ?(?P<inner>-?)(?P<digits>[0-9](?:[0-9.,' ]*[0-9])?\.?|[.,][0-9]+)"
    rf"(?P<power>[eE][-+]?[0-9]{{1,3}})? ?(?P<unit>[%{_SIGNS}]|km|kg|mi|min|mins|m|h|hrs?|hours?|pts|EUR|USD|GBP|CHF)?"
    r"(?P<end>[-)]?)"
)
_WITH_DECIMAL = {
    point: re.compile(rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?:[{comma}' ][0-9]{{3}})+)(?:[{point}][0-9]*)?")
    for point, comma in (".,", ",.")
}
_EVIDENT = re.compile(r"-?[0-9]{1,17}(?:\.(?:[0-9]{1,2}|[0-9]{4,30}))?")  # three decimals might be thousands
_LONGEST = 100


class Written(NamedTuple):
    values: dict[str, Number]  # for each decimal sign with which the text is a number
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return len(set(self.values.values())) > 1


def written(text: str) -> Written | None:
    if len(text) > _LONGEST:
        return None
    if isinstance(text, Numeral) or (text.isascii() and text.isdigit()):
        return Written(dict.fromkeys(".,", _simplest(Decimal(text))))
    if not text.isascii():
        if any(unicodedata.category(sign) == "No" for sign in text):  # 2² and 1½ would become other numbers
            return None
        text = unicodedata.normalize("NFKC", text).translate({0x2212: "-", 0x2013: "-", 0x2019: "'"})
    found = _NUMBER.fullmatch(text.removeprefix("'"))
    if found is None or (signs := found["sign"] + found["inner"] + found["end"]) not in ("", "+", "-", "()"):
        return None
    values = {}
    for point, pattern in _WITH_DECIMAL.items():
        if pattern.fullmatch(found["digits"]):
            digits = re.sub(rf"[^0-9{point}]", "", found["digits"]).replace(",", ".")
            power = int((found["power"] or "e0")[1:]) - 2 * (found["unit"] == "%")
            values[point] = _simplest(Decimal(f"{'-' if signs in ('-', '()') else ''}{digits}e{power}"))
    return Written(values, "" if found["unit"] == "%" else found["unit"] or "") if values else None


def evident(text: str) -> Number | None:
    """The short way, for a number that no convention reads otherwise."""
    if not _EVIDENT.fullmatch(text):
        return None
    return _simplest(Decimal(text)) if "." in text else int(text)


def is_number(text: str) -> bool:
    return _EVIDENT.fullmatch(text) is not None or written(text) is not None


def decimal_sign_in(texts: Iterable[str]) -> set[str]:
    """The decimal signs that these cells prove."""
    numbers = (number for text in texts if ("," in text or "." in text) and (number := written(text)))
    return {next(iter(number.values)) for number in numbers if len(number.values) == 1}


def _simplest(number: Decimal) -> Number:
    return int(number) if number == number.to_integral_value() and number.adjusted() < 18 else number
