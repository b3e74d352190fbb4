"""Validates a document against a schema, and words pydantic's findings for users."""

import typing
from collections.abc import Callable, Iterator
from functools import cache
from itertools import islice
from typing import Any, NamedTuple, NotRequired, Required, TypeVar, cast

from pydantic import (
    ConfigDict,
    Discriminator,
    PlainValidator,
    Tag,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)
from pydantic_core import ErrorDetails, PydanticCustomError
from typing_extensions import is_typeddict

from service.runtime.errors import MOST_FAULTS, ApiError, Fault, Place, quoted
from service.schemas.foreign_words import Level
from service.schemas.hints import choice_hint, field_hint
from service.schemas.markers import BulkKind, RepeatedKey, Scanned
from service.schemas.suggestions import did_you_mean
from service.schemas.values import are_all_ids, are_all_small_integers, described
from solvers.kernels.stopping import Stop

Schema = TypeVar("Schema")

CLOSED = ConfigDict(extra="forbid", strict=True)
OPEN = ConfigDict(extra="ignore", strict=True)

_ITEMS_AT_ONCE = 2048
_PLAIN, _COMPOUND = "\0plain", "\0compound"  # the tags that a union leaves in an error's location
PLAIN, COMPOUND = Tag(_PLAIN), Tag(_COMPOUND)
OBJECT_OR_PLAIN = Discriminator(lambda value: _COMPOUND if isinstance(value, dict | RepeatedKey) else _PLAIN)
LIST_OR_PLAIN = Discriminator(lambda value: _COMPOUND if isinstance(value, list) else _PLAIN)
_LEVELS: dict[str, Level] = {
    **dict.fromkeys(("workers", "professors", "nodes", "worker_defaults", "professor_defaults"), "worker"),
    **dict.fromkeys(("tasks", "courses", "task_defaults", "course_defaults"), "task"),
    **dict.fromkeys(("times", "unavailable"), "interval"),
    "quotas": "quota",
}
"""By the key that an object lies under."""

_WRAPPERS: dict[Place, str] = {
    ("instance",): "Only /v1/verify and /v1/explain take an instance in a wrapper.",
    ("instances",): "Only /v1/batch takes several instances.",
}
_EXPECTED = {"dict_type": "an object", "list_type": "a list", "bool_type": "true or false", "string_type": "a string"}


BulkReader = Callable[[BulkKind, list[Any]], object]


class _Context(NamedTuple):
    stop: Stop
    read_bulk: BulkReader | None


def validate(schema: type[Schema], document: object, stop: Stop, read_bulk: BulkReader | None = None) -> Schema:
    """`read_bulk` turns a list into the arrays that a format's scanner would have made of it."""
    try:
        valid: Schema = adapter_of(cast(Any, schema)).validate_python(document, context=_Context(stop, read_bulk))
    except ValidationError as error:
        raise ApiError(422, "invalid_instance", faults=islice(_faults(schema, _details(error)), MOST_FAULTS)) from None
    return valid


@cache
def adapter_of(schema: Any) -> TypeAdapter[Any]:
    return TypeAdapter(schema)


def _validate_in_pieces(value: Any, handler: Callable[[Any], Any], info: ValidationInfo[_Context]) -> Any:
    """So that a long list or table can be stopped, and its first faults end the search for more."""
    if not isinstance(value, list | dict) or len(value) <= _ITEMS_AT_ONCE:
        return handler(value)
    is_list = isinstance(value, list)
    valid, items = type(value)(), iter(value.items() if isinstance(value, dict) else value)
    while piece := type(value)(islice(items, _ITEMS_AT_ONCE)):
        info.context.stop.check()
        try:
            (valid.extend if isinstance(valid, list) else valid.update)(handler(piece))
        except ValidationError as error:
            details = _details(error)
            for detail in details if is_list else ():
                detail["loc"] = (len(valid) + int(detail["loc"][0]), *detail["loc"][1:])
            raise PydanticCustomError("nested", "nested", {"details": details}) from None
    return valid


def _validate_ids_in_pieces(value: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo[_Context]) -> Any:
    """For a list that may hold ids. If it holds nothing else, it needs no call for each."""
    if type(value) is list and len(value) <= _ITEMS_AT_ONCE:
        return value if are_all_ids(value) else handler(value)
    return _validate_in_pieces(value, lambda piece: piece if are_all_ids(piece) else handler(piece), info)


def _validate_numbers_in_pieces(value: Any, handler: Callable[[Any], Any], info: ValidationInfo[_Context]) -> Any:
    return value if are_all_small_integers(value) else _validate_in_pieces(value, handler, info)


IN_PIECES = WrapValidator(_validate_in_pieces)
NUMBERS_IN_PIECES = WrapValidator(_validate_numbers_in_pieces)
IDS_IN_PIECES = WrapValidator(_validate_ids_in_pieces)


def bulk(kind: BulkKind, documented_as: Any) -> PlainValidator:
    """For an array that the decoder may already have scanned."""

    def take(value: object, info: ValidationInfo[_Context]) -> object:
        try:
            if isinstance(value, list):
                return value if info.context.read_bulk is None else info.context.read_bulk(kind, value)
            if not isinstance(value, Scanned):
                raise ValueError(f"Expected a list, not {described(value)}.")
            if value.refusal is not None:
                raise value.refusal.under()  # a copy, or its traceback would form a cycle with the document
            content, value.content = value.content, None  # the document must not keep large arrays alive
            return content
        except ApiError as error:
            if error.status != 422:
                raise
            raise PydanticCustomError("worded", "worded", {"faults": error.faults}) from None

    return PlainValidator(take, json_schema_input_type=documented_as)


def _details(error: ValidationError) -> list[ErrorDetails]:
    """Unknown fields come first: a misspelt field is the cause, and the missing one only its effect."""
    return sorted(error.errors(include_url=False), key=lambda e: e["type"] != "extra_forbidden")[:MOST_FAULTS]


def _faults(schema: Any, details: list[ErrorDetails], outer: Place = ()) -> Iterator[Fault]:
    for detail in details:
        steps = [step for step in detail["loc"] if step not in (_PLAIN, _COMPOUND)]
        if detail["type"] == "extra_forbidden" and detail["loc"][-1] in (_PLAIN, _COMPOUND):  # a user's key, not a tag
            steps.append(detail["loc"][-1])
        place = (*outer, *steps)
        if detail["type"] == "nested":
            yield from _faults(schema, detail["ctx"]["details"], place)
        elif detail["type"] == "worded":
            yield from (fault.under(*place) for fault in detail["ctx"]["faults"])
        else:
            yield Fault(place, _message(schema, place, detail))


def _message(schema: Any, place: Place, detail: ErrorDetails) -> str:
    kind, given = detail["type"], detail["input"]
    if isinstance(given, RepeatedKey):
        return f"The key {quoted(given.key)} appears twice in this object. Keep one."
    if kind == "value_error":
        return str(detail["ctx"]["error"])
    if kind == "missing":
        return f"The field {quoted(place[-1])} is missing."
    if kind == "extra_forbidden" and place in _WRAPPERS:
        return f"Unknown field {quoted(place[-1])}. {_WRAPPERS[place]}"
    if kind == "extra_forbidden":
        known = _fields_at(schema, place[:-1])
        return f"Unknown field {quoted(place[-1])}.{_hint(schema, place, known) or _listing(known)}"
    if kind == "literal_error":
        choices = [choice.strip("'") for choice in detail["ctx"]["expected"].replace(" or ", ", ").split(", ")]
        hint = choice_hint(given, choices) if isinstance(given, str) else ""
        return f"Expected one of {', '.join(choices)}, not {described(given)}.{hint}"
    if kind in _EXPECTED:
        fields = _fields_at(schema, place) if kind == "dict_type" and place else []
        return f"Expected {_EXPECTED[kind]}, not {described(given)}.{_listing(fields) if fields else ''}"
    return detail["msg"].replace(" after validation", "") + "."


def _hint(schema: Any, place: Place, known: list[str]) -> str:
    """An instance's fields have hints by meaning, and those of other requests only by spelling."""
    name, top = str(place[-1]), _fields_at(schema, ())
    keys = [step for step in place[:-1] if isinstance(step, str)]
    level = _LEVELS.get(keys[-1]) if keys else "instance"
    if level is None or "pinned" not in top:
        return did_you_mean(name, known)
    fields = {_LEVELS[key]: _fields_at(schema, (key, 0)) for key in top if key in _LEVELS and "_" not in key}
    return field_hint(name, level, {**fields, "instance": top, level: known})


def _listing(fields: list[str]) -> str:
    return f" The fields here are {', '.join(fields)}."


def _fields_at(schema: Any, place: Place) -> list[str]:
    """The fields of the object that a schema expects at a place."""
    if is_typeddict(schema):
        fields = typing.get_type_hints(schema)
        return _fields_at(fields.get(str(place[0])), place[1:]) if place else list(fields)
    origin, arguments = typing.get_origin(schema), typing.get_args(schema)
    if origin in (list, dict):
        return _fields_at(arguments[-1], place[1:])
    inner = arguments[:1] if origin in (Required, NotRequired, typing.Annotated) else arguments
    return [field for argument in inner for field in _fields_at(argument, place)]
