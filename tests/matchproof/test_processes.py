"""What only a fresh interpreter shows: imports, name clashes, the command and Ctrl-C."""

import os
import subprocess
import sys

from tests.service.support import ROOT

SHADOWED = """
import pickle, sys
import service
import matchproof
assert "numba" not in sys.modules
assert matchproof.solve({"costs": [[4, 7], [3, 9]]})["objective"] == 10
assert pickle.loads(pickle.dumps(matchproof.assign([[4.5, 7], [3, 9]]))).objective == 10
import solvers
assert service.OWNER == solvers.OWNER == "theirs"
assert not {"fastapi", "starlette", "uvicorn", "pandas", "scipy.sparse"} & set(sys.modules)
"""


def python(*arguments, folder):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)


def test_a_project_may_have_its_own_service_and_solvers(tmp_path):
    (tmp_path / "service").mkdir()
    for file in ("service/__init__.py", "solvers.py"):
        (tmp_path / file).write_text('OWNER = "theirs"')
    done = python("-c", SHADOWED, folder=tmp_path)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")
    done = python("-m", "matchproof", "solve", str(ROOT / "examples/workshop.json"), folder=tmp_path)
    assert done.returncode == 0 and done.stdout.startswith('{"status":"optimal"')
