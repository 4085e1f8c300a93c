"""What the conventional names of a divider's ports mean.

A list of words is one string, with spaces between the words.
"""

import re
from collections.abc import Container, Iterable, Mapping
from functools import cache
from itertools import permutations

from ...contract.ports import MULTI_BIT_ROLES
from ...dut.roles import NUMBERS, OPERANDS, RESULTS, is_input
from ...simulators import Interface

RESET = "rst reset arst areset srst sreset aclr sclr"
VALID = "valid vld tvalid v val vd"
ENABLE = "en ena enable"
CLOCK_ENABLE = "ce clken clkena clkenable clocken clockenable aclken"
SIGNED = "issigned signed sign sgn tc"
UNSIGNED = "unsigned unsign"
REMAINDER = "remainder remain rem reminder rmd modulo modulus mod"
BUSY = "busy bsy running working active stall wait"
READY = "ready rdy tready"
ACKNOWLEDGE = "yumi ack taken"
FUNCT3 = "funct3 func3"
INSTRUCTION = f"insn instr inst instruction opcode {FUNCT3}"
FULL_WIDTH = "dw dword doubleword"
DIVIDE = "div divide"
COMPUTED_BY_CALLER = "clz lz lzc nlz shift shamt zero sign adder sum"
"""A divider may expect its caller to compute such an input, from the operands or from an output."""
NOT_A_RESULT = "flag flags status state count counter cycles debug dbg"

# These names leave no doubt. Roles take ports in this order, and prefer their earlier words.
_CONVENTIONAL = {
    "clk": "clk clock aclk sysclk ck hclk pclk",
    "rst": RESET,
    "flush": "flush kill abort cancel annul",
    "dividend": "dividend divident numerator numer dvnd dvdnd dvd rs1",
    "divisor": "divisor diviser denominator denom dvsr dvs rs2",
    "quotient": "quotient quot quo quoc",
    "remainder": REMAINDER,
    "is_signed": f"{SIGNED} {UNSIGNED}",
    "is_word": "isword word op32 w32 opw",
    "overflow": "overflow ovf ovfl oflow ov",
    "div_by_zero": "byzero by0 dbz divzero div0 zerodiv zerodivisor divisorzero dz",
    "in_valid": f"start {VALID} go",
    "out_valid": f"done finished finish complete completed {VALID} eoc",
    "in_ready": f"{READY} idle rfd {BUSY}",
    "out_ready": f"{READY} {ACKNOWLEDGE} accept",
    "in_tag": "tag tuser id tid",
    "out_tag": "tag tuser id tid",
    "in_last": "last tlast",
    "out_last": "last tlast",
}
# These names only say what to try first.
_AMBIGUOUS = {
    "in_valid": "req request stb strobe load ld wr we nd begin run init trig",
    "rst": "clear clr res",
    "flush": "clear clr",
    "out_valid": "end ack stb ok",
    "div_by_zero": "err error exception",
    "dividend": "num a opa x n",
    "divisor": "divider den b opb y d",
    "quotient": "q",
    "remainder": "r",
}
# Names that are ambiguous alone, and conventional together.
_CONVENTIONAL_PAIRS = (("n", "d"), ("num", "den"), ("q", "r"))
_TOKEN = re.compile(r"[A-Z]{2,}(?=n(?![a-z]))|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_OPCODES = {"op", "opc", "opcode", "operator", "operation", "cmd", "fn", "func", "funct", "mode"}
_AFFIXES = {"i", "o", "io", "in", "out", "input", "output"}


def guess_ports(free: Interface, roles: Iterable[str], optional: Container[str]) -> dict[str, str]:
    """A port for each role that seems to have one. An `optional` role needs a matching name."""
    wanted = set(roles)
    found: dict[str, str] = {}

    def is_open(role: str) -> bool:
        return role in wanted and role not in found

    def candidates(role: str) -> dict[str, int]:
        ports = free.inputs if is_input(role) else free.outputs
        return {
            name: width
            for name, width in ports.items()
            if name not in found.values() and not has_word(name, CLOCK_ENABLE)
        }

    for role, words in (*_CONVENTIONAL.items(), *_AMBIGUOUS.items()):
        if is_open(role):
            name = _port_for(role, words, candidates(role))
            if name:
                found[role] = name

    # A divider with a done or a busy needs a start: an enable, or else the only input left.
    if is_open("in_valid") and ("out_valid" in found or "in_ready" in found):
        name = _best_match(candidates("in_valid"), ENABLE, multi_bit=False)
        bits = [port for port, width in candidates("in_valid").items() if width == 1]
        if name:
            found["in_valid"] = name
        elif len(bits) == 1 and "clk" in found:
            found["in_valid"] = bits[0]

    # Numbers with names such as `in1` or `result` are taken in order, from the widest ports.
    for pair, unlikely in ((OPERANDS, INSTRUCTION), (RESULTS, NOT_A_RESULT)):
        missing = [role for role in pair if is_open(role) and role not in optional]
        ports = {
            name: width
            for name, width in candidates(pair[0]).items()
            if width > 1 and not has_word(name, unlikely)
        }
        widest = sorted(ports, key=lambda name: -ports[name])[: len(missing)]
        found |= zip(missing, (name for name in ports if name in widest), strict=False)

    remainder = found.get("remainder")
    if remainder and not has_word(remainder, f"{REMAINDER} r"):
        divisor_width = free.inputs.get(found.get("divisor", ""), 0)
        if free.outputs[remainder] < divisor_width:
            del found["remainder"]
    return found


def operand_channels(free: Interface) -> dict[str, str]:
    """A valid and a ready for each operand, such as `a_valid`, if all four ports are there."""
    stems = {"dividend": ("in_valid", "in_ready"), "divisor": ("divisor_valid", "divisor_ready")}
    found = {}
    for operand, (valid, ready) in stems.items():
        words = f"{_CONVENTIONAL[operand]} {_AMBIGUOUS[operand]}"
        for role, ports, kind in ((valid, free.inputs, VALID), (ready, free.outputs, READY)):
            bits = {name: 1 for name in ports if ports[name] == 1 and has_word(name, words)}
            found[role] = _best_match(bits, kind, multi_bit=False) or ""
    return found if all(found.values()) and len(set(found.values())) == len(found) else {}


def conventionally_named(found: Mapping[str, str], free: Interface) -> set[str]:
    """The roles whose port has a name that leaves no doubt."""
    roles = {
        role
        for role, name in found.items()
        if has_word(name, _CONVENTIONAL[role]) or (role in NUMBERS and contains(name, role))
    }
    for pair in (OPERANDS, RESULTS):
        if tuple("".join(_tokens(found.get(role, ""))) for role in pair) in _CONVENTIONAL_PAIRS:
            roles |= set(pair)
    if "in_valid" not in roles:  # an input called `ready` may then be the start
        roles.discard("out_ready")
    sign_inputs = [
        name
        for name, width in free.inputs.items()
        if width == 1 and has_word(name, _CONVENTIONAL["is_signed"])
    ]
    if len(sign_inputs) > 1:  # there is one for each operand, or for each operation
        roles.discard("is_signed")
    return roles


def operand_pairs(ports: Mapping[str, int]) -> list[tuple[str, str]]:
    """Equally wide ports whose names differ as `rfa` and `rfb` do, or as `op1` and `op2` do."""
    stems = {name: "_".join(_tokens(name)) for name in ports}
    return [
        (first, second)
        for first, second in permutations(ports, 2)
        if ports[first] == ports[second]
        and stems[first][:-1] == stems[second][:-1]
        and stems[first][-1] + stems[second][-1] in ("ab", "xy", "01", "12")
    ]


def is_opcode(name: str) -> bool:
    """By the end of the name: `alu_op` is an opcode, but `opcode_rd_idx` is an address."""
    return _tokens(name)[-1] in _OPCODES


def suggests_done(name: str) -> bool:
    fragments = ("ok", "fin", "rdy", "ready")
    return has_word(name, "end ack stb") or any(contains(name, each) for each in fragments)


def contains(name: str, fragment: str) -> bool:
    """Whether the fragment is anywhere in the name, as `done` is in `divdone`."""
    return fragment in name.lower()


def has_word(name: str, words: str) -> bool:
    """Whether one of the words is a whole part of the name, as `done` is of `div_done`."""
    return not _phrases(name).keys().isdisjoint(words.split())


def is_active_low(name: str) -> bool:
    tokens = _tokens(name)
    if len(tokens) == 1:
        return False
    return tokens[0] in ("n", "ni", "no") or tokens[-1] in ("n", "ni", "no", "b", "l", "bar")


def is_inverted(role: str, name: str) -> bool:
    """Whether a port of this name is low when its role's signal is high."""
    if role == "clk" or role in MULTI_BIT_ROLES:
        return False
    opposite = {"in_ready": BUSY, "is_signed": UNSIGNED}.get(role, "")
    return is_active_low(name) != has_word(name, opposite)


def _port_for(role: str, words: str, ports: Mapping[str, int]) -> str | None:
    name = _best_match(ports, words, multi_bit=role in MULTI_BIT_ROLES)
    if name is None and role in NUMBERS:
        return next((port for port in ports if ports[port] > 1 and contains(port, role)), None)
    return name


def _best_match(ports: Mapping[str, int], words: str, multi_bit: bool) -> str | None:
    """Among the ports with the earliest word, the one with the fewest other tokens."""
    for word in words.split():
        other_tokens = {name: _phrases(name)[word] for name in ports if word in _phrases(name)}
        if multi_bit:
            # A single bit is a number only if its name says nothing else, unlike `a_valid`.
            matches = [name for name in other_tokens if ports[name] > 1 or not other_tokens[name]]
        else:
            matches = [name for name in other_tokens if ports[name] == 1]
        if matches:
            return min(matches, key=other_tokens.__getitem__)
    return None


@cache
def _phrases(name: str) -> dict[str, int]:
    """Each run of a name's tokens, joined, with the number of tokens that it leaves out."""
    tokens = _tokens(name)
    return {
        "".join(tokens[start:end]): len(tokens) - (end - start)
        for start in range(len(tokens))
        for end in range(start + 1, len(tokens) + 1)
    }


def _tokens(name: str) -> list[str]:
    """`iRstN`, `i_rst_n` and `RSTn` all give `rst` and `n`."""
    parted = "_".join(_TOKEN.findall(name)).lower()
    resets = RESET.replace(" ", "|")
    parted = re.sub(rf"(?<![a-z])(n?)({resets})([nb]?)(?![a-z])", r"\1_\2_\3", parted)
    controls = "valid|ready|clk|rst|reset|start|done|busy"
    parted = re.sub(rf"(?<![a-z])([io]?)({controls})(in|out|i|o|)(?![a-z])", r"\1_\2_\3", parted)
    return [token for token in parted.split("_") if token and token not in _AFFIXES] or [name]
