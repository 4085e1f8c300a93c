"""Division by a constant"""

from statistics import median
from time import process_time

from bench.standings import TARGET_NAMES
from bench.tools import Row, design, measure, paragraph, table
from divsmith import ConstantDivider
from divsmith.algorithms.constant.planning import plan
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
MODEL_ALGORITHMS = ("table", "shift-add")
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
        These dividers are 32 bits wide, unsigned and combinational, and give both quotient and
        remainder. The first table is `--by 10` on iCE40, with one placement seed. The estimate
        comes from the area model that `--algorithm auto` uses to choose an algorithm.
    """
    return [paragraph(about), table(("Algorithm", "Estimate", "Cells", "MHz", "Script"), rows)]


def _six_inputs() -> list[str]:
    measured = measure({by: design(f"--by {by} --target xilinx7") for by in PUBLISHED_LUT6}, 0)
    rows = [(by, found.cells, PUBLISHED_LUT6[by]) for by, found in measured.items()]
    about = """
        The next table is `--algorithm auto` on `xilinx7`, in LUTs of up to six inputs. The
        reference for 3 is the figure of de Dinechin and Didier, on Virtex-5. The references for 5
        and 11 are estimates from FloPoCo's cost formula.
    """
    return [paragraph(about), table(("Divisor", "LUTs", "Reference LUTs"), rows)]


def _model_row(target: str) -> Row:
    cases = [design(f"--width {bits} --by {by} --target {target}") for bits, by in MODEL_CASES]
    variants = {}
    for case in cases:
        variants[case, "auto"] = case.replace(algorithm=plan(case).algorithm)
        for name in MODEL_ALGORITHMS:
            variants[case, name] = case.replace(algorithm=name)
    cells = {key: result.cells for key, result in measure(variants, seeds=0).items()}

    errors = []
    extra_areas = []
    for case in cases:
        for name in MODEL_ALGORITHMS:
            errors.append(abs(plan(variants[case, name]).cells / cells[case, name] - 1))
        smallest = min(cells[case, name] for name in (*MODEL_ALGORITHMS, "auto"))
        extra_areas.append(cells[case, "auto"] / smallest - 1)
    return [
        TARGET_NAMES[target],
        f"{median(errors):.0%}",
        f"{max(errors):.0%}",
        f"{extra_areas.count(0)} of {len(cases)}",
        f"{max(extra_areas):.0%}",
    ]


def _model() -> list[str]:
    rows = [_model_row(target) for target in MODEL_TARGETS]
    start = process_time()
    plan(design(HARD_CHOICE))
    cases_text = ", ".join(f"{bits} bits by {by}" for bits, by in MODEL_CASES)
    about = f"""
        The last table compares the area model with synthesis, for `table` and `shift-add`. The
        model was not fitted to these cases: {cases_text}. For `{HARD_CHOICE}`, whose divisor has a
        long period in binary, `auto` takes {process_time() - start:.1f} s to choose.
    """
    headings = ("Median error", "Worst error", "`auto` picks the smallest", "Worst extra area")
    return [paragraph(about), table(("Target", *headings), rows)]
