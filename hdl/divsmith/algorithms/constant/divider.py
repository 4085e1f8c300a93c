"""Picks an algorithm, puts it inside the frame, and hands the stages to a form."""

from bisect import bisect_left
from functools import cached_property, lru_cache, partial
from typing import NamedTuple

from ...budget import for_clock, pipeline_within
from ...datapath import balanced, delay_of, pack
from ...datapath.cutting import period_of
from ...design import Design
from ...divider import Divider
from ...errors import UsageError, require_integer
from ...forms import Fold, Folded, Form, Iterative, Pipeline
from .circuit import Circuit
from .frame import Frame
from .multiply import by_multiplying
from .problem import Algorithm
from .ratio import MixedFrame, as_mixed_number
from .serial import serial_division
from .shift_add import by_shifts_and_adds
from .table import by_table
from .tree import MAX_DIVISOR, by_tree

MAX_ARRAY_WIDTH = 256
MAX_ITERATIVE_WIDTH = 4096
MAX_STAGES = 256

_ALGORITHMS: dict[str, Algorithm] = {
    "table": by_table,
    "shift-add": by_shifts_and_adds,
    "multiply": by_multiplying,
    "tree": by_tree,
}


class Plan(NamedTuple):
    algorithm: str
    method: str
    cells: float
    """By the cost model, without registers."""
    form: Form


class ConstantDivider(Divider):
    """Divides by `division.by`. It has no `divisor` operand, and its latency is always the same."""

    algorithms = ("auto", "shift-add", "multiply", "table", "tree")
    constant_divisor = True

    @classmethod
    def check(cls, design: Design) -> None:
        iterative = design.form == "iterative"
        if iterative and design.algorithm not in ("auto", "table"):
            raise UsageError(
                f"--algorithm {design.algorithm} has no step to repeat: use --form pipelined, "
                "or --algorithm table"
            )
        if design.early_exit:
            raise UsageError(
                "--early-exit would cost more than a whole divider by a constant: drop it, and "
                "raise --bits-per-cycle"
            )
        if design.form == "pipelined" and design.bits_per_cycle != 1:
            raise UsageError(
                "--bits-per-cycle needs --form iterative with --by: give --stages for a pipeline"
            )
        if design.stages is not None:
            require_integer("stages", design.stages, 1, MAX_STAGES)
        require_integer("bits_per_cycle", design.bits_per_cycle, 1, MAX_ARRAY_WIDTH)
        width = design.division.numerator_width
        if width > (most := MAX_ITERATIVE_WIDTH if iterative else MAX_ARRAY_WIDTH):
            cure = "narrow it" if iterative else "narrow it, or use --form iterative"
            raise UsageError(
                f"the dividend of a constant {design.form} divider may have {most} bits, fraction "
                f"bits included, not {width}: {cure}"
            )
        if design.algorithm == "tree" and not _fits_tree(design):
            raise UsageError(
                f"--algorithm tree takes divisors up to {MAX_DIVISOR} times a power of two: "
                "use --algorithm table or shift-add"
            )
        if design.mhz:
            plan(design)

    @property
    def summary(self) -> str:
        picked = "auto picked " * (self.design.algorithm == "auto")
        return f"{picked}{self._plan.algorithm}, {self.design.form}: {self._plan.method}"

    @cached_property
    def _plan(self) -> Plan:
        return plan(self.design)

    @property
    def _form(self) -> Form:
        return self._plan.form


@lru_cache(maxsize=16)
def plan(design: Design) -> Plan:
    """The design's stages. For `auto`, those of the algorithm with the fewest estimated cells."""
    if design.form == "iterative":
        if design.mhz:
            return for_clock(design, partial(_serial_within, design))
        return _serial(design, design.bits_per_cycle)
    names = [name for name in _ALGORITHMS if name != "tree" or _fits_tree(design)]
    names = names if design.algorithm == "auto" else [design.algorithm]
    if design.mhz:
        arrays = [_array(design, name, stages) for name in names for stages in (1, None)]
        best = for_clock(design, partial(_array_within, arrays))
    else:
        best = min((_array(design, name, design.stages) for name in names), key=lambda p: p.cells)
    return _folded(design, best) if design.folded else best


def _folded(design: Design, array: Plan) -> Plan:
    """One loop of the table's steps, if its passes are quick enough. Otherwise the pipeline."""
    assert design.interval and isinstance(array.form, Pipeline)
    form = partial(Folded, design.family, design.interval)
    passes = min(design.interval, design.stages or design.interval) - 1
    if design.algorithm in ("auto", "table") and passes > 1 and not design.mhz:
        serial = _serial(design, -(-design.division.quotient_width // passes))
        looping = serial.form
        assert isinstance(looping, Iterative)
        period = max(period_of(array.form.cycles), design.family.delays.adder(32))
        loop, (setup,) = looping.loop, looping.setup
        if 1 < loop.passes <= passes and period_of([setup, loop.body, looping.output]) <= period:
            fold = Fold("loop", loop.registers, [loop.body], loop.passes)
            waits = [()] * (design.stages - 1 - loop.passes if design.stages else 0)
            return serial._replace(form=form([setup, fold, *waits], looping.output))
    return array._replace(form=form(array.form.cycles, array.form.output))


def _array_within(arrays: list[Plan], time: float) -> Plan | None:
    """The fewest cycles of each algorithm, and then the smallest of those."""
    best: dict[str, Plan] = {}
    for array in arrays:
        assert isinstance(array.form, Pipeline)
        stages = [stage for cycle in array.form.cycles for stage in cycle]
        if form := pipeline_within(time, stages, array.form.output):
            rival = best.get(array.algorithm)
            if rival is None or form.latency < rival.form.latency:
                best[array.algorithm] = array._replace(form=form)
    return min(best.values(), key=lambda plan: plan.cells, default=None)


def _serial_within(design: Design, time: float) -> Plan | None:
    def too_slow(bits: int) -> bool:
        form = _serial(design, bits).form
        assert isinstance(form, Iterative)
        return max(map(delay_of, (*form.setup, form.loop.body, form.output))) > time

    if too_slow(1):
        return None
    most = min(design.division.numerator_width, MAX_ARRAY_WIDTH)
    rates = range(1, bisect_left(range(1, most + 1), True, key=too_slow) + 1)
    fewest = _serial(design, rates[-1]).form.latency
    least = bisect_left(rates, True, key=lambda n: _serial(design, n).form.latency <= fewest)
    return _serial(design, rates[-1] if too_slow(rates[least]) else rates[least])


def _array(design: Design, name: str, count: int | None) -> Plan:
    circuit = Circuit(design.family)
    mixed = as_mixed_number(division := design.division)
    frame = MixedFrame(circuit, division, mixed) if mixed else Frame(circuit, division)
    problem = frame.problem._replace(pipelined=design.form == "pipelined" and count != 1)
    # Up to one comparison decides these, and leaves the algorithms nothing to differ in.
    simple = problem.divisor == 1 or problem.quotient_bits <= 1
    solution = (by_table if simple else _ALGORITHMS[name])(circuit, problem)
    results = frame.results(circuit, solution)
    stages, output = circuit.stages(results.values()), [frame.drive(results)]
    if design.form == "pipelined":
        # By default, a stage is about as long as one adder.
        period = max([design.family.delays.adder(32), *(stage.delay for stage in stages)])
        form = Pipeline(balanced(stages, count or len(pack(stages, period))), output)
    else:
        form = Pipeline((), stages + output)
    return Plan(name, solution.method, circuit.cells(results.values()), form)


@lru_cache(maxsize=32)
def _serial(design: Design, bits_per_cycle: int) -> Plan:
    before, body, after = (Circuit(design.family) for _ in range(3))
    frame = Frame(before, design.division)
    serial = serial_division(body, frame.problem, bits_per_cycle)
    results = frame.results(after, serial.solution)
    output = [*serial.after, *after.stages(results.values()), frame.drive(results)]
    setup = [*before.stages(frame.kept), *serial.before]
    form = Iterative(design.family, [setup], serial.loop, output=output)
    return Plan("table", serial.solution.method, 0, form)


def _fits_tree(design: Design) -> bool:
    by = abs(design.division.constant_divisor or 1)
    return by // (by & -by) <= MAX_DIVISOR
