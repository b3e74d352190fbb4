"""One JSON object a line, on standard error. Nothing from a request's body is ever logged."""

import contextlib
import logging
import os
import sys
import traceback
from datetime import UTC, datetime

import orjson

_LEVELS = {"debug": logging.DEBUG, "info": logging.INFO, "warning": logging.WARNING, "error": logging.ERROR}
_LOGGER = logging.getLogger("matchproof")


def start(level: str) -> None:
    """Also turns the web server's own messages into JSON."""
    _LOGGER.setLevel(_LEVELS[level])
    server = logging.getLogger("uvicorn")
    server.handlers, server.propagate = [_Forwarder()], False
    server.setLevel(_LEVELS[level])


def log(level: str, event: str, **fields: object) -> None:
    """Writes the line itself: the logging module's records would add a tenth to a small request."""
    if _LOGGER.isEnabledFor(_LEVELS[level]):
        line = {"time": datetime.now(UTC), "level": level, "event": event, "pid": os.getpid(), **fields}
        with contextlib.suppress(OSError):
            sys.stderr.write(orjson.dumps(line, option=orjson.OPT_APPEND_NEWLINE).decode())


def failure(error: BaseException) -> dict[str, object]:
    """Fields that locate an exception. Its message is left out, since that may quote a request."""
    frames = traceback.extract_tb(error.__traceback__)
    return {"exception": type(error).__name__, "trace": [f"{f.filename}:{f.lineno} {f.name}" for f in frames]}


class _Forwarder(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        level = record.levelname.lower() if record.levelname.lower() in _LEVELS else "error"
        error = record.exc_info[1] if record.exc_info else None
        log(level, "server", message=record.getMessage(), **(failure(error) if error else {}))
