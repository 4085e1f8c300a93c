"""What the usual names of a divider's ports mean."""

import re
from collections.abc import Container, Iterable, Mapping
from functools import cache

from ..simulators import Interface
from .setup import INPUTS

NUMBERS = ("dividend", "divisor", "quotient", "remainder")
WIDE = (*NUMBERS, "in_tag", "out_tag")

RESET = "rst reset arst areset srst sreset aclr sclr"
VALID = "valid vld tvalid v val"
ENABLE = "en ena enable"
CLOCK_ENABLE = "ce clken clkena clkenable clocken clockenable aclken"
SIGNED = "issigned signed sign sgn tc"
UNSIGNED = "unsigned unsign"
REMAINDER = "remainder remain rem reminder rmd modulo modulus mod"
BUSY = "busy bsy running working active stall wait"
ACKNOWLEDGE = "yumi ack taken"
INSTRUCTION = "insn instr inst instruction funct3 func3"

# Roles take ports in this order, and prefer their earlier words. Vague words come last.
_VOCABULARY = (
    ("clk", "clk clock aclk sysclk ck hclk pclk"),
    ("rst", RESET),
    ("flush", "flush kill abort cancel annul"),
    ("dividend", "dividend divident numerator numer num dvnd dvdnd dvd rs1"),
    ("divisor", "divisor divider diviser denominator denom den dvsr dvs rs2"),
    ("quotient", "quotient quot quo quoc"),
    ("remainder", REMAINDER),
    ("is_signed", f"{SIGNED} {UNSIGNED}"),
    ("overflow", "overflow ovf ovfl oflow ov"),
    ("div_by_zero", "byzero by0 dbz divzero div0 zerodiv zerodivisor divisorzero dz"),
    ("in_valid", f"start {VALID} go req request stb strobe load ld wr we nd begin run init trig"),
    ("out_valid", f"done finished finish complete completed {VALID} end eoc"),
    ("in_ready", f"ready rdy tready idle rfd {BUSY}"),
    ("out_ready", f"ready rdy tready {ACKNOWLEDGE} accept"),
    *((f"{side}_tag", "tag tuser id tid") for side in ("in", "out")),
    *((f"{side}_last", "last tlast") for side in ("in", "out")),
    ("rst", "clear clr res"),
    ("flush", "clear clr"),
    ("out_valid", "ack stb ok"),
    ("div_by_zero", "err error exception"),
    ("dividend", "a opa x n"),
    ("divisor", "b opb y d"),
    ("quotient", "q"),
    ("remainder", "r"),
)
_TOKEN = re.compile(r"[A-Z]{2,}(?=n(?![a-z]))|[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+")
_AFFIXES = {"i", "o", "io", "in", "out", "input", "output"}
_NO_RESULTS = "flag flags status state count counter cycles debug dbg"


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

    for role, words in _VOCABULARY:
        if role in wanted - set(found) and (name := _best(left(role), words, role in WIDE)):
            found[role] = name
    needs_start = "in_valid" in wanted - set(found) and {"out_valid", "in_ready"} & set(found)
    bits = [name for name, width in left("in_valid").items() if width == 1]
    only = bits[0] if len(bits) == 1 and "clk" in found else None
    if needs_start and (name := _best(left("in_valid"), ENABLE, wide=False) or only):
        found["in_valid"] = name

    # Numbers with names such as in1 or result are taken in order, from the widest ports.
    for pair, unlikely in ((NUMBERS[:2], INSTRUCTION), (NUMBERS[2:], _NO_RESULTS)):
        missing = [role for role in pair if role in wanted - set(found) and role not in optional]
        ports = {n: w for n, w in left(pair[0]).items() if w > 1 and not says(n, unlikely)}
        widest = sorted(ports, key=lambda name: -ports[name])[: len(missing)]
        found |= zip(missing, (name for name in ports if name in widest), strict=False)
    unnamed = (name := found.get("remainder", "")) and not says(name, f"{REMAINDER} r")
    if unnamed and free.outputs[name] < free.inputs.get(found.get("divisor", ""), 0):
        del found["remainder"]
    return found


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
