"""A `Bench` that runs the Amaranth component in Amaranth's simulator, without any Verilog."""

from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, TypeVar

from amaranth.hdl import ClockDomain, Fragment, Module, Value
from amaranth.sim import Simulator, SimulatorContext

from divsmith import Divider
from divsmith.verilog.ports import signals_of
from divsmith_host.files import replacing

from .bench import PERIOD_NS, Inputs, Outputs
from .wide_signals import SplitWideSignals

T = TypeVar("T")

_WIDE_OPERAND_BITS = 512  # above this, a circuit may have signals that must be split


@contextmanager
def amaranth_bench(divider: Divider, vcd: Path | None = None) -> Iterator["AmaranthBench"]:
    bench = AmaranthBench(divider)
    with ExitStack() as stack:
        if vcd:
            draft = stack.enter_context(replacing(vcd))
            stack.enter_context(bench.simulator.write_vcd(str(draft)))
        yield bench


class AmaranthBench:
    """Amaranth's testbenches are coroutines, but a `Bench` has plain methods.

    So each method passes a job to one testbench, and advances the simulator until the job is done.
    """

    def __init__(self, divider: Divider) -> None:
        m = Module()
        m.domains.sync = self._domain = ClockDomain()
        m.submodules.divider = divider
        self._inputs, self._outputs = signals_of(divider)
        if divider.design.form != "combinational":
            self._inputs["rst"] = self._domain.rst
        self.inputs = {name: len(value) for name, value in self._inputs.items()}
        self._applied: Inputs = {}
        self._last: Outputs = {}
        self._jobs: list[Callable[[SimulatorContext], Awaitable[Any]]] = []
        self._results: list[Any] = []
        circuit: Any = m
        if divider.division.numerator_width + divider.division.divisor_width > _WIDE_OPERAND_BITS:
            splitter = SplitWideSignals()
            circuit = splitter.on_fragment(Fragment.get(m, None))
            for ports in (self._inputs, self._outputs):
                for name, port in ports.items():
                    ports[name] = splitter.on_value(Value.cast(port))
        self.simulator = Simulator(circuit)
        self.simulator.add_testbench(self._testbench)

    def step(self, inputs: Inputs) -> Outputs:
        async def job(context: SimulatorContext) -> Outputs:
            for name, bits in inputs.items():
                if bits != self._applied.get(name):
                    context.set(self._inputs[name], bits)
            outputs = {name: self._read(context, name) for name in self._outputs}
            await self._clock(context)
            return outputs

        self._last = self._run(job)
        self._applied = inputs
        return self._last

    def skip(self, most: int, watched: Sequence[str]) -> int:
        async def job(context: SimulatorContext) -> int:
            for passed in range(most):
                if any(self._read(context, name) != self._last[name] for name in watched):
                    return passed
                await self._clock(context)
            return most

        return self._run(job)

    def _read(self, context: SimulatorContext, name: str) -> int:
        value = self._outputs[name]
        return context.get(value) % (1 << len(value))

    async def _clock(self, context: SimulatorContext) -> None:
        for level in (0, 1):
            await context.delay(PERIOD_NS * 1e-9 / 2)
            context.set(self._domain.clk, level)

    def _run(self, job: Callable[[SimulatorContext], Awaitable[T]]) -> T:
        self._jobs.append(job)
        while not self._results:
            self.simulator.advance()
        return self._results.pop()

    async def _testbench(self, context: SimulatorContext) -> None:
        while True:
            self._results.append(await self._jobs.pop()(context))
            await context.delay(0)  # hands control back to `_run`
