"""Division by a constant"""

from time import process_time

from bench.tools import design, measure, paragraph, table
from divsmith import ConstantDivider, Design
from divsmith.algorithms.constant.divider import plan
from divsmith_synth import Verilog
from divsmith_synth.sources import Subject

OPERATOR = """
module by_operator (input [31:0] dividend, output [28:0] quotient, output [3:0] remainder);
    assign quotient = dividend / 10;
    assign remainder = dividend % 10;
endmodule
"""
PUBLISHED_LUT6 = {3: 48, 5: 66, 11: 96}
MODEL_CASES = {"ice40": (7, 23, 1000), "ecp5": (13,), "xilinx7": (23,)}
RIVALS = ("table", "shift-add")
HARD_CHOICE = "--width 128 --by 509"


def report() -> str:
    return "\n\n".join([*_by_ten(), *_six_inputs(), *_model()])


def _by_ten() -> list[str]:
    algorithms = (name for name in ConstantDivider.algorithms if name != "auto")
    designs = {name: design(f"--by 10 --algorithm {name}") for name in algorithms}
    subjects: dict[str, Subject] = {f"`{name}`": one for name, one in designs.items()}
    subjects["Verilog's `/` and `%`"] = Verilog.from_text(OPERATOR, "by_operator")
    measured = measure(subjects, seeds=1)
    estimates = [*(round(plan(one).cells) for one in designs.values()), None]
    rows = [
        (name, estimate, found.cells, found.fmax_mhz, found.script)
        for (name, found), estimate in zip(measured.items(), estimates, strict=True)
    ]
    about = """
        All are 32 bits wide, unsigned and combinational, with both results. First `--by 10` on
        iCE40, from one placement seed. The estimate is that of the model by which `auto` chooses.
    """
    return [paragraph(about), table(("Algorithm", "Estimate", "Cells", "MHz", "Script"), rows)]


def _six_inputs() -> list[str]:
    measured = measure({by: design(f"--by {by} --target xilinx7") for by in PUBLISHED_LUT6}, 0)
    rows = [(by, found.cells, PUBLISHED_LUT6[by]) for by, found in measured.items()]
    about = """
        `auto` on `xilinx7`, in LUTs of up to six inputs. The figure for 3 is de Dinechin and
        Didier's, on Virtex-5; those for 5 and 11 are estimates by FloPoCo's cost formula.
    """
    return [paragraph(about), table(("Divisor", "LUTs", "Others' LUTs"), rows)]


def _model() -> list[str]:
    cases = [design(f"--by {by} --target {t}") for t, bys in MODEL_CASES.items() for by in bys]
    rivals: dict[tuple[Design, str], Design] = {
        (case, name): case.replace(algorithm=name) for case in cases for name in RIVALS
    }
    cells = {key: found.cells for key, found in measure(rivals, seeds=0).items()}
    rows, excesses = [], []
    for case in cases:
        pick = plan(case).algorithm
        figures = [(round(plan(rivals[case, name]).cells), cells[case, name]) for name in RIVALS]
        rows.append(
            [case.target, case.division.constant_divisor, *figures[0], *figures[1], f"`{pick}`"]
        )
        excesses.append(cells[case, pick] / min(cells[case, name] for name in RIVALS) - 1)
    start = process_time()
    plan(design(HARD_CHOICE))
    seconds = process_time() - start
    headings = [f"`{name}`, {what}" for name in RIVALS for what in ("estimate", "cells")]
    about = f"""
        The model against synthesis, for the two algorithms that compete at this width. `auto` picks
        the smaller in {excesses.count(0)} of {len(cases)} cases, and is at worst
        {max(excesses):.0%} larger; the model was fitted to these cases among others. For
        `{HARD_CHOICE}`, a divisor with a long period, it picks in {seconds:.1f} s.
    """
    return [paragraph(about), table(("Target", "Divisor", *headings, "`auto`"), rows)]
