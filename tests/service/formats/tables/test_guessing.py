"""Plain tables need no layout, and a table with two readings is refused with both."""

import pytest

from tests.service.formats.tables.support import CHOICES, GRID, LISTS, PAIRS, imported, read, refused, xlsx

PLAIN = {
    "grid of costs": ("cost,a,b\nAna,1,\nBo,0,-2\n", "Ana:a=1 Bo:a=0 Bo:b=-2"),
    "ticks": (",a,b\nAna,x,\nBo,X,x\n", "Ana:a Bo:a Bo:b"),
    "yes and no": ("Name,a,b\nAna,Yes,No\nBo,(OK),n/a\n", "Ana:a=1 Bo:a=2"),
    "tasks as rows": ("Shift,Ana,Max,Bo\nearly,x,x,\nlate,,,x\n", "Ana:early Bo:late Max:early"),
    "dates as rows": (",Ana,Bo\n2027-01-04,x,\n2027-01-05,,x\n", "Ana:2027-01-04 Bo:2027-01-05"),
    "numbered tasks": (
        "Name,Project 1,Project 2\nAna,1st,2nd\nBo,,1st\n",
        "Ana:Project 1=1 Ana:Project 2=2 Bo:Project 2=1",
    ),
    "a form's grid": (
        "Timestamp,Name,Age,Rank these [a],Rank these [b],Comments\nt,Ana,20,2,1,hi\nt,Bo,21,1,,\n",
        "Ana:a=2 Ana:b=1 Bo:a=1",
    ),
    "a form's choices": (
        "Name,Topics [Second choice],Topics [First choice]\nAna,a,b\nBo,b,a\n",
        "Ana:a=2 Ana:b=1 Bo:a=1 Bo:b=2",
    ),
    "qualtrics": (
        'Q1,Q2,Q3\nYour name,First choice,Second choice\n"{""ImportId"":""1""}",x,y\nAna,a,b\n',
        "Ana:a=1 Ana:b=2",
    ),
    "choices by number": ("Nom;Voeu 1;Voeu 2\nAna;2;1\nBo;1;3\n", "Ana:1=2 Ana:2=1 Bo:1=1 Bo:3=2"),
    "a gap keeps the rank": ("Name,Choice 1,Choice 2,Choice 3\nAna,a,,b\nBo,b,b,a\n", "Ana:a=1 Ana:b=3 Bo:a=3 Bo:b=1"),
    "typed choices": ("Name,Choice 1,Choice 2\nAna,Bees,none\nBo,bees ,Maps\n", "Ana:Bees=1 Bo:Bees=1 Bo:Maps=2"),
    "one choice": ("Name,Choice\nAna,a\nBo,b\n", "Ana:a=1 Bo:b=1"),
    "pairs": (PAIRS, "Ana:pack=7 Ana:weld=4.5 Björn:weld=3 Cy:pack=2"),
    "task first": ("score,paper_id,reviewer_id\n3,1,1\n4,1,2\n", "1:1=3 2:1=4"),
    "bids": ("Bidder,Paper,Bid\nAna,1,yes\nAna,2,conflict\nBo,2,maybe\n", "Ana:1=1 Bo:2=2"),
    "unknown headings": ("truck,depot,cost\nt1,d1,3\nt1,d2,4\nt2,d1,5\n", "t1:d1=3 t1:d2=4 t2:d1=5"),
    "commas in names": ('Worker,Task\nAna,"Law, Ethics"\nAna,Art\n', "Ana:Art Ana:Law, Ethics"),
    "lists": (LISTS, "Ana:Algebra Ana:Logic Björn:Lab Björn:Logic Cy:Lab"),
    "ranked lists": ("Name,Preferences,Can teach\nAna,b; a,c\nBo,a,\n", "Ana:a=2 Ana:b=1 Ana:c=3 Bo:a=1"),
    "lists of workers": ('Course,Teachers\na,"Ana, Bo"\nb,Bo\n', "Ana:a Bo:a Bo:b"),
    "lists of numbers": ('Name,Preferences\nAna,"3,1"\nBo,"1,2"\n', "Ana:1=2 Ana:3=1 Bo:1=1 Bo:2=2"),
    "check boxes": (
        'Name,When? [Mon],When? [Tue]\nAna,"am, pm",am\nBo,pm,\n',
        "Ana:Mon am Ana:Mon pm Ana:Tue am Bo:Mon pm",
    ),
    "one heading for all choices": ("Name,Preferences\nAna,a,b\nBo,b\n", "Ana:a=1 Ana:b=2 Bo:b=1"),
    "first and second": ("Name,First,Second\nAna,a,b\n", "Ana:a=1 Ana:b=2"),
    "any language": ("姓名,第一志愿,第二志愿\n张,甲,乙\n李,乙,甲\n", "张:乙=2 张:甲=1 李:乙=1 李:甲=2"),
    "a task called Lab": ("rank,Project A,Lab,Logic\nAna,1,2,3\n", "Ana:Lab=2 Ana:Logic=3 Ana:Project A=1"),
    "a task called Driver": ("cost,Driver,Cook\nAna,1,2\nBo,2,\n", "Ana:Cook=2 Ana:Driver=1 Bo:Driver=2"),
    "slips in pairs": ("Worker,Task\nANA,aB1\nAna,Ab1\nAna.,x\n", "Ana:Ab1 Ana:aB1 Ana:x"),
    "two of one name": ("Email,Name,Choice\na@x,Ana,p\nb@x,Ana,q\n", "a@x:p=1 b@x:q=1"),
    "arrows": ("Name,Preferences\nAna,b > a\n", "Ana:a=2 Ana:b=1"),
    "brackets": ('Name,Courses\nAna,"a (x, y), b"\nBo,b\n', "Ana:a (x, y) Ana:b Bo:b"),
}


@pytest.mark.parametrize("name", PLAIN)
def test_a_plain_table_needs_no_layout(name):
    table, pairs = PLAIN[name]
    assert read(table) == pairs


AMBIGUOUS = {
    "two rankings": ("Name,P1,P2,W1,W2\nAna,a,b,c,d\nBo,b,a,d,c\n", {}),
    "options or tasks": ("Name,Option 1,Option 2\nAna,2,1\nBo,1,2\n", {"values": "ranks"}),
    "no headings": ("Ana,4,7\nBo,3,9\n", {"values": "costs"}),
    "bare numbers": ("4,7,1\n3,9,2\n3,5,8\n", {"values": "costs"}),
    "bare pairs": ("Ana,weld\nAna,pack\nBo,weld\n", {}),
    "ids or costs": ("a,b,c\n4,7,1\n3,9,2\n", {"values": "costs"}),
    "two values": ("Worker,Task,Cost,Score\nAna,a,1,2\nAna,b,3,4\n", {}),
    "Max": ("cost,a,b\nAna,1,2\nMax,3,4\n", {}),
    "answered twice": (CHOICES + "Ana,Maps,Bees\n", {}),
    "one address": ("Email,Name,Choice\na@x,Ana,p\na@x,Ana B.,q\n", {}),
    "a pair twice": (PAIRS + "Ana,weld,1\n", {}),
    "no name": ("Worker,Task\nAna,a\n,b\nBo,a\n", {}),
    "rank 0": ("rank,a,b\nAna,0,1\n", {}),
    "two spellings": ('Name,Courses\nAna,"1: a, 2: b (TA)"\nBo,"1: a, 2: b"\n', {}),
    "two sheets": (xlsx(A=[["cost", "a", "b"], ["Ana", 1, 2]], B=[["cost", "a", "b"], ["Bo", 2, 1]]), {}),
    "dates": ("Worker,Task,Date,Start,End\nAna,a,01/02/2027,9:00,10:00\n", {}),
}


@pytest.mark.parametrize("name", AMBIGUOUS)
def test_each_reading_is_named_with_a_layout_that_selects_it(name):
    table, query = AMBIGUOUS[name]
    first, second = (
        imported(table, layout=each["layout"], **query) for each in refused(table, **query)["readings"][:2]
    )
    assert first["instance"] != second["instance"]


def test_texts_under_unrelated_headings_may_be_choices_or_marks():
    problem = refused("Name,Mon,Tue\nAna,Day,Night\nBo,Night,Day\n")
    assert [each["layout"]["shape"] for each in problem["readings"]] == ["choices", "grid"]


def test_an_unknown_number_beside_a_task_may_be_its_capacity():
    problem = refused(*(files := ("Name,Wish\nAna,a\n", "Project,Zitplaats\na,5\n")))
    tasks = [imported(*files, layout=each["layout"])["instance"]["tasks"] for each in problem["readings"]]
    assert tasks == [[{"id": "a", "max": 5}], [{"id": "a"}]]


def test_a_second_grid_may_hold_hours():
    instance = imported("Costs,a,b,Max hours\nAna,1,2,4\n\nHours,a,b\nAna,3,2\n")["instance"]
    assert [(edge["cost"], edge["hours"]) for edge in instance["edges"]] == [(1, 3), (2, 2)]


def test_numbers_need_a_meaning():
    problem = refused(GRID)
    assert (problem["status"], problem["choices"]) == (422, ["costs", "scores", "ranks", "availability"])
    assert imported(GRID, values="scores")["instance"]["maximize"] is True
    assert read("Name,a,b\nAna,1,0\nBo,1,1\n", values="availability") == "Ana:a Bo:a Bo:b"


def test_limits_come_from_columns_rows_sheets_and_files():
    instance = imported("cost,Min,a,b,Max load,Total\nAna,1,1,2,2,3\nBo,0,3,4,1,7\nCapacity,,2,3,,\n")["instance"]
    assert instance["workers"] == [{"id": "Ana", "min": 1, "max": 2}, {"id": "Bo", "min": 0, "max": 1}]
    tasks = [{"id": "a", "max": 2}, {"id": "b", "max": 3}]
    assert instance["tasks"] == tasks
    choices, places = [["Name", "Wish 1", "Wish 2"], ["Ana", "b", "a"]], [["Room", "Seats"], ["a", 2], ["b", 3]]
    assert imported(xlsx(Rooms=places, Wishes=choices))["instance"]["tasks"] == tasks
    assert imported(xlsx(Both=[*choices, [], ["Project", "Seats"], *places[1:]]))["instance"]["tasks"] == tasks
    assert (
        imported("Name,Wish 1,Wish 2\nAna,b,a\n", "No.,Title,Max students\n1,a,2\n2,b,3\n")["instance"]["tasks"]
        == tasks
    )


def test_a_term_with_credits_times_and_conflicts():
    book = xlsx(
        Staff=[
            ["Professor", "Max credits", "Unavailable", "Preferences"],
            ["Ana", 7, "Fri", "a, b"],
            ["Bo", 4, "", "b"],
        ],
        Courses=[
            ["Course", "Credits", "Days", "Time", "Required"],
            ["a", 4, "MW", "9-10:40", "yes"],
            ["b", 3, "TTh", "1:00-2:15"],
        ],
        Conflicts=[["Professor", "Course"], ["Ana", "b"]],
    )
    instance = imported(book)["instance"]
    friday = {"days": ["Fri"], "start": "00:00", "end": "00:00"}
    assert instance["workers"][0] == {"id": "Ana", "max_hours": 7, "unavailable": [friday], "preferences": ["a"]}
    assert instance["tasks"] == [
        {"id": "a", "hours": 4, "min": 1, "times": [{"days": ["Mon", "Wed"], "start": "09:00", "end": "10:40"}]},
        {"id": "b", "hours": 3, "times": [{"days": ["Tue", "Thu"], "start": "13:00", "end": "14:15"}]},
    ]
    assert imported(book, layout={"kind": "professor-course"})["instance"]["professors"][0]["max_credits"] == 7


def test_skills_and_requirements_need_no_pairs():
    instance = imported("Name,Skills\nAna,weld; lift\nBo,lift\n", "Job,Requires\ngate,weld\nbox,lift\n")["instance"]
    assert (instance["workers"][0]["tags"], instance["tasks"][0]["requires"]) == (["weld", "lift"], ["weld"])


def test_a_name_that_the_list_lacks_is_refused_with_a_hint():
    files = (CHOICES, "Project,Capacity\nRobots,1\nBees,1\nMap,1\n")
    problem = refused(*files)
    assert (problem["code"], problem["cell"]["address"]) == ("unknown_names", "C3")
    assert 'Did you mean "Map"?' in problem["detail"]
    assert ["Maps" in read(*files, layout=each["layout"]) for each in problem["readings"]] == [False, True]


def test_a_list_of_tasks_keeps_names_with_commas_whole():
    assert (
        read('Name,Courses\nAna,"Law, Ethics, Art"\n', 'Course,Seats\n"Law, Ethics",1\nArt,1\n')
        == "Ana:Art Ana:Law, Ethics"
    )


def test_marks_may_name_parts_of_a_task():
    layout = {"task": "Day", "marks": {"M": ["early"], "MA": ["early", "late"]}}
    assert (
        read("Day,Ana,Bo\nMon,M,MA\nTue,,M\n", layout=layout) == "Ana:Mon early Bo:Mon early Bo:Mon late Bo:Tue early"
    )


def test_a_layout_filters_rows_and_joins_columns():
    layout = {"worker": "who", "task": ["site", "unit"], "columns": "n", "where": {"type": 1}, "values": "ranks"}
    assert read("who,site,unit,n,type\n1,5,6,1,1\n1,5,7,2,2\n2,5,7,1,1\n", layout=layout) == "1:5 6=1 2:5 7=1"


def test_what_was_not_read_is_said():
    answer = imported("Name,Choice 1,Choice 2,Seniority,Comments\nAna,a,b,3,hi\nTotal,1,1,3,\n")
    assert 'Nothing was read from columns D ("Seniority") and E ("Comments").' in answer["reading"]
    assert "Left out row 3, as totals." in answer["reading"]
    assert [warning for warning in answer["warnings"] if "Seniority" in warning and "Comments" not in warning]


def test_a_pool_adds_what_two_members_say_of_each_other():
    instance = imported("Name,Choice 1,Choice 2\nAna,Bo,Cy\nBo,Cy,Ana\nCy,Ana,Bo\n", layout={"kind": "pairing"})[
        "instance"
    ]
    assert instance == {"nodes": ["Ana", "Bo", "Cy"], "edges": [["Ana", "Bo", 3], ["Ana", "Cy", 3], ["Bo", "Cy", 3]]}


@pytest.mark.parametrize(
    ("layout", "cause"),
    [
        ("{", "not JSON"),
        ({"shape": "gird"}, 'Did you mean "grid"'),
        ({"worker": "Nmae"}, 'Did you mean "Name"'),
        ({"sheet": "Two"}, "names the sheet"),
        ({"header": 99}, "filled row"),
        ({"encoding": "rot13"}, "no known encoding"),
        ({"worker": "Name", "task_fields": {"max": "weld"}}, "a column of workers"),
    ],
)
def test_a_wrong_layout_says_what_is_wrong(layout, cause):
    problem = refused(GRID, layout=layout, values="costs")
    assert problem["code"] == "invalid_layout"
    assert cause in problem["detail"]
