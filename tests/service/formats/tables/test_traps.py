"""Sheets that look like a plain one and mean something else. Each is read rightly, asked about, or warned of."""

import pytest

from tests.service.formats.tables.support import CHOICES, imported, pairs_of, read, refused, run, xlsx
from tests.service.support import loads

SCORES = [["Score", "a", "b"], ["Ana", 3, 4], ["Bo", 5, 1]]
RANKS = "rank,a,b,c\nAna,1,2,3\nBo,2,1,3\nCy,3,1,2\n"


def plan(*files):
    return {(each["worker"], each["task"]) for each in loads(run("solve", *files))["assignments"]}


BANS = {
    "a corner": ["Unavailable,a,b\nAna,,x\nBo,x,\n"],
    "words": ["Name,a,b\nAna,,busy\nBo,conflict,\n"],
    "a question": ["Name,When can you NOT come? [a],When can you NOT come? [b]\nAna,no,yes\nBo,yes,no\n"],
    "a pair's flag": ["Reviewer,Paper,Conflict\nAna,a,no\nAna,b,yes\nBo,a,yes\n"],
    "a flag beside a score": ["Reviewer,Paper,Score,Conflict\nAna,a,3,\nAna,b,4,co-author\nBo,a,5,1\nBo,b,1,0\n"],
    "a sheet of crosses": [xlsx(Scores=SCORES, Conflicts=[["Name", "a", "b"], ["Ana", "", "x"], ["Bo", 1, 0]])],
    "a list beside scores": ["Score,a,b,Conflicts\nAna,3,4,b\nBo,5,1,a\n"],
    "a list beside the tasks": ["Name,Courses I cannot teach\nAna,b\nBo,a\n", "Course,Places\na,1\nb,1\n"],
    "tasks as times off": [xlsx(Scores=SCORES, Staff=[["Name", "Unavailable"], ["Ana", "b"], ["Bo", "a"]])],
}


@pytest.mark.parametrize("name", BANS)
def test_what_people_cannot_do_is_not_taken_for_what_they_can(name):
    assert plan(*BANS[name]) == {("Ana", "a"), ("Bo", "b")}
    assert imported(*BANS[name])["instance"]


def test_a_list_of_what_is_ruled_out_does_not_say_what_there_is():
    assert "can only rule pairs out" in refused('Name,Which can you not work?\nAna,"a, b"\nBo,"b, c"\n')["detail"]


READ = {
    "a course on conflict": ("rank,Armed Conflict,a\nAna,1,2\n", "Ana:Armed Conflict=1 Ana:a=2"),
    "a lecturer's rank": ("Name,Rank,a,b\nAna,Professor,x,\nBo,Lecturer,,x\n", "Ana:a Bo:b"),
    "a share of a post": ("Name,FTE,a,b\nAna,0.5,x,\nBo,1,,x\n", "Ana:a Bo:b"),
    "reasons": ("Name,Choice 1,Reason for choice 1,Choice 2\nAna,a,fun,b\n", "Ana:a=1 Ana:b=2"),
    "a column of zeros": ("Score,a,b\nAna,0,3\nBo,0,5\n", "Ana:a=0 Ana:b=3 Bo:a=0 Bo:b=5"),
    "a scale in words": (
        "Name,a,b\nAna,Strongly prefer,Prefer not\nBo,Cannot teach,Neutral\n",
        "Ana:a=1 Ana:b=3 Bo:b=2",
    ),
    "surnames first": ('Course,Teachers\na,"Wu, C.; Li, B."\nb,"Li, B."\n', "Li, B.:a Li, B.:b Wu, C.:a"),
    "numbered lists": ('Name,Courses\nAna,"1. a, 2. b"\nBo,"1. b, 2. a"\n', "Ana:a=1 Ana:b=2 Bo:a=2 Bo:b=1"),
    "no second choice": ("Name,Choice 1,Choice 2\nAna,a,No second choice\nBo,b,a\n", "Ana:a=1 Bo:a=2 Bo:b=1"),
    "ticks that repeat the option": (
        "Respondent ID,Name,Which can you teach?,\n,Open-Ended Response,a,b\n101,Ana,a,\n102,Bo,a,b\n",
        "101:a 102:a 102:b",
    ),
}


@pytest.mark.parametrize("name", READ)
def test_it_is_read_as_meant(name):
    table, pairs = READ[name]
    assert read(table) == pairs


ASKED = {
    "a title": ["Conflicts are marked\nName,a,b\nAna,x,\nBo,,x\n"],
    "a legend": ["Name,a,b\nAna,x,\nBo,,x\n\nx = not available\n"],
    "a scale upside down": ["Student,Project,Rating (1 = best)\nAna,a,1\nAna,b,2\n"],
    "ranks upside down": ["Name,Rank from 1 (least) to 5 [a],Rank from 1 (least) to 5 [b]\nAna,5,1\n"],
    "a room's number": ["rank,Office,a,b,c\nAna,214,1,2,3\nBo,305,2,1,3\nCy,118,3,1,2\n"],
    "a question": ["Name,New here?,a,b\nAna,yes,yes,no\nBo,no,no,yes\n"],
    "a duty called Phone": ["Name,Phone,a,b\nAna,x,,x\nBo,,x,\n"],
    "a row of class sizes": [RANKS + "Heads,120,40,35\n"],
    "a row of places": [RANKS + "TAs,2,1,1\n"],
    "numbers of choices": ["rank,1,2\nAna,4,2\nBo,2,7\n"],
    "a backup": ["Name,Preferred course,Backup course\nAna,a,b\nBo,b,a\n"],
    "numbers with labels": ["Score,a,b\nAna,5 - keen,5 - keen\nBo,1 - no,1 - no\nCy,5 - keen,5 - keen\n"],
    "a room's seats": ["Instructor,Can teach\nAna,a; b\n", "Course,Capacity\na,120\nb,40\n"],
    "a load in credits": ["Name,Load,Can teach\nAna,9,a; b\n", "Course,Credits\na,3\nb,4\n"],
}


@pytest.mark.parametrize("name", ASKED)
def test_it_is_asked_about_and_each_answer_is_taken(name):
    layouts = [each["layout"] for each in refused(*ASKED[name])["readings"]]
    first = imported(*ASKED[name], layout=layouts[0])["instance"]
    assert name == "numbers with labels" or first != imported(*ASKED[name], layout=layouts[1])["instance"]
    assert name != "numbers with labels" or first["costs"] == [[5, 5], [1, 1], [5, 5]]


def test_columns_of_lists_may_be_tiers():
    table = 'Name,Want to teach,Willing to teach\nAna,"a, b",c\nBo,b,"a, c"\nCy,a,"b, c"\n'
    tiers = refused(table)["readings"][-1]["layout"]
    assert imported(table, layout=tiers)["instance"]["workers"][0]["preferences"] == [["a", "b"], "c"]


def test_another_table_tells_that_the_rows_are_tasks():
    instance = imported("rank,Ana,Bo\na,1,2\nb,2,1\n", "Professor,Max load\nAna,2\nBo,1\n")["instance"]
    assert instance["workers"][0] == {"id": "Ana", "max": 2, "preferences": ["a", "b"]}


@pytest.mark.parametrize(
    ("files", "limits"),
    [
        (["Name,Choice 1,Choice 2,,Project,Places\nAna,a,b,,a,2\nBo,b,a,,b,3\nCy,a,b,,,\n"], [(None, 2), (None, 3)]),
        (["rank,a (max 3),b (2 places)\nAna,1,2\n"], [(None, 3), (None, 2)]),
        (["Name,Choice\nAna,a\n", "Project,Group size\na,2-4\nb,3\n"], [(2, 4), (None, 3)]),
    ],
)
def test_places_may_stand_beside_the_table_in_a_name_or_as_a_range(files, limits):
    instance = imported(*files)["instance"]
    assert [(task.get("min"), task["max"]) for task in instance["tasks"]] == limits
    assert not any("max" in worker for worker in instance["workers"])


def test_rows_with_one_name_may_be_sections():
    files = ("Name,Can teach\nAna,a; b\nBo,b\n", "Course,Days,Time\na,MW,9-10\na,TR,9-10\nb,MW,9-10\n")
    instance = imported(*files, layout=refused(*files)["readings"][-1]["layout"])["instance"]
    assert [task["times"][0]["days"][0] for task in instance["tasks"]] == ["Mon", "Tue", "Mon"]
    assert set(pairs_of(instance)) == {("Ana", "a"), ("Ana", "a (2)"), ("Ana", "b"), ("Bo", "b")}


def discard(book, sheet):
    sheet.write("A3", "Bo", book.add_format({"font_strikeout": True}))
    sheet.set_column("C:C", None, None, {"hidden": True})


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (CHOICES + "Di,Robot,Maps\n", '"Robot" may be "Robots"'),
        (CHOICES + "Di,Bees / Maps,\n", "may be several"),
        (CHOICES + "Di,Bees,Any\n", '"Any" may be no name'),
        ("Name,Status,Choice\nAna,active,a\nBo,withdrawn,a\n", '"Status"'),
        ("Name,Choice 1,Choice 2,Assigned\nAna,a,b,b\n", '"Assigned"'),
        ("Name,Choice 1,Choice 2,Would not like\nAna,a,b,c\n", '"Would not like"'),
        ("Score,a,b,Conflicts\nAna,3,4,c\n", 'conflicts with "c"'),
        (xlsx(discard, S=SCORES), "crossed out in A3"),
        (xlsx(discard, S=SCORES), "hidden column C"),
    ],
    ids=range(9),
)
def test_it_is_warned_of(table, words):
    assert [warning for warning in imported(table)["warnings"] if words in warning]


def test_names_that_only_resemble_each_other_get_no_warning():
    assert imported("Name,Choice 1,Choice 2\nAna,Physics I,Physics II\nBo,Room 12,Room 13\n")["warnings"] == []
