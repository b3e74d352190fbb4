"""The same files over HTTP, on the command line and in Python."""

import json

import jsonschema

import matchproof
from service.cli import main
from service.web.spec import specification
from tests.service.formats.tables.support import CHOICES, GRID

PLACES = "Project,Capacity\nRobots,2\nBees,1\nMaps,1\n"


def test_a_form_and_a_plain_body(server):
    files = [("file", ("wishes.csv", CHOICES)), ("file", ("places.csv", PLACES))]
    found = server.client.post("/v1/import", files=files, data={"layout": '{"shape": "choices"}'}).json()
    jsonschema.validate(found, {"$ref": "#/components/schemas/Imported", "components": specification()["components"]})
    answer = server.client.post("/v1/solve", files=files).json()
    assert (answer["objective"], answer["reading"]) == (3, found["reading"])
    assert server.client.post("/v1/verify", json={"instance": found["instance"], "answer": answer}).json()["optimal"]

    again = server.client.post("/v1/verify?format=xlsx", files=files, data={"answer": json.dumps(answer)})
    assert again.content == server.client.post("/v1/solve?format=xlsx", files=files).content

    sheet = server.client.post("/v1/solve?values=costs", content=GRID, headers={"Accept": "text/csv"})
    assert sheet.headers["content-type"] == "text/csv; charset=utf-8"
    assert "Björn,sort,1.25" in sheet.text
    as_csv = {"Content-Type": "text/csv"}
    assert server.client.post("/v1/solve", content='\n{"costs":\n[[1, 2]]}', headers=as_csv).json()["objective"] == 1
    assert list(server.client.post("/v1/import?preview=true", content=GRID).json()) == ["sheets"]


def test_the_command_line(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid.csv").write_text(GRID, encoding="utf-8")
    assert main(["solve", "grid.csv"]) == 2
    assert "--values scores" in capsys.readouterr().err
    assert main(["solve", "grid.csv", "--values", "costs", "-o", "plan.xlsx"]) == 0
    assert (tmp_path / "plan.xlsx").read_bytes().startswith(b"PK")
    assert "3 workers, 3 tasks and 7 allowed pairs" in capsys.readouterr().err
    assert main(["solve", "grid.csv", "--values", "costs", "-o", "grid.csv"]) == 2
    assert main(["solve", "grid.csv", "--values", "costs", "--set", "worker_defaults.min=2", "-o", "plan.csv"]) == 1
    (tmp_path / "layout.json").write_text('{"values": "scores"}', encoding="utf-16")
    assert main(["import", "grid.csv", "--layout", "layout.json"]) == 0
    assert json.loads(capsys.readouterr().out)["instance"]["maximize"] is True


def test_the_library(tmp_path):
    (path := tmp_path / "wishes.csv").write_text(CHOICES, encoding="utf-8")
    assert matchproof.solve([path, PLACES.encode()])["objective"] == 3
    assert matchproof.solve(str(path), task_defaults={"max": 2})["objective"] == 3
    assert "wishes.csv" in matchproof.import_tables(path, layout={"shape": "choices"})["reading"][0]
    assert matchproof.solve_to_sheet({"costs": [[1]]}).startswith(b"PK")
