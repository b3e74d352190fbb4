"""The OpenAPI document, generated from the table of operations and their schemas."""

from functools import cache
from importlib import metadata
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from service.formats.bodies import BODY_KINDS
from service.formats.tables.files.opening import TABLE_TYPES
from service.operations.catalogue import OPERATIONS, Operation
from service.schemas.answers import Problem
from service.schemas.examples import EXAMPLES
from service.schemas.requests import Health
from service.schemas.validation import adapter_of
from service.web.spec_files import CHECKED_FORM, SHEETS, file_bodies, parameters

_REFUSALS = {
    400: "The body cannot be read.",
    401: "The server has API keys, and the request has none of them.",
    408: "The request's head or its upload stalled.",
    413: "The request is past a limit.",
    415: "The Content-Encoding is not gzip.",
    422: "The body can be read, but is not a valid request.",
    431: "The request line and the headers are too long.",
    500: "The answer failed its own check, or the server has a bug.",
    503: "The server is overloaded or shutting down. See Retry-After.",
    504: "The time limit ran out, and the work has stopped.",
}
_TIMING = {"description": "Milliseconds in queue, parse, solve, verify and render.", "schema": {"type": "string"}}
_DESCRIPTION = (
    "Solves assignment problems, and returns with each answer the prices that prove it best. Nothing is kept between"
    " requests. Bodies may also be gzipped or UTF-16, and a number may stand in quotes."
)


class _WithoutFieldTitles(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False


@cache
def specification() -> dict[str, Any]:
    types = dict.fromkeys([Problem, Health, *(t for o in OPERATIONS.values() for t in (o.request, o.answer) if t)])
    found, definitions = TypeAdapter.json_schemas(
        [(each, "validation", adapter_of(each)) for each in types],
        ref_template="#/components/schemas/{model}",
        schema_generator=_WithoutFieldTitles,
    )
    schemas = {each: schema for (each, _), schema in found.items()}
    refusals = {
        f"Error{status}": _response(text, schemas[Problem], "application/problem+json")
        for status, text in _REFUSALS.items()
    }
    unready = _response("Not yet, or no longer.", schemas[Problem], "application/problem+json")
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "matchproof",
            "version": metadata.version("matchproof"),
            "description": _DESCRIPTION,
            "license": {"name": "MIT", "identifier": "MIT"},
        },
        "paths": {
            **{operation.path: {"post": _posted(operation, schemas)} for operation in OPERATIONS.values()},
            "/healthz": _read("health", "Is the process alive?", {"200": _response("It is.", schemas[Health])}),
            "/readyz": _read(
                "ready",
                "Is it warmed up and not draining?",
                {"200": _response("It is.", schemas[Health]), "503": unready},
            ),
            "/metrics": _read(
                "metrics",
                "Prometheus metrics",
                {"200": _response("The text format.", {"type": "string"}, "text/plain")},
            ),
        },
        "components": {
            "schemas": definitions["$defs"],
            "responses": refusals,
            "securitySchemes": {"apiKey": {"type": "http", "scheme": "bearer"}},
        },
    }


def _posted(operation: Operation, schemas: dict[Any, Any]) -> dict[str, Any]:
    bodies, answer = {}, _response("The answer.", schemas[operation.answer])
    if operation.request is not None:
        bodies["application/json"] = {"schema": schemas[operation.request], "examples": EXAMPLES[operation.name]}
    extra = {}
    if operation.name == "import":
        bodies |= file_bodies(TABLE_TYPES)
        extra["parameters"] = parameters("values", "layout", "preview", "fields")
    elif operation.name == "verify":
        bodies |= CHECKED_FORM
        answer["content"] |= SHEETS
        extra["parameters"] = parameters("values", "format")
    elif operation.name.startswith("solve"):
        bodies |= file_bodies([media_type for kind in BODY_KINDS for media_type in kind.media_types])
        answer["content"] |= SHEETS
        extra["parameters"] = parameters("values", "layout", "format", "fields")
    return {
        "operationId": operation.name.replace("/", "_").replace("-", "_"),
        "summary": operation.summary,
        "security": [{}, {"apiKey": []}],
        **extra,
        "requestBody": {"required": True, "content": bodies},
        "responses": {
            "200": answer | {"headers": {"Server-Timing": _TIMING}},
            **{str(status): {"$ref": f"#/components/responses/Error{status}"} for status in _REFUSALS},
        },
    }


def _read(name: str, summary: str, responses: dict[str, Any]) -> dict[str, Any]:
    return {"get": {"operationId": name, "summary": summary, "responses": responses}}


def _response(description: str, schema: Any, media_type: str = "application/json") -> dict[str, Any]:
    return {"description": description, "content": {media_type: {"schema": schema}}}
