import shutil
import subprocess
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

WAIT_MS = 180_000  # a test machine can be very busy


@pytest.fixture(scope="session")
def server(program):
    command = [*program, "ui", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        yield SimpleNamespace(address=process.stdout.readline().strip(), pid=process.pid)
        process.terminate()


@pytest.fixture(scope="module")
def browser():
    path = shutil.which("chromium") or shutil.which("google-chrome")
    if not path:
        pytest.skip("Chromium is not installed")
    api = pytest.importorskip("playwright.sync_api")
    api.expect.set_options(timeout=WAIT_MS)
    with api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def open_page(browser):
    """The page must raise no error, and must load nothing from another address."""

    @contextmanager
    def opened(address, state="", **options):
        context = browser.new_context(permissions=["clipboard-read", "clipboard-write"], **options)
        context.set_default_timeout(WAIT_MS)
        errors, loaded = [], []
        context.on("request", lambda request: loaded.append(request.url))
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"{address}#{state}")
        page.wait_for_selector("#answer[aria-busy=false]", state="attached")
        try:
            yield page
        finally:
            context.close()
        assert errors == []
        assert all(url.removeprefix("blob:").startswith(address) for url in loaded), loaded

    return opened
