import pytest

from divsmith import UsageError
from divsmith_host.sources import module_from_text, plain_verilog, read_module, reads_as_vhdl

IEEE = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"
TYPES = f"""{IEEE}package types is -- 类型 “quoted”
  subtype word is ieee.numeric_std.signed(7 downto 0);
  subtype Sample is word;
end;"""
DIVIDER = f"""{IEEE}use work.types.all;
entity Div is
  generic (FILL : character := '"'; N : natural := 2 ** 3); -- entity fake is
  port (Tick : std_logic := '0'; signal A, B : in SAMPLE; u : in unsigned(N - 1 downto 0);
        i : in integer range -8 to 7; k : integer range 0 to N - 1; q : buffer word);
end entity;
architecture rtl of div is begin
  process (tick) begin if tick'event and tick = '1' then q <= a / b; end if; end process;
end;"""
BENCH = """library vunit_lib; context vunit_lib.vunit_context;
entity bench is generic (runner_cfg : string); end;
architecture test of bench is begin dut : entity work.DIV(rtl) port map (tick => '0'); end;"""


@pytest.fixture
def files(tmp_path):
    texts = {"bench.vhd": BENCH, 'it\'s "div".vhd': DIVIDER, "types.vhdl": TYPES}
    for (name, text), encoding in zip(texts.items(), ["utf-8", "utf-16", "utf-8-sig"], strict=True):
        (tmp_path / name).write_text(text, encoding=encoding)
    return [tmp_path / name for name in texts]


def signed(module):
    return [port.name.lower() for port in module.ports if port.signed]


def test_ports_through_subtypes_beside_a_testbench(files):
    module = read_module(files)
    assert (module.name, list(module.texts)) == ("Div", files[1:])
    assert [port.direction for port in module.ports] == [*["input"] * 6, "output"]
    assert signed(module) == ["a", "b", "i", "q"]
    assert module.clock_candidates(["u", "Tick"]) == ["Tick", "u", None]
    assert read_module(files, "dIV").name == "Div"


@pytest.mark.ghdl
def test_conversion_keeps_the_signs(files):
    module = plain_verilog(read_module(files, parameters={"N": 5}))
    assert signed(module) == ["a", "b", "i", "q"]
    assert [port.width for port in module.ports] == [1, 8, 8, 5, 4, 3, 8]


@pytest.mark.ghdl
def test_an_error_has_the_users_file_name(files):
    files[1].write_text(DIVIDER.replace("a / b", "a / / b"))
    with pytest.raises(UsageError, match=r'it\'s "div"\.vhd:9:'):
        plain_verilog(read_module(files))


@pytest.mark.parametrize(
    "instance",
    [
        "u : Inner port map (a)",
        "u : component inner generic map (1)",
        "u : entity l.inner port map",
    ],
)
def test_the_top_is_the_entity_that_no_other_instantiates(instance):
    text = f"""entity inner is port (a : bit); end; entity outer is port (a : bit); end;
        architecture x of OUTER is begin {instance}; end;"""
    assert module_from_text(text).name == "outer"


def test_the_language_of_a_text():
    assert reads_as_vhdl("-- endmodule\nENTITY e IS END;")
    assert not reads_as_vhdl("// this entity here is Verilog\nmodule m; endmodule")
