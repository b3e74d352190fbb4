"""What the layers in pyproject.toml cannot say."""

import ast
from pathlib import Path

import solvers

ROOT = Path(solvers.__file__).parent


def nodes_in(folder):
    return [node for file in folder.rglob("*.py") for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))]


def imports_in(folder):
    nodes = nodes_in(folder)
    plain = {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}
    return plain | {f"{n.module}.{alias.name}" for n in nodes if isinstance(n, ast.ImportFrom) for alias in n.names}


def test_solvers_know_nothing_of_json_or_http():
    assert not [name for name in imports_in(ROOT) if name.startswith(("json", "orjson", "fastapi", "pydantic"))]


def test_the_checker_asserts_nothing():
    assert not [node for node in nodes_in(ROOT / "checker") if isinstance(node, ast.Assert)]
