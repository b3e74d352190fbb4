import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.service.pages.browser import playground

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
PATIENCE_MS = 60_000  # only keeps a broken test from hanging


@pytest.fixture(scope="package")
def tab():
    """One for all these tests, because each new one starts a process."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        pytest.skip("the browser tests need chromium on PATH")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser.new_page(permissions=["clipboard-read", "clipboard-write"])
        browser.close()


@pytest.fixture
def page(tab, server):
    with playground(tab, f"{server.url}/") as page:
        yield page
