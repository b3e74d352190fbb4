import subprocess
import sys
import typing
from pathlib import Path

import jsonschema
import pytest
import yaml

from service.schemas.examples import EXAMPLES
from service.schemas.instances import Algorithm
from service.web.spec import specification
from solvers.routing import ALGORITHMS
from tests.service.spec_file import PATH, spec_text


def assert_fits(value, content):
    jsonschema.validate(value, content["application/json"]["schema"] | {"components": specification()["components"]})


def test_the_file_is_not_stale(server):
    assert PATH.read_text(encoding="utf-8") == spec_text(), "run `make openapi`"
    assert server.client.get("/openapi.json").json() == yaml.safe_load(spec_text())


def test_every_algorithm_can_be_asked_for():
    assert set(typing.get_args(Algorithm)) == {"auto", *ALGORITHMS}


@pytest.mark.parametrize(("route", "name"), [(route, name) for route, named in EXAMPLES.items() for name in named])
def test_an_example_runs_and_fits_the_spec(server, route, name):
    operation, example = specification()["paths"][f"/v1/{route}"]["post"], EXAMPLES[route][name]["value"]
    response = server.client.post(f"/v1/{route}", json=example)
    assert response.status_code == 200
    assert_fits(example, operation["requestBody"]["content"])
    assert_fits(response.json(), operation["responses"]["200"]["content"])


def test_schemathesis_finds_no_500_and_no_answer_outside_the_schema(server, tmp_path):
    checks = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
    command = [Path(sys.executable).with_name("schemathesis"), "run", PATH, "--url", server.url, "--checks", checks]
    options = ["--phases", "examples,fuzzing", "--max-examples", "15", "--seed", "1", "--suppress-health-check", "all"]
    (tmp_path / "schemathesis.toml").write_text(  # it also tries time limits of 1e-100 s
        '[checks.not_a_server_error]\nexpected-statuses = ["2xx", "4xx", "503", "504"]\n'
    )
    done = subprocess.run([*command, *options], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-5000:]
