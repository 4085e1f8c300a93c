import csv
import io
import os
import re
import shutil
from html import unescape
from itertools import combinations
from random import Random
from xml.etree import ElementTree

import pytest

from divsmith_host import process
from divsmith_synth import Comparison, Failure
from divsmith_synth.report.labels import Box, around, place_labels
from divsmith_synth.report.plot import Point, to_svg
from support.synthesis import measurement

ODD = '=<script>alert("$x")</script>&'
SAMPLE = Comparison(
    (
        measurement("small", 90, 10),
        measurement("beaten", 1000, 9),
        measurement("untimed", 20000, notes=("no timing: too large",)),
        measurement(ODD, 200, 100),
    ),
    (Failure("broken", "<b>no</b>"),),
)


@pytest.mark.parametrize(("target", "area"), [("ecp5", 300), ("xilinx7", 150)])
def test_the_front_counts_flip_flops(target, area):
    deep = measurement("deep", 100, 200, flip_flops=300, target=target)
    plain = measurement("plain", 120, 200, flip_flops=100, target=target)
    assert Comparison((deep, plain), ()).front == [plain]
    assert [deep.to_json()[key] for key in ("cells", "area", "cost")] == [100, area, 0.5]


def test_each_target_has_its_own_front():
    others = [
        measurement(f"x{n}", n, target="xilinx7", depth=d) for n, d in ((5, 9), (6, 9), (7, 2))
    ]
    both = Comparison((*SAMPLE.results, *others), ())
    assert [result.name for result in both.front] == ["small", ODD, "x5", "x7"]


def test_the_table_shows_notes_and_failures():
    lines = str(SAMPLE).splitlines()
    assert lines[1].split() == ["small", "90", "3", "10.0", "routed", "1", "1", "100.0", "9.00"]
    assert lines[-2:] == ["note: untimed: no timing: too large", "failed: broken: <b>no</b>"]


def test_csv_keeps_text_as_text():
    rows = list(csv.DictReader(io.StringIO(SAMPLE.to_csv())))
    assert [row["name"] for row in rows] == ["small", "beaten", "untimed", f"'{ODD}", "broken"]
    assert [row["on_front"] for row in rows] == ["1", "0", "0", "1", ""]
    assert (rows[0]["ns"], rows[2]["ns"], rows[4]["error"]) == ("100.0", "", "<b>no</b>")


def test_the_page_is_whole_and_keeps_text_as_text():
    page = SAMPLE.to_html()
    assert (page.count("<script>"), page.count("<b>")) == (1, 0)
    assert ODD in unescape(page)
    assert "yosys 0.1" in page
    assert not re.search(r"\b(src|href)=|url\(|@import", page)


def test_a_page_of_failures_alone():
    assert "broken failed" in Comparison((), SAMPLE.failures).to_html()


@pytest.mark.parametrize("cells", [[0], [7, 7], [1, 10**5]])
def test_any_points_lie_inside_the_plot(cells):
    svg = ElementTree.fromstring(to_svg([Point(ODD, n, 3.0, "front") for n in cells], "x", "y"))
    dots = svg.findall(".//{*}circle")
    assert len(dots) == len(cells) + 1  # and the legend's
    assert all(0 < float(dot.get("cx")) < 880 and 0 < float(dot.get("cy")) < 580 for dot in dots)


def test_labels_of_a_crowd_cover_nothing():
    random, frame = Random(0), Box(0, 0, 800, 450)
    crowd = [(random.gauss(400, 90), random.gauss(220, 50), "restoring, 2 bits") for _ in range(30)]
    boxes = [place.box for place in place_labels(crowd, frame, []) if place]
    assert len(boxes) >= 0.8 * len(crowd)
    assert all(map(frame.contains, boxes))
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert not any(box.overlaps(around(x, y, 5)) for box in boxes for x, y, _ in crowd)


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="Chromium is not installed")
@pytest.mark.parametrize(
    ("clicks", "order"), [(1, [ODD, "small", "beaten"]), (2, ["beaten", "small", ODD])]
)
def test_a_click_sorts_by_number_with_gaps_last(tmp_path, clicks, order):
    click = '[...document.querySelectorAll("button")].find(b => b.textContent == "ns").click();'
    page = tmp_path / "page.html"
    page.write_text(SAMPLE.to_html().replace("</script>", click * clicks + "</script>"))
    quiet = ["quic", "gpu", "background-networking", "component-update", "sync"]
    flags = ["--headless", "--no-first-run", *(f"--disable-{name}" for name in quiet)]
    flags += ["--no-sandbox"] * (os.geteuid() == 0) + [f"--user-data-dir={tmp_path / 'profile'}"]
    shown = process.run(["chromium", *flags, "--dump-dom", page.as_uri()], timeout=120).stdout
    assert list(map(unescape, re.findall("<summary>(.*?)</", shown))) == [*order, "untimed"]
