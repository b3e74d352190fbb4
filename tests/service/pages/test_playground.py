"""The editor, the drawing, the copied command and the API reference."""

import json
import os
import re
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from service.schemas.examples import EXAMPLES
from service.web.pages import PAGES
from tests.service.pages.browser import (
    AWKWARD_IDS,
    button,
    draw,
    drawn,
    editor,
    fits_the_screen,
    playground,
    region,
    rows,
    show,
    submit,
    tab_to,
    watched,
)
from tests.service.support import running_server

PASTE = """(area, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    area.select();
    area.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
}"""


def copied_curl(page):
    button(page, "Copy as curl").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    return page.evaluate("navigator.clipboard.readText()")


def run_in_shell(command, **variables):
    if not shutil.which("curl"):
        pytest.skip("running the copied command needs curl")
    environment = {"PATH": os.environ["PATH"], **variables}
    return json.loads(subprocess.run(["sh"], input=command.encode(), env=environment, capture_output=True).stdout)


def test_every_file_is_served_under_the_policy_and_writes_no_markup(server):
    for path in PAGES:
        response = server.client.get(path)
        assert response.status_code == 200
        assert "default-src 'self'" in response.headers["content-security-policy"]
        assert not re.search(r"innerHTML|outerHTML|insertAdjacentHTML|document\.write", response.text)


def test_every_example_shows_its_answer(page, server):
    for name, example in EXAMPLES["solve"].items():
        answer = server.client.post("/v1/solve", json=example["value"]).json()
        draw(page, name)
        summary = region(page, "Summary").inner_text()
        assert answer["status"].capitalize() in summary
        assert answer["algorithm"] in summary
        assert answer.get("explanation", str(answer.get("objective"))) in summary
        assert re.search(r"solve\s\d", summary)
        listed = [[str(value) for value in entry.values()] for entry in answer["assignments"]]
        assert rows(page, "Assignments") == listed[:12]
        assert len(drawn(page, "line.assigned")) == len({tuple(row) for row in listed})
        assert len(drawn(page, ".unassigned")) == sum(map(len, answer.get("unassigned", {}).values()))


def test_each_proof_marks_its_prices(page, server):
    instance = EXAMPLES["solve"]["workshop"]["value"] | {"bottleneck": True}
    certificate = server.client.post("/v1/solve", json=instance).json()["certificate"]
    draw(page, instance)
    for name, title in {"size": "Largest size", "bottleneck": "Best worst pair", "objective": "Best objective"}.items():
        button(page, title).click()
        expect(button(page, title)).to_have_attribute("aria-pressed", "true")
        prices = certificate[name].get("workers", {}) | certificate[name].get("tasks", {})
        marks = dict(zip(drawn(page, ".priced .id"), drawn(page, ".priced .mark"), strict=True))
        assert marks == {member: f"price {price}" for member, price in prices.items()}


def test_odd_sets_and_blocking_groups_are_drawn_and_explained(page):
    legend = page.get_by_role("list", name="Legend")
    draw(page, {"nodes": list("abcd"), "edges": [["a", "b"], ["b", "c"], ["c", "a"]]})
    assert len(drawn(page, ".odd-set")) == 1
    expect(legend).to_contain_text("odd set")
    draw(page, "odd-groups")
    assert drawn(page, ".odd-set")
    expect(legend).to_contain_text("Odd group")
    draw(page, {"costs": [[1, 1], [None, None]], "task_defaults": {"min": 1}})
    assert drawn(page, ".need title") == ["task 0, needs 1", "task 1, needs 1"]
    assert drawn(page, ".limit title") == ["worker 0, at most 1"]
    draw(page, {"costs": [[1, 1]], "pinned": [[0, 0], [0, 1]]})
    assert len(drawn(page, "line.need")) == 2


def test_only_allowed_pairs_are_drawn(page):
    teachers = [{"id": "p", "preferences": [["x", "y"], "z"], "unavailable": [1]}]
    for instance, pairs in [
        ({"costs": []}, 0),
        ({"costs": [[1, None], [0, 2]], "forbidden": [[1, "0"]]}, 2),
        ({"edges": [{"worker": 1, "task": 1}, ["1", 1], [2, 1]]}, 2),
        ({"professors": teachers, "courses": ["x", "y", {"id": "z", "slot": "1"}]}, 2),
        ({"nodes": list("abc"), "costs": [[0, 1, 2], [1, 0, 3], [2, 3, 0]], "forbidden": [["c", "a"]]}, 2),
    ]:
        draw(page, instance)
        assert len(drawn(page, "line")) == pairs


def test_a_click_on_the_unassigned_says_why(page, server):
    department = {"professors": [{"id": "p", "preferences": ["x", "y"]}]}
    for instance in (EXAMPLES["solve"]["skills"]["value"], department, EXAMPLES["solve"]["room-mates"]["value"]):
        draw(page, instance)
        member = page.locator(".drawing .unassigned").first
        noun, name = re.match(r"(\w+) (\w+)", member.locator("title").text_content()).groups()
        member.locator(".dot").click()
        question = {"instance": instance, "questions": [{"ask": "why_unassigned", noun: name}]}
        [reason] = server.client.post("/v1/explain", json=question).json()["answers"]
        expect(page.locator(".reason .callout")).to_have_text(reason["sentence"])
        assert set(drawn(page, ".need .id")) == {name}.union(*reason.get("group", {}).values())
        assert set(drawn(page, ".limit .id")) == set().union(*reason.get("places", {}).values())


def test_the_keyboard_is_enough(page):
    tab_to(page, page.get_by_label("Example"))
    page.keyboard.press("ArrowDown")
    tab_to(page, button(page, "Solve"))
    page.keyboard.press("Enter")
    expect(page.locator("#progress")).to_contain_text("Optimal. 2 assignments")
    tab_to(page, page.get_by_role("tab", selected=True))
    page.keyboard.press("End")
    member = page.get_by_role("button", name="unassigned: ask why").first
    tab_to(page, member)
    page.keyboard.press("Space")
    expect(member).to_contain_text("asked about")
    page.keyboard.press("Escape")
    expect(member).to_be_focused()
    assert not re.search(r"- (button|textbox|combobox|link|img|table)(:|$)", page.aria_snapshot(), re.MULTILINE)


def test_ids_stay_text(page):
    costs = [[1 if row == column else None for column in range(4)] for row in range(4)]
    draw(page, {"workers": AWKWARD_IDS, "tasks": AWKWARD_IDS, "costs": costs})
    assert rows(page, "Assignments") == [[name, name, "1"] for name in AWKWARD_IDS]
    button(page, "Largest size").click()
    assert {rule.split(" ", 1)[1] for rule, _ in rows(page, "Rules")} == set(AWKWARD_IDS)
    draw(page, {"workers": AWKWARD_IDS, "tasks": ["t"], "edges": []})
    for name in AWKWARD_IDS:
        button(page, f"Why is worker {name} unassigned?").click()
        expect(page.locator(".reason")).to_contain_text(name)
        button(page, "Close").click()
    expect(page.locator("main img")).to_have_count(0)


def test_numbers_keep_their_digits(page):
    cost, ids = "0.12345678901234567890123", ["18446744073709551614", "18446744073709551615"]
    text = f'{{"edges":  [[{ids[0]}, 9007199254740993, {cost}],\n [{ids[1]}, 9007199254740993, 2.50]]}}'
    with page.expect_request("**/v1/solve") as sent:
        draw(page, text)
    assert sent.value.post_data == text
    assert rows(page, "Assignments") == [[ids[0], "9007199254740993", cost]]
    expect(region(page, "Summary")).to_contain_text(cost)
    expect(page.locator("pre")).to_contain_text(f'"objective": {cost},')
    button(page, f"Why is worker {ids[1]} unassigned?").click()
    expect(page.locator(".reason .callout")).to_contain_text(ids[1])


def test_errors_lead_to_their_place_and_warnings_show(page):
    selection = "area => area.value.slice(area.selectionStart, area.selectionEnd)"
    page.refusals += ["422", "400"]
    submit(page, '{"workers": ["a,]", "b"], "costs": [[1, 2], [3, "four"]]}')
    expect(page.get_by_role("alert")).to_contain_text("Expected a number")
    button(page, "/costs/1/1").click()
    assert editor(page).evaluate(selection) == '"four"'
    submit(page, '{"tasks": [1],\n "workers": ["🙂"], "costs": [[NaN]]}')
    button(page, "Line 2, column 31").click()
    assert editor(page).evaluate(selection) == "N"
    draw(page, {"costs": [[1]], "previous": [[0, 0]]})
    expect(page.get_by_role("list", name="Warnings")).to_contain_text("change_penalty")


def test_a_failing_proxy_is_reported_and_a_slow_one_can_be_left(page):
    page.refusals.append("502")
    page.route("**/v1/solve", lambda route: route.fulfill(status=502, body="<h1>Bad gateway</h1>"), times=1)
    submit(page, "workshop")
    expect(page.get_by_role("alert")).to_contain_text("<h1>Bad gateway</h1>")
    held = []
    page.route("**/v1/solve", lambda route: held.append(route))
    submit(page, "workshop")
    button(page, "Cancel").click()
    expect(page.locator("#result")).to_contain_text("press Solve")
    for route in held:
        route.abort()


@pytest.mark.parametrize("padding", [0, 150_000])
def test_the_copied_command_runs_in_a_shell(page, server, padding):
    instance = {"edges": [[name, name] for name in AWKWARD_IDS]}
    editor(page).fill(json.dumps(instance, ensure_ascii=False) + " " * padding)
    assert run_in_shell(copied_curl(page)) == server.client.post("/v1/solve", json=instance).json()


def test_without_a_clipboard_the_command_is_shown(page):
    page.evaluate("delete Navigator.prototype.clipboard")
    button(page, "Copy as curl").click()
    expect(page.get_by_label("curl command")).to_have_value(re.compile("^curl "))
    expect(page.get_by_label("curl command")).to_be_focused()


def test_an_api_key_is_sent_but_neither_copied_nor_stored(tab):
    key = "the-key-of-this-test"
    with running_server("--workers", "1", api_keys=key) as server, playground(tab, f"{server.url}/") as page:
        page.refusals.append("401")
        submit(page, "skills")
        expect(page.get_by_label("API key")).to_be_focused()
        page.keyboard.type(f"{key}\n")
        page.get_by_role("button", name="Why is").first.click()
        expect(page.locator(".reason .callout")).to_be_visible()
        command = copied_curl(page)
        assert key not in command
        assert page.evaluate("localStorage.length + sessionStorage.length + document.cookie.length") == 0
        assert run_in_shell(command, MATCHPROOF_API_KEY=key)["status"] == "optimal"


def test_a_large_answer_is_paged_and_its_drawing_capped(page):
    edges = [[f"w{at}", f"t{at}"] for at in range(100_000)] + [[f"spare{at}", "t0"] for at in range(100)]
    editor(page).evaluate(PASTE, json.dumps({"edges": edges}))
    expect(page.get_by_text("Too long to edit here")).to_be_visible()
    button(page, "Solve").click()
    show(page, "Drawing and proof")
    expect(page.locator("figcaption")).to_contain_text("of 200,100 members")
    assert page.evaluate("document.querySelectorAll('*').length") < 1000
    button(page, "Next page of assignments").click()
    expect(region(page, "Assignments")).to_contain_text(re.compile("13.24 of 100,000"))
    page.get_by_label("Search assignments").fill("t99999")
    assert rows(page, "Assignments") == [["w99999", "t99999"]]
    assert "w99999" in drawn(page, ".id")


def test_a_file_too_long_to_read_is_drawn_from_its_answer(page, tmp_path):
    file = tmp_path / "instance.json"
    file.write_text(json.dumps(EXAMPLES["solve"]["room-mates"]["value"]) + " " * 8_000_000, "utf-16")
    with page.expect_file_chooser() as chooser:
        button(page, "Open file").click()
    chooser.value.set_files(file)
    expect(page.get_by_text("Too long to edit here")).to_be_visible()
    button(page, "Solve").click()
    show(page, "Drawing and proof")
    expect(page.locator("figcaption")).to_contain_text("too long to draw its unused pairs")
    assert sorted(drawn(page, ".id")) == ["ana", "bo", "cy", "di", "ed"]


def test_a_narrow_dark_screen(page):
    background = "getComputedStyle(document.body).backgroundColor"
    light = page.evaluate(background)
    page.emulate_media(color_scheme="dark")
    assert page.evaluate(background) != light
    draw(page, {"edges": [["w" * 300, "t" * 300, 10**15], ["v" * 300, "t" * 300, 10**16]]})
    page.set_viewport_size({"width": 320, "height": 640})
    expect(page.locator(".drawing")).to_have_attribute("viewBox", re.compile(r"0 0 2\d\d "))
    assert fits_the_screen(page)
    page.get_by_role("link", name="API reference").click()
    expect(region(page, "Schemas")).to_be_visible()
    assert fits_the_screen(page)


def test_both_pages_work_under_a_proxy_prefix(tab, server):
    root = f"{server.url}/some/prefix/"
    with watched(tab, root) as page:
        page.route("**", lambda route: route.continue_(url=route.request.url.replace("/some/prefix", "")))
        page.goto(root)
        draw(page, "workshop")
        assert f"'{root}v1/solve'" in copied_curl(page)
        page.get_by_role("link", name="API reference").click()
        button(page, "Run /healthz").click()
        expect(page.locator("#health pre")).to_have_text('{"status": "ok"}')


def test_the_reference_shows_the_whole_spec_and_runs_every_route(tab, server):
    spec = server.client.get("/openapi.json").json()
    with watched(tab, f"{server.url}/") as page:
        page.goto(f"{server.url}/docs#schema-Worker")
        expect(page.locator("#schema-Worker")).to_be_in_viewport()
        fields = page.locator("#schemas table").evaluate_all(
            "tables => tables.map(table => [...table.querySelectorAll('td:first-child code')].map(c => c.textContent))"
        )
        assert [set(names) for names in fields] == [
            set(s["properties"]) for s in spec["components"]["schemas"].values()
        ]
        assert ["id required", "id"] in [row[:2] for row in rows(page.locator("#schemas"), "Fields of Worker")]
        assert [status for status, _ in rows(page, "Errors")] == [name[-3:] for name in spec["components"]["responses"]]
        assert page.evaluate("[...document.links].every(link => !link.hash || document.querySelector(link.hash))")
        for path, methods in spec["paths"].items():
            [operation] = methods.values()
            section = page.locator(f"#{operation['operationId']}")
            section.get_by_label(f"Run {path}").press("Enter")
            expect(section.locator("pre")).to_be_visible()
        page.refusals.append("422")
        page.get_by_label("Body for /v1/decompose").fill('{"matrix": [[true]]}')
        button(page, "Run /v1/decompose").click()
        expect(page.get_by_role("alert")).to_contain_text("/matrix/0/0")
