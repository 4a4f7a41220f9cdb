"""A real headless Chromium, and a page in it."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def browser():
    names = os.environ.get("KG_RZ_BROWSER", "chromium chromium-browser google-chrome").split()
    if not (path := next(filter(None, map(shutil.which, names)), None)):
        assert "KG_RZ_BROWSER" not in os.environ, "KG_RZ_BROWSER names no program"
        pytest.skip("the browser tests were left out: install Chromium, or set KG_RZ_BROWSER")
    with sync_playwright() as playwright:
        is_root = hasattr(os, "geteuid") and os.geteuid() == 0  # for whom it has no sandbox
        yield playwright.chromium.launch(
            executable_path=path, args=QUIET, chromium_sandbox=not is_root
        )


@pytest.fixture
def page(browser):
    """A page that may ask nothing of another host, and may raise no error."""
    faults = []

    def guard(route):
        if route.request.url.startswith(("http://127.0.0.1:", "file:")):
            return route.continue_()
        faults.append(route.request.url)
        return route.abort()

    with browser.new_context(viewport={"width": 1400, "height": 860}) as context:
        context.route("**/*", guard)
        page = context.new_page()
        page.on("pageerror", faults.append)
        yield page
        assert page.locator("#notice.problem:visible").all_inner_texts() == []
    assert faults == []
