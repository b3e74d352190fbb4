"""The parts of the OpenAPI document about bodies and answers that are files, and the query that goes with them."""

from collections.abc import Iterable
from typing import Any, get_args

from service.formats.tables.writing.report import MEDIA_TYPES
from service.schemas.tables import Values

_FILE = {"type": "string", "format": "binary"}
_LAYOUT = "A Layout as JSON text: how the tables are read. What it leaves out is guessed."
_ANY_FILE = "application/octet-stream"  # the one such type that every generator of clients knows
_PARTS = {"file": {"type": "array", "items": _FILE}, "layout": {"type": "string", "description": _LAYOUT}}
_FORM = {"type": "object", "required": ["file"], "properties": _PARTS}
_CHECKED_PARTS = {
    "answer": {"type": "string", "description": "A ClaimedAnswer as JSON text."},
    "instance": {"type": "string", "description": "As JSON text, if it is no longer the one that the tables hold."},
}
_FIELDS = (
    "For a body that is not JSON: more fields of the instance, each a parameter of its own, such as `maximize=true`."
    " A value is JSON, or else text, and a dot reaches into an object, as in `task_defaults.max=3`."
)
_EXAMPLE = "Student,1st choice,2nd choice\nAna,Robots,Bees\nBo,Robots,Maps\nCy,Bees,Robots\n"
_PARAMETERS = {
    "values": ("What a table's numbers mean.", {"type": "string", "enum": list(get_args(Values))}),
    "layout": (_LAYOUT, {"type": "string"}),
    "format": ("Of the answer. The Accept header works too.", {"type": "string", "enum": list(MEDIA_TYPES)}),
    "preview": ("Only show the start of each sheet.", {"type": "boolean"}),
    "fields": (_FIELDS, {"type": "object", "additionalProperties": {"type": "string"}}),
}

SHEETS = {MEDIA_TYPES["csv"]: {"schema": {"type": "string"}}, MEDIA_TYPES["xlsx"]: {"schema": _FILE}}
CHECKED_FORM = {
    "multipart/form-data": {
        "schema": _FORM | {"required": ["file", "answer"], "properties": _PARTS | _CHECKED_PARTS},
    }
}


def file_bodies(media_types: Iterable[str]) -> dict[str, Any]:
    bodies: dict[str, Any] = {"multipart/form-data": {"schema": _FORM}}
    bodies |= {media_type: {"schema": _FILE} for media_type in (*media_types, _ANY_FILE) if media_type not in bodies}
    example = {"summary": "Ranked choices", "value": _EXAMPLE}
    return bodies | {"text/csv": {"schema": {"type": "string"}, "examples": {"choices": example}}}


def parameters(*names: str) -> list[dict[str, Any]]:
    return [
        {"name": name, "in": "query", "description": _PARAMETERS[name][0], "schema": _PARAMETERS[name][1]}
        for name in names
    ]
