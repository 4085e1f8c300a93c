"""The gates of VHDL do what GHDL's simulator does, or the text is refused with its line."""

from itertools import product

import pytest

from divsmith_host.sources import read_module
from divsmith_host.sources.vhdl_wrapper import wrapped_entity
from divsmith_sim.proof.kernel.reading import UnsupportedError, read_circuit
from divsmith_sim.proof.kernel.reading.vhdl import hazards, sensitivity
from divsmith_sim.proof.kernel.reading.vhdl.tree import Tree
from divsmith_sim.simulators.cocotb import Pinout, cocotb_bench
from divsmith_sim.simulators.compiling import compile_module
from support.circuits import run

pytestmark = pytest.mark.ghdl


def with_integers(vectors, operators):
    """`i` is an input from -16 to 15, and `n` is one from 0 to 31."""
    numbers = {"u": ["n", "9"], "s": ["i", "-20"], "v": ["i", "9"]}
    pairs = [(vector, f"({number})") for vector in vectors for number in numbers[vector]]
    return [f"{a} {op} {b}" for op in operators for pair in pairs for a, b in (pair, pair[::-1])]


WIDE = "resize(s, 40)"
EXPRESSIONS = {
    "numeric_std": [
        *(f"bit_of({each})" for each in with_integers("us", ["=", "<", ">="])),
        *with_integers("us", "+-*"),
        *(f"s {op} (-3)" for op in ("/", "rem", "mod")),
        *(f"u {op} 3" for op in ("/", "rem", "mod")),
        f"{WIDE} + i",
        "resize(s, 17) * (-3)",
        f"bit_of({WIDE} = -1)",
        f"{WIDE} + to_signed(-3, 8)",
        *(f"to_signed(i, 5) {op} to_signed(-3, 3)" for op in ("*", "/", "rem", "mod")),
        "resize(s, 2)",
        "resize(s, 1)",
        "resize(u, 2)",
        "to_signed(i, 40)",
        "to_signed(i, 3)",
        "to_unsigned(n, 40)",
        "shift_right(s, n)",
        "shift_left(u, n)",
        "rotate_left(u, 1)",
        "abs s",
        "-s",
        "s * s",
        "s + to_signed(i, 5)",
        "bit_of(s < to_signed(i, 5))",
        "bit_of(u = to_unsigned(n, 5))",
        'resize(signed\'("0100"), 3)',
        'bit_of(unsigned\'("000") = 8)',
    ],
    "std_logic_arith": [
        *(f"bit_of({each})" for each in with_integers("us", ["=", "<", ">="])),
        *(f"std_logic_vector'({each})" for each in with_integers("us", "+-")),
        "conv_std_logic_vector(i, 40)",
        "std_logic_vector'(u * s)",
        "std_logic_vector'(s - u)",
        "bit_of(u < s)",
    ],
    "std_logic_unsigned": [
        *(f"bit_of({each})" for each in with_integers("v", ["=", "<", ">="])),
        *with_integers("v", "+-"),
    ],
    "std_logic_signed": [f"bit_of({each})" for each in with_integers("v", ["=", ">"])] + ["v * v"],
}


@pytest.mark.slow
@pytest.mark.parametrize("package", EXPRESSIONS)
def test_the_gates_compute_what_the_simulator_does(tmp_path, package):
    expressions = EXPRESSIONS[package]
    has_types = package in ("numeric_std", "std_logic_arith")
    signals = "signal u : unsigned(2 downto 0); signal s : signed(2 downto 0);" if has_types else ""
    outputs = ", ".join(f"y{n}" for n in range(len(expressions)))
    lines = ["u <= unsigned(v); s <= signed(v);"] if has_types else []
    lines += [f"y{n} <= padded(std_logic_vector({each}));" for n, each in enumerate(expressions)]
    (path := tmp_path / "m.vhd").write_text(f"""
        library ieee; use ieee.std_logic_1164.all; use ieee.{package}.all;
        entity m is port (
          v : in std_logic_vector(2 downto 0); i : in integer range -16 to 15;
          {outputs} : out std_logic_vector(39 downto 0));
        end;
        architecture rtl of m is
          {signals} signal n : natural range 0 to 31;
          function bit_of(x : boolean) return std_logic_vector is
          begin if x then return "1"; else return "0"; end if; end;
          function padded(x : std_logic_vector) return std_logic_vector is
            variable y : std_logic_vector(39 downto 0) := (others => '0');
          begin y(x'length - 1 downto 0) := x; return y; end;
        begin n <= i + 16;
        {chr(10).join(lines)}
        end;""")
    compiled = compile_module(read_module(path), None, tmp_path)
    cycles = [{"v": v, "i": i} for v, i in product(range(8), (0, 1, 7, 8, 16, 17, 24, 31))]
    gates = run(read_circuit(compiled.module), cycles)
    wrong = set()
    with cocotb_bench("ghdl", compiled.sources, Pinout(None, *compiled.interface)) as bench:
        for inputs, got in zip(cycles, gates, strict=True):
            for port, wanted in bench.step(inputs).items():
                if got[port] != f"{wanted:040b}":
                    wrong.add(expressions[int(port[1:])])
    assert not wrong


def entity(body, declarations=""):
    """The body is on line 8."""
    return f"""library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
entity m is port (clk, rst : std_logic; a, b : unsigned(3 downto 0); y : out unsigned(3 downto 0));
end;
architecture rtl of m is
  type pair is record p, q : unsigned(3 downto 0); end record;
  signal r : pair; signal t : unsigned(3 downto 0); signal c : std_logic; {declarations}
begin
{body}
end;"""


def clocked(statements, listed="clk"):
    return f"process ({listed}) begin if rising_edge(clk) then {statements} end if; end process;"


OFF, ON = "\n-- synthesis translate_off\n", "\n-- synthesis translate_on\n"
READS_B = "impure function f return unsigned is begin return b; end;"
REFUSED = [
    ("b is missing", "process (a) begin y <= a + b; end process;", ""),
    ("b is missing", "process (a) begin y <= a; y(to_integer(b)) <= '0'; end process;", ""),
    ("r is missing", "process (r.p) begin y <= r.p + r.q; end process;", ""),
    ("a is missing", "process (a(0)) begin y <= (others => a(1)); end process;", ""),
    ("b is missing", "process (a) begin y <= a + f; end process;", READS_B),
    ("clk is missing", clocked("y <= a;", "a"), ""),
    (
        "rst is missing",
        "process (clk) begin if rst = '1' then y <= x\"0\"; "
        "elsif rising_edge(clk) then y <= a; end if; end process;",
        "",
    ),
    ("not an argument", "y <= a + f;", READS_B),
    ("has a delay", "y <= a after 1 ns;", ""),
    ("has a delay", clocked("y <= a after 20 ns;"), ""),
    ("waits here", "process begin wait on a; y <= a + b; end process;", ""),
    ("clock passes", "c <= clk; y <= a when rising_edge(c);", ""),
    ("reads 'H'", "y <= a when rst = 'H' else b;", ""),
    ("reads 'H'", 'y <= a and "LLHH";', ""),
    ("slice", "y <= a(3 - to_integer(b) downto 2 - to_integer(b)) & a(1 downto 0);", ""),
    (
        "slice",
        "y <= f(a, to_integer(b));",
        "function f(x : unsigned; n : natural) return unsigned is "
        "begin return x(n + 3 downto n); end;",
    ),
    ("translate_off", clocked(f"y <= a;{OFF}y <= b;{ON}"), ""),
    ("translate_off", clocked(f"{OFF}if rst = '1' then{ON}y <= b;{OFF}end if;{ON}"), ""),
    ("translate_off", f"y <= a{OFF}+ b{ON};", ""),
    (
        "translate_off",
        "y <= f;",
        f'function f return unsigned is begin{OFF}return x"1";{ON}return x"0"; end;',
    ),
]
ACCEPTED = f"""
    process (a, r.p, b(0)) begin t <= resize(a + r.p, b'length); c <= b(0); end process;
    process (all) begin r.p <= a + f; end process;
    process (clk, rst) begin
      if rst = '1' then y <= x"0";
      elsif clk'event and clk = '1' and c = '1' then y <= t after 1 ns;
        {OFF} assert a /= b report "HELLO"; count <= count + 1; {ON}
      end if;
    end process;
    process begin wait until clk = '1'; for i in 0 to 1 loop
      r.q(2 * i + 1 downto 2 * i) <= a(a'left downto a'left - 1); end loop; end process;
    process (a) begin copy(a, w); end process;"""
UNUSED = f"""{READS_B} {OFF} signal count : natural; {ON} signal w : unsigned(3 downto 0);
    procedure copy(x : unsigned; signal z : out unsigned) is begin z <= x; end;
    function unused(x : std_logic) return boolean is begin return x = 'H'; end;"""


def check(folder, text):
    (path := folder / "m.vhd").write_text(text)
    tree = Tree(read_module(path))
    hazards.refuse_hazards(tree)
    return sensitivity.refuse_timing_hazards(tree)


@pytest.mark.slow
@pytest.mark.parametrize(("reason", "body", "declarations"), REFUSED)
def test_refused(tmp_path, reason, body, declarations):
    with pytest.raises(UnsupportedError, match=reason) as refusal:
        check(tmp_path, entity(body, declarations))
    assert 6 <= int(refusal.value.place.removeprefix("m.vhd:")) <= 12


def test_similar_safe_code_is_accepted(tmp_path):
    (assumption,) = check(tmp_path, entity(ACCEPTED, UNUSED))
    assert "1 ns" in assumption


@pytest.mark.slow
def test_a_call_that_the_repair_misses_is_refused(tmp_path):
    body = 'y <= a when ieee.numeric_std."="(b, 16) else b;'
    (path := tmp_path / "m.vhd").write_text(entity(body))
    with pytest.raises(UnsupportedError, match=r'm\.vhd:8: GHDL may synthesize "="'):
        read_circuit(wrapped_entity(read_module(path)))
