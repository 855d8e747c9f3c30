"""A real server and a real Chromium. A page's errors, and requests to other hosts, fail the test."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from servers import serving


def _chromium():
    names = (os.environ.get("FMEAGRAPH_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, filter(None, names))), None)


@pytest.fixture(scope="module")
def browser():
    if not _chromium():
        pytest.skip("Chromium is not installed, so the workbench is not tested")
    expect.set_options(timeout=20_000)
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=_chromium())


@pytest.fixture
def page(browser, _own_database):
    with serving() as url:
        context = browser.new_context(base_url=url, viewport={"width": 1366, "height": 700})
        opened, faults = context.new_page(), []
        opened.on("pageerror", lambda error: faults.append(str(error)))
        opened.on(
            "console",
            lambda it: (
                it.type == "error" and "Failed to load" not in it.text and faults.append(it.text)
            ),
        )
        opened.on(
            "request",
            lambda it: it.url.removeprefix("blob:").startswith(url) or faults.append(it.url),
        )
        yield opened
        context.close()
    assert not faults
