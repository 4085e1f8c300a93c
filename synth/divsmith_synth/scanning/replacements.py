"""The generated dividers that can replace an operator, and the figures of both."""

from dataclasses import replace
from typing import Any

from divsmith import Design, Division, UsageError

from ..comparison import compare
from ..sources import Subject, Verilog
from .finding import Finding, Replacement


def with_replacements(finding: Finding, target: str, mhz: float | None) -> Finding:
    if finding.kind == "shift":
        return finding
    choices: dict[str, dict[str, Any]] = {
        "same cycle": {"form": "combinational"},
        "pipelined": {"form": "pipelined", "backpressure": False, "mhz": mhz},
        "smallest": {"form": "iterative"},
    }
    replacements, notes = [], []
    for purpose, options in choices.items():
        try:
            design = Design(finding.division, target=target, **options)
        except UsageError as error:
            notes.append(f"no {options['form']} replacement: {error}")
        else:
            replacements.append(Replacement(purpose, design))
    return replace(finding, replacements=tuple(replacements), notes=(*finding.notes, *notes))


def with_figures(findings: list[Finding], target: str) -> list[Finding]:
    """Measure each operator and each replacement, with one placement seed."""
    subjects: dict[str, Subject] = {}
    for finding in findings:
        if finding.kind in ("division", "digits"):
            text = _operators_as_verilog(finding.division)
            subjects[_operator_name(finding)] = Verilog.from_text(text, target=target, interval=1)
        subjects |= {each.command: each.design for each in finding.replacements}
    if not subjects:
        return findings
    comparison = compare(subjects, seeds=1)
    results = {result.name: result for result in comparison.results}
    errors = {failure.name: failure.error for failure in comparison.failures}

    def measured(finding: Finding) -> Finding:
        names = [_operator_name(finding), *(each.command for each in finding.replacements)]
        notes = [f"cannot measure {name}: {errors[name]}" for name in names if name in errors]
        replacements = [r._replace(measured=results.get(r.command)) for r in finding.replacements]
        return replace(
            finding,
            measured=results.get(_operator_name(finding)),
            replacements=_with_true_smallest(replacements),
            notes=(*finding.notes, *notes),
        )

    return list(map(measured, findings))


def _with_true_smallest(replacements: list[Replacement]) -> tuple[Replacement, ...]:
    """For a small constant, the registers of an iterative divider cost more than they save."""
    areas = {each.measured.area: each for each in replacements if each.measured}
    if not areas:
        return tuple(replacements)
    smallest = areas[min(areas)]._replace(purpose="smallest")
    return tuple(smallest if each.purpose == "smallest" else each for each in replacements)


def _operator_name(finding: Finding) -> str:
    return f"the {finding.kind} of {finding.division}"


def _operators_as_verilog(division: Division) -> str:
    """A module that does this division with `/` and `%`."""
    shapes = {name: ("input", shape) for name, shape in division.operands.items()}
    shapes |= {name: ("output", shape) for name, shape in division.results.items()}
    ports = ", ".join(
        f"{direction} {'signed ' if shape.signed else ''}[{shape.width - 1}:0] {name}"
        for name, (direction, shape) in shapes.items()
    )
    n = _operand_text(division, "dividend", division.constant_numerator)
    d = _operand_text(division, "divisor", division.base)
    values = {"quotient": f"{n} / {d}", "remainder": f"{n} % {d}"}
    lines = []
    if division.digits:
        bits, width = division.digit_bits, division.dividend_width
        lines.append(f"wire [{width - 1}:0] rest0 = dividend;")
        for index in range(division.digits):
            width = (((1 << width) - 1) // division.base).bit_length() or 1
            lines.append(f"assign digits[{index * bits} +: {bits}] = rest{index} % {d};")
            lines.append(f"wire [{width - 1}:0] rest{index + 1} = rest{index} / {d};")
        values = {"quotient": f"rest{division.digits}"}
    lines += [f"assign {name} = {values[name]};" for name in values if name in division.results]
    return "\n".join([f"module operators ({ports});", *lines, "endmodule", ""])


def _operand_text(division: Division, name: str, constant: int | None) -> str:
    """If one operand of Verilog's `/` is unsigned, both are."""
    is_signed = division.signedness != "unsigned" or (division.by or 0) < 0
    if constant and is_signed:
        return f"{'-' if constant < 0 else ''}{constant.bit_length() + 1}'sh{abs(constant):x}"
    if constant:
        return f"{constant.bit_length()}'h{constant:x}"
    if is_signed and not division.operands[name].signed:
        return f"$signed({{1'b0, {name}}})"
    return name
