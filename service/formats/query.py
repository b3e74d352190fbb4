"""The query of a request: how to read its body, how to write its answer, and fields that the body has no place for."""

from collections.abc import Mapping
from typing import Any

from service.formats.json.text import TextError, parse
from service.runtime.errors import ApiError, quoted
from service.schemas.suggestions import did_you_mean
from solvers.kernels.stopping import Stop

Query = Mapping[str, Any]
"""Text, from a URL, a form or the command line. The library also passes values as they are."""

_NOT_FIELDS = ("format", "layout", "preview", "values")
_MOST_BRACKETS = 200


def choice_in(query: Query, name: str, choices: tuple[str, ...]) -> str | None:
    given = query.get(name)
    if given is None or given == "":
        return None
    if (word := str(given).strip().lower()) in choices:
        return word
    detail = f"`{name}` is one of {', '.join(choices)}, not {quoted(str(given))}.{did_you_mean(word, choices)}"
    raise ApiError(422, "invalid_query", detail)


def fields_in(query: Query, stop: Stop) -> dict[str, Any]:
    """The instance's fields. A value is JSON, or else text, and `task_defaults.max=3` reaches into an object."""
    fields: dict[str, Any] = {}
    for name, value in query.items():
        if name not in _NOT_FIELDS:
            outer, _, inner = name.partition(".")
            value = _value_of(value, stop) if isinstance(value, str) else value
            fields = with_fields(fields, {outer: {inner: value} if inner else value})
    return fields


def with_fields(document: dict[str, Any], fields: dict[str, Any]) -> dict[str, Any]:
    """The fields win, and objects such as `task_defaults` are joined."""
    both = {name for name, value in fields.items() if isinstance(value, dict) and isinstance(document.get(name), dict)}
    return document | fields | {name: document[name] | fields[name] for name in both}


def _value_of(text: str, stop: Stop) -> Any:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    try:
        return (
            parse(text.encode(errors="replace"), stop) if text.count("[") + text.count("{") < _MOST_BRACKETS else text
        )
    except TextError:
        return text
