"""Division by a constant"""

from itertools import product
from statistics import median
from time import process_time

from bench.standings import TARGET_NAMES
from bench.tools import design, measure, paragraph, table
from divsmith import ConstantDivider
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
MODEL_TARGETS = ("ice40", "ecp5", "xilinx7")
MODEL_CASES = ((14, 29), (18, 6), (22, 365), (27, 17), (37, 45))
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
    rows = []
    for target in MODEL_TARGETS:
        cases = [design(f"--width {bits} --by {by} --target {target}") for bits, by in MODEL_CASES]
        rivals = {(case, name): case.replace(algorithm=name) for case in cases for name in RIVALS}
        rivals |= {(case, "auto"): case.replace(algorithm=plan(case).algorithm) for case in cases}
        cells = {key: found.cells for key, found in measure(rivals, seeds=0).items()}
        errors = [abs(plan(rivals[key]).cells / cells[key] - 1) for key in product(cases, RIVALS)]
        excess = [cells[c, "auto"] / min(cells[c, n] for n in (*RIVALS, "auto")) - 1 for c in cases]
        shares = (f"{share:.0%}" for share in (median(errors), max(errors)))
        picks = f"{excess.count(0)} of {len(cases)}", f"{max(excess):.0%}"
        rows.append((TARGET_NAMES[target], *shares, *picks))
    start = process_time()
    plan(design(HARD_CHOICE))
    cases_text = ", ".join(f"{bits} bits by {by}" for bits, by in MODEL_CASES)
    about = f"""
        The model against synthesis, for `table` and `shift-add`, on cases that it was not fitted
        to: {cases_text}. For `{HARD_CHOICE}`, a divisor with a long period, `auto` picks in
        {process_time() - start:.1f} s.
    """
    headings = ("Median error", "Worst error", "`auto` picks the smallest", "Is at worst larger by")
    return [paragraph(about), table(("Target", *headings), rows)]
