"""The FuseSoC generator. This folder is also the FuseSoC library that holds its core file."""

from pathlib import Path
from typing import Any

import yaml

from divsmith import Design, UsageError
from divsmith.errors import require_boolean
from divsmith.integration import SUFFIXES
from divsmith.verilog import to_hdl
from divsmith.verilog.export import module_name
from divsmith_host.design_file import options_of
from divsmith_host.files import FileKind, read_bytes, write_text

from ..jobs import select_designs

LIBRARY = Path(__file__).parent
_GENERATOR_KEYS = ("name", "design_file", "only", "testbench")
_FILE_TYPES = {"verilog": "verilogSource", "vhdl": "vhdlSource"}


def generate(request: Path) -> None:
    """Write the Verilog or VHDL files that FuseSoC requests, and a core file, in this directory."""
    vlnv, root, parameters = _read(request)
    options = options_of(parameters, also=_GENERATOR_KEYS)
    testbench = require_boolean("testbench", options.pop("testbench", False))
    texts: dict[str, str] = {}
    listed = []
    for name, design in _designs(root, **options).items():
        suffix = SUFFIXES[design.language]
        made = {f"{name}{suffix}": to_hdl(design, name)}
        if testbench:
            from divsmith_sim import to_testbench

            made[f"{name}.tb{suffix}"] = to_testbench(design, name)
        texts |= made
        listed += [{file: {"file_type": _FILE_TYPES[design.language]}} for file in made]
    core = {
        "name": vlnv,
        "filesets": {"dividers": {"files": listed}},
        "targets": {"default": {"filesets": ["dividers"]}},
    }
    texts["dividers.core"] = f"CAPI=2:\n{yaml.safe_dump(core)}"
    for file, text in texts.items():
        write_text(Path(file), text)


class _ExactLoader(yaml.SafeLoader):
    """Reads a number such as 1.36 as text, because a float would not hold it exactly."""


_ExactLoader.add_constructor("tag:yaml.org,2002:float", _ExactLoader.construct_yaml_str)


def _read(request: Path) -> tuple[str, Path, object]:
    """The name of the core to generate, the folder of the user's core, and the parameters."""
    try:
        document = yaml.load(read_bytes(request, FileKind.FUSESOC_REQUEST), _ExactLoader)
        return document["vlnv"], Path(document["files_root"]), document["parameters"] or {}
    except (yaml.YAMLError, KeyError, TypeError):
        raise UsageError(
            f"{request} is not a request from FuseSoC: give no file to print the library's folder"
        ) from None


def _designs(
    root: Path, name: Any = None, design_file: Any = None, only: Any = None, **options: Any
) -> dict[str, Design]:
    if design_file is None:
        if only is not None:
            raise UsageError("the parameter `only` needs design_file")
        design = Design.from_options(**options)
        return {module_name(design, name): design}
    if name is not None:
        raise UsageError(
            "name cannot be used with design_file, which names its dividers: "
            "drop name, or select a divider with `only`"
        )
    if not isinstance(only, list):
        only = [only] if only else []
    return select_designs(root / str(design_file), list(map(str, only)), options)
