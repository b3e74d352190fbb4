"""Reading a plan in the playground, asking about it and changing it."""

import random
import re

from playwright.sync_api import expect

from tests.service.pages.browser import again, assigned, button, draw, drawn, pair, region, rows, show, solve, submit
from tests.service.support import metric, wait_for

WORKSHOP = {"workers": ["ana", "bo", "cy"], "tasks": ["weld", "paint"], "costs": [[4, 6], [3, 2], [7, None]]}


def test_a_pair_is_explained_pinned_banned_and_freed(page, server):
    solve(page, WORKSHOP)
    assert assigned(page) == {"ana": ["weld"], "bo": ["paint"], "cy": []}
    for question, ask, ends in [
        ("Why bo with paint?", "ban", ["bo", "paint"]),
        ("Why not cy with weld?", "force", ["cy", "weld"]),
    ]:
        pair(page, question).press("Enter")
        request = {"instance": WORKSHOP, "questions": [{"ask": ask, "pair": ends}]}
        [reason] = server.client.post("/v1/explain", json=request).json()["answers"]
        expect(page.locator(".reason .callout")).to_have_text(reason["sentence"])
    foretold = rows(region(page, "Details"), "Moves")
    again(page, "Pin and solve again")
    assert assigned(page) == {"ana": [], "bo": ["paint"], "cy": ["weld"]}
    assert rows(page, "Moves") == foretold == [["ana", "weld 4", "nothing"], ["cy", "nothing", "weld 7"]]
    expect(region(page, "What moved")).to_contain_text("was 6, and is now 9")
    pair(page, "Why cy with weld? pinned, new").press("Enter")
    again(page, "Ban and solve again")
    expect(region(page, "Your changes").get_by_role("listitem")).to_have_text(["Banned: cy with weldUndo"])
    pair(page, "Why not cy with weld? banned").press("Enter")
    again(page, "Lift the ban and solve again")
    expect(region(page, "What moved")).to_contain_text("Nothing moved")
    expect(region(page, "Your changes")).to_be_hidden()


def test_changes_keep_the_digits_of_the_instance(page):
    cost, name = "0.12345678901234567890123", "9007199254740993"
    solve(page, f'{{"edges": [[{name}, "x", {cost}], [{name}, "y", 1], ["b", "z", 0]], "pinned": [[{name}, "y"]]}}')
    pair(page, f"Why {name} with y?").press("Enter")
    again(page, "Ban and solve again")
    expect(region(page, "Summary")).to_contain_text(cost)
    button(page, name).press("Enter")
    page.get_by_label("At most").fill("0")
    again(page, "Change and solve again")
    assert assigned(page) == {name: [], "b": ["z"]}


def test_an_impossible_term_is_mended_by_raising_a_load(page):
    solve(page, "understaffed")
    expect(region(page, "Summary")).to_contain_text("Infeasible")
    button(page, "What would have to give way?").click()
    expect(page.locator(".reason .callout")).to_contain_text(re.compile("Algebra|Topology|Logic|AI|Compilers"))
    button(page, "Turing").press("Enter")
    page.get_by_label("At most").fill("2")
    again(page, "Change and solve again")
    expect(region(page, "Summary")).to_contain_text("Optimal")
    expect(page.get_by_role("row", name="Turing")).to_contain_text("2 of 2")
    again(page, "Undo Turing: at least 0, at most 2")
    expect(region(page, "Summary")).to_contain_text("Infeasible")


def test_solving_again_moves_the_fewest_among_equal_plans(page):
    draws, size = random.Random(3), 12
    costs = [[draws.randrange(2) for _ in range(size)] for _ in range(size)]
    solve(page, {"costs": costs})
    for row in range(3):
        pair(page, f"Why {row} with").press("Enter")
        page.wait_for_selector(".reason table")
        foretold = rows(region(page, "Details"), "Moves")
        again(page, "Ban and solve again")
        assert len(rows(page, "Moves")) == len(foretold)


def test_each_kind_of_time_has_a_timetable(page):
    def meetings():
        read = "days => days.map(day => [...day.querySelectorAll('h3, .note, strong')].map(e => e.textContent))"
        return [" ".join(day).replace("\u2013", "-") for day in page.locator(".day").evaluate_all(read)]

    def timetable(**times):
        tasks = [{"id": name, "times": [time]} for name, time in times.items()]
        solve(page, {"workers": ["ana", "bo"], "tasks": tasks, "pinned": [["bo", "x"]]})
        show(page, "Timetable")

    timetable(
        x={"days": ["Sun", "Tue"], "start": "22:00", "end": "06:00"},
        y={"days": ["Tue"], "start": "9:00", "end": "10:00"},
    )
    assert meetings() == ["Tuesday 9:00-10:00 y 22:00-06:00 x", "Sunday 22:00-06:00 x"]
    page.get_by_role("combobox", name="Worker").select_option(label="ana")
    assert meetings() == ["Tuesday 9:00-10:00 y"]
    timetable(
        x={"start": "2027-03-07T23:30-08:00", "end": "2027-03-08T01:00-08:00"},
        y={"start": "2027-03-09T08:00-08:00", "end": "2027-03-09T09:00-08:00"},
    )
    assert re.fullmatch(r"Sun,? 7 Mar 23:30-01:00 x", *meetings())
    page.get_by_role("combobox", name="Week").select_option(label="Week of 8 Mar 2027")
    assert re.fullmatch(r"Tue,? 9 Mar 08:00-09:00 y", *meetings())
    timetable(x={"start": 10, "end": 12.5}, y={"start": 9, "end": 11})
    assert meetings() == ["In order of time 9 to 11 y 10 to 12.5 x"]


def test_pairs_that_a_rule_excludes_are_not_drawn_and_say_why(page):
    night = {"days": ["Sun"], "start": "22:00", "end": "06:00"}
    away = {"id": "ana", "tags": ["first aid"], "unavailable": [{"days": ["Mon"], "start": "05:00", "end": "07:00"}]}
    tasks = [{"id": "night", "times": [night]}, {"id": "ward", "requires": ["first aid"]}, "desk"]
    draw(page, {"workers": [away, "bo"], "tasks": tasks})
    assert len(drawn(page, "line")) == 4
    show(page, "By worker")
    for name, task, reason in [("ana", "night", "unavailable"), ("bo", "ward", "first aid")]:
        button(page, name).press("Enter")
        pair(region(page, "Details"), f"Why not {name} with {task}?").press("Enter")
        expect(page.locator(".reason")).to_contain_text(reason)


def test_trees_are_drawn_for_a_plan_and_for_an_impossible_term(page):
    workers = [{"id": "ana", "max_hours": 5}, {"id": "bo", "max_hours": 5}]
    term = {
        "workers": workers,
        "tasks": [{"id": name, "hours": hours} for name, hours in {"x": 2, "y": 3, "z": 4}.items()],
        "costs": [[1, 2, 3], [3, 5, 4]],
    }
    draw(page, term)
    expect(region(page, "Summary")).to_contain_text("branch-and-price")
    expect(page.locator(".argument")).to_contain_text("no plan of this size has an objective better than 7")
    draw(page, term | {"workers": [workers[0], {"id": "bo", "max_hours": 3}], "task_defaults": {"min": 1}})
    expect(page.locator(".argument")).to_contain_text("no plan keeps all of these rules")
    assert "worker ana, hours" in [rule for rule, _ in rows(page, "Rules")]


def test_a_long_search_shows_its_seconds_and_stops_when_cancelled(page, server):
    draws = random.Random(1)
    hours = [[draws.randint(1, 100) for _ in range(200)] for _ in range(20)]
    instance = {
        "workers": [{"id": at, "max_hours": sum(row) // 25} for at, row in enumerate(hours)],
        "hours": hours,
        "costs": [[111 - each + draws.randint(-10, 10) for each in row] for row in hours],
        "time_limit": 60,
    }
    submit(page, instance)
    expect(page.locator(".working")).to_contain_text("s so far")
    wait_for(lambda: metric(server, "searching") == 1)
    button(page, "Cancel").click()
    expect(button(page, "Solve")).to_be_focused()
    wait_for(lambda: metric(server, "searching") == 0, seconds=30)
