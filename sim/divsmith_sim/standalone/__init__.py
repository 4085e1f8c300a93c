"""A self-checking testbench in plain Verilog, for simulators that divsmith does not drive."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib.resources import files
from itertools import chain, islice
from random import Random
from typing import Any

from divsmith import Design, UsageError
from divsmith.errors import require_integer
from divsmith.verilog.export import module_name

from ..driving.plan import USUAL_COUNT, affordable, require_seed
from ..model.stimulus import Vector, all_vectors, corner_vectors, operand_bits, random_vectors
from .table import Table
from .wiring import wiring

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
    """A Verilog-2005 module, `name` with `_tb`, that tests the text of `to_verilog(design, name)`.

    It holds its vectors, with the golden model's results. `count`, `seed` and `vectors` choose the
    operands as they do for `simulate`.
    """
    module, table = module_name(design, name), Table(design)
    random = Random(require_seed(seed))
    if count is not None:
        require_integer("count", count, 1, MAX_VECTORS)
    chosen = chain(
        (Vector(*vector) for vector in (() if vectors is None else vectors)),
        _drawn(design, count, random) if vectors is None or count else (),
    )
    rows = list(islice(table.rows(chosen, random), MAX_VECTORS + 1))
    if not rows:
        raise UsageError("there are no vectors for the testbench: give at least one")
    if len(rows) > MAX_VECTORS:
        raise UsageError(
            f"a testbench holds up to {MAX_VECTORS} vectors, corner cases included: "
            "give fewer, or use `divsmith simulate`"
        )
    contract = table.contract
    long_pause = contract.span + 4
    blanks = {
        "module": module,
        "arguments": " ".join(design.arguments()),
        "count": len(rows),
        "latency": contract.latency,
        "fixed_latency": f"1'b{contract.fixed_latency:d}",
        "long_pause": long_pause,
        "patience": 2 * (max(contract.latency, contract.interval) + long_pause),
        "random": random.randrange(1, 2**32),
        "rows": "\n".join(rows),
    }
    return _filled(blanks | wiring(design, table))


def _drawn(design: Design, count: int | None, random: Random) -> Iterator[Vector]:
    """Corner cases and random operands, or all operands if those are fewer."""
    division, size = design.division, min(affordable(design, "icarus"), USUAL_COUNT) // 2
    if count is None and 1 << operand_bits(division) <= 2 * size:
        return all_vectors(division)
    corners = corner_vectors(division, min(count or size, size), random)
    return chain(corners, islice(random_vectors(division, random), count or size))


def _filled(blanks: Mapping[str, object]) -> str:
    """`bench.v` with text for each <name>, indented as its line is."""

    def fill(line: str) -> str:
        indent = " " * (len(line) - len(line.lstrip(" ")))
        return re.sub(r"<(\w+)>", lambda m: str(blanks[m[1]]).replace("\n", f"\n{indent}"), line)

    template = (files(__name__) / "bench.v").read_text(encoding="utf-8")
    return "".join(map(fill, template.splitlines(keepends=True)))
