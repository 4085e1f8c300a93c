"""Answers the page's questions, as JSON. They need no tool, so they also run in a browser."""

import json
import shlex
from functools import lru_cache
from typing import Any

from divsmith import Design, describe
from divsmith.integration import SUFFIXES
from divsmith.verilog import instantiation
from divsmith.verilog.export import Export, export
from divsmith.verilog.header.port_table import meaning
from divsmith.verilog.ports import ports
from divsmith_host.design_file import design_file_text
from divsmith_sim import simulate, to_testbench
from divsmith_sim.trace import Trace, trace

from . import numbers
from .commands import JOBS, generate_command, job_command
from .form import Refusal, Request, State, read_state, refusing

_MOST_CYCLES = 400
_MOST_VALUES = 40_000
_OPERATIONS_IN_A_BROWSER = 100


def answer(question: str, state_json: str) -> str:
    """`question` is `design`, `testbench`, or `simulate` for a machine with no HDL simulator."""
    state = json.loads(state_json)
    work = {"design": _design, "testbench": _testbench, "simulate": _simulate}[question]
    try:
        with refusing(state):
            return json.dumps(work(read_state(state), state))
    except Refusal as refusal:
        return json.dumps({"refusal": refusal.to_json()})


def _design(request: Request, state: State) -> dict[str, Any]:
    design, division = request.design, request.design.division
    facts = describe(design, request.module)
    modes = numbers.modes(division, state)
    is_signed = modes.get("is_signed", False)
    return {
        "module": request.module,
        "summary": facts["summary"],
        "defaults": _defaults(request),
        "timing": _timing(facts, design),
        "ports": _ports(design),
        "formats": numbers.formats(division, is_signed),
        "operands": numbers.example_operands(division, is_signed),
        "modes": [name.replace("_", "-") for name in modes],
        "files": _files(request),
        "commands": {job: _command_line(job_command(job, request)) for job in JOBS},
        **_one_division(request, state),
    }


@lru_cache(maxsize=4)
def _exported(design: Design, module: str) -> Export:
    """This takes most of the time, and a change of the operands does not need it again."""
    return export(design.build(), module)


def _defaults(request: Request) -> dict[str, str]:
    """The value that each of the first questions has if its field is empty."""
    design, division = request.design, request.design.division
    values = {name: getattr(design, name) for name in ("form", "target", "language")} | {
        "name": request.module,
        "signedness": division.signedness,
        "width": division.dividend_width,
        "divisor-width": division.divisor_width,
        **{f"{name}-format": format for name, format in division.formats.items()},
    }
    return {name: str(value) for name, value in values.items() if value}


def _timing(facts: dict[str, Any], design: Design) -> list[list[str]]:
    if design.form == "combinational":
        return [["Latency", "0 cycles", "it has no clock"]]
    bound = "" if facts["fixed_latency"] else "up to "
    latency, interval = (
        f"{bound}{facts[name]} cycle{'' if facts[name] == 1 else 's'}"
        for name in ("latency", "interval")
    )
    return [
        ["Latency", latency, "from operands to result"],
        ["Interval", interval, "from one division to the next"],
    ]


def _ports(design: Design) -> list[dict[str, Any]]:
    return [
        {
            "name": port.name,
            "direction": port.direction,
            "width": port.width,
            "meaning": meaning(port.fields[0], design)
            if len(port.fields) == 1
            else ", ".join(f"{field.name} at bit {field.offset}" for field in port.fields),
        }
        for port in ports(design)
    ]


def _files(request: Request) -> list[dict[str, str | None]]:
    """The testbench is slow to write, so the page asks for it only when the user does."""
    design, options, module = request
    suffix = SUFFIXES[design.language]
    language = "VHDL" if design.language == "vhdl" else "Verilog"
    files = (
        (language, f"{module}{suffix}", _exported(design, module).text),
        ("Instantiation", f"{module}_instance{suffix}", instantiation(design, module)),
        ("Testbench", f"{module}_tb{suffix}", None),
        ("Command", f"{module}.sh", _command_line(generate_command(request)) + "\n"),
        ("Design file", f"{module}.toml", design_file_text(module, options)),
    )
    return [{"title": title, "name": name, "text": text} for title, name, text in files]


def _command_line(arguments: list[str]) -> str:
    return shlex.join(["divsmith", *arguments])


def _one_division(request: Request, state: State) -> dict[str, Any]:
    """A bad operand does not hide the design."""
    design = request.design
    try:
        operands = numbers.read_operands(design.division, state)
    except Refusal as refusal:
        return {"operand_refusal": refusal.to_json()}
    recorded = trace(design, _exported(design, request.module).listing, operands, _MOST_CYCLES)
    shown = _steps(recorded) if design.form == "combinational" else _waveform(recorded)
    return {"results": numbers.results(design, operands), "trace": shown}


def _steps(recorded: Trace) -> dict[str, Any]:
    (values,) = recorded.cycles
    inputs, outputs = ("Inputs", recorded.of_kind("input")), ("Outputs", recorded.of_kind("output"))
    return {
        "steps": [
            {"title": title, "values": [[s.name, s.text(values[s.name])] for s in signals]}
            for title, signals in (inputs, *recorded.steps, outputs)
        ]
    }


def _waveform(recorded: Trace) -> dict[str, Any]:
    """Each signal has the cycles in which it changes, with its new value."""
    cycles = recorded.cycles[: max(_MOST_VALUES // len(recorded.signals), 2)]
    signals = []
    for signal in recorded.signals:
        values = [cycle[signal.name] for cycle in cycles]
        changes = [[n, signal.text(v)] for n, v in enumerate(values) if not n or v != values[n - 1]]
        signals.append(signal._asdict() | {"changes": changes})
    complete = recorded.complete and len(cycles) == len(recorded.cycles)
    return {"signals": signals, "cycles": len(cycles), "complete": complete}


def _testbench(request: Request, state: State) -> dict[str, Any]:
    return {"text": to_testbench(request.design, request.module)}


def _simulate(request: Request, state: State) -> dict[str, Any]:
    report = simulate(request.design, simulator="amaranth", count=_OPERATIONS_IN_A_BROWSER)
    return {"passed": report.passed, "text": str(report)}
