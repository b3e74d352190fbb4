"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
from itertools import pairwise

import pytest

from service.operations.catalogue import OPERATIONS
from tests.service.support import ROOT, call, loads

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks_of(page):
    return re.findall(r"^```([^\n]*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def requests_of(page):
    for (label, body), (next_label, answer) in pairwise(blocks_of(page)):
        if (route := label.removeprefix("json ")) in OPERATIONS and next_label == "json answer":
            yield pytest.param(route, body, answer, id=f"{page.stem}-{route}")


@pytest.mark.parametrize(("route", "body", "expected"), [each for page in PAGES for each in requests_of(page)])
def test_a_request_gives_the_answer_that_follows_it(route, body, expected):
    answer, expected = call(route, body.encode()), loads(expected)
    assert {key: answer[key] for key in expected} == expected


def test_the_readme_shows_the_real_answer_to_its_curl():
    blocks = blocks_of(ROOT / "README.md")
    at = next(at for at, (_, text) in enumerate(blocks) if text.startswith("curl"))
    assert call("solve", shlex.split(blocks[at][1])[-1].encode()) == loads(blocks[at + 1][1])


@pytest.mark.parametrize("page", ["README.md", "docs/library.md"])
def test_the_python_examples_print_what_they_say(page, capsys):
    code = "".join(text for label, text in blocks_of(ROOT / page) if label == "python")
    exec(code, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"print\(.*  # (.*)", code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_to_files_and_headings(page):
    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8"))
    for path, anchor in links:
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
