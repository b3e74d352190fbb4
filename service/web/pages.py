"""The playground, the API reference and the OpenAPI document. The pages load nothing from outside."""

import hashlib
from pathlib import Path

import orjson
from starlette.requests import Request
from starlette.responses import Response

from service.web.spec import specification

_STATIC = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_CONDITION = "if-none-match"
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-cache",
}

PAGES = {
    "/": _STATIC / "playground.html",
    "/docs": _STATIC / "reference.html",
    **{f"/static/{file.name}": file for file in sorted(_STATIC.iterdir()) if file.suffix in _TYPES.keys() - {".html"}},
}


def page_response(request: Request) -> Response:
    file = PAGES[request.scope["path"]]
    return _unless_cached(request, file.read_bytes(), _TYPES[file.suffix])


def spec_response(request: Request) -> Response:
    return _unless_cached(request, orjson.dumps(specification()), "application/json")


def _unless_cached(request: Request, body: bytes, media_type: str) -> Response:
    """The tag depends on the bytes alone, so all replicas agree on it. A proxy that compresses may have weakened it."""
    tag = f'"{hashlib.sha256(body).hexdigest()[:32]}"'
    held = {each.strip().removeprefix("W/") for line in request.headers.getlist(_CONDITION) for each in line.split(",")}
    headers = _HEADERS | {"ETag": tag}
    return Response(None, 304, headers) if held & {tag, "*"} else Response(body, 200, headers, media_type)
