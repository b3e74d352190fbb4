import io
import json
import subprocess
import sys

import pytest

from service.cli import main
from tests.service.support import ROOT

EXAMPLES = ROOT / "examples"


@pytest.fixture
def run(capsys, monkeypatch, compiled):
    def status_output_and_errors(*arguments, standard_input=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(standard_input)))
        return main([*map(str, arguments)]), *capsys.readouterr()

    return status_output_and_errors


@pytest.mark.parametrize("file", sorted(EXAMPLES.glob("*.json")), ids=lambda file: file.stem)
def test_every_example_solves_and_verifies(run, file):
    status, answer, errors = run("solve", file)
    assert (status, errors) == (int(file.stem == "understaffed"), "")
    status, verdict, _ = run("verify", file, "-", standard_input=answer.encode("utf-16"))
    assert status == 0 and json.loads(verdict)["optimal"]


def test_an_unproved_answer_exits_with_1(run):
    assert run("verify", EXAMPLES / "workshop.json", "-", standard_input=b'{"assignments": []}')[0] == 1


def test_the_other_operations_read_files_too(run):
    assert run("decompose", "-", standard_input=b'{"matrix": [[1]]}')[0] == 0
    assert run("batch", "-", standard_input=b'{"instances": [{"costs": [[1]]}]}')[0] == 0
    assert run("batch", "-", standard_input=b'{"instances": [{}]}')[0] == 1


@pytest.mark.parametrize(
    ("arguments", "body", "status", "words"),
    [
        (["solve", "-"], b'{"costs": [[true, "x"]]}', 2, "At /costs/0/1"),
        (["solve", "missing.json"], b"", 2, "Cannot read missing.json"),
        (["verify", "-", "-"], b"", 2, "Only one"),
        (["verify", EXAMPLES / "workshop.json", "-"], b"{\n,}", 2, "In -: The body is not valid JSON at line 2"),
        (["solve", "-"], b'{"costs": [[1]], "time_limit": 1e-9}', 3, "time_limit_exceeded"),
    ],
)
def test_a_refusal_goes_to_standard_error(run, arguments, body, status, words):
    found, output, errors = run(*arguments, standard_input=body)
    assert (found, output) == (status, "") and words in errors


def test_a_bad_setting_is_named(run, monkeypatch, capsys):
    monkeypatch.setenv("MATCHPROOF_MAX_PAIRS", "many")
    with pytest.raises(SystemExit, match="2"):
        run("solve", "-")
    assert "MATCHPROOF_MAX_PAIRS" in capsys.readouterr().err


@pytest.mark.parametrize("workers", ["1", "2"])
def test_a_port_that_is_taken_is_bad_input(server, workers):
    command = [sys.executable, "-m", "service.cli", "serve", "--port", str(server.port), "--workers", workers]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert result.returncode == 2 and "address already in use" in result.stderr.lower()
