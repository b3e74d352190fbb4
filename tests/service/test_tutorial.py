"""The commands in the manual's `console` blocks print what follows them. A line of dots stands for any lines."""

import re
import shlex
import shutil
import subprocess

import openpyxl
import pytest

from service.cli import main
from tests.service.support import ROOT
from tests.test_manual import blocks_of


def commands_of(page):
    text = "".join(block for label, block in blocks_of(ROOT / page) if label == "console").replace("\\\n", "")
    return [command.partition("\n")[::2] for command in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]]


def output_of(command, capsys, request):
    if command.startswith("matchproof"):
        main(shlex.split(command)[1:])
        return re.sub(r"matchproof: compiling.*\n", "", "".join(capsys.readouterr()))
    if not shutil.which(command.split()[0]):
        pytest.skip(f"needs {command.split()[0]}")
    if command.startswith("curl"):
        command = command.replace("localhost:8000", request.getfixturevalue("server").url) + " --fail --noproxy '*'"
    return subprocess.run(command, shell=True, capture_output=True, check=True, encoding="utf-8").stdout


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/tables.md"])
def test_commands_print_what_the_page_says(page, tmp_path, monkeypatch, capsys, request):
    shutil.copytree(ROOT / "examples/sheets", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    assert commands_of(page)
    for command, expected in commands_of(page):
        output = output_of(command, capsys, request).replace("\r\n", "\n").lstrip("\ufeff")
        assert re.fullmatch("(?s:.*)".join(map(re.escape, expected.split("...\n"))), output), output
    if "tutorial" in page:
        assert openpyxl.load_workbook("plan.xlsx").sheetnames == ["Plan", "Left out", "Loads", "Tasks", "Summary"]
