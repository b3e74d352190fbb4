"""A chair's journey through the playground: from a dropped sheet to a downloaded one."""

import csv
import io
import re

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from tests.service.pages.browser import (
    again,
    assigned,
    button,
    editor,
    fits_the_screen,
    pair,
    region,
    rows,
    show,
    tab_to,
)

MARKUP = "<img src=x onerror=alert(1)>"
WISHES = f"""Timestamp,Name,Email,First choice,Second choice,Notes
2027-01-04 09:00,Noether,emmy@example.org,Algebra,Logic,7
2027-01-04 09:05,=1+1,sum@example.org,Logic,Lab,4
2027-01-04 09:10,{MARKUP},tag@example.org,Lab,Algebra,4
"""
COURSES = """Course,Credits,Days,Start,End
Algebra,4,Mon Wed,09:00,10:40
Logic,3,Mon Fri,10:00,11:15
Lab,2,Thu,14:00,17:00
"""
DROP = """(body, files) => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
    body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


def drop(page, **files):
    page.locator("body").evaluate(DROP, {f"{name}.csv": text for name, text in files.items()})


def reading(page):
    return page.get_by_role("list", name="Reading")


def downloaded(page, name):
    with page.expect_download() as download:
        button(page, name).press("Enter")
    return download.value.path().read_bytes()


def test_from_two_sheets_to_a_workbook_on_a_narrow_screen_by_keyboard(page):
    page.set_viewport_size({"width": 360, "height": 640})
    files = {"wishes.csv": WISHES, "courses.csv": COURSES}
    with page.expect_file_chooser() as chooser:  # the browser only starts to listen a moment later
        tab_to(page, button(page, "Open file"))
        page.keyboard.press("Enter")
    chooser.value.set_files([{"name": name, "mimeType": "", "buffer": text.encode()} for name, text in files.items()])
    expect(reading(page)).to_contain_text("3 workers, 3 tasks and 6 allowed pairs")
    notes = region(page, "wishes.csv").get_by_label("Column F is")
    tab_to(page, notes)
    notes.select_option(label="Worker: most hours")
    expect(editor(page)).to_have_value(re.compile('"max_hours": 7'))
    expect(notes).to_be_focused()
    assert fits_the_screen(page)

    page.keyboard.press("Control+Enter")
    expect(page.get_by_role("list", name="Ranks")).to_have_text("3 1st choice")
    assert assigned(page) == {"Noether": ["Algebra"], "=1+1": ["Logic"], MARKUP: ["Lab"]}
    expect(page.get_by_role("row", name="Noether")).to_contain_text("4 of 7 hours")
    tab_to(page, pair(page, "Why not Noether with Logic?"))
    page.keyboard.press("Enter")
    expect(page.locator(".reason .callout")).to_contain_text("Logic")
    assert fits_the_screen(page)
    tab_to(page, button(page, "Pin and solve again"))
    page.keyboard.press("Enter")
    expect(region(page, "What moved")).to_be_in_viewport()
    assert ["Noether", "Algebra 1st", "Logic 2nd"] in rows(page, "Moves")
    plan = {("Noether", "Logic"), ("=1+1", "Lab"), (MARKUP, "Algebra")}
    assert {(name, task) for name, tasks in assigned(page).items() for task in tasks} == plan

    show(page, "Timetable")
    expect(page.get_by_role("group", name="Monday").locator("strong")).to_have_text(["Algebra", "Logic"])
    expect(page.get_by_role("group", name="Wednesday")).to_contain_text(MARKUP)
    assert fits_the_screen(page)
    expect(page.locator("main img")).to_have_count(0)

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(downloaded(page, "Download workbook")))
    lines = [set(row) for name in workbook.sheet_names for row in workbook.get_sheet_by_name(name).to_python()]
    assert all(any(line >= set(ends) for line in lines) for ends in plan)
    lines = csv.reader(io.StringIO(downloaded(page, "Download CSV").decode("utf-8-sig")))
    assert any(set(line) >= {"Noether", "Logic", "emmy@example.org"} for line in lines)


def test_a_doubtful_sheet_is_asked_about_and_rules_are_added(page):
    page.refusals.append("422")
    drop(page, grid="Name,weld,paint\nana,1,2\nbo,5,3\ncy,4,9\n")
    page.get_by_role("alert").get_by_role("button", name="scores").click()
    limits = page.get_by_role("group", name="Workers for each task")
    limits.get_by_label("At least").fill("1")
    page.keyboard.press("Tab")
    page.keyboard.type("2")
    again(page, "Solve as read")
    assert assigned(page) == {"ana": ["paint"], "bo": ["weld"], "cy": ["paint"]}

    page.get_by_text("How the files were read").click()
    expect(limits.get_by_label("At least")).to_have_value("1")
    page.get_by_label("Column C is").select_option(label="Not read")
    expect(reading(page)).to_contain_text("1 task")
    expect(region(page, "Summary")).to_be_hidden()


def test_a_question_shows_no_layout_and_its_answer_turns_the_crosses_round(page):
    page.refusals.append("422")
    drop(page, days="Name,Mon,Tue\nana,x,\nbo,,x\n\nx = not available\n")
    expect(page.get_by_role("alert")).to_contain_text("x = not available")
    expect(page.get_by_role("alert")).not_to_contain_text("Layout")
    page.get_by_role("alert").get_by_role("button", name="They are forbidden").click()
    again(page, "Solve as read")
    assert assigned(page) == {"ana": ["Tue"], "bo": ["Mon"]}


def test_a_bad_cell_is_named_and_the_mended_file_replaces_it(page):
    page.refusals.append("422")
    sheet = "Worker,Task,Cost\nana,weld,1\nana,paint,2\nbo,weld,{}\nbo,paint,7\n"
    drop(page, pairs=sheet.format("1x"))
    expect(page.get_by_role("alert")).to_contain_text("1x")
    button(page, "Solve").click()
    expect(region(page, "Summary")).to_be_hidden()
    drop(page, pairs=sheet.format("1"))
    expect(page.get_by_role("list", name="Files").get_by_role("listitem")).to_have_count(1)
    again(page, "Solve as read")
    assert assigned(page) == {"ana": ["paint"], "bo": ["weld"]}
    button(page, "Remove pairs.csv").click()
    expect(editor(page)).to_be_empty()
