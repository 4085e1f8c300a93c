"""A described divider in a simulator, ready to be tested."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from divsmith_host.files import scratch, write_text
from divsmith_host.sources import Module, read_module
from divsmith_host.sources.reader import Files

from ..driving.harness import Harness
from ..dut import Dut, Wiring
from ..dut.roles import is_input
from ..infer import Overrides, infer
from ..simulators import Sources
from ..simulators.cocotb import Pinout
from ..simulators.compiling import Compiled, compile_module, copy_tables

_SOURCE_OPTIONS = ("parameters", "defines", "include", "file_lists")


@dataclass(frozen=True)
class Session:
    """Its files and its simulator last until the context that made it ends."""

    dut: Dut
    harness: Harness
    module: Module
    """The text that the simulator runs."""
    notes: tuple[str, ...] = ()
    """What a user may not expect about the description."""
    hold_is_inferred: bool = False


def read_sources(
    files: Files, top: str | None, options: Mapping[str, Any]
) -> tuple[Module, dict[str, Any]]:
    """The module, and those of the options that are not about its files."""
    sources = {name: value for name, value in options.items() if name in _SOURCE_OPTIONS}
    others = {name: value for name, value in options.items() if name not in _SOURCE_OPTIONS}
    return read_module(files, top, **sources), others


@contextmanager
def inferred_session(
    module: Module, simulator: str | None = None, **options: Any
) -> Iterator[Session]:
    """Infer the module's description. The options are those of `Overrides` and of `Design`."""
    overrides = Overrides.from_keywords(options)
    with ExitStack() as stack:
        folder = stack.enter_context(scratch())
        compiled = compile_module(module, simulator, folder)

        def start_harness(clock: str | None) -> Harness:
            return stack.enter_context(_harness(compiled, clock, folder))

        inferred = infer(module, compiled, start_harness, overrides)
        yield Session(
            inferred.dut,
            inferred.harness,
            compiled.module,
            inferred.notes,
            hold_is_inferred=overrides.hold is None,
        )


@contextmanager
def generated_session(module: Module, dut: Dut) -> Iterator[Session]:
    """For a module that has the ports of a generated divider. VHDL runs in GHDL itself."""
    wiring = dut.operations[0].wiring
    clock = wiring.pins["clk"].port if "clk" in wiring.pins else None
    with scratch() as folder:
        if module.is_vhdl:
            write_text(path := folder / "design.vhd", module.text)
            harness = Harness("ghdl", Sources([path], module.name), _pinout(wiring, clock), folder)
        else:
            harness = _harness(compile_module(module, None, folder), clock, folder)
        with harness:
            yield Session(dut, harness, module)


def _harness(compiled: Compiled, clock: str | None, folder: Path) -> Harness:
    home = Path(mkdtemp(dir=folder))
    copy_tables(compiled.module, home)
    inputs = {name: width for name, width in compiled.interface.inputs.items() if name != clock}
    pinout = Pinout(clock, inputs, compiled.interface.outputs)
    return Harness(compiled.simulator, compiled.sources, pinout, home)


def _pinout(wiring: Wiring, clock: str | None) -> Pinout:
    inputs: dict[str, int] = {}
    outputs: dict[str, int] = {}
    for role, pin in wiring.pins.items():
        if role != "clk":
            ports = inputs if is_input(role) else outputs
            ports[pin.port] = ports.get(pin.port, 0) + pin.width + pin.padding
    return Pinout(clock, inputs, outputs)
