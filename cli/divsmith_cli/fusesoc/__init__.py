"""A FuseSoC generator. This folder is also the library that holds its core."""

from pathlib import Path
from typing import Any

import yaml

from divsmith import Design, UsageError, read_designs, to_verilog
from divsmith.errors import require_boolean
from divsmith.verilog.export import module_name
from divsmith_host.design_file import options_of
from divsmith_host.files import read_bytes, write_text

from ..jobs import chosen

LIBRARY = Path(__file__).parent
_OWN_KEYS = ("name", "design_file", "only", "testbench")


def generate(request: Path) -> None:
    """Answer FuseSoC's request with Verilog files and a core, in the current folder."""
    vlnv, root, parameters = _read(request)
    options = options_of(parameters, also=_OWN_KEYS)
    testbench = require_boolean("testbench", options.pop("testbench", False))
    texts = {}
    for name, design in _designs(root, **options).items():
        texts[f"{name}.v"] = to_verilog(design, name)
        if testbench:
            from divsmith_sim import to_testbench

            texts[f"{name}.tb.v"] = to_testbench(design, name)
    core = {
        "name": vlnv,
        "filesets": {"dividers": {"files": list(texts), "file_type": "verilogSource"}},
        "targets": {"default": {"filesets": ["dividers"]}},
    }
    for file, text in (texts | {"dividers.core": f"CAPI=2:\n{yaml.safe_dump(core)}"}).items():
        write_text(Path(file), text)


def _read(request: Path) -> tuple[str, Path, object]:
    try:
        document = yaml.safe_load(read_bytes(request))
        return document["vlnv"], Path(document["files_root"]), document["parameters"] or {}
    except (yaml.YAMLError, KeyError, TypeError):
        raise UsageError(
            f"{request} is not a request from FuseSoC: give no file, to see the library's folder"
        ) from None


def _designs(
    root: Path, name: Any = None, design_file: Any = None, only: Any = None, **options: Any
) -> dict[str, Design]:
    if design_file is None:
        if only is not None:
            raise UsageError("the parameter only needs design_file")
        design = Design.from_options(**options)
        return {module_name(design, name): design}
    if name is not None:
        raise UsageError("the design file names its dividers: drop name, or choose with only")
    designs = read_designs(path := root / str(design_file), **options)
    names = only if isinstance(only, list) else [only]
    return chosen(designs, list(map(str, names)), path) if only else designs
