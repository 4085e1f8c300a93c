"""Writes a self-checking testbench in Verilog or VHDL that runs without Python."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files
from itertools import chain, islice
from random import Random
from typing import Any

from divsmith import Design, UsageError
from divsmith.verilog.export import module_name

from ..driving.driver import division_span
from ..driving.plan import USUAL_COUNT, require_stimulus, vector_budget
from ..dut import Operation
from ..dut.roles import STATUS
from ..model.stimulus import Vector, all_vectors, corner_vectors, operand_bits, random_vectors
from . import verilog, vhdl
from .table import CONTROL_SIGNALS, VectorTable

__all__ = ["to_testbench"]

MAX_VECTORS = 100_000
_LANGUAGES = {"verilog": verilog, "vhdl": vhdl}


def to_testbench(
    design: Design,
    name: str | None = None,
    *,
    count: int | None = None,
    seed: int = 0,
    vectors: Iterable[Vector | Sequence[Any]] | None = None,
) -> str:
    """The text of a testbench for the divider, in the design's language.

    The testbench is named after the divider, with `_tb` added. It contains its vectors, with the
    golden model's results. `count`, `seed` and `vectors` choose the operands, as for `simulate`.
    """
    module = module_name(design, name)
    language = _LANGUAGES[design.language]
    table = VectorTable(design)
    require_stimulus(count, MAX_VECTORS, seed)
    operation, random = table.operation, Random(seed)
    protocol = operation.protocol

    stimulus: list[Iterable[Vector]] = []
    if vectors is not None:
        stimulus.append(map(Vector.of, vectors))
    if vectors is None or count:
        stimulus.append(_generate_vectors(operation, language.SIMULATOR, count, random))
    rows = list(islice(table.rows(chain(*stimulus), random), MAX_VECTORS + 1))
    if not rows:
        raise UsageError("there are no vectors for the testbench: give at least one")
    if len(rows) > MAX_VECTORS:
        raise UsageError(
            f"a testbench can hold at most {MAX_VECTORS} vectors, including the corner cases: "
            "give fewer, or use `divsmith simulate`"
        )

    long_pause = division_span(protocol) + 4
    placeholders = {
        "module": module,
        "arguments": " ".join(design.arguments()),
        "count": len(rows),
        "latency": protocol.longest_latency,
        "in_beats": sum(table.digits_in.values()) or 1,
        "out_beats": sum(table.digits_out.values()) or 1,
        "long_pause": long_pause,
        "timeout": 2 * (max(protocol.longest_latency, protocol.interval) + long_pause),
        "random": f"{random.randrange(1, 2**32):08x}",
        "directive": f"`timescale {design.timescale}\n\n" if design.timescale else "",
    }
    low_signals = protocol.guarantees.low_in_reset
    flags = {
        "fixed_latency": protocol.exact_latency,
        **{f"has_{signal}": signal in table.signal_widths for signal in CONTROL_SIGNALS},
        **{f"{signal}_low_in_reset": signal in low_signals for signal in STATUS},
    }
    placeholders |= {flag: language.BOOLEANS[value] for flag, value in flags.items()}
    placeholders |= language.placeholders(table, rows)
    return _fill_template(language.TEMPLATE, placeholders)


def _generate_vectors(
    operation: Operation, simulator: str, count: int | None, random: Random
) -> Iterator[Vector]:
    """Corner cases and random operands, or all operands if those are fewer."""
    division = operation.division
    size = min(vector_budget(operation, simulator), USUAL_COUNT) // 2  # of each of the two kinds
    if count is None and 2 ** operand_bits(division) <= 2 * size:
        return all_vectors(division)
    corners = corner_vectors(division, min(count or size, size), random)
    return chain(corners, islice(random_vectors(division, random), count or size))


def _fill_template(template: str, placeholders: Mapping[str, object]) -> str:
    """Replace each <name> in a file of this folder. Text of several lines keeps the indentation."""

    def fill(line: str) -> str:
        indent = " " * (len(line) - len(line.lstrip(" ")))
        return re.sub(
            r"<(\w+)>", lambda match: str(placeholders[match[1]]).replace("\n", f"\n{indent}"), line
        )

    text = (files(__name__) / template).read_text(encoding="utf-8")
    return "".join(map(fill, text.splitlines(keepends=True)))
