"""What the page shows about numbers: each format, and the results of the user's operands."""

from decimal import Decimal
from typing import Any

from amaranth.hdl import Shape

from divsmith import Design, Division, Format, UsageError
from divsmith.formats import real_text
from divsmith_sim.model.golden import OPERANDS, evaluate, fits, limits, misfit, number_shapes

from ..evaluation import fixed_point_formats, parse_operands, real_values, result_text
from .form import State, refusing

_LONGEST_EXACT = 21


def formats(division: Division, is_signed: bool) -> list[dict[str, str]]:
    rows = []
    ports = division.operands | division.results
    for name, shape in number_shapes(division, is_signed).items():
        if name not in ports:
            continue
        format = _format_of(name, shape, division)
        least, greatest = (_real(format, raw) for raw in limits(shape))
        kind = "signed" if shape.signed else "unsigned"
        if name in fixed_point_formats(division):
            kind = str(format)
        elif name == "digits":
            kind = f"base {division.base}, {division.digit_bits} bits each"
            greatest = _real(format, (division.constant_divisor or 1) - 1)
        rows.append(
            {
                "port": name,
                "format": kind,
                "bits": str(shape.width),
                "range": f"{least} to {greatest}",
                "step": _step(format),
            }
        )
    return rows


def example_operands(division: Division, is_signed: bool) -> dict[str, str]:
    """The text of each operand for as long as the user has typed none."""
    examples = {}
    shapes = number_shapes(division, is_signed)
    for name, usual, quarters in (("dividend", 100, 2), ("divisor", 7, 3)):
        if name in division.operands:
            format = _format_of(name, shapes[name], division)
            raw = usual << format.fraction_bits
            if not fits(raw, format.shape):
                raw = (limits(format.shape)[1] + 1) * quarters // 4
            examples[name] = real_text(format.real(raw))
    return examples


def modes(division: Division, state: State) -> dict[str, bool]:
    """The one-bit inputs that this division has, such as `is_signed`."""
    return {
        name: name.replace("_", "-") in state for name in division.operands if name not in OPERANDS
    }


def read_operands(division: Division, state: State) -> dict[str, int]:
    operands: dict[str, int] = dict(modes(division, state))
    is_signed = bool(operands.get("is_signed"))
    shapes = number_shapes(division, is_signed)
    for name, example in example_operands(division, is_signed).items():
        with refusing(state, name):
            operands |= parse_operands({name: state.get(name, example).strip()}, division, shapes)
            if not fits(operands[name], shapes[name]):
                raise UsageError(misfit(name, operands[name], shapes[name]))
    return operands


def results(design: Design, operands: dict[str, int]) -> dict[str, Any]:
    """A table with a column for these operands, and one for the same dividend over zero."""
    columns = {"Your operands": _results(design, operands)}
    if "divisor" in operands:
        columns["With a divisor of 0"] = _results(design, operands | {"divisor": 0})
    rows = [
        [name, *(column[name] for column in columns.values())] for name in design.division.results
    ]
    return {"columns": ["Output", *columns], "rows": rows}


def _results(design: Design, operands: dict[str, Any]) -> dict[str, str]:
    values = evaluate(design, **operands)
    shapes = number_shapes(design.division, bool(operands.get("is_signed")))
    texts = {name: result_text(value, shapes.get(name)) for name, value in values.items()}
    reals = real_values(design.division, values)
    if (packed := values.get("digits")) is not None:
        size, count = design.division.digit_bits, design.division.digits or 0
        digits = (packed >> index * size & (1 << size) - 1 for index in reversed(range(count)))
        reals["digits"] = " ".join(map(str, digits))
    return texts | {name: f"{real}, stored as {texts[name]}" for name, real in reals.items()}


def _format_of(name: str, shape: Shape, division: Division) -> Format:
    return fixed_point_formats(division).get(name) or Format(shape.width, 0, shape.signed)


def _step(format: Format) -> str:
    if format.fraction_bits <= 8:
        return _real(format, 1)
    return f"2^-{format.fraction_bits}, about {Decimal(format.text(1)):.3g}"


def _real(format: Format, raw: int) -> str:
    """Exact, unless that would be too long to read."""
    text = real_text(format.real(raw))
    return text if len(text) <= _LONGEST_EXACT else f"about {Decimal(text):.12g}"
