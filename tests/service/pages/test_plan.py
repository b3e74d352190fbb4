"""Reading a plan in the playground, asking about it and changing it."""

import re

from playwright.sync_api import expect

from tests.service.pages.browser import button, region, rows, solve

WORKSHOP = {"workers": ["ana", "bo", "cy"], "tasks": ["weld", "paint"], "costs": [[4, 6], [3, 2], [7, None]]}


def pair(page, question):
    return page.get_by_role("button", name=question).first


def assigned(page):
    """Each row's name, and the names that it has."""
    read = "rows => rows.map(row => [...row.querySelectorAll('.member-name, .used .name')].map(e => e.textContent))"
    return {name: partners for name, *partners in page.locator(".roster tbody tr").evaluate_all(read)}


def again(page, action):
    button(page, action).click()
    page.wait_for_selector(".facts")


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
    foretold = rows(page, "Moves")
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
