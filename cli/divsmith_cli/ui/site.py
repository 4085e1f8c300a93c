"""Builds the page as static files. The generator then runs in the browser, under Pyodide.

Usage: python -m divsmith_cli.ui.site PYODIDE_FOLDER OUTPUT_FOLDER, which `make site` runs.
"""

import json
import shutil
from argparse import ArgumentParser
from collections.abc import Iterator
from importlib.metadata import distribution
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from .form import form

_HERE = Path(__file__).parent
_OWN_PACKAGES = ("divsmith", "divsmith_host", "divsmith_sim", "divsmith_cli")
_LIBRARIES = ("amaranth", "jschon", "rfc3986", "pyvcd")
_PYODIDE_FILES = (
    "pyodide.mjs",
    "pyodide.asm.mjs",
    "pyodide.asm.wasm",
    "pyodide-lock.json",
    "python_stdlib.zip",
    "package.json",  # it names Pyodide's licence and its source
)


def build_site(pyodide: Path, output: Path) -> None:
    (output / "pyodide").mkdir(parents=True, exist_ok=True)
    for name in _PYODIDE_FILES:
        shutil.copyfile(pyodide / name, output / "pyodide" / name)
    for folder in ("page", "browser"):  # the second has its own backend.js
        shutil.copytree(_HERE / folder, output, dirs_exist_ok=True)
    (output / "form.json").write_text(json.dumps(form()), encoding="utf-8")
    with ZipFile(output / "packages.zip", "w", ZIP_DEFLATED) as archive:
        for path, member in _package_files():
            if "__pycache__" not in member.parts and path.is_file():
                archive.write(path, member)


def _package_files() -> Iterator[tuple[Path, Path]]:
    """Each file, with its name in the archive. The libraries bring their licences."""
    for package in _OWN_PACKAGES:
        spec = find_spec(package)
        assert spec and spec.origin
        folder = Path(spec.origin).parent
        yield from ((path, path.relative_to(folder.parent)) for path in sorted(folder.rglob("*")))
    for library in _LIBRARIES:
        for file in distribution(library).files or ():
            if file.parts[0] != "..":
                yield Path(file.locate()), Path(file)


if __name__ == "__main__":
    parser = ArgumentParser(description="Build the page as static files.")
    parser.add_argument("pyodide", type=Path, help="the folder of Pyodide's npm package")
    parser.add_argument("output", type=Path)
    build_site(**vars(parser.parse_args()))
