"""The dividers of open-source processors, as LiteX packages them on PyPI. No file is changed.

Each core has only the options that its own build gives it: files, includes, macros and parameters.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from divsmith_host.files import write_text


@dataclass(frozen=True)
class Core:
    """The paths are relative to the data folder of the package `pythondata-cpu-<package>`."""

    title: str
    package: str
    top: str
    files: Sequence[str]
    include: Sequence[str] = ()
    defines: Mapping[str, str] = field(default_factory=dict)
    parameters: Mapping[str, str] = field(default_factory=dict)
    is_in_whole_chip: bool = False
    """Whether the one file holds a whole chip, from which the module is cut out."""
    remark: str = ""
    """What the divider needs from its caller."""

    @property
    def python_package(self) -> str:
        return f"pythondata_cpu_{self.package}"

    def arguments(self, folder: Path) -> dict[str, Any]:
        """The arguments of `prove_files`. A module that is cut out goes in `folder`."""
        root = Path(import_module(self.python_package).data_location)
        files = [root / file for file in self.files]
        if self.is_in_whole_chip:
            files = [self._cut_out(files[0], folder)]
        return {
            "files": files,
            "top": self.top,
            "include": [root / path for path in self.include],
            "defines": dict(self.defines),
            "parameters": dict(self.parameters),
        }

    def _cut_out(self, chip: Path, folder: Path) -> Path:
        pattern = rf"(?ms)^module {self.top}\(.*?^endmodule\n"
        (module,) = re.findall(pattern, chip.read_text(encoding="utf-8"))
        write_text(path := folder / f"{self.top}.v", module)
        return path


_BASEJUMP = (
    "idiv_iterative",
    "idiv_iterative_controller",
    "adder_cin",
    "buf",
    "buf_ctrl",
    "dff_en",
    "mux",
    "mux_one_hot",
    "nor2",
    "xnor",
)
_CVA6 = (
    "core/include/cv64a6_imafdc_sv39_config_pkg.sv",
    "core/include/riscv_pkg.sv",
    "corev_apu/riscv-dbg/src/dm_pkg.sv",
    "core/include/ariane_pkg.sv",
    "common/submodules/common_cells/src/cf_math_pkg.sv",
    "common/submodules/common_cells/src/lzc.sv",
    "core/serdiv.sv",
)
_CVA5 = ("cva5_config", "riscv_types", "csr_types", "cva5_types", "interfaces", "div_core")

CORES = {
    "lm32": Core(
        "LatticeMico32", "lm32", "lm32_mc_arithmetic", ["rtl/lm32_mc_arithmetic.v"], ["test"]
    ),
    "picorv32": Core("PicoRV32", "picorv32", "picorv32_pcpi_div", ["picorv32.v"]),
    "rocket": Core(
        "Rocket",
        "rocket",
        "MulDiv",
        ["generated-src/freechips.rocketchip.system.LitexConfig.v"],
        is_in_whole_chip=True,
    ),
    "cva6": Core("CVA6", "cva6", "serdiv", _CVA6),
    "basejump": Core(
        "BaseJump STL",
        "blackparrot",
        "bsg_idiv_iterative",
        [f"external/basejump_stl/bsg_misc/bsg_{name}.v" for name in ("defines", *_BASEJUMP)],
    ),
    "cva5": Core(
        "CVA5",
        "cva5",
        "div_core",
        [f"core/{name}.sv" for name in _CVA5],
        remark="Its caller counts the leading zeros",
    ),
    "mor1kx": Core(
        "mor1kx",
        "mor1kx",
        "mor1kx_execute_alu",
        ["rtl/verilog/mor1kx_execute_alu.v"],
        parameters={"FEATURE_DIVIDER": "SERIAL"},
    ),
    "ibex": Core(
        "Ibex",
        "ibex",
        "ibex_multdiv_slow",
        ["rtl/ibex_pkg.sv", "rtl/ibex_multdiv_slow.sv"],
        include=["vendor/lowrisc_ip/ip/prim/rtl", "vendor/lowrisc_ip/dv/sv/dv_utils"],
        defines={"SYNTHESIS": "1"},
        remark="It borrows its caller's adder",
    ),
    "cv32e40p": Core(
        "CV32E40P",
        "cv32e40p",
        "cv32e40p_alu_div",
        ["rtl/cv32e40p_alu_div.sv"],
        remark="Its caller shifts the divisor",
    ),
    "microwatt": Core(
        "Microwatt",
        "microwatt",
        "divider",
        ["utils.vhdl", "decode_types.vhdl", "common.vhdl", "divider.vhdl"],
        remark="Its caller gives the magnitudes",
    ),
}
