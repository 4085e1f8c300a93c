"""A described divider in a simulator, ready to be tested."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass, field, replace
from math import inf
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from divsmith import UsageError
from divsmith.errors import flag
from divsmith_host.files import scratch, write_text
from divsmith_host.sources import Module, read_module
from divsmith_host.sources.reader import File, Files

from ..contract import contract_text, read_contract
from ..driving.harness import Harness
from ..dut import Dut, Wiring
from ..dut.roles import is_input
from ..infer import HarnessFactory, InferenceError, Overrides, infer
from ..infer.handshake import with_usual_latency
from ..simulators import Sources
from ..simulators.cocotb import Ended, Pinout, Stuck
from ..simulators.compiling import Compiled, compile_module, copy_tables
from .structs import dotted_names, in_terms_of_fields, with_port_names

log = logging.getLogger("divsmith")

_ZERO_DIVISOR_CRASH = "CONSTRAINT_ERROR"  # GHDL has its own message for every other failed check
_ONLY_SYNTHESIS = (
    "GHDL's synthesis was simulated, and not the VHDL itself, which may differ from it"
)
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
    is_inferred: bool = False
    has_contract: bool = False
    hold_is_inferred: bool = False
    field_names: Mapping[str, str] = field(default_factory=dict)
    """For a port of `module` that is a struct's field: its name in `dut`, such as `req.valid`."""


def read_sources(
    files: Files, top: str | None, options: Mapping[str, Any]
) -> tuple[Module, dict[str, Any]]:
    """The module, and those of the options that are not about its files."""
    sources = {name: value for name, value in options.items() if name in _SOURCE_OPTIONS}
    others = {name: value for name, value in options.items() if name not in _SOURCE_OPTIONS}
    return read_module(files, top, **sources), others


@contextmanager
def described_session(
    module: Module, simulator: str | None = None, **options: Any
) -> Iterator[Session]:
    """VHDL that GHDL cannot simulate is synthesized, and the session's notes say so."""
    with ExitStack() as stack:
        try:
            session = stack.enter_context(_described_session(module, simulator, **options))
        except Ended as error:
            if simulator or not (module.is_vhdl and _ZERO_DIVISOR_CRASH in str(error)):
                raise
            log.warning("GHDL has crashed, as it does when an integer is divided by zero")
            session = stack.enter_context(_described_session(module, "icarus", **options))
        if module.is_vhdl and session.harness.simulator != "ghdl":
            session = replace(session, notes=(*session.notes, _ONLY_SYNTHESIS))
        yield session


@contextmanager
def _described_session(
    module: Module,
    simulator: str | None,
    contract: File | None = None,
    save_contract: Path | None = None,
    deadline: float = inf,
    **options: Any,
) -> Iterator[Session]:
    """The module with the description in `contract`, or else with an inferred one.

    The options are those of `Overrides` and of `Design`. At the `deadline`, which is a time of
    `time.monotonic`, any simulation raises `OutOfTime`.
    """
    overrides = Overrides.from_keywords(options)
    if contract is not None:
        _refuse_beside_contract(options)
    with ExitStack() as stack:
        folder = stack.enter_context(scratch())
        compiled = compile_module(module, simulator, folder)
        field_names = dotted_names(module, compiled.module)
        compiled = with_port_names(compiled, field_names)
        overrides = in_terms_of_fields(overrides, module, compiled.module)

        def start_harness(clock: str | None) -> Harness:
            harness = stack.enter_context(_harness(compiled, clock, folder, field_names))
            harness.deadline = deadline
            return harness

        if contract is None:
            session = _inferred_session(module, compiled, start_harness, overrides, save_contract)
        else:
            dut = read_contract(Path(contract), module.name, compiled.interface)
            harness = start_harness(_clock_of(dut))
            with suppress(Stuck):  # the test will meet it again, and report it
                operations = tuple(with_usual_latency(harness, each) for each in dut.operations)
                dut = replace(dut, operations=operations)
            session = Session(dut, harness, compiled.module, has_contract=True)
        if save_contract:
            write_text(save_contract, contract_text(session.dut))
        yield replace(session, field_names=field_names)


def _inferred_session(
    module: Module,
    compiled: Compiled,
    start_harness: HarnessFactory,
    overrides: Overrides,
    save_draft: Path | None,
) -> Session:
    try:
        inferred = infer(module, compiled, start_harness, overrides)
    except InferenceError as error:
        if save_draft is None:
            raise
        write_text(save_draft, contract_text(error.draft, doubt=str(error)))
        raise UsageError(f"{error}. A draft of the contract is now in {save_draft}") from None
    return Session(
        inferred.dut,
        inferred.harness,
        compiled.module,
        inferred.notes,
        is_inferred=True,
        hold_is_inferred=overrides.hold is None,
    )


def _refuse_beside_contract(options: Mapping[str, Any]) -> None:
    """A second source would make the verdict differ from what the file says."""
    flags = {"ports": "--port", "ties": "--tie", "flags": "--no-flags"}
    for name, value in options.items():
        if value not in (None, {}):
            raise UsageError(
                f"{flags.get(name, flag(name))} cannot be used with --contract: the contract has "
                "the whole description, so change it there"
            )


def _clock_of(dut: Dut) -> str | None:
    pins = dut.operations[0].wiring.pins
    return pins["clk"].port if "clk" in pins else None


@contextmanager
def generated_session(module: Module, dut: Dut) -> Iterator[Session]:
    """For a module that has the ports of a generated divider. VHDL runs in GHDL itself."""
    wiring, clock = dut.operations[0].wiring, _clock_of(dut)
    with scratch() as folder:
        if module.is_vhdl:
            write_text(path := folder / "design.vhd", module.text)
            harness = Harness("ghdl", Sources([path], module.name), _pinout(wiring, clock), folder)
        else:
            harness = _harness(compile_module(module, None, folder), clock, folder, {})
        with harness:
            yield Session(dut, harness, module)


def _harness(
    compiled: Compiled, clock: str | None, folder: Path, field_names: Mapping[str, str]
) -> Harness:
    home = Path(mkdtemp(dir=folder))
    copy_tables(compiled.module, home)
    inputs = {name: width for name, width in compiled.interface.inputs.items() if name != clock}
    hdl_names = {dotted: plain for plain, dotted in field_names.items()}
    pinout = Pinout(clock, inputs, compiled.interface.outputs, hdl_names)
    return Harness(compiled.simulator, compiled.sources, pinout, home)


def _pinout(wiring: Wiring, clock: str | None) -> Pinout:
    inputs: dict[str, int] = {}
    outputs: dict[str, int] = {}
    for role, pin in wiring.pins.items():
        if role != "clk":
            ports = inputs if is_input(role) else outputs
            ports[pin.port] = ports.get(pin.port, 0) + pin.width + pin.padding
    return Pinout(clock, inputs, outputs)
