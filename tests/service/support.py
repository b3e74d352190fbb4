"""Calls the service's operations in this process, or starts a real server."""

import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest
from prometheus_client.parser import text_string_to_metric_families

from service.operations.catalogue import OPERATIONS
from service.runtime.errors import ApiError
from service.runtime.settings import Settings
from service.runtime.work import Work

ROOT = Path(__file__).parent.parent.parent
DEFAULTS = Settings.model_construct()


def loads(text):
    return json.loads(text, parse_float=Decimal)


def encoded(document):
    """JSON in which each Decimal has exactly its digits."""
    if isinstance(document, bytes):
        return document
    text = json.dumps(document, default=lambda number: f"<decimal {number}>")
    return re.sub(r'"<decimal ([^>]*)>"', r"\1", text).encode()


def call(name, document, **settings):
    """The answer of an operation, with exact decimals. A refusal raises ApiError."""
    with Work(Settings(**settings) if settings else DEFAULTS) as work:
        work.body = bytearray(encoded(document))
        return loads(OPERATIONS[name].run(work))


def refusal(name, document, **settings):
    """The problem document with which an operation refuses."""
    with pytest.raises(ApiError) as caught:
        call(name, document, **settings)
    return caught.value.document()


@contextmanager
def running_server(*arguments, wait=True, prefix=(), **settings):
    """A `matchproof serve` process on loopback, with `.url`, `.port`, `.client`, `.process` and `.log()`."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    environment = os.environ | {f"MATCHPROOF_{name.upper()}": str(value) for name, value in settings.items()}
    command = [*prefix, sys.executable, "-m", "service.cli", "serve", "--port", str(port), *arguments]
    url = f"http://127.0.0.1:{port}"
    with tempfile.NamedTemporaryFile() as log, httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        process = subprocess.Popen(command, env=environment, cwd=ROOT, stdout=log, stderr=log)
        server = SimpleNamespace(url=url, port=port, client=client, process=process, log=Path(log.name).read_text)
        try:
            wait_for(lambda: _answers(server, "/readyz" if wait else "/healthz"), seconds=400)
            yield server
        finally:
            process.terminate()
            try:
                process.wait(30)
            finally:
                process.kill()


def metric(server, name, **labels):
    """The value of one series under `matchproof_`, or 0 if it has none yet."""
    samples = (
        s for family in text_string_to_metric_families(server.client.get("/metrics").text) for s in family.samples
    )
    return sum(sample.value for sample in samples if sample.name == f"matchproof_{name}" and sample.labels == labels)


def wait_for(condition, seconds=60):
    """Polls until the condition is true. The limit only keeps a broken test from hanging."""
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, "the condition never came true"
        time.sleep(0.02)
    return result


def _answers(server, path):
    assert server.process.poll() is None, server.log()
    try:
        return server.client.get(path).status_code == 200
    except httpx.TransportError:
        return False
