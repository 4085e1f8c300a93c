"""A synthesized netlist as Verilog, for gate-level simulation."""

from divsmith import Design, UsageError
from divsmith.targets import FAMILIES
from divsmith.verilog.header import header

from .asic.library import CellLibrary, check_liberty
from .asic.mapping import gate_level_verilog
from .ice40 import ice40_verilog
from .sources import File, Subject, verilog_of


def netlist_verilog(
    subject: Subject, name: str | None = None, *, liberty: File | None = None
) -> str:
    """The netlist that `synthesize` measures, as one Verilog file with its cells' models.

    The target must be `ice40` or `asic`. The module has the ports of the source. `name` is the
    module name for a `Design`, and `liberty` is the cell library of the `asic` target.
    """
    verilog = verilog_of(subject, name)
    check_liberty(liberty, [verilog.target])
    if FAMILIES[verilog.target].standard_cells:
        netlist = gate_level_verilog(verilog, CellLibrary.read(liberty))
    elif verilog.target == "ice40":
        netlist = ice40_verilog(verilog)
    else:
        raise UsageError(
            "netlists are for iCE40 and standard cells only: "
            f"give --target ice40 or asic, not {verilog.target}"
        )
    if isinstance(subject, Design):  # the header tells `check` and `prove` what to expect
        return "\n".join([header(subject.written_in("verilog").build(), verilog.top), netlist])
    return netlist
