"""Module names: checks that a name is legal, and makes the default name."""

import re
from hashlib import sha256

from ..design import Design
from ..errors import UsageError
from ..formats import real_text

MAX_LENGTH = 120  # Verilator hashes longer names
_LONGEST_DEFAULT = 80
_PREFIXES = {
    "digits": "digits",
    "quotient_width": "q",
    "fraction_bits": "f",
    "format": "",
    "dividend_format": "n_",
    "divisor_format": "d_",
    "quotient_format": "to_",
    "on_zero": "on_zero_",
    "on_zero_remainder": "remainder_",
    "on_overflow": "on_overflow_",
    "bits_per_cycle": "k",
    "mhz": "mhz",
    "latency": "latency",
    "stages": "stages",
    "interval": "interval",
    "delay_lines": "delay_lines_",
    "digit_width": "digit",
    "tag_width": "tag",
    "reset": "reset_",
    "reset_active": "reset_",
}
_CONSTANTS = ("by", "numerator")
_SYMBOLS_AS_WORDS = str.maketrans({"-": "minus", ".": "p", "/": "over"})
_NOT_IN_NAME = ("language", "timescale")  # they do not change the circuit

# IEEE 1800-2017, annex B, which includes the keywords of Verilog-2005; and Icarus's own three.
KEYWORDS = frozenset(
    """
    accept_on alias always always_comb always_ff always_latch and assert assign assume automatic
    before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle
    checker class clocking cmos config const constraint context continue cover covergroup coverpoint
    cross deassign default defparam design disable dist do edge else end endcase endchecker endclass
    endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage
    endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event
    eventually expect export extends extern final first_match for force foreach forever fork
    forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins
    implements implies import incdir include initial inout input inside instance int integer
    interconnect interface intersect join join_any join_none large let liblist library local
    localparam logic longint macromodule matches medium modport module nand negedge nettype new
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos
    posedge primitive priority program property protected pull0 pull1 pulldown pullup
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime
    ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled
    signed small soft solve specify specparam static string strong strong0 strong1 struct super
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union
    unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait
    wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor
    bool wone wreal
    """.split()  # noqa: SIM905
)
# The reserved words of IEEE 1076-2019, and then the names that the generated VHDL uses.
VHDL_WORDS = frozenset(
    """
    abs access after alias all and architecture array assert assume assume_guarantee attribute begin
    block body buffer bus case component configuration constant context cover default disconnect
    downto else elsif end entity exit fairness file for force function generate generic group
    guarded if impure in inertial inherit inout is label library linkage literal loop map mod nand
    new next nor not null of on open or others out package parameter port postponed private
    procedure process property protected pure range record register reject release rem report
    restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra
    srl strong subtype then to transport type unaffected units until use variable view vmode vpkg
    vprop vunit wait when while with xnor xor
    boolean false ieee low_bit mux no_rw_check one_if parity ram_style ramstyle resize rising_edge
    shift_left shift_right signed std std_logic std_logic_vector string to_integer to_unsigned true
    unsigned work
    """.split()  # noqa: SIM905
)


def default_name(design: Design) -> str:
    """A name from the options, so that no two circuits share one."""
    division, options = design.division, design.options()
    widths = dict.fromkeys(filter(None, (division.dividend_width, division.divisor_width)))
    words = ["divide", *map(str, widths)]
    for option in _CONSTANTS:
        if option in options:
            words += [option, real_text(getattr(division, option)).translate(_SYMBOLS_AS_WORDS)]
    for option, value in {"algorithm": design.algorithm, **options}.items():
        if option in _NOT_IN_NAME + _CONSTANTS:
            continue
        if isinstance(value, bool):
            words.append(option if value else f"no_{option}")
        elif option in _PREFIXES:
            words.append(f"{_PREFIXES[option]}{value}".lower().replace(".", "p"))
        elif isinstance(value, str) and value != "auto":
            words.append(value.replace("-", "_"))
    name = "_".join(words)
    if len(name) > _LONGEST_DEFAULT:
        suffix = "_" + sha256(name.encode()).hexdigest()[:8]
        return name[: _LONGEST_DEFAULT - len(suffix)].rstrip("_") + suffix
    return name


def check_identifier(name: object, what: str = "module name") -> str:
    """Return the name if it needs no escaping in Verilog or in a Yosys script."""
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]*", name):
        raise UsageError(
            f"{name!r} is not a legal {what}: use only letters, digits and _, "
            "and do not start with a digit"
        )
    if name in KEYWORDS:
        raise UsageError(f"{name!r} is a Verilog keyword: choose another {what}")
    if len(name) > MAX_LENGTH:
        raise UsageError(f"a {what} can have at most {MAX_LENGTH} characters, not {len(name)}")
    return name


def check_entity_name(name: str) -> None:
    """Refuse a name that is legal in Verilog but not in VHDL."""
    if re.search("^_|__|_$", name):
        raise UsageError(
            f"{name!r} is not a legal name in VHDL: it must not start or end with _, or contain __"
        )
    if name.lower() in VHDL_WORDS:
        raise UsageError(f"{name!r} is reserved in VHDL: choose another module name")
