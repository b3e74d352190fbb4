"""An answer as a reader of sheets gets it, and the choice of its format."""

from decimal import Decimal
from typing import NamedTuple

from service.formats.query import Query, choice_in

Entry = str | int | Decimal | None

MEDIA_TYPES = {
    "json": "application/json",
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}
CONTENT_TYPES = MEDIA_TYPES | {"csv": "text/csv; charset=utf-8"}


class Page(NamedTuple):
    name: str
    headings: list[str]
    rows: list[list[Entry]]


class Report(NamedTuple):
    status: str
    headline: str  # what the status means, or why there is no plan
    gist: str  # the result in one line
    plan: Page
    left_out: Page  # the first columns of the plan's page, and the reason
    loads: list[Page]
    totals: list[tuple[str, Entry]]
    warnings: list[str]
    reading: list[str]


def format_of(query: Query, accept: str) -> str:
    """The query wins. Among the accepted types, the highest weight does, and then the first."""
    if chosen := choice_in(query, "format", tuple(MEDIA_TYPES)) if query else None:
        return chosen
    if "csv" not in accept.lower() and "sheet" not in accept.lower():
        return "json"
    names = {media_type: name for name, media_type in MEDIA_TYPES.items()} | {"*/*": "json"}
    offers = []
    for offer in accept.lower().replace(" ", "").split(","):
        media_type, *parameters = offer.split(";")
        weight = next((each[2:] for each in parameters if each.startswith("q=")), "1")
        if media_type in names and weight.replace(".", "", 1).isdecimal() and float(weight):
            offers.append((float(weight), media_type != "*/*", names[media_type]))
    return max(offers, key=lambda offer: offer[:2], default=(0, False, "json"))[2]
