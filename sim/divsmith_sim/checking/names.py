"""What the usual names of a divider's ports mean."""

import re
from collections.abc import Container, Iterable, Mapping
from functools import cache

from ..model.golden import NUMBERS, OPERANDS, RESULTS
from ..simulators import Interface
from .setup import INPUTS

WIDE = (*NUMBERS, "in_tag", "out_tag")

RESET = "rst reset arst areset srst sreset aclr sclr"
VALID = "valid vld tvalid v val"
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

# Roles take ports in this order, and prefer their earlier words.
_TELLING = {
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
    **{f"{side}_tag": "tag tuser id tid" for side in ("in", "out")},
    **{f"{side}_last": "last tlast" for side in ("in", "out")},
}
_VAGUE = (
    ("in_valid", "req request stb strobe load ld wr we nd begin run init trig"),
    ("rst", "clear clr res"),
    ("flush", "clear clr"),
    ("out_valid", "end ack stb ok"),
    ("div_by_zero", "err error exception"),
    ("dividend", "num a opa x n"),
    ("divisor", "divider den b opb y d"),
    ("quotient", "q"),
    ("remainder", "r"),
)
_TELLING_PAIRS = (("n", "d"), ("num", "den"), ("q", "r"))
_TOKEN = re.compile(r"[A-Z]{2,}(?=n(?![a-z]))|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_AFFIXES = {"i", "o", "io", "in", "out", "input", "output"}
NO_RESULTS = "flag flags status state count counter cycles debug dbg"


def guess_ports(free: Interface, roles: Iterable[str], optional: Container[str]) -> dict[str, str]:
    """A port for each role that seems to have one. An `optional` one needs a telling name."""
    wanted, found = set(roles), dict[str, str]()

    def left(role: str) -> dict[str, int]:
        ports = free.inputs if role in INPUTS else free.outputs
        return {
            name: width
            for name, width in ports.items()
            if name not in found.values() and not says(name, CLOCK_ENABLE)
        }

    for role, words in (*_TELLING.items(), *_VAGUE):
        if role in wanted - set(found):
            ports = left(role)
            glued = (n for n in ports if role in NUMBERS and ports[n] > 1 and hides(n, role))
            if name := _best(ports, words, role in WIDE) or next(glued, None):
                found[role] = name
    needs_start = "in_valid" in wanted - set(found) and {"out_valid", "in_ready"} & set(found)
    bits = [name for name, width in left("in_valid").items() if width == 1]
    only = bits[0] if len(bits) == 1 and "clk" in found else None
    if needs_start and (name := _best(left("in_valid"), ENABLE, wide=False) or only):
        found["in_valid"] = name

    # Numbers with names such as in1 or result are taken in order, from the widest ports.
    for pair, unlikely in ((OPERANDS, INSTRUCTION), (RESULTS, NO_RESULTS)):
        missing = [role for role in pair if role in wanted - set(found) and role not in optional]
        ports = {n: w for n, w in left(pair[0]).items() if w > 1 and not says(n, unlikely)}
        widest = sorted(ports, key=lambda name: -ports[name])[: len(missing)]
        found |= zip(missing, (name for name in ports if name in widest), strict=False)
    unnamed = (name := found.get("remainder", "")) and not says(name, f"{REMAINDER} r")
    if unnamed and free.outputs[name] < free.inputs.get(found.get("divisor", ""), 0):
        del found["remainder"]
    return found


def telling_roles(found: Mapping[str, str], free: Interface) -> set[str]:
    """Those whose port has a name that leaves no doubt."""
    roles = {
        role
        for role, name in found.items()
        if says(name, _TELLING[role]) or (role in NUMBERS and hides(name, role))
    }
    for pair in (OPERANDS, RESULTS):
        if tuple("".join(_tokens(found.get(role, ""))) for role in pair) in _TELLING_PAIRS:
            roles |= set(pair)
    if "in_valid" not in roles:  # an input called `ready` may then well be the start
        roles.discard("out_ready")
    if sum(says(name, _TELLING["is_signed"]) for name in free.inputs if free.inputs[name] == 1) > 1:
        roles.discard("is_signed")  # there is one for each operand or operation
    return roles


def hints_done(name: str) -> bool:
    return says(name, "end ack stb") or any(hides(name, w) for w in ("ok", "fin", "rdy", "ready"))


def hides(name: str, word: str) -> bool:
    """Whether a word is in a name, if only glued to others."""
    return word in name.lower()


def says(name: str, words: str) -> bool:
    """Whether one of the words is part of a port's name."""
    return not _phrases(name).keys().isdisjoint(words.split())


def is_active_low(name: str) -> bool:
    tokens = _tokens(name)
    marked = {"n", "ni", "no"} & {tokens[0], tokens[-1]} or tokens[-1] in ("b", "l", "bar")
    return len(tokens) > 1 and bool(marked)


def is_inverted(role: str, name: str) -> bool:
    """Whether a port of this name is low when its role's signal is high."""
    opposite = {"in_ready": BUSY, "is_signed": UNSIGNED}.get(role, "")
    return role not in ("clk", *WIDE) and is_active_low(name) != says(name, opposite)


def _best(ports: Mapping[str, int], words: str, wide: bool) -> str | None:
    for word in words.split():
        extras = {name: _phrases(name)[word] for name in ports if word in _phrases(name)}
        # A single bit is a number only if its name says nothing else, unlike `a_valid`.
        fitting = [n for n in extras if (ports[n] > 1 or not extras[n] if wide else ports[n] == 1)]
        if fitting:
            return min(fitting, key=extras.__getitem__)
    return None


@cache
def _phrases(name: str) -> dict[str, int]:
    """Each run of a name's tokens, with the number of tokens that it leaves out."""
    tokens = _tokens(name)
    ends = range(len(tokens) + 1)
    return {"".join(tokens[a:b]): len(tokens) - (b - a) for a in ends for b in ends[a + 1 :]}


def _tokens(name: str) -> list[str]:
    """`iRstN`, `i_rst_n` and `RSTn` all give rst and n."""
    parted = "_".join(_TOKEN.findall(name)).lower()
    resets = RESET.replace(" ", "|")
    parted = re.sub(rf"(?<![a-z])(n?)({resets})([nb]?)(?![a-z])", r"\1_\2_\3", parted)
    controls = "valid|ready|clk|rst|reset|start|done|busy"
    parted = re.sub(rf"(?<![a-z])([io]?)({controls})(in|out|i|o|)(?![a-z])", r"\1_\2_\3", parted)
    return [token for token in parted.split("_") if token and token not in _AFFIXES] or [name]
