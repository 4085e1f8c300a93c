"""A self-checking testbench in Verilog or VHDL, for simulators that divsmith does not drive."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files
from itertools import chain, islice
from random import Random
from typing import Any

from divsmith import Design, UsageError
from divsmith.verilog.export import module_name

from ..driving.fitting import low_in_reset
from ..driving.plan import USUAL_COUNT, affordable, require_stimulus
from ..driving.scoreboard import Contract
from ..model.stimulus import Vector, all_vectors, corner_vectors, operand_bits, random_vectors
from ..simulators.bench import HANDSHAKE
from . import verilog, vhdl
from .table import HANDSHAKING, Table

__all__ = ["to_testbench"]

MAX_VECTORS = 100_000


def to_testbench(
    design: Design,
    name: str | None = None,
    *,
    count: int | None = None,
    seed: int = 0,
    vectors: Iterable[Vector | Sequence[Any]] | None = None,
) -> str:
    """A module or entity in the design's language, `name` with `_tb`, that tests the divider.

    It holds its vectors, with the golden model's results. `count`, `seed` and `vectors` choose the
    operands as they do for `simulate`.
    """
    module, table = module_name(design, name), Table(design)
    require_stimulus(count, MAX_VECTORS, seed)
    contract, random, low = table.contract, Random(seed), low_in_reset(design)
    simulator = "ghdl" if design.language == "vhdl" else "icarus"
    drawn = _drawn(contract, simulator, count, random) if vectors is None or count else ()
    chosen = chain(map(Vector.of, () if vectors is None else vectors), drawn)
    rows = list(islice(table.rows(chosen, random), MAX_VECTORS + 1))
    if not rows:
        raise UsageError("there are no vectors for the testbench: give at least one")
    if len(rows) > MAX_VECTORS:
        raise UsageError(
            f"a testbench holds up to {MAX_VECTORS} vectors, corner cases included: "
            "give fewer, or use `divsmith simulate`"
        )
    language = vhdl if design.language == "vhdl" else verilog
    long_pause = contract.span + 4
    blanks = {
        "module": module,
        "arguments": " ".join(design.arguments()),
        "count": len(rows),
        "latency": contract.latency,
        "in_beats": sum(table.digits_in.values()) or 1,
        "out_beats": sum(table.digits_out.values()) or 1,
        "long_pause": long_pause,
        "patience": 2 * (max(contract.latency, contract.interval) + long_pause),
        "random": f"{random.randrange(1, 2**32):08x}",
        "directive": f"`timescale {design.timescale}\n\n" * bool(design.timescale),
    }
    facts = {
        "fixed_latency": contract.fixed_latency,
        **{f"has_{signal}": signal in table.pins for signal in HANDSHAKING},
        **{f"reset_lowers_{signal}": signal in low for signal in HANDSHAKE},
    }
    blanks |= {fact: language.BOOLEANS[holds] for fact, holds in facts.items()}
    return _filled(language.TEMPLATE, blanks | language.blanks(table, rows))


def _drawn(
    contract: Contract, simulator: str, count: int | None, random: Random
) -> Iterator[Vector]:
    """Corner cases and random operands, or all operands if those are fewer."""
    division, size = contract.division, min(affordable(contract, simulator), USUAL_COUNT) // 2
    if count is None and 1 << operand_bits(division) <= 2 * size:
        return all_vectors(division)
    corners = corner_vectors(division, min(count or size, size), random)
    return chain(corners, islice(random_vectors(division, random), count or size))


def _filled(template: str, blanks: Mapping[str, object]) -> str:
    """A file of this folder with text for each <name>, indented as its line is."""

    def fill(line: str) -> str:
        indent = " " * (len(line) - len(line.lstrip(" ")))
        return re.sub(r"<(\w+)>", lambda m: str(blanks[m[1]]).replace("\n", f"\n{indent}"), line)

    text = (files(__name__) / template).read_text(encoding="utf-8")
    return "".join(map(fill, text.splitlines(keepends=True)))
