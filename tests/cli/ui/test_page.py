"""The page in Chromium: from `divsmith ui`, and as the static site."""

import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlencode

import pytest

from divsmith_cli.ui.site import build_site

expect = pytest.importorskip("playwright.sync_api").expect

PYODIDE = Path(__file__).parents[3] / "build/npm/node_modules/pyodide"


def settled(page):
    page.wait_for_selector("#answer[aria-busy=false]")


def downloaded(page, tab):
    page.get_by_role("tab", name=tab).click()
    with page.expect_download() as download:
        page.click("#download")
    return Path(download.value.path()).read_bytes().decode()


def test_ask_understand_and_take(open_page, server, cli):
    with open_page(server.address) as page:
        page.fill("#field-width", "4")
        page.fill("#field-dividend", "13")
        page.fill("#field-divisor", "3")
        settled(page)
        expect(page.locator("#results")).to_contain_text("quotient4 (0x4)15 (0xF)")
        expect(page.locator("#ports")).to_contain_text("quotient[3:0]")
        page.focus("#trace")
        for _ in range(2):
            page.keyboard.press("ArrowRight")
        expect(page.locator(".label", has_text="loop_low")).to_have_text("loop_low1010")

        page.select_option("#field-language", "vhdl")
        settled(page)
        page.reload()
        settled(page)
        expect(page.locator("#field-dividend")).to_have_value("13")
        expected = cli("generate", "--width", 4, "--language", "vhdl").stdout
        assert downloaded(page, "VHDL") == expected
        page.click("#copy")
        expect(page.locator("#file-note")).to_contain_text("copied")
        assert page.evaluate("navigator.clipboard.readText()") == expected
        assert "entity divide_4_restoring_tb" in downloaded(page, "Testbench")


def test_a_refusal_stands_beside_its_field_and_loses_nothing(open_page, server):
    with open_page(server.address, "width=4&mhz=50") as page:
        page.fill("#field-latency", "3")
        expect(page.locator("#reason-latency")).to_contain_text("drop --latency or --mhz")
        expect(page.locator("#download")).to_be_disabled()
        assert page.url.endswith("#width=4&latency=3&mhz=50")
        page.fill("#field-latency", "")
        page.get_by_label("By a constant").check()
        page.get_by_label("Integers").check()
        settled(page)
        assert page.url.endswith("#width=4&mhz=50")
        expect(page.locator("#reason-latency")).to_be_empty()


def test_what_a_link_holds_stays_text(open_page, server):
    markup = "<img src=x onerror=alert(1)>"
    with open_page(server.address, urlencode({"rounding": markup, "dividend": markup})) as page:
        expect(page.locator("#reason-rounding")).to_contain_text(markup)
        expect(page.locator("#reason-rounding")).to_be_visible()
        expect(page.locator("#field-rounding")).to_have_value(markup)
        assert page.locator("img").count() == 0


def test_a_slow_answer_does_not_overwrite_a_newer_one(open_page, server):
    with open_page(server.address, "width=4") as page:
        held = []
        page.route("**/answer/design", lambda route: held.append(route), times=1)
        page.fill("#field-width", "5")
        expect(page.locator("#status")).to_have_text("Working ...")
        page.fill("#field-width", "6")
        expect(page.locator("#status")).to_contain_text("divide_6_")
        held[0].fulfill(json={"refusal": {"reason": "late", "fields": []}})
        page.wait_for_timeout(300)
        expect(page.locator("#status")).to_contain_text("divide_6_")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_a_narrow_screen_needs_no_sideways_scroll(open_page, server, scheme):
    options = {"viewport": {"width": 360, "height": 700}, "color_scheme": scheme}
    with open_page(server.address, "format=Q16.16", **options) as page:
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
        red = re.search(r"\d+", page.evaluate("getComputedStyle(document.body).backgroundColor"))
        assert (int(red[0]) < 128) == (scheme == "dark")


def test_a_proof_can_be_cancelled_and_belongs_to_its_design(open_page, server):
    with open_page(server.address, "width=3") as page:
        job = page.locator("#job-prove")
        job.get_by_role("button", name="Prove").click()
        job.get_by_role("button", name="Cancel").click()
        expect(job).to_contain_text("Cancelled")
        job.get_by_role("button", name="Prove").click()
        expect(job.locator(".report.passed")).to_contain_text("proved: divide_3_restoring")
        page.fill("#field-dividend", "5")
        settled(page)
        expect(job.locator(".report")).to_be_visible()
        page.fill("#field-width", "4")
        expect(job.locator(".report")).to_have_count(0)


@pytest.mark.slow
def test_simulate_measure_and_pick_an_alternative(open_page, server):
    with open_page(server.address, "width=3") as page:
        for job, words in ("simulate", "vectors"), ("synth", "MHz"):
            page.click(f"#job-{job} button")
            expect(page.locator(f"#job-{job} .report.passed")).to_contain_text(words)
        page.click("#job-explore button")
        fastest = page.locator(".point").first
        fastest.press("Enter", timeout=800_000)
        expect(page.locator(".point.chosen")).to_have_count(1)
        latency = re.search(r"latency (\d+)", fastest.get_attribute("aria-label"))[1]
        expect(page.locator("#timing strong").first).to_contain_text(f"{latency} cycle")
        assert "algorithm=" in page.url


@pytest.fixture
def site(tmp_path):
    if not PYODIDE.exists():
        pytest.skip("Pyodide is not installed: run `make site`")
    build_site(PYODIDE, tmp_path / "divsmith")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{host.server_port}/divsmith/"
        host.shutdown()


def test_the_static_site(open_page, site, cli):
    with open_page(site, "width=4&dividend=8&divisor=3") as page:
        expect(page.locator("#results")).to_contain_text("quotient2 (0x2)")
        assert downloaded(page, "Verilog") == cli("generate", "--width", 4).stdout
        assert "module divide_4_restoring_tb" in downloaded(page, "Testbench")
        page.click("#job-prove button")
        expect(page.locator("#job-prove")).to_contain_text("run:divsmith prove --width 4")
        page.click("#job-simulate button")
        expect(page.locator("#job-simulate .report.passed")).to_be_visible()
        page.get_by_role("button", name="Four-digit display").click()
        expect(page.locator("#results")).to_contain_text("1 9 8 4")
