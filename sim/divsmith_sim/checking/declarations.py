"""What a look at the source tells, and the simulators do not."""

import re
from collections.abc import Iterator, Sequence

_DIMENSION = r"\[(?:[^\[\]]|\[[^\]]*\])*\]"


def outermost(names: Sequence[str], text: str, is_vhdl: bool) -> list[str]:
    """The modules that no other uses. A testbench has no ports, and does not count."""
    if is_vhdl:
        code = re.sub("--.*", "", text)
        use = r"(?i):\s*(?:entity\s+\w+\.|component\s+)?{}\b[\s\w()]*?\b(?:port|generic)\s+map"
        return [name for name in names if not re.search(use.format(name), code)]
    bodies = {name: _module(text, name) for name in names}
    ported = {name: body for name, body in bodies.items() if re.search(r"\b(input|output)\b", body)}
    use = r"\b{}\b\s*(?:#|\w+\s*(?:\[[^\]]*\]\s*)?\()"
    return [
        name
        for name in ported
        if not any(re.search(use.format(name), ported[other]) for other in ported if other != name)
    ]


def signed_ports(text: str, module: str, is_vhdl: bool) -> list[str]:
    if is_vhdl:
        code = re.sub("--.*", "", text)
        entity = re.search(rf"(?is)\bentity\s+{module}\s+is\b(.*?)\bend\b", code)
        lists = re.findall(r"(?i)([\w\s,]+):\s*(?:in\s+)?signed\b", entity[1] if entity else "")
        names = [name for each in lists for name in re.findall(r"\w+", each)]
        return names + [name.lower() for name in names]
    signed = r"(?<!\w)(signed|byte|shortint|int|integer|longint)\b(?!\s+unsigned)"
    return [name for _, kind, name, _ in _ports(text, module) if re.search(signed, kind)]


def array_ports(text: str, module: str) -> dict[str, tuple[str, list[bool]]]:
    """The direction of each unpacked port, and for each dimension whether it counts down to 0."""
    return {
        name: (side, [bool(re.search(r":\s*0\s*\]$", d)) for d in re.findall(_DIMENSION, sizes)])
        for side, _, name, sizes in _ports(text, module)
        if sizes
    }


def clock_order(text: str, ports: Sequence[str], is_vhdl: bool) -> list[str | None]:
    """Those ports whose edge is used, then no clock at all, then any that may reach one inside."""
    code = re.sub("--.*", "", text) if is_vhdl else _code(text)
    edges = re.findall(
        r"(?i)\b(?:posedge|negedge|rising_edge|falling_edge)[\s(]+(\w+)|(\w+)'event", code
    )
    edged = {(first or second).lower() for first, second in edges}
    tested = {name.lower() for name in re.findall(r"\bif\s*\(\s*[!~]?\s*(\w+)", code)}
    likely = sorted(
        (p for p in ports if p.lower() in edged), key=lambda port: port.lower() in tested
    )
    return [*likely, *(port for port in ports if edged and port not in likely), None]


def _ports(text: str, module: str) -> Iterator[tuple[str, str, str, str]]:
    """The direction, type, name and unpacked dimensions of each."""
    body = re.sub(r"(?s)\b(function|task)\b.*?\bend\1\b", "", _module(text, module))
    piece = rf"(?:{_DIMENSION}|(?!\b(?:input|output|inout)\b)[^;()\[])"
    for side, listing in re.findall(rf"\b(input|output)\b({piece}*)", body):
        kind = None
        for item in re.findall(rf"(?:{_DIMENSION}|[^,\[])+", listing):
            pattern = rf"(?s)(.*?)(?<![\w`])([A-Za-z_][\w$]*)((?:\s*{_DIMENSION})*)\s*(?:=[^\]]*)?"
            plain = re.sub(r"`(?:ifn?def|elsif)\s+\w+|`else|`endif", "", item)
            if parts := re.fullmatch(pattern, plain):
                kind = parts[1] if kind is None or parts[1].strip() else kind
                yield side, kind, parts[2], parts[3].strip()


def _module(text: str, name: str) -> str:
    found = re.search(rf"(?s)\bmodule\s+(?:automatic\s+)?{name}\b(.*?)\bendmodule\b", _code(text))
    return found[1] if found else ""


def _code(verilog: str) -> str:
    return re.sub(r'(?s)//[^\n]*|/\*.*?\*/|"[^"\n]*"|\(\*(?!\)).*?\*\)', " ", verilog)
