"""Steps that the browser tests share."""

import json
import re
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect

from service.schemas.examples import EXAMPLES

AWKWARD_IDS = ["__proto__", "constructor", "<img src=x onerror=alert(1)>", 'it\'s "$HOME" `id` \\ é 🙂']


@contextmanager
def watched(page, root):
    """The page must ask for nothing outside `root`, and log no error but the refusals in `page.refusals`."""
    urls, errors, page.refusals = [], [], []
    listeners = {
        "request": lambda request: urls.append(request.url),
        "console": lambda message: message.type in ("error", "warning") and errors.append(message.text),
        "pageerror": lambda error: errors.append(str(error)),
    }
    for event, listener in listeners.items():
        page.on(event, listener)
    page.set_viewport_size({"width": 1024, "height": 640})
    page.emulate_media(color_scheme="light")
    try:
        yield page
    finally:
        page.unroute_all()
        for event, listener in listeners.items():
            page.remove_listener(event, listener)
    assert [url for url in urls if not url.startswith(root)] == []
    assert [re.sub(r"Failed to load resource: .*status of (\d+).*", r"\1", error) for error in errors] == page.refusals


@contextmanager
def playground(tab, root):
    with watched(tab, root) as page:
        page.goto(root)
        expect(editor(page)).not_to_be_empty()
        yield page


def editor(page):
    return page.get_by_label("JSON for POST /v1/solve")


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def region(page, name):
    return page.get_by_role("region", name=name, exact=True)


def submit(page, instance):
    """Takes JSON text, a document, or the name of an example."""
    if isinstance(instance, dict):
        editor(page).fill(json.dumps(instance, ensure_ascii=False))
    elif instance in EXAMPLES["solve"]:
        page.get_by_label("Example").select_option(instance)
    else:
        editor(page).fill(instance)
    editor(page).press("Control+Enter")


def solve(page, instance):
    submit(page, instance)
    page.wait_for_selector(".facts")


def show(page, view):
    page.get_by_role("tab", name=view).click()


def draw(page, instance):
    solve(page, instance)
    show(page, "Drawing and proof")
    page.wait_for_selector(".drawing")


def rows(page, name):
    table = page.get_by_role("table", name=name, exact=True)
    return table.locator("tbody tr").evaluate_all("rows => rows.map(row => [...row.cells].map(c => c.textContent))")


def drawn(page, selector):
    return page.locator(f".drawing {selector}").all_text_contents()


def tab_to(page, target):
    for _ in range(80):
        if target.evaluate("element => element === document.activeElement"):
            return
        page.keyboard.press("Tab")
    pytest.fail("the keyboard cannot reach it")


def fits_the_screen(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def pair(page, question):
    return page.get_by_role("button", name=question).first


def assigned(page):
    """Each row's name, and the names that it has."""
    read = "rows => rows.map(row => [...row.querySelectorAll('.member-name, .used .name')].map(e => e.textContent))"
    return {name: partners for name, *partners in page.locator(".roster tbody tr").evaluate_all(read)}


def again(page, action):
    button(page, action).click()
    page.wait_for_selector(".facts")
