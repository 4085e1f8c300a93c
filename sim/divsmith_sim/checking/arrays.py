"""A module around one with unpacked array ports, which gives each element a port of its own."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import product

from divsmith import UsageError
from divsmith_host.files import scratch

from ..simulators import Sources, verilator


def wrapper(
    sources: Sources,
    parameters: Mapping[str, str],
    unpacked: Mapping[str, tuple[str, Sequence[bool]]],
    signed: Collection[str],
) -> tuple[str, str]:
    """Its name and its text. `operand[1]` becomes `operand_1`."""
    with scratch() as folder:
        plain = verilator.interface(sources, folder)
        model = (folder / "Vtop.h").read_text(encoding="utf-8")
    widths = zip(("input", "output"), plain, strict=True)
    ports = [f"{side} [{w - 1}:0] {name}" for side, each in widths for name, w in each.items()]
    connected, body = [*plain.inputs, *plain.outputs], []
    pattern = r"VlUnpacked<.*?/\*(\d+):(\d+)\*/((?:, \d+>)+) &(\w+);"
    for top, bottom, sizes, name in re.findall(pattern, model):
        lengths = [int(length) for length in reversed(re.findall(r"\d+", sizes))]
        if name not in unpacked or len(unpacked[name][1]) != len(lengths):
            raise UsageError(f"cannot take the array port {name} apart: write a small wrapper")
        (side, descending), bits = unpacked[name], f"[{int(top) - int(bottom)}:0]"
        ranges = (
            f"[{n - 1}:0]" if down else f"[0:{n - 1}]"
            for n, down in zip(lengths, descending, strict=True)
        )
        body.append(f"wire {'signed ' * (name in signed)}{bits} {name} {''.join(ranges)};")
        connected.append(name)
        for indices in product(*map(range, lengths)):
            port = "_".join(map(str, (name, *indices)))
            element = name + "".join(f"[{index}]" for index in indices)
            ports.append(f"{side} {bits} {port}")
            driven, driver = (element, port) if side == "input" else (port, element)
            body.append(f"assign {driven} = {driver};")
    settings = ", ".join(f".{name}({value})" for name, value in parameters.items())
    connections = ", ".join(f".{name}({name})" for name in connected)
    body.append(f"{sources.top} {f'#({settings}) ' * bool(settings)}wrapped ({connections});")
    name, header = f"{sources.top}_flat", ",\n  ".join(ports)
    lines = ["/* verilator lint_off ENUMVALUE */", f"module {name} (", f"  {header}", ");"]
    return name, "\n".join([*lines, *(f"  {line}" for line in body), "endmodule", ""])
