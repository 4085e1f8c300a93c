"""The steps of a script, as JSON and in words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from divsmith import Format

from ..dut import Operation
from ..dut.roles import OPERANDS
from ..model.golden import show
from .expected import Expected
from .script import ScriptStep
from .text import counted


def step_json(operation: Operation, step: ScriptStep, with_name: bool = False) -> dict[str, Any]:
    document: dict[str, Any] = {"wait": step.wait}
    if step.vector:
        document["operands"] = Expected(operation.arithmetic).operands(step.vector)
        document["stall"] = step.stall
    if step.vector and with_name:
        document["operation"] = operation.name
    if step.signal:
        document["signal"] = step.signal
    return document


def sequence_text(operation: Operation, steps: Sequence[ScriptStep]) -> str:
    """One line. A step with no wait comes as early as the protocol allows."""
    documents = (step_json(operation, step) for step in steps)
    formats = operation.division.formats
    return "; ".join(line for each in documents for line in step_lines(each, formats))


def step_lines(step: Mapping[str, Any], formats: Mapping[str, Format]) -> Iterator[str]:
    if step["wait"]:
        yield f"wait {counted(step['wait'], 'cycle')}"
    if "signal" in step and "operands" in step:
        yield f"raise {step['signal']}, and in the same cycle {_division_text(step, formats)}"
    elif "signal" in step:
        yield f"raise {step['signal']}"
    elif "operands" in step:
        yield _division_text(step, formats)


def _division_text(step: Mapping[str, Any], formats: Mapping[str, Format]) -> str:
    operands = step["operands"]
    numbers = [
        formats[name].text(operands[name]) if formats else show(operands[name])
        for name in OPERANDS
        if name in operands
    ]
    if "dividend" not in operands:
        numbers.insert(0, "the numerator")
    parts = [f"divide {' by '.join(numbers)}"]
    if operands.get("is_signed"):
        parts.append("signed")
    if operands.get("is_word"):
        parts.append("as words")
    if "operation" in step:
        parts.append(f"with {step['operation']}")
    if step["stall"]:
        parts.append(f"and stall the result for {counted(step['stall'], 'cycle')}")
    return ", ".join(parts)
