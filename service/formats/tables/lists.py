"""Several names in one cell."""

import re
from collections import Counter
from collections.abc import Iterable

SEPARATORS = {"\n": "line breaks", ";": "semicolons", "|": "bars", ">": "angle brackets", ",": "commas"}

_PLACE = re.compile(r"^([0-9]{1,2})[.)] ?(?=[^\W\d])")
_BRACKETED = r"\([^()]{0,200}\)"


def separator_in(texts: Iterable[str]) -> str | None:
    """The first that is in a fair share of the cells that have any: names have commas more often than the others."""
    bare = [re.sub(_BRACKETED, "", text) for text in texts]
    counts = {separator: sum(separator in text for text in bare) for separator in SEPARATORS}
    most = max(counts.values())
    if not most and any(" " in text for text in bare) and all(text.replace(" ", "").isdigit() for text in bare):
        return " "
    parts = {part.strip() for text in bare if ";" in text for part in text.split(";")}
    if any("," in text and text in parts for text in bare):  # "Lee, B." stands alone, and in "Smith, A.; Lee, B."
        return ";"
    return next((separator for separator, count in counts.items() if count * 4 > most), None)


def items_of(text: str, separator: str | None) -> list[str]:
    """A separator between brackets is part of a name."""
    if separator is None:
        return [text]
    if text[0] + text[-1] == "[]" and text.count("[") == 1:  # as Python and JSON print a list
        return [item for each in items_of(text[1:-1] or " ", separator) if (item := each.strip("'\""))]
    items, start = [], 0
    for found in re.finditer(f"{_BRACKETED}|({re.escape(separator)})", text):
        if found[1]:
            items.append(text[start : found.start()])
            start = found.end()
    return [item for each in (*items, text[start:]) if (item := each.strip())]


def shares_items(texts: Iterable[str], separator: str) -> bool:
    """Cells that differ but have an item in common are lists, rather than names such as "Ethics, Law"."""
    counts = Counter(item for text in set(texts) for item in set(items_of(text, separator)))
    return sum(count for count in counts.values() if count > 1) * 3 > counts.total()


def are_numbered(texts: Iterable[str], separator: str | None) -> bool:
    """Whether every list reads "1. Maps, 2. Bees"."""
    return separator is not None and all(
        (found := _PLACE.match(item)) and found[1] == str(place)
        for text in texts
        for place, item in enumerate(items_of(text, separator), 1)
    )


def without_number(item: str) -> str:
    return _PLACE.sub("", item)
