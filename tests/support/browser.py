"""A page in headless Chromium with no network, and all that went wrong while it was open."""

import os
import shutil
from contextlib import contextmanager

import pytest

_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = (
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
)


@contextmanager
def chromium():
    """The browser named by H2MAP_CHROMIUM or found on PATH. Only CI insists on having one."""
    found = os.environ.get("H2MAP_CHROMIUM") or next(filter(None, map(shutil.which, _NAMES)), None)
    if not found:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("Chromium is not on PATH, and H2MAP_CHROMIUM does not name it")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def visit(browser, path, width=1360, height=900, **options):
    """Open a file offline. On leaving, fail if it made a request, an error or a dialog."""
    address, faults = path.resolve().as_uri(), []

    def on_request(request):
        if request.url != address and not request.url.startswith(("data:", "blob:")):
            faults.append(f"request: {request.url}")

    def on_console(message):
        if message.type in ("error", "warning"):
            faults.append(f"console: {message.text}")

    def on_dialog(dialog):
        faults.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    viewport = {"width": width, "height": height}
    with browser.new_context(offline=True, viewport=viewport, **options) as context:
        context.on("request", on_request)
        page = context.new_page()
        page.on("console", on_console)
        page.on("dialog", on_dialog)
        page.on("pageerror", lambda error: faults.append(f"error: {error}"))
        page.goto(address)
        yield page
    assert not faults, faults
