"""The playground and the API reference: static files that load nothing from outside."""

from pathlib import Path

from starlette.requests import Request
from starlette.responses import FileResponse

_STATIC = Path(__file__).parent / "static"
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-cache",
}

PAGES = {
    "/": _STATIC / "playground.html",
    "/docs": _STATIC / "reference.html",
    **{f"/static/{file.name}": file for file in sorted(_STATIC.iterdir()) if file.suffix in _TYPES.keys() - {".html"}},
}


async def page_response(request: Request) -> FileResponse:
    file = PAGES[request.scope["path"]]
    return FileResponse(file, headers=_HEADERS, media_type=_TYPES[file.suffix])
