"""Takes the picture of `divsmith ui` for the docs. It needs Chromium."""

import shutil
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from divsmith_host.process import started

PICTURE = Path(__file__).parents[1] / "docs/ui.png"


def main() -> None:
    command = [sys.executable, "-m", "divsmith_cli", "ui", "--no-browser"]
    with started(command) as server, sync_playwright() as playwright:
        assert server.stdout
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1280, "height": 1010})
        page.goto(f"{server.stdout.readline().strip()}#width=4&dividend=8&divisor=3")
        page.click("#step-forward", click_count=3)
        page.screenshot(path=PICTURE)


if __name__ == "__main__":
    main()
