"""Chooses the algorithm, and lays out its logic as a combinational, pipelined or iterative form."""

from bisect import bisect_left
from functools import lru_cache, partial
from typing import NamedTuple

from ...budget import for_clock, pipeline_within
from ...datapath import Stage, balanced, delay_of, pack
from ...datapath.cutting import period_of
from ...design import Design
from ...forms import Fold, Folded, Form, Iterative, Pipeline
from ...latency import with_exact_latency
from ...recipes.digits import odd_part
from . import digits
from .dataflow import DataflowGraph
from .iterative import iterative_division
from .multiply import divide_by_multiplying
from .odd_division import OddDivisionAlgorithm, OddDivisionResult
from .ratio import MixedNumberWrapper, cheapest_mixed_number
from .shift_add import divide_by_shifts_and_adds
from .table import divide_by_tables
from .tree import MAX_TREE_DIVISOR, divide_by_tree
from .wrapper import OddDivisionWrapper, output_stage

MAX_BITS_PER_CYCLE = 256

_ALGORITHMS: dict[str, OddDivisionAlgorithm] = {
    "table": divide_by_tables,
    "shift-add": divide_by_shifts_and_adds,
    "multiply": divide_by_multiplying,
    "tree": divide_by_tree,
}


class ConstantPlan(NamedTuple):
    """The stages of a divider by a constant, with a description of them."""

    algorithm: str
    summary: str
    explanation: str
    cells: float
    """The estimated area without registers. It is 0 for an iterative divider."""
    form: Form


@lru_cache(maxsize=16)
def plan(design: Design) -> ConstantPlan:
    """Lay out the design. `auto` takes the algorithm with the fewest estimated cells."""
    if design.form == "iterative":
        if design.mhz:
            return for_clock(design, partial(_iterative_within, design))
        if design.latency:
            return _iterative_with_latency(design, design.latency)
        return _iterative(design, design.bits_per_cycle)

    if design.division.digits:
        names = ["table"]
    elif design.algorithm == "auto":
        names = [name for name in _ALGORITHMS if name != "tree" or tree_supports(design)]
    else:
        names = [design.algorithm]
    if design.mhz:
        # With one stage a multiplication stays whole, and otherwise it is split. Try both.
        plans = [_unrolled(design, name, stages) for name in names for stages in (1, None)]
        best = for_clock(design, partial(_pipeline_within, plans))
    else:
        plans = [_unrolled(design, name, design.stages) for name in names]
        best = min(plans, key=lambda candidate: candidate.cells)
    return _with_interval(design, best) if design.folded else best


def tree_supports(design: Design) -> bool:
    """Whether the divisor is small enough for `--algorithm tree`."""
    return odd_part(abs(design.division.constant_divisor or 1)) <= MAX_TREE_DIVISOR


def _unrolled(design: Design, algorithm: str, stage_count: int | None) -> ConstantPlan:
    """A combinational or pipelined divider."""
    graph = DataflowGraph(design.family)
    if design.division.digits:
        results = digits.unrolled_digits(graph, design.division)
        output = output_stage(results, design.division.results)
        form = _pipeline(design, graph.stages(results.values()), output, stage_count)
        cells = graph.cells(results.values())
        return ConstantPlan(algorithm, digits.SUMMARY, digits.EXPLANATION, cells, form)

    mixed_number = cheapest_mixed_number(design.division)
    wrapper: OddDivisionWrapper
    if mixed_number:
        wrapper = MixedNumberWrapper(graph, design.division, mixed_number)
    else:
        wrapper = OddDivisionWrapper(graph, design.division)
    task = wrapper.task._replace(pipelined=design.form == "pipelined" and stage_count != 1)
    # A shift or one comparison is enough in these cases, so all algorithms share one circuit.
    is_trivial = task.divisor == 1 or task.quotient_bits <= 1
    divide = divide_by_tables if is_trivial else _ALGORITHMS[algorithm]
    odd = divide(graph, task)
    results = wrapper.results(graph, odd)
    output = wrapper.output_stage(results)
    form = _pipeline(design, graph.stages(results.values()), output, stage_count)
    cells = graph.cells(results.values())
    return ConstantPlan(algorithm, odd.summary, _explanation(wrapper, odd), cells, form)


def _pipeline(design: Design, stages: list[Stage], output: Stage, stage_count: int | None) -> Form:
    match design.form:
        case "combinational":
            return Pipeline((), [*stages, output])
        case "pipelined":
            # By default, a pipeline stage has about the delay of one 32-bit adder.
            period = max([design.family.delays.adder(32), *(stage.delay for stage in stages)])
            return Pipeline(balanced(stages, stage_count or len(pack(stages, period))), [output])
        case unknown:
            raise ValueError(f"unknown form {unknown!r}")


@lru_cache(maxsize=32)
def _iterative(design: Design, bits_per_cycle: int) -> ConstantPlan:
    if design.division.digits:
        return _iterative_digits(design, bits_per_cycle)
    before, body, after = (DataflowGraph(design.family) for _ in range(3))
    wrapper = OddDivisionWrapper(before, design.division)
    division = iterative_division(body, wrapper.task, bits_per_cycle)
    odd = division.result
    results = wrapper.results(after, odd)
    setup = [*before.stages(wrapper.values_for_results), *division.setup]
    output = [*division.lemmas, *after.stages(results.values()), wrapper.output_stage(results)]
    form = Iterative(design.family, [setup], division.loop, output=output)
    return ConstantPlan("table", odd.summary, _explanation(wrapper, odd), 0, form)


def _iterative_digits(design: Design, bits_per_cycle: int) -> ConstantPlan:
    body, after = DataflowGraph(design.family), DataflowGraph(design.family)
    division = design.division
    setup, loop, lemmas, results = digits.iterative_digits(body, after, division, bits_per_cycle)
    output = [*lemmas, *after.stages(results.values()), output_stage(results, division.results)]
    form = Iterative(design.family, [[setup]], loop, output=output)
    return ConstantPlan("table", digits.SUMMARY, digits.EXPLANATION, 0, form)


def _bits_to_shift(design: Design) -> int:
    """The bits that an iterative divider takes, in all its iterations together."""
    if design.division.digits:
        return digits.shifted_bits(design.division)
    return OddDivisionWrapper(DataflowGraph(design.family), design.division).task.quotient_bits


def _iterative_with_latency(design: Design, latency: int) -> ConstantPlan:
    """For `--latency`: the fewest bits per cycle that are fast enough."""
    bits_per_cycle = design.bits_per_cycle
    if bits_per_cycle == 1:
        iterations = max(latency - 1, 1)  # one cycle goes to the setup
        bits_per_cycle = min(max(-(-_bits_to_shift(design) // iterations), 1), MAX_BITS_PER_CYCLE)
    iterative = _iterative(design, bits_per_cycle)
    assert isinstance(iterative.form, Iterative)
    return iterative._replace(form=with_exact_latency(design, [iterative.form]))


def _explanation(wrapper: OddDivisionWrapper, odd: OddDivisionResult) -> str:
    return f"{wrapper.explanation} {odd.explanation}".strip()


def _with_interval(design: Design, pipelined: ConstantPlan) -> ConstantPlan:
    """For `--interval`: reuse the table steps in a loop if possible, or else keep the pipeline."""
    pipeline = pipelined.form
    assert design.interval and isinstance(pipeline, Pipeline)
    folded = partial(Folded, design.family, design.interval)
    unchanged = pipelined._replace(form=folded(pipeline.cycles, pipeline.output))
    # One cycle goes to the setup.
    max_iterations = min(design.interval, design.stages or design.interval) - 1
    if design.algorithm not in ("auto", "table") or max_iterations <= 1 or design.mhz:
        return unchanged

    bits = _bits_to_shift(design) if design.division.digits else design.division.quotient_width
    bits_per_cycle = -(-bits // max_iterations)
    iterative = _iterative(design, bits_per_cycle)
    assert isinstance(iterative.form, Iterative)
    loop, (setup,), output = iterative.form.loop, iterative.form.setup, iterative.form.output
    max_period = max(period_of(pipeline.cycles), design.family.delays.adder(32))
    if (
        not 1 < loop.iterations <= max_iterations
        or period_of([setup, loop.body, output]) > max_period
    ):
        return unchanged

    fold = Fold("loop", loop.registers, [loop.body], loop.iterations)
    # Empty cycles bring the latency up to `--stages`.
    empty_count = design.stages - 1 - loop.iterations if design.stages else 0
    empty_cycles = [() for _ in range(empty_count)]
    return iterative._replace(form=folded([setup, fold, *empty_cycles], output))


def _pipeline_within(candidates: list[ConstantPlan], period: float) -> ConstantPlan | None:
    """For `--mhz`: find the shortest pipeline of each algorithm, and return the smallest."""
    shortest: dict[str, ConstantPlan] = {}
    for candidate in candidates:
        assert isinstance(candidate.form, Pipeline)
        stages = [stage for cycle in candidate.form.cycles for stage in cycle]
        form = pipeline_within(period, stages, candidate.form.output)
        if form is None:
            continue
        previous = shortest.get(candidate.algorithm)
        if previous is None or form.latency < previous.form.latency:
            shortest[candidate.algorithm] = candidate._replace(form=form)
    return min(shortest.values(), key=lambda candidate: candidate.cells, default=None)


def _iterative_within(design: Design, period: float) -> ConstantPlan | None:
    """For `--mhz`: the lowest latency that meets the period, with the fewest bits per cycle."""

    def too_slow(bits_per_cycle: int) -> bool:
        form = _iterative(design, bits_per_cycle).form
        assert isinstance(form, Iterative)
        return max(map(delay_of, (*form.setup, form.loop.body, form.output))) > period

    def latency(bits_per_cycle: int) -> int:
        return _iterative(design, bits_per_cycle).form.latency

    if too_slow(1):
        return None
    rates = range(1, min(design.division.numerator_width, MAX_BITS_PER_CYCLE) + 1)
    rates = rates[: bisect_left(rates, True, key=too_slow)]
    highest_rate = rates[-1]
    lowest_latency = latency(highest_rate)
    lowest_rate = rates[bisect_left(rates, True, key=lambda rate: latency(rate) <= lowest_latency)]
    # The delay does not always grow with the rate, so the lower rate must be checked too.
    return _iterative(design, highest_rate if too_slow(lowest_rate) else lowest_rate)
