"""The package works outside the checkout, however it is installed."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = {"divsmith", "divsmith_host", "divsmith_sim", "divsmith_synth", "divsmith_cli"}


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(command, *words):
    run(sys.executable, "-m", "pip", command, "--no-deps", "--no-build-isolation", *words)


def wheel(folder):
    pip("wheel", "-w", folder, ROOT)
    return next(folder.glob("*.whl"))


@pytest.mark.parametrize(
    "source",
    [
        wheel,
        pytest.param(lambda _: ROOT, id="folder", marks=pytest.mark.slow),
        pytest.param(lambda _: f"git+{ROOT.as_uri()}", id="git", marks=pytest.mark.slow),
    ],
)
def test_installed_command(source, tmp_path):
    site = tmp_path / "site"
    pip("install", "--target", site, source(tmp_path))
    assert {path.name for path in site.iterdir() if "." not in path.name} == {*PACKAGES, "bin"}

    there = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    where = run(sys.executable, "-c", "import divsmith_sim; print(divsmith_sim.__file__)", **there)
    assert where.startswith(str(site))
    # Each of these needs files that are not Python.
    divsmith = site / "bin" / "divsmith"
    assert "PASS" in run(divsmith, "simulate", "--width", 3, "--exhaustive", **there)
    run(divsmith, "compare", "--design", "--width 3", "--area-only", "--html", "r.html", **there)
    assert "<svg" in (tmp_path / "r.html").read_text()
