"""The plan as a sheet."""

import csv
import io

import openpyxl
import pytest

from service.formats.tables.writing.report import format_of
from tests.service.formats.tables.support import run
from tests.service.support import ROOT, call, encoded

WISHES = "Name,Email,Choice 1,Choice 2\nAna,a@x.org,Bees,Maps\nBo,b@x.org,Bees,\nCy,c@x.org,,\n"
NAMES = ["=1+1", "@x", "+1", "-x", "{=A1}", "http://x.org", "007", "<r>a</r>", "a;=1"]


def rows_of(content):
    return list(csv.reader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def pages_of(content):
    return {sheet.title: [list(row) for row in sheet.values] for sheet in openpyxl.load_workbook(io.BytesIO(content))}


def test_a_csv_has_the_plan_and_those_left_out():
    assert rows_of(run("solve", WISHES, format="csv"))[:4] == [
        ["Worker", "Email", "Task", "Rank", "Result", "Note", "Status"],
        ["Ana", "a@x.org", "Maps", "2", "assigned", "", "optimal"],
        ["Bo", "b@x.org", "Bees", "1", "assigned", "", "optimal"],
        [
            "Cy",
            "c@x.org",
            "",
            "",
            "left out",
            "No task is possible: none is listed, or the rules forbid each one.",
            "optimal",
        ],
    ]


def test_a_workbook_has_loads_and_a_summary_and_is_the_same_bytes_again():
    content = run("solve", table := "cost,a,b,Max load\nAna,1.5,2,2\nBo,9,,1\nCy,8,9,1\n", format="xlsx")
    pages = pages_of(content)
    assert pages["Plan"] == [["Worker", "Task", "Cost"], ["Ana", "a", 1.5], ["Ana", "b", 2]]
    assert pages["Left out"][2] == ["Cy", None, "Every possible task is full: a and b."]
    assert pages["Loads"][:2] == [["Worker", "Assignments", "At most", "Tasks"], ["Ana", 2, 2, "a, b"]]
    assert [pages["Summary"][0], pages["Summary"][3]] == [["Status", "optimal"], ["Total cost", 3.5]]
    assert run("solve", table, format="xlsx") == content


def test_names_stay_text():
    instance = encoded({"edges": [[name, name, -(10**17) - 1] for name in NAMES]})
    book = openpyxl.load_workbook(io.BytesIO(run("solve", instance, format="xlsx")))
    assert [cell.value for cell in book["Plan"]["A"]][1:] == NAMES
    assert book["Plan"]["C2"].value == "-100000000000000001"
    assert not [cell for sheet in book for row in sheet.rows for cell in row if cell.data_type == "f" or cell.hyperlink]
    written = [row[0] for row in rows_of(run("solve", instance, format="csv")) if row[3] == "assigned"]
    assert written == ["'=1+1", "'@x", "'+1", "'-x", *NAMES[4:-1], "a;'=1"]


def test_a_given_plan_is_written_with_the_status_that_the_checker_finds():
    instance = {"costs": [[1, 2], [3, 9]]}
    answer = call("solve", instance)
    assert run("verify", encoded({"instance": instance, "answer": answer}), format="csv") == run(
        "solve", encoded(instance), format="csv"
    )
    for tasks, status in (((0, 1), "feasible"), ((0, 0), "invalid")):
        answer["assignments"] = [{"worker": worker, "task": task, "cost": 0} for worker, task in enumerate(tasks)]
        rows = rows_of(run("verify", encoded({"instance": instance, "answer": answer}), format="csv"))
        assert rows[1] == ["0", "0", "1", "assigned", "", status]


def test_an_impossible_instance_gives_its_reason():
    instance = (ROOT / "examples/understaffed.json").read_bytes()
    assert rows_of(run("solve", instance, format="csv"))[1][-2].startswith("No plan keeps every rule. ")
    assert pages_of(run("solve", instance, format="xlsx"))["Summary"][0] == ["Status", "infeasible"]


@pytest.mark.parametrize("path", sorted((ROOT / "examples").glob("*.json")), ids=lambda path: path.stem)
def test_every_example_can_be_a_sheet(path):
    rows, pages = (
        rows_of(run("solve", path.read_bytes(), format="csv")),
        pages_of(run("solve", path.read_bytes(), format="xlsx")),
    )
    assert sum(row[-3] == "assigned" for row in rows) == len(pages.get("Plan", [[]])) - 1


@pytest.mark.parametrize(
    ("accept", "chosen"),
    [
        ("*/*", "json"),
        ("text/csv", "csv"),
        ("*/*, Text/CSV", "csv"),
        ("text/csv;q=0.5, application/json", "json"),
        ("text/csv;q=0", "json"),
    ],
)
def test_the_accept_header_chooses_unless_the_query_does(accept, chosen):
    assert (format_of({}, accept), format_of({"format": "XLSX"}, accept)) == (chosen, "xlsx")


def test_the_rule_that_leaves_a_task_out_is_named_and_so_is_a_penalty():
    def task(name, hours, start):
        return {"id": name, "hours": hours, "times": [{"start": start, "end": start + 2}]}

    instance = {
        "workers": [{"id": "ana", "max_hours": 5, "preferences": ["a", "b", "c"]}],
        "tasks": [task("a", 3, 0), task("b", 2, 1), task("c", 4, 5)],
        "quotas": [{"id": "two", "each": "worker", "min": 2, "penalty": 1}],
        "rank_costs": "greedy",
    }
    pages = pages_of(run("solve", encoded(instance), format="xlsx"))
    assert pages["Plan"] == [["Worker", "Task", "When", "Rank"], ["ana", "a", "0 to 2", 1]]
    assert [row[-1] for row in pages["Left out"][1:]] == [
        "With ana, the times would clash.",
        "With ana, not enough hours are left.",
    ]
    assert ["Penalty", "Quota two for ana is at 1, which costs 1."] in pages["Summary"]
