"""Refusals, as RFC 9457 problem documents of bounded size."""

from collections.abc import Iterable, Sequence
from http import HTTPStatus
from typing import Any, NamedTuple

import orjson

from service.runtime.settings import Settings

Place = tuple[str | int, ...]
"""The keys and indexes that lead from the root of a document to a value."""

MOST_FAULTS = 20
_MOST_BYTES = 8000


class Fault(NamedTuple):
    place: Place
    message: str

    def under(self, *outer: str | int) -> "Fault":
        return Fault((*outer, *self.place), self.message)


class ApiError(Exception):
    """`extra` adds members to the document. The caller keeps them small."""

    def __init__(self, status: int, code: str, detail: str = "", faults: Iterable[Fault] = (), **extra: Any) -> None:
        super().__init__(code)
        self.status, self.code, self.extra = status, code, extra
        self.faults = list(faults)[:MOST_FAULTS]
        self._detail = detail

    @property
    def detail(self) -> str:
        if self._detail or not self.faults:
            return self._detail
        place, message = self.faults[0]
        more = " More are listed in errors." if len(self.faults) > 1 else ""
        return f"At {pointer(place)}: {message}{more}" if place else message + more

    def under(self, *outer: str | int) -> "ApiError":
        """The same error, for a document that holds this one at `outer`."""
        return ApiError(self.status, self.code, self._detail, (f.under(*outer) for f in self.faults), **self.extra)

    def document(self) -> dict[str, Any]:
        errors = [{"pointer": pointer(place), "message": shortened(message, 400)} for place, message in self.faults]
        document = {
            "type": "about:blank",
            "title": HTTPStatus(self.status).phrase,
            "status": self.status,
            "code": self.code,
            "detail": shortened(self.detail, 900),
            **self.extra,
            "errors": errors,
        }
        while errors and len(orjson.dumps(document)) > _MOST_BYTES:
            errors.pop()
        return document


def invalid(place: Place, message: str, code: str = "invalid_instance") -> ApiError:
    return ApiError(422, code, faults=[Fault(place, message)])


def refuse_any(faults: Sequence[Fault], code: str = "invalid_instance") -> None:
    if faults:
        raise ApiError(422, code, faults=faults)


def too_large(what: str, setting: str, limit: int) -> ApiError:
    variable = f"MATCHPROOF_{setting.upper()}"
    detail = f"{what}, and the limit is {limit:,}. The operator can raise it with {variable}."
    return ApiError(413, "limit_exceeded", detail, setting=variable, limit=limit)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def enforce(settings: Settings, setting: str, amount: int, what: str) -> None:
    """`what` is a clause with a `{}` for the amount."""
    limit: int = getattr(settings, setting)
    if amount > limit:
        raise too_large(what.format(f"{amount:,}"), setting, limit)


def overloaded(reason: str) -> ApiError:
    return ApiError(503, "overloaded", f"The server is busy: {reason}. Send the request again shortly.")


def check_failed() -> ApiError:
    return ApiError(500, "check_failed", "The answer failed its own check, so it is withheld. Please report this bug.")


def pointer(place: Place) -> str:
    steps = (shortened(str(step), 60).replace("~", "~0").replace("/", "~1") for step in place)
    return "".join(f"/{step}" for step in steps)


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else text[: length - 1] + "…"


def quoted(name: str | int) -> str:
    """A user's id or key, as it would stand in JSON, cut short."""
    return str(name) if isinstance(name, int) else orjson.dumps(shortened(name, 60)).decode()
